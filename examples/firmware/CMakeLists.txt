# A project of its own, as a firmware team would have it; docs/firmware.md says how to build and boot it.
cmake_minimum_required(VERSION 3.21)
project(Firmware CXX)

find_package(SL REQUIRED)
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)

function(add_firmware name source)
  sl_add_machine(${name}_machine ${source} ${ARGN})
  add_executable(${name}.elf ${name}_main.cpp ${board})
  # The C library is there for memset and memcpy, which the compiler may call. There is no C++ library.
  target_link_libraries(${name}.elf ${name}_machine c gcc)
  target_link_options(${name}.elf PRIVATE -nostdlib -T${CMAKE_CURRENT_SOURCE_DIR}/${layout} LINKER:--gc-sections)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR STREQUAL "riscv32")
  set(board board_riscv.cpp)
  set(layout riscv.ld)
else()
  set(board board.cpp)
  set(layout cortex-m.ld)
  add_firmware(counter ../unbounded_counter.sl -Os)
endif()
add_firmware(crossing crossing.sl --static -Os)
