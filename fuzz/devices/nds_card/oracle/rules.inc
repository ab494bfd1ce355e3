/* The rules of docs/spec/nds-card.md. fuzz/oracle/rule.h gives the columns. */
RULE(CARD_01, "CARD-01", DOCUMENTED, EVERYDAY,
     "each register stores its documented bits, and the other bits and the seeds read 0")
RULE(CARD_01B, "CARD-01b", CONSENSUS, CORNER,
     "power-on and reset leave the registers and the card as the boot option says")
RULE(CARD_02, "CARD-02", DOCUMENTED, EVERYDAY,
     "AUXSPICNT holds the SPI rate, hold, mode, interrupt and enable bits")
RULE(CARD_03, "CARD-03", DOCUMENTED, EVERYDAY,
     "ROMCTRL gives a transfer its gaps, length, clock and direction")
RULE(CARD_04, "CARD-04", DOCUMENTED, EVERYDAY,
     "the command goes out from its lowest address, and words fill from their low byte")
RULE(CARD_05, "CARD-05", DISPUTED, CORNER, "COMMAND reads 0")
RULE(CARD_06, "CARD-06", CONSENSUS, CORNER,
     "the registers take any width, and a side effect needs its byte lane")
RULE(CARD_07, "CARD-07", DISPUTED, CORNER, "the seeds take any width, lane by lane")
RULE(CARD_08, "CARD-08", DISPUTED, CORNER,
     "a narrow port access moves a word only if it includes byte 3")
RULE(CARD_09, "CARD-09", DOCUMENTED, EVERYDAY, "EXMEMCNT bit 11 gives the slot to one CPU")
RULE(CARD_10, "CARD-10", HARDWARE_TEST, CORNER, "each CPU has registers of its own")
RULE(CARD_11, "CARD-11", DISPUTED, CORNER,
     "the CPU without the slot keeps the usual timing and reads FF bytes")
RULE(CARD_11B, "CARD-11b", DISPUTED, CORNER,
     "a change of owner, or removal, disconnects a running transfer for good")
RULE(CARD_12, "CARD-12", DOCUMENTED, CORNER,
     "RESB cannot be cleared, and an owner without it holds the card in reset")
RULE(CARD_13, "CARD-13", DISPUTED, CORNER,
     "a card held in reset ignores commands, and words read FFFFFFFF")
RULE(CARD_14, "CARD-14", DISPUTED, CORNER, "an empty slot, or a missing save chip, reads FF bytes")
RULE(CARD_15, "CARD-15", CONSENSUS, CORNER,
     "removal alone raises IF.20, on both CPUs, and an inserted card is in raw mode")
RULE(CARD_16, "CARD-16", CONSENSUS, EVERYDAY,
     "setting ROMCTRL bit 31 starts a transfer, which captures the command and ROMCTRL")
RULE(CARD_17, "CARD-17", DISPUTED, CORNER,
     "with the slot disabled or in SPI mode, bit 31 reads 1 and nothing runs")
RULE(CARD_18, "CARD-18", HARDWARE_TEST, EVERYDAY,
     "gap1 follows the command, and gap2 comes ahead of every block of 128 words")
RULE(CARD_19, "CARD-19", HARDWARE_TEST, EVERYDAY,
     "each word arrives four bus clocks after the command, gap or word before it")
RULE(CARD_20, "CARD-20", HARDWARE_TEST, EVERYDAY,
     "a transfer of no data ends after the command and gap1, and a read shows no DRQ")
RULE(CARD_21, "CARD-21", DISPUTED, CORNER, "gap2 applies to a transfer of one word")
RULE(CARD_22, "CARD-22", HARDWARE_TEST, EVERYDAY,
     "the buffer holds two words, and the bus halts only while it is full")
RULE(CARD_23, "CARD-23", CONSENSUS, EVERYDAY,
     "DRQ rises when a word arrives, and a port read takes the oldest word")
RULE(CARD_24, "CARD-24", DISPUTED, CORNER,
     "DRQ stays set after a read that leaves a word in the buffer")
RULE(CARD_25, "CARD-25", CONSENSUS, EVERYDAY,
     "busy clears when the last word is taken, not when it arrives")
RULE(CARD_26, "CARD-26", DOCUMENTED, EVERYDAY,
     "IF.19 is raised when, and only when, a transfer ends with AUXSPICNT bit 14 set")
RULE(CARD_28, "CARD-28", HARDWARE_TEST, EVERYDAY, "a CPU's DMA request is the level of its DRQ bit")
RULE(CARD_29, "CARD-29", DISPUTED, CORNER,
     "a port read with no word waiting repeats the last word and changes nothing")
RULE(CARD_30, "CARD-30", DISPUTED, CORNER,
     "a ROMCTRL write during a transfer is stored, and neither alters nor restarts it")
RULE(CARD_30B, "CARD-30b", DISPUTED, CORNER,
     "clearing bit 31 abandons the transfer and its words, with no interrupt")
RULE(CARD_31, "CARD-31", HARDWARE_TEST, EVERYDAY,
     "a write transfer sets DRQ at the start, and again as each word but the last goes out")
RULE(CARD_31B, "CARD-31b", DISPUTED, CORNER,
     "a write transfer of no data sends nothing, and its DRQ clears with busy")
RULE(CARD_31C, "CARD-31c", DISPUTED, CORNER,
     "a write transfer ignores port writes while DRQ is clear")
RULE(CARD_32, "CARD-32", HARDWARE_TEST, EVERYDAY,
     "a write transfer keeps the gaps, takes four clocks a word, and ends after the last")
RULE(CARD_33, "CARD-33", CONSENSUS, CORNER,
     "port reads do not advance a write transfer, and only a write transfer takes port writes")
RULE(CARD_33B, "CARD-33b", DISPUTED, CORNER, "ignore-wr makes every transfer read, or every one of B7")
RULE(CARD_33C, "CARD-33c", DISPUTED, CORNER,
     "port reads return the word that last started onto the bus")
RULE(CARD_35, "CARD-35", DOCUMENTED, EVERYDAY,
     "writing ROMCTRL bit 15 loads KEY2 from that CPU's seeds, bits reversed")
RULE(CARD_35B, "CARD-35b", DISPUTED, CORNER, "either CPU can load KEY2, even during a transfer")
RULE(CARD_36, "CARD-36", DOCUMENTED, EVERYDAY,
     "each KEY2 step makes one key byte from two 39-bit shift registers")
RULE(CARD_37, "CARD-37", DOCUMENTED, EVERYDAY,
     "the card seeds its KEY2 on entering KEY1 mode, and again at KEY1 command 4")
RULE(CARD_38, "CARD-38", DOCUMENTED, EVERYDAY,
     "KEY2 steps once for each scrambled command byte, clocked gap byte and data byte")
RULE(CARD_38B, "CARD-38b", DISPUTED, CORNER,
     "the console's KEY2 rests without bit 14, or when the transfer does not reach the card")
RULE(CARD_38C, "CARD-38c", DISPUTED, CORNER,
     "KEY2 takes the steps for the command and for a gap all at once, ahead of time")
RULE(CARD_39, "CARD-39", CONSENSUS, EVERYDAY, "with key2 off, nothing is scrambled")
RULE(CARD_40, "CARD-40", DOCUMENTED, EVERYDAY,
     "KEY1 is Blowfish, starting from the table in the ARM7 BIOS")
RULE(CARD_40B, "CARD-40b", DISPUTED, CORNER,
     "without a KEY1 table, KEY1 commands give zeros and do nothing")
RULE(CARD_41, "CARD-41", DOCUMENTED, EVERYDAY,
     "the card decrypts KEY1 commands with the level 2 key of its game code")
RULE(CARD_42, "CARD-42", DOCUMENTED, CORNER,
     "KEY1 command 2 gives the secure area of a decrypted dump encrypted again")
RULE(CARD_43, "CARD-43", DOCUMENTED, EVERYDAY,
     "command 3C leads from raw mode to KEY1 mode, and KEY1 command A to main mode")
RULE(CARD_43B, "CARD-43b", DISPUTED, CORNER,
     "the card acts on a command's first byte at once, and changes state for the next command")
RULE(CARD_44, "CARD-44", DOCUMENTED, EVERYDAY,
     "in raw mode, 00 loops over the first 1000h bytes, and 9F and 3C give FF")
RULE(CARD_45, "CARD-45", DISPUTED, CORNER,
     "raw command 00 takes a 12-bit address, and unknown raw commands give FF")
RULE(CARD_46, "CARD-46", DOCUMENTED, EVERYDAY,
     "KEY1 command 1 gives the chip ID, 2 gives a secure block, and the others give zeros")
RULE(CARD_46B, "CARD-46b", DISPUTED, CORNER, "KEY1 command 2 gives zeros outside blocks 4 to 7")
RULE(CARD_47, "CARD-47", DOCUMENTED, EVERYDAY,
     "with chip ID bit 31 clear, a KEY1 command acts the first time that it is sent")
RULE(CARD_47B, "CARD-47b", DISPUTED, CORNER, "the card needs no dummy clocks ahead of its data")
RULE(CARD_48, "CARD-48", DOCUMENTED, CORNER,
     "with chip ID bit 31 set, a KEY1 command acts each time that it is repeated")
RULE(CARD_48B, "CARD-48b", DISPUTED, CORNER,
     "with chip ID bit 31 set, the first sending of a KEY1 command gives zeros")
RULE(CARD_49, "CARD-49", DOCUMENTED, EVERYDAY,
     "B7 streams the image from a big-endian address, at any alignment")
RULE(CARD_49B, "CARD-49b", DISPUTED, CORNER, "bytes past the end of the image read FF")
RULE(CARD_50, "CARD-50", DOCUMENTED, CORNER,
     "B7 reduces its address to the card's size, then redirects one below 8000h")
RULE(CARD_50B, "CARD-50b", DISPUTED, CORNER, "homebrew is not redirected below 8000h")
RULE(CARD_51, "CARD-51", DOCUMENTED, CORNER, "a read wraps inside its page of 1000h bytes")
RULE(CARD_52, "CARD-52", DISPUTED, CORNER,
     "an unknown main-mode command gives zeros, and the card carries on")
RULE(CARD_53, "CARD-53", DOCUMENTED, EVERYDAY,
     "the chip ID repeats, and gives the maker and the card's size")
RULE(CARD_53B, "CARD-53b", DISPUTED, CORNER,
     "a trimmed image has the size that its header gives")
RULE(CARD_53C, "CARD-53c", DISPUTED, CORNER,
     "a derived chip ID has bit 27 set for a NAND card, and no other flag")
RULE(CARD_55, "CARD-55", DOCUMENTED, EVERYDAY,
     "an SPI byte keeps bit 7 set for 64 << rate cycles, and then its reply can be read")
RULE(CARD_55B, "CARD-55b", DISPUTED, CORNER,
     "the chip takes an SPI byte at once, and busy runs on whatever bits 13 and 15 become")
RULE(CARD_55C, "CARD-55c", DISPUTED, CORNER,
     "a new SPI rate applies to the rest of the byte that is being sent")
RULE(CARD_56, "CARD-56", CONSENSUS, CORNER,
     "an SPI byte is dropped while busy, disabled or out of SPI mode")
RULE(CARD_56B, "CARD-56b", DISPUTED, CORNER,
     "AUXSPIDATA reads 0, and keeps its reply, while busy, disabled or out of SPI mode")
RULE(CARD_57, "CARD-57", DOCUMENTED, EVERYDAY,
     "the save chip stays selected until a byte is sent with bit 6 clear")
RULE(CARD_58, "CARD-58", HARDWARE_TEST, CORNER,
     "clearing AUXSPICNT bit 13 releases the save chip, and clearing bit 15 does not")
RULE(CARD_58B, "CARD-58b", DISPUTED, CORNER, "a change of owner releases the save chip")
RULE(CARD_59, "CARD-59", DOCUMENTED, EVERYDAY,
     "each save chip has its own size, idle status and reply to 9F")
RULE(CARD_59B, "CARD-59b", DISPUTED, CORNER,
     "the 8 MiB flash does not know 0A and DB")
RULE(CARD_60, "CARD-60", DOCUMENTED, EVERYDAY,
     "03 reads, 05 gives the status, and each write needs the latch that 06 sets and clears it")
RULE(CARD_60B, "CARD-60b", DISPUTED, CORNER,
     "an incomplete save command does nothing, and surplus bytes are ignored")
RULE(CARD_61, "CARD-61", DOCUMENTED, EVERYDAY,
     "EEPROM and FRAM replace the bytes that their status register does not protect")
RULE(CARD_62, "CARD-62", DOCUMENTED, EVERYDAY,
     "flash reads, writes, clears bits, erases to FF and sleeps as its commands say")
RULE(CARD_63, "CARD-63", CONSENSUS, CORNER,
     "save addresses mirror, and reads run across pages and wrap at the chip's end")
RULE(CARD_64, "CARD-64", DOCUMENTED, CORNER,
     "written data wraps inside its page, and the last byte for an address counts")
RULE(CARD_64B, "CARD-64b", DISPUTED, CORNER,
     "a save command takes effect when the chip is released")
RULE(CARD_64C, "CARD-64c", DISPUTED, CORNER,
     "reset or removal drops an open save command, clears the latch and wakes the chip")
RULE(CARD_65, "CARD-65", CONSENSUS, CORNER,
     "the save chip replies FF to opcodes, addresses, written data and unknown commands")
RULE(CARD_66, "CARD-66", DISPUTED, CORNER, "writes and erases take no time")
RULE(CARD_67, "CARD-67", DISPUTED, CORNER,
     "dma takes each word as soon as DRQ allows, and moves the clock on")
RULE(CARD_68, "CARD-68", DISPUTED, CORNER,
     "flush gives the smallest range that holds every changed byte of the save")
RULE(CARD_69, "CARD-69", DISPUTED, CORNER,
     "the header alone can make a card NAND, or a dump one without its DSi area")
RULE(CARD_70, "CARD-70", DOCUMENTED, CORNER,
     "B7 redirects an address in the DSi area of a DSi-enhanced card")
RULE(CARD_71, "CARD-71", DOCUMENTED, EVERYDAY,
     "the 8 MiB flash erases 1000h bytes with 20, 8000h with 52, and all with 60 or C7")
RULE(CARD_71B, "CARD-71b", DOCUMENTED, EVERYDAY,
     "the 8 MiB flash stores status bits 2 to 7, and bits 2-5 protect its top")
RULE(CARD_71C, "CARD-71c", DISPUTED, CORNER,
     "a write or erase that the 8 MiB flash refuses still clears the latch")
RULE(CARD_71D, "CARD-71d", DOCUMENTED, EVERYDAY,
     "the 8 MiB flash answers AB with 16, and 90 with C2 and 16 by turns")
RULE(CARD_72, "CARD-72", DOCUMENTED, CORNER,
     "on an infrared card, only the bytes after a first byte of 00 reach the save chip")
RULE(CARD_73, "CARD-73", DOCUMENTED, CORNER,
     "the infrared controller answers 01 with no packet, and 08 with its version, AA")
RULE(CARD_73B, "CARD-73b", DISPUTED, CORNER,
     "the infrared controller repeats its version, answers 9F with 01 F0, and otherwise gives 00")
RULE(CARD_73C, "CARD-73c", DISPUTED, CORNER,
     "the older infrared firmware ignores a first byte from 08 to FF")
RULE(CARD_74, "CARD-74", DOCUMENTED, EVERYDAY,
     "D6 gives a NAND card's ready bit, and the write-enable that 85 sets and 82 and 87 clear")
RULE(CARD_74B, "CARD-74b", DISPUTED, CORNER,
     "a NAND store takes no time, and neither 8B nor B2 changes write-enable")
RULE(CARD_75, "CARD-75", DOCUMENTED, EVERYDAY,
     "B2 opens a window on the NAND save for B7 to read, and 8B closes it")
RULE(CARD_75B, "CARD-75b", DISPUTED, CORNER,
     "an open NAND card gives FF outside its window, and any NAND card has a save area to open")
RULE(CARD_76, "CARD-76", DOCUMENTED, CORNER,
     "a closed NAND card gives FF in place of its save")
RULE(CARD_76B, "CARD-76b", DISPUTED, CORNER,
     "a closed NAND card gives FF in the rest of the save area too")
RULE(CARD_77, "CARD-77", DOCUMENTED, EVERYDAY,
     "four of 81 and then 82, with write-enable set, replace a page of the NAND save")
RULE(CARD_77B, "CARD-77b", DISPUTED, CORNER,
     "a NAND card drops a stray 81, and stores only a full buffer")
RULE(CARD_77C, "CARD-77c", DISPUTED, CORNER,
     "the last 20000h bytes of a NAND save are plain memory, read-only in the 8 MiB one")
RULE(CARD_78, "CARD-78", DOCUMENTED, EVERYDAY,
     "94 gives the NAND chip's ID")
RULE(CARD_78B, "CARD-78b", DISPUTED, CORNER,
     "the rest of the reply to 94, and 0B, B0, B3 and BB, are as on dumped NAND cards")
RULE(CARD_79, "CARD-79", DISPUTED, CORNER,
     "a NAND card carries on after a command that would silence a real one")
