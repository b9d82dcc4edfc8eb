/* QEMU's virt loads the whole image into its memory, and starts at the first byte. */
MEMORY {
  text (rx) : ORIGIN = 0x80000000, LENGTH = 256K
  ram (rw) : ORIGIN = 0x80040000, LENGTH = 16K
}

ENTRY(start)

SECTIONS {
  .text : { KEEP(*(.start)) *(.text*) *(.rodata*) *(.srodata*) } > text
  .init_array : { KEEP(*(.init_array*)) } > text

  .data : { *(.data*) *(.sdata*) } > ram
  .bss (NOLOAD) : ALIGN(8) { bssStart = .; *(.sbss*) *(.bss*) *(COMMON) . = ALIGN(8); bssEnd = .; } > ram

  stackTop = ORIGIN(ram) + LENGTH(ram);
}

ASSERT(SIZEOF(.init_array) == 0, "the start-up code runs no constructors")
ASSERT(stackTop - bssEnd >= 2K, "too little is left for the stack")
