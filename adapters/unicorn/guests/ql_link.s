| 68000: talks to the QL's IPC a bit at a time. A0 holds the write port. The report is a long word
| for each reply, then the number of polls that found the link busy, then the last status read.
        .equ    STATUS, 0x18020
        .equ    BUSY_BIT, 6
        .equ    SEND_ZERO, 0x0C
        .equ    SEND_ONE, 0x0E
        .equ    REPORT, 0x1000          | GUEST_REPORT

        .macro  send bits, value
        move.w  #\value << (16 - \bits), %d0
        moveq   #\bits - 1, %d1
        bsr     send_bits
        .endm

        .text
        lea     REPORT, %a1
        moveq   #0, %d3
        moveq   #0, %d2
        move.b  #1, (%a0)               | release the wire, and give the IPC time to start
        move.w  #1000, %d0
1:      dbra    %d0, 1b

        send    4, 0xB                  | kill the sound: no reply
        send    12, 0xFA6               | test: echoes A6
        bsr     receive_byte
        send    4, 0x1                  | status
        bsr     receive_byte
        send    8, 0x97                 | key row 7
        bsr     receive_byte
        move.l  %d3, (%a1)+
        move.l  %d2, (%a1)+
        rts

| Sends the top D1 + 1 bits of D0's low word, most significant first.
send_bits:
        move.b  #SEND_ZERO, %d2
        add.w   %d0, %d0
        bcc     1f
        move.b  #SEND_ONE, %d2
1:      bsr     exchange_bit
        dbra    %d1, send_bits
        rts

| Sends ones, so that the IPC's bits show in bit 7, and reports the byte that they make.
receive_byte:
        moveq   #0, %d0
        moveq   #7, %d1
1:      move.b  #SEND_ONE, %d2
        bsr     exchange_bit
        add.b   %d0, %d0
        tst.b   %d2
        bpl     2f
        addq.b  #1, %d0
2:      dbra    %d1, 1b
        move.l  %d0, (%a1)+
        rts

| Writes D2, waits until the link is not busy, and leaves the status in D2. D3 counts the waiting.
exchange_bit:
        move.b  %d2, (%a0)
1:      move.b  STATUS, %d2
        btst    #BUSY_BIT, %d2
        beq     2f
        addq.l  #1, %d3
        bra     1b
2:      rts
