# What the compiler is built on. The runtime and generated code use none of it but threads.
find_package(Threads REQUIRED)
find_package(Boost REQUIRED COMPONENTS program_options)

find_program(SL_ANTLR antlr4 REQUIRED)
find_package(antlr4-runtime REQUIRED)

find_package(LLVM CONFIG REQUIRED HINTS /usr/lib/llvm-14)
add_library(slc_llvm INTERFACE)
target_include_directories(slc_llvm SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_link_libraries(slc_llvm INTERFACE LLVMSupport)
# LLVMSupport names libraries, such as Z3, that none of the parts used here call.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_options(slc_llvm INTERFACE LINKER:--as-needed LINKER:--gc-sections)
endif()

find_path(SL_BUDDY_INCLUDE bdd.h REQUIRED)
find_library(SL_BUDDY bdd REQUIRED)
find_path(SL_CADICAL_INCLUDE cadical.hpp REQUIRED)
find_library(SL_CADICAL cadical REQUIRED)
add_library(slc_solvers INTERFACE)
target_include_directories(slc_solvers SYSTEM INTERFACE ${SL_BUDDY_INCLUDE} ${SL_CADICAL_INCLUDE})
target_link_libraries(slc_solvers INTERFACE ${SL_BUDDY} ${SL_CADICAL})
