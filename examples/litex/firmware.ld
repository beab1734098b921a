INCLUDE generated/regions.ld
ENTRY(_start)

SECTIONS {
    .text : { *(.text.start) *(.text*) *(.rodata* .srodata*) } > rom
    .data : { *(.data* .sdata* .bss* .sbss*) } > sram
}

ASSERT(SIZEOF(.data) == 0, "nothing initialises static variables, so keep them on the stack")
stack_top = ORIGIN(sram) + LENGTH(sram);
