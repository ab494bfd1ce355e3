/* The rules of docs/spec/ql-ipc.md. fuzz/oracle/rule.h gives the columns. */
RULE(QL_01, "QL-01", DOCUMENTED, EVERYDAY,
     "the link is one byte lane each of WRITE and STATUS, and nothing else")
RULE(QL_02, "QL-02", DOCUMENTED, EVERYDAY, "a write with bit 0 clear offers its bit 1")
RULE(QL_03, "QL-03", CONSENSUS, EVERYDAY, "writing a bit sets busy, and its completion clears it")
RULE(QL_04, "QL-04", CONSENSUS, EVERYDAY,
     "STATUS bit 7 holds the data bit, however often it is read")
RULE(QL_04B, "QL-04b", DISPUTED, EVERYDAY, "STATUS bit 7 keeps its value while busy")
RULE(QL_05, "QL-05", DOCUMENTED, CORNER, "a reply moves on whatever the CPU sends")
RULE(QL_05B, "QL-05b", DISPUTED, EVERYDAY,
     "the data bit is the CPU's AND the IPC's, so sent bits echo")
RULE(QL_06, "QL-06", FIRMWARE_RUN, EVERYDAY,
     "nibbles travel most significant bit first, and 16-bit values low byte first")
RULE(QL_07, "QL-07", FIRMWARE_RUN, EVERYDAY,
     "a starting IPC waits for a write with bit 0 set, which transfers no bit")
RULE(QL_07B, "QL-07b", DISPUTED, EVERYDAY,
     "a write with bit 0 set leaves busy set until a later bit completes")
RULE(QL_07C, "QL-07c", DISPUTED, CORNER,
     "with write-port=18023 the IPC runs from power-on, with no start-up write")
RULE(QL_08, "QL-08", DISPUTED, CORNER,
     "bits 2-7 of a write are ignored, and any write drops a pending bit")
RULE(QL_09, "QL-09", FIRMWARE_RUN, CORNER,
     "a half-finished command waits for ever, and no key is scanned meanwhile")
RULE(QL_10, "QL-10", FIRMWARE_RUN, EVERYDAY, "every bit written to a running IPC completes")
RULE(QL_10B, "QL-10b", DISPUTED, EVERYDAY,
     "a bit takes the nominal time for its place in the command")
RULE(QL_10C, "QL-10c", DISPUTED, EVERYDAY, "with bit-time=instant a bit completes inside the write")
RULE(QL_11, "QL-11", FIRMWARE_RUN, EVERYDAY,
     "a command is one nibble, its parameters, then its reply")
RULE(QL_11B, "QL-11b", DISPUTED, CORNER,
     "the whole reply is fixed when the last sent bit completes")
RULE(QL_12, "QL-12", FIRMWARE_RUN, CORNER,
     "reset clears keys, ports, sound, random state and ipl, and the IPC starts again")
RULE(QL_12B, "QL-12b", DISPUTED, CORNER,
     "reset takes 610 cycles, selects 9600 baud and abandons a byte on the line")
RULE(QL_13, "QL-13", FIRMWARE_RUN, EVERYDAY,
     "the status byte shows keys, sound and serial bytes, and reading it changes nothing")
RULE(QL_13B, "QL-13b", DISPUTED, EVERYDAY, "status bit 7 is 0 while a port is open")
RULE(QL_14, "QL-14", DISPUTED, EVERYDAY, "status bit 6 is the option p26")
RULE(QL_15, "QL-15", FIRMWARE_RUN, EVERYDAY, "test returns the byte it was given")
RULE(QL_16, "QL-16", FIRMWARE_RUN, EVERYDAY,
     "random replies with 8D * high + low + 8B of its state, low byte first")
RULE(QL_16B, "QL-16b", DISPUTED, EVERYDAY,
     "a buffered key adds its scan's cycle to the random state, and sounds add nothing")
RULE(QL_17, "QL-17", DOCUMENTED, EVERYDAY,
     "command C asserts level 2 for an even nibble and releases it for an odd one")
RULE(QL_18, "QL-18", FIRMWARE_RUN, EVERYDAY,
     "command 9 replies with the row in its low 3 bits, as it is now")
RULE(QL_19, "QL-19", FIRMWARE_RUN, EVERYDAY,
     "an entry is Shift 4, Ctrl 2 and Alt 1, then the code (7 - row) * 8 + bit")
RULE(QL_20, "QL-20", FIRMWARE_RUN, EVERYDAY,
     "command 8 empties a buffer of 7 keys, oldest first, and marks any that were lost")
RULE(QL_21, "QL-21", FIRMWARE_RUN, EVERYDAY,
     "a lone key is buffered once, at its 6th scan, and is held from its 7th")
RULE(QL_21B, "QL-21b", DISPUTED, EVERYDAY,
     "scans fall on multiples of 330 cycles, and judge the previous scan's sample")
RULE(QL_22, "QL-22", FIRMWARE_RUN, CORNER,
     "a change of modifiers blocks the keyboard until no ordinary key is down")
RULE(QL_22B, "QL-22b", DISPUTED, CORNER,
     "with modifier-change=ignore a change of modifiers blocks nothing")
RULE(QL_23, "QL-23", FIRMWARE_RUN, CORNER,
     "two ordinary keys give nothing, and the one that remains is a new press")
RULE(QL_24, "QL-24", FIRMWARE_RUN, CORNER,
     "Ctrl+Alt+7 is not buffered, and halts the IPC, which then resets")
RULE(QL_24B, "QL-24b", CONSENSUS, CORNER, "a halted IPC asserts level 5")
RULE(QL_24C, "QL-24c", DISPUTED, CORNER,
     "the halt lasts 131072 cycles, ends a sound and a pending bit, and leaves blocked set")
RULE(QL_25, "QL-25", FIRMWARE_RUN, EVERYDAY,
     "command A takes two pitches, interval, duration, step, wrap, random and fuzz")
RULE(QL_26, "QL-26", FIRMWARE_RUN, EVERYDAY,
     "a sound is in progress from command A until it stops, and 13 ms later the speaker is low")
RULE(QL_26B, "QL-26b", DISPUTED, EVERYDAY,
     "a sound begins high, at the next multiple of 8000 or where the last one leaves off")
RULE(QL_26C, "QL-26c", DISPUTED, CORNER, "a sound starts over 67108864 cycles after it began")
RULE(QL_26D, "QL-26d", DISPUTED, EVERYDAY, "the speaker goes low on the cycle that a sound stops")
RULE(QL_27, "QL-27", FIRMWARE_RUN, EVERYDAY,
     "a half period lasts 32 cycles for each unit of pitch, plus a fixed time")
RULE(QL_27B, "QL-27b", DISPUTED, EVERYDAY,
     "a half period lasts 32P + 132 cycles, plus 55 if timed and 116 for a step")
RULE(QL_28, "QL-28", FIRMWARE_RUN, EVERYDAY,
     "a timed sound stops when its total reaches the duration")
RULE(QL_28B, "QL-28b", DISPUTED, CORNER,
     "a sound that ends in a command plays on until the command's last bit")
RULE(QL_29, "QL-29", FIRMWARE_READ, EVERYDAY,
     "a step moves the pitch, which returns or turns round at a limit")
RULE(QL_30, "QL-30", FIRMWARE_READ, EVERYDAY,
     "random and fuzz values from 8 up add noise to the pitch")
RULE(QL_30B, "QL-30b", DISPUTED, EVERYDAY, "noise is the high byte of 25173x + 13849")
RULE(QL_31, "QL-31", FIRMWARE_RUN, CORNER,
     "no serial port is offered the line while a sound is in progress")
RULE(QL_31B, "QL-31b", DISPUTED, EVERYDAY, "a sound lengthens the scan period by 3520 / pitch 1")
RULE(QL_32, "QL-32", FIRMWARE_RUN, EVERYDAY,
     "only an open port receives, and a closed port's bytes stay readable")
RULE(QL_32B, "QL-32b", DISPUTED, EVERYDAY, "a sender queues up to 256 bytes, each until it arrives")
RULE(QL_32C, "QL-32c", DISPUTED, EVERYDAY,
     "a port is ready when it is open, holds under 20 bytes and no sound is in progress")
RULE(QL_32D, "QL-32d", DISPUTED, EVERYDAY,
     "ready ports take turns at the line, and a byte takes ten bit times")
RULE(QL_33, "QL-33", FIRMWARE_RUN, EVERYDAY,
     "commands 6 and 7 reply with the count and every buffered byte, oldest first")
RULE(QL_33B, "QL-33b", FIRMWARE_READ, CORNER,
     "both headers mark a missing stop bit until that port's next turn")
RULE(QL_34, "QL-34", FIRMWARE_RUN, CORNER,
     "the handshake is withdrawn at 20 bytes, and the ring wraps at 23")
RULE(QL_34B, "QL-34b", DISPUTED, CORNER,
     "a forced byte is ignored by a closed port, and any byte is dropped at a count of 63")
RULE(QL_35, "QL-35", DOCUMENTED, EVERYDAY, "command D selects the baud rate by its low 3 bits")
RULE(QL_36, "QL-36", FIRMWARE_RUN, EVERYDAY, "keys, sounds and serial bytes raise no interrupt")
RULE(QL_39, "QL-39", DISPUTED, CORNER,
     "on one cycle the order is sound, serial byte, end of a halt or start, bit, scan")
RULE(QL_39B, "QL-39b", DISPUTED, CORNER,
     "after power-on or the reset call the IPC is starting, and STATUS reads 00")
RULE(QL_40, "QL-40", DISPUTED, CORNER,
     "a scan moves the oldest of up to 128 typed keys to an empty key buffer")
RULE(QL_41, "QL-41", DISPUTED, CORNER,
     "text is typed whole, as the keys of the UK layout, or refused whole")
RULE(QL_42, "QL-42", DISPUTED, CORNER,
     "take-edges gives the untaken among the speaker's latest 256 edges")
RULE(QL_43, "QL-43", DISPUTED, CORNER,
     "take-samples gives the share of each sample's cycles in which the speaker was high")
RULE(QL_44, "QL-44", DOCUMENTED, CORNER,
     "with ghosting=on, ordinary keys on three corners of a rectangle show the fourth")
RULE(QL_44B, "QL-44b", DISPUTED, CORNER,
     "with ghosting=on, ghosts follow any chain of keys, but a modifier leads only to its column")
RULE(QL_44C, "QL-44c", DISPUTED, CORNER, "with ghosting=off the IPC sees the pressed keys alone")
