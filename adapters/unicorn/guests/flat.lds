/* A flat image at GUEST_IMAGE, with its entry point first. */
SECTIONS {
    . = 0x2000;
    .image : { *(.entry) *(.text*) *(.rodata*) }
    /DISCARD/ : { *(.ARM.exidx*) *(.eh_frame) }
}
