/* The start of the ROM. QDOS finds its header and calls it, and it never returns: it unpacks the
 * program and the table, which follow it as compress.h describes, and runs them. */
#include "fuzz/devices/ql_ipc/rom/memory_map.h"

/* Moves the next bit to C and X. D7 holds those left of a byte, and then a 1. */
.macro next_bit
    add.b %d7, %d7
    bne.s 9f
    move.b (%a0)+, %d7
    addx.b %d7, %d7
9:
.endm

    .section .entry, "ax"
    .globl guest_entry
header:
    .long 0x4AFB0001
    .word 0 /* no SuperBASIC procedures */
    .word guest_entry - header
    .word 2f - 1f
1:  .ascii "ferry ql-ipc: unpacking\n"
2:  .balign 2

guest_entry:
    trap #0 /* QDOS comes back in supervisor mode */
    move.w #0x2700, %sr
    lea QL_BASE + ROM_STACK_TOP, %sp
    lea packed(%pc), %a0
    lea QL_BASE, %a1
    bsr.s unpack
    lea QL_BASE + ROM_TABLE_OFFSET, %a1
    bsr.s unpack
    jmp QL_BASE

/* From A0 to A1. D2 is the latest distance. */
unpack:
    moveq #-0x80, %d7
literals:
    bsr.s number
    subq.w #1, %d0
1:  move.b (%a0)+, (%a1)+
    dbra %d0, 1b
    next_bit
    bcs.s new_distance
    bsr.s number
    subq.w #1, %d0
copy:
    move.l %a1, %a2
    sub.l %d2, %a2
1:  move.b (%a2)+, (%a1)+
    dbra %d0, 1b
    next_bit
    bcc.s literals
new_distance:
    bsr.s number
    subq.w #1, %d0
    lsl.l #8, %d0
    move.b (%a0)+, %d0
    move.l %d0, %d2
    beq.s done
    bsr.s number
    bra.s copy

/* To D0. */
number:
    moveq #1, %d0
1:  next_bit
    bcs.s done
    next_bit
    addx.w %d0, %d0
    bra.s 1b
done:
    rts

    .balign 4
packed:
