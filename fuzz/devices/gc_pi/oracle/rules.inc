/* The rules of docs/spec/gc-pi.md. fuzz/oracle/rule.h gives the columns. */
RULE(PI_01, "PI-01", DOCUMENTED, EVERYDAY, "CAUSE and MASK have one bit for each source")
RULE(PI_02, "PI-02", DOCUMENTED, EVERYDAY,
     "the interrupt line is high while a source is set in both CAUSE and MASK")
RULE(PI_03, "PI-03", DOCUMENTED, EVERYDAY,
     "bits 0, 1 and 12 of CAUSE latch until 1 is written to them")
RULE(PI_03B, "PI-03b", CONSENSUS, EVERYDAY, "bit 13 of CAUSE latches until 1 is written to it")
RULE(PI_04, "PI-04", DOCUMENTED, EVERYDAY,
     "bits 2 to 11 of CAUSE follow their sources and ignore writes")
RULE(PI_04B, "PI-04b", DISPUTED, EVERYDAY, "the Wii's bit 14 of CAUSE ignores writes")
RULE(PI_04C, "PI-04c", DOCUMENTED, EVERYDAY,
     "the Wii's bit 14 of CAUSE follows its source while no 1 is written to it")
RULE(PI_05, "PI-05", DOCUMENTED, EVERYDAY,
     "bit 16 of CAUSE is 1 while the button is released, ignores writes and never interrupts")
RULE(PI_06, "PI-06", HARDWARE_TEST, EVERYDAY,
     "pressing the reset button sets bit 1 of CAUSE, and holding or releasing it does not")
RULE(PI_06B, "PI-06b", DISPUTED, EVERYDAY, "a Wii's reset button sets bit 1 as a GameCube's does")
RULE(PI_07, "PI-07", DISPUTED, EVERYDAY, "the bits of MASK and CAUSE that have no source read 0")
RULE(PI_08, "PI-08", HARDWARE_TEST, EVERYDAY, "a bad bus access sets bit 0 of CAUSE")
RULE(PI_09, "PI-09", DOCUMENTED, EVERYDAY,
     "Start, End and Current store the bits of the address field, and no others")
RULE(PI_10, "PI-10", DOCUMENTED, EVERYDAY,
     "a burst is stored at Current, which writing Start or End leaves alone")
RULE(PI_11, "PI-11", DOCUMENTED, EVERYDAY,
     "Current grows by 32, and returns to Start only after a burst to the address in End")
RULE(PI_12, "PI-12", CONSENSUS, CORNER, "a Current above End keeps climbing")
RULE(PI_13, "PI-13", DOCUMENTED, EVERYDAY, "a wrap sets the Wrapped flag in Current")
RULE(PI_14, "PI-14", DOCUMENTED, EVERYDAY, "the Wrapped flag stays set until Current is written")
RULE(PI_15, "PI-15", DISPUTED, CORNER, "writing Current with the Wrapped bit set clears the flag")
RULE(PI_16, "PI-16", DISPUTED, CORNER,
     "a Current that outgrows its field becomes 0, which is no wrap")
RULE(PI_16B, "PI-16b", DISPUTED, CORNER,
     "a burst outside RAM stores nothing, but moves Current and is counted")
RULE(PI_17, "PI-17", DOCUMENTED, EVERYDAY,
     "the gather pipe joins writes, high byte first, into bursts of 32 bytes")
RULE(PI_17B, "PI-17b", DOCUMENTED, CORNER, "resetting the gather pipe discards its waiting bytes")
RULE(PI_18, "PI-18", CONSENSUS, CORNER, "a write anywhere in its page feeds the gather pipe")
RULE(PI_19, "PI-19", DOCUMENTED, EVERYDAY, "the command processor hears of every burst")
RULE(PI_20, "PI-20", DOCUMENTED, EVERYDAY,
     "a write to FIFO_ABORT aborts if, and only if, bit 0 is set")
RULE(PI_20B, "PI-20b", DISPUTED, CORNER,
     "an abort empties the gather pipe and leaves the ring's registers alone")
RULE(PI_21, "PI-21", DOCUMENTED, EVERYDAY,
     "a GameCube's RESET_CODE asks for the resets written as 0, and keeps its code across a reset")
RULE(PI_21B, "PI-21b", DISPUTED, EVERYDAY,
     "bits 0 to 2 of RESET_CODE read 7 after power-on or reset, or 5 on a Wii")
RULE(PI_21C, "PI-21c", HARDWARE_TEST, EVERYDAY, "no write to a Wii's RESET_CODE resets the drive")
RULE(PI_21D, "PI-21d", DISPUTED, EVERYDAY,
     "a Wii's RESET_CODE has no bit 1, and its bit 0 and its code are as on a GameCube")
RULE(PI_22, "PI-22", DOCUMENTED, EVERYDAY,
     "a bad bus access leaves its code and address in the error registers")
RULE(PI_22B, "PI-22b", DISPUTED, EVERYDAY,
     "the error registers start at 0 and hold the latest report, and only the code can be written")
RULE(PI_22C, "PI-22c", DISPUTED, EVERYDAY,
     "UNKNOWN_28 stores 10 bits from 000001FF, and DRIVE_STRENGTH 27 bits from 02492492")
RULE(PI_23, "PI-23", DOCUMENTED, EVERYDAY, "bits 1 to 27 of REVISION always read 046500B0")
RULE(PI_23B, "PI-23b", DISPUTED, EVERYDAY, "REVISION gives revision C, 246500B1, in every model")
RULE(PI_24, "PI-24", HARDWARE_TEST, CORNER, "16-bit reads give the upper half of a register first")
RULE(PI_25, "PI-25", DISPUTED, CORNER,
     "an 8-bit read gives that byte of the register, most significant first")
RULE(PI_25B, "PI-25b", DISPUTED, CORNER,
     "a narrow write is a 32-bit write of its value repeated across the word")
RULE(PI_26, "PI-26", DISPUTED, CORNER,
     "unassigned addresses read 0 and ignore writes, and FIFO_ABORT reads 0")
RULE(PI_27, "PI-27", CONSENSUS, CORNER,
     "power-on and reset clear everything but the memory and the reset code")
RULE(PI_27B, "PI-27b", DISPUTED, EVERYDAY, "no source is set in CAUSE after power-on or reset")
RULE(PI_28, "PI-28", DOCUMENTED, EVERYDAY,
     "in the older layout, every bit of CAUSE follows its source and ignores writes")
RULE(PI_28B, "PI-28b", DISPUTED, EVERYDAY,
     "in the older layout, the button drives source 1 and a bad access drives source 0")
RULE(PI_29, "PI-29", DOCUMENTED, EVERYDAY,
     "in the older layout, Current returns to Start as soon as it reaches End")
