/* The rules of docs/spec/nds-ipc.md. fuzz/oracle/rule.h gives the columns. */
RULE(IPC_01, "IPC-01", HARDWARE_TEST, EVERYDAY, "each direction has a queue with room for 16 words")
RULE(IPC_02, "IPC-02", CONSENSUS, CORNER,
     "after power-on or reset, SYNC is 0000, CNT is 0101 and nothing is waiting")
RULE(IPC_03, "IPC-03", DOCUMENTED, EVERYDAY, "the peer sees an effect at its next access")
RULE(IPC_04, "IPC-04", HARDWARE_TEST, EVERYDAY,
     "SYNC stores bits 8-11, and the peer reads them in bits 0-3")
RULE(IPC_05, "IPC-05", DOCUMENTED, EVERYDAY,
     "SYNC stores bits 8-11 and 14, and writing bits 0-3 does nothing")
RULE(IPC_05B, "IPC-05b", CONSENSUS, EVERYDAY, "bit 13 and the unused bits of SYNC read 0")
RULE(IPC_06, "IPC-06", HARDWARE_TEST, EVERYDAY,
     "writing SYNC bit 13 raises the peer's IF.16 only if the peer's bit 14 is set")
RULE(IPC_07, "IPC-07", CONSENSUS, CORNER,
     "each write of SYNC bit 13 is a fresh request, and none is kept for later")
RULE(IPC_08, "IPC-08", HARDWARE_TEST, EVERYDAY, "the empty and full bits of CNT follow the queues")
RULE(IPC_09, "IPC-09", DOCUMENTED, EVERYDAY, "CNT stores bits 2, 10 and 15")
RULE(IPC_09B, "IPC-09b", CONSENSUS, EVERYDAY, "bit 3 and the unused bits of CNT read 0")
RULE(IPC_10, "IPC-10", HARDWARE_TEST, CORNER,
     "writing 1 to the error flag clears it, and writing 0 keeps it")
RULE(IPC_11, "IPC-11", CONSENSUS, CORNER,
     "only writing 1 clears the error flag, and no access touches the peer's")
RULE(IPC_12, "IPC-12", DOCUMENTED, CORNER,
     "a flush discards the send queue and keeps the receive queue")
RULE(IPC_13, "IPC-13", CONSENSUS, CORNER, "clearing the enable bit discards nothing")
RULE(IPC_14, "IPC-14", HARDWARE_TEST, EVERYDAY, "a SEND write appends the word")
RULE(IPC_14B, "IPC-14b", DOCUMENTED, CORNER,
     "a send to a full queue sets the error flag and drops the new word")
RULE(IPC_15, "IPC-15", HARDWARE_TEST, EVERYDAY, "a RECV read removes and returns the oldest word")
RULE(IPC_16, "IPC-16", HARDWARE_TEST, CORNER,
     "an empty read returns the word last received and sets the error flag")
RULE(IPC_17, "IPC-17", DOCUMENTED, CORNER, "flushing data makes the peer's last received word 0")
RULE(IPC_17B, "IPC-17b", DISPUTED, CORNER,
     "flushing an empty queue makes the peer's last received word 0")
RULE(IPC_18, "IPC-18", DOCUMENTED, CORNER, "a send while disabled is discarded and sets no error")
RULE(IPC_19, "IPC-19", DISPUTED, CORNER,
     "a read while disabled removes nothing and gives the word that disabled-read names")
RULE(IPC_20, "IPC-20", DISPUTED, CORNER,
     "an empty read while disabled returns the word last received and sets no error")
RULE(IPC_21, "IPC-21", CONSENSUS, EVERYDAY, "only the accessing CPU's enable bit counts")
RULE(IPC_22, "IPC-22", HARDWARE_TEST, EVERYDAY,
     "IF.17 and IF.18 are raised when, and only when, their conditions turn true")
RULE(IPC_23, "IPC-23", DOCUMENTED, CORNER,
     "queue interrupts are edges, so a second word or a rewrite of CNT raises nothing")
RULE(IPC_24, "IPC-24", DOCUMENTED, EVERYDAY,
     "enabling a queue interrupt whose condition holds raises it at once")
RULE(IPC_25, "IPC-25", DOCUMENTED, CORNER,
     "a flush with bit 2 set raises IF.17 if, and only if, the queue held data")
RULE(IPC_26, "IPC-26", CONSENSUS, CORNER, "one write that flushes data and sets bit 2 raises IF.17")
RULE(IPC_26B, "IPC-26b", DISPUTED, CORNER, "one write that flushes and clears bit 2 raises nothing")
RULE(IPC_27, "IPC-27", CONSENSUS, EVERYDAY, "the enable bit does not gate the queue interrupts")
RULE(IPC_28, "IPC-28", CONSENSUS, CORNER,
     "32-bit accesses to SYNC and CNT act on the low half, and the high half is unused")
RULE(IPC_29, "IPC-29", CONSENSUS, CORNER, "a byte access to SYNC acts on that byte alone")
RULE(IPC_30, "IPC-30", DISPUTED, CORNER, "a byte access to CNT acts on that byte alone")
RULE(IPC_31, "IPC-31", HARDWARE_TEST, CORNER,
     "a byte or halfword send queues its value repeated across the word")
RULE(IPC_32, "IPC-32", DISPUTED, CORNER, "narrow writes to the upper bytes of SEND are ignored")
RULE(IPC_33, "IPC-33", DISPUTED, CORNER, "narrow reads of RECV return 0 and change nothing")
RULE(IPC_34, "IPC-34", CONSENSUS, CORNER, "SEND reads 0, and writing RECV does nothing")
