/* A DS ROM whose programs start at arm9_main and arm7_main. It has a game code, and nothing below
 * 8000h but its header, so melonDS takes it for a retail card and gives it an 8 KiB EEPROM. */
SECTIONS {
    .header 0 : AT(0) {
        . = 0x0C;
        LONG(0x23595246) /* "FRY#" */
        . = 0x20;
        LONG(0x8000) LONG(arm9_main) LONG(ADDR(.arm9)) LONG(SIZEOF(.arm9))
        LONG(0x8000 + SIZEOF(.arm9)) LONG(arm7_main) LONG(ADDR(.arm7)) LONG(SIZEOF(.arm7))
    }
    .arm9 0x02000000 : AT(0x8000) { *(.pattern) *(.text*) *(.rodata*) }
    .arm7 0x03800000 : AT(0x8000 + SIZEOF(.arm9)) { *(.arm7) }
    /DISCARD/ : { *(.ARM.exidx*) }
}
