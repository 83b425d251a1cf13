/* A Cortex-M application, in a board's CODE, RAM and SLOTS. */
ENTRY(board_reset)

SECTIONS {
    .text : {
        board_code = .;
        KEEP(*(.vectors))
        *(.text .text.*)
        board_code_end = .;
        *(.rodata .rodata.*)
    } > CODE

    .init_array : ALIGN(4) {
        board_constructors = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*)))
        KEEP(*(.init_array))
        board_constructors_end = .;
    } > CODE
    .fini_array : ALIGN(4) {
        board_destructors = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*)))
        KEEP(*(.fini_array))
        board_destructors_end = .;
    } > CODE
    .ARM.extab : { *(.ARM.extab*) } > CODE
    .ARM.exidx : {
        __exidx_start = .;
        *(.ARM.exidx*)
        __exidx_end = .;
    } > CODE

    .data : ALIGN(4) {
        board_data = .;
        *(.data .data.*)
        board_data_end = ALIGN(4);
    } > RAM AT > CODE
    board_data_load = LOADADDR(.data);

    .bss (NOLOAD) : ALIGN(4) {
        board_bss = .;
        *(.bss .bss.* COMMON)
        board_bss_end = ALIGN(4);
    } > RAM
}

board_heap = ALIGN(board_bss_end, 8);
board_stack_top = ORIGIN(RAM) + LENGTH(RAM);
board_heap_end = board_stack_top - 2K;
ASSERT(board_heap <= board_heap_end, "no room is left for the stack")

board_slot0 = ORIGIN(SLOTS);
board_slot1 = ORIGIN(SLOTS) + LENGTH(SLOTS) / 2;
