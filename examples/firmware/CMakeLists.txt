# A project of its own, as a firmware team would have it; docs/firmware.md says how to build and boot it.
cmake_minimum_required(VERSION 3.21)
project(Firmware CXX)

find_package(SL REQUIRED)
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror)

sl_add_machine(crossing_machine crossing.sl --static -Os)
sl_add_machine(counter_machine ../unbounded_counter.sl -Os)

foreach(name crossing counter)
  add_executable(${name}.elf ${name}_main.cpp board.cpp)
  # The C library is there for memset and memcpy, which the compiler may call. There is no C++ library.
  target_link_libraries(${name}.elf ${name}_machine c gcc)
  target_link_options(${name}.elf PRIVATE -nostdlib -T${CMAKE_CURRENT_SOURCE_DIR}/cortex-m.ld LINKER:--gc-sections)
endforeach()
