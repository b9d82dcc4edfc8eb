# A toolchain file for RV32IM, which has no atomic instructions. The toolchain has no C++ library.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR riscv32)
set(CMAKE_C_COMPILER riscv64-unknown-elf-gcc)
set(CMAKE_CXX_COMPILER riscv64-unknown-elf-g++)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)

# In version 2.2 of the instruction set, the control registers need no extension.
set(CMAKE_C_FLAGS_INIT
    "--specs=picolibc.specs -misa-spec=2.2 -march=rv32im -mabi=ilp32 -Os -ffunction-sections -fdata-sections")
set(CMAKE_CXX_FLAGS_INIT "${CMAKE_C_FLAGS_INIT} -fno-exceptions -fno-rtti")
