/* A flat image that starts with its entry point and holds its own zeroed variables. */
ENTRY(guest_entry)
SECTIONS {
    . = BASE;
    .image : { *(.entry) *(.text*) *(.rodata*) *(.data*) *(.sdata*) *(.sbss*) *(.bss*) }
    ASSERT(. <= BASE + ROM_STACK_TOP - ROM_STACK_SIZE, "the program has grown into its stack")
    /DISCARD/ : { *(.ARM.exidx*) *(.eh_frame) }
}
guest_stack_top = BASE + ROM_STACK_TOP;
guest_table = BASE + ROM_TABLE_OFFSET;
guest_results = BASE + ROM_RESULTS_OFFSET;
