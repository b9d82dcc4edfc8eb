/* The memory of the micro:bit. The MPS2 board has more at the same addresses. */
MEMORY {
  flash (rx) : ORIGIN = 0x00000000, LENGTH = 256K
  ram (rwx) : ORIGIN = 0x20000000, LENGTH = 16K
}

ENTRY(onReset)

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > flash
  .ARM.exidx : { *(.ARM.exidx*) } > flash
  .init_array : { KEEP(*(.init_array*)) } > flash

  .data : ALIGN(8) { dataStart = .; *(.data*) . = ALIGN(8); dataEnd = .; } > ram AT > flash
  dataImage = LOADADDR(.data);
  .bss (NOLOAD) : ALIGN(8) { bssStart = .; *(.bss*) *(COMMON) . = ALIGN(8); bssEnd = .; } > ram

  stackTop = ORIGIN(ram) + LENGTH(ram);
}

ASSERT(SIZEOF(.init_array) == 0, "the start-up code runs no constructors")
ASSERT(stackTop - bssEnd >= 2K, "too little is left for the stack")
