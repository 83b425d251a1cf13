/* Links the library alone, with all that it takes from the C library and libgcc, and holds it to
   its budgets. The build passes in the limits, lbist_state_bytes and lbist_stack_bytes. */
SECTIONS {
    .text : { *(.text .text.* .rodata .rodata.* .ARM.exidx*) }
    .data : { *(.data .data.*) }
    .bss : { *(.bss .bss.* COMMON) }
}

ASSERT(SIZEOF(.text) <= lbist_flash_limit, "the library is over its flash budget")
ASSERT(SIZEOF(.data) + SIZEOF(.bss) == 0, "the library must have no .data or .bss")
ASSERT(lbist_state_bytes <= lbist_state_limit, "struct lbist is over its budget")
ASSERT(lbist_stack_bytes <= lbist_stack_limit, "the library is over its stack budget")
