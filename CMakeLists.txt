cmake_minimum_required(VERSION 3.21)
# LLVM's package needs the C language.
project(SL VERSION 1.0.0 DESCRIPTION "Optimising compiler from the synchronous language SL to C++"
        LANGUAGES C CXX)

option(SL_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SL_FUZZ "Build everything with Clang's sanitizers, and the fuzzers" OFF)
option(SL_WERROR "Make compiler warnings errors" OFF)

include(cmake/SLMachine.cmake)
if(NOT PROJECT_IS_TOP_LEVEL AND (CMAKE_CROSSCOMPILING OR SLC_EXECUTABLE))
  return() # The outer project wants only sl_add_machine, with an slc that is already on the host.
endif()

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
# Assertions stay in: a stop is better than a wrong trace, and they cost next to nothing here.
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

add_library(slc_warnings INTERFACE)
target_compile_options(slc_warnings INTERFACE -Wall -Wextra $<$<BOOL:${SL_WERROR}>:-Werror>)
# GCC 12 gives this one for correct uses of std::optional and std::variant.
target_compile_options(slc_warnings INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

if(SL_FUZZ)
  add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize=vptr
                      -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

add_subdirectory(runtime)
add_subdirectory(frontend)
add_subdirectory(cps)
add_subdirectory(analysis)
add_subdirectory(codegen)
add_subdirectory(tools)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packaging.cmake)
endif()
if(SL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
