/* The compiler defines spg_flash_start, spg_ram_start, spg_stack_top and spg_stack_reserve, and tests what fits. */
SECTIONS {
    .text spg_flash_start : {
        KEEP(*(.start))
        *(.text .text.* .rodata .rodata.* .srodata .srodata.*)
    }
    .ARM.exidx : { *(.ARM.exidx .ARM.exidx.*) }
    spg_data_image = ALIGN(8);
    .data spg_ram_start : AT(spg_data_image) {
        spg_data_start = .;
        *(.data .data.* .sdata .sdata.*)
        . = ALIGN(8);
        spg_data_end = .;
    }
    .bss spg_data_end (NOLOAD) : AT(spg_data_end) {
        KEEP(*(.bss.spg_memory .sbss.spg_memory))
        *(.bss .bss.* .sbss .sbss.* COMMON)
        . = ALIGN(8);
        spg_static_end = .;
    }
    /DISCARD/ : { *(.eh_frame) }
}
