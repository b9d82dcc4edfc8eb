find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_subdirectory(fuzz)

# Test code spends its time in slc and in C++ compilers, so it is not worth optimising.
add_compile_options(-O0)

add_library(slc_test_support STATIC support/batch.cpp support/inquiring.cpp support/process.cpp support/random_controller.cpp
  support/random_numbers.cpp support/random_program.cpp support/random_signals.cpp support/random_valued_program.cpp
  support/random_values.cpp support/random_variables.cpp support/recording.cpp)
target_link_libraries(slc_test_support PUBLIC slc_driver)
target_compile_definitions(slc_test_support PUBLIC
  SLC_BINARY="$<TARGET_FILE:slc>" SLC_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" SLC_BUILD_FOLDER="${PROJECT_BINARY_DIR}")

add_executable(slc_tests
  command_line_test.cpp conformance_test.cpp core_test.cpp core_values_test.cpp embedding_test.cpp frontend_test.cpp manual_test.cpp
  direct_test.cpp extern_test.cpp host_values_test.cpp sleep_test.cpp value_traces_test.cpp
  checker_test.cpp debugger_test.cpp stack_test.cpp depfile_test.cpp operations_test.cpp outputs_test.cpp
  avr_test.cpp boards_test.cpp portability_test.cpp proof_limits_test.cpp proof_test.cpp
  format_test.cpp inspection_test.cpp library_test.cpp lsp_test.cpp
  engines_test.cpp symbolic_test.cpp verify_test.cpp support/testing.cpp)
target_link_libraries(slc_tests PRIVATE slc_test_support slc_fuzz_targets GTest::gmock_main)
add_dependencies(slc_tests slc)
gtest_discover_tests(slc_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 900)

foreach(name IN ITEMS page vscode)
  add_test(NAME Web.${name} COMMAND node --test ${CMAKE_CURRENT_SOURCE_DIR}/web/${name}.test.js)
  set_tests_properties(Web.${name} PROPERTIES TIMEOUT 900 ENVIRONMENT SLC=$<TARGET_FILE:slc>)
endforeach()

add_executable(differential differential.cpp)
target_link_libraries(differential PRIVATE slc_test_support)

set(strict -Wall,-Wextra,-Wpedantic,-Wconversion,-Wshadow,-Werror,-fno-exceptions,-fno-rtti)
set(checked -fsanitize=address,-fsanitize=undefined,-fno-sanitize-recover=all)
function(add_random_test name)
  add_test(NAME RandomPrograms.${name} COMMAND differential ${ARGN})
  set_tests_properties(RandomPrograms.${name} PROPERTIES TIMEOUT 900 COST 60)
endfunction()

add_random_test(OnTheSchedulerInAnArena --seed 1 --programs 60 --flavours nested,finite --backends scheduler
                --levels 0,2,s --must-skip --arena 60000000 --cxx clang++,-DSL_HOSTED=0,${strict})
add_random_test(AsCircuitsAndTables --seed 1000 --programs 120 --flavours nested,finite,tiny --backends circuit,table
                --levels 0,2,s --must-skip --cxx g++,${strict})
add_random_test(AWordAtATime --seed 2000 --programs 30 --flavours replicated --backends circuit --levels 0,2,s
                --cxx clang++,${strict})
add_random_test(OnNarrowWords --seed 3000 --programs 15 --flavours replicated --backends circuit --levels 2
                --cxx clang++,-DSL_NARROW_WORDS,${checked},${strict})
add_random_test(AsDirectCode --seed 12000 --programs 30 --flavours finite --backends direct --levels 0,2,s
                --must-skip --cxx g++,${strict})
add_random_test(AsDirectCodeWithReplicas --seed 13000 --programs 15 --flavours replicated --backends direct
                --levels 0,2,s --cxx clang++,${checked},${strict})
add_random_test(Optimised --seed 4000 --programs 8 --flavours nested,tiny --backends scheduler,auto --levels 2
                --cxx g++,-O2,${strict})
add_random_test(UnderAddressSanitizer --seed 5000 --programs 10 --flavours nested,wide --backends scheduler --levels 2
                --workers 3 --cxx clang++,-DSL_BATCH_SIZE=2,${checked},${strict})
add_random_test(UnderThreadSanitizer --seed 6000 --programs 8 --flavours wide --backends scheduler --levels 2
                --workers 2,4,8 --instants 40 --arena 60000000 --cxx clang++,-DSL_BATCH_SIZE=2,-fsanitize=thread,${strict})
add_random_test(OnNarrowAtomics --seed 6000 --programs 4 --flavours wide --backends scheduler --levels 2 --workers 2,4
                --instants 40 --cxx clang++,-DSL_NARROW_WORDS,-DSL_BATCH_SIZE=2,-fsanitize=thread,${strict})

add_random_test(WithValues --seed 8000 --programs 10 --flavours values,finite-values --backends scheduler --levels 0,2,s
                --cxx clang++,-fsanitize=undefined,-fsanitize=float-cast-overflow,-fno-sanitize-recover=all,${strict})
add_random_test(WithValuesAsDirectCode --seed 14000 --programs 10 --flavours finite-values --backends direct --levels 0,2,s
                --cxx clang++,-fsanitize=undefined,-fsanitize=float-cast-overflow,-fno-sanitize-recover=all,${strict})
add_random_test(Controllers --seed 15000 --programs 80 --flavours controller --backends direct --levels 2,s --must-skip
                --cxx clang++,${checked},${strict})
add_random_test(Variables --seed 16000 --programs 120 --flavours variables --backends direct --levels 2,s
                --cxx clang++,${strict})
add_random_test(VariablesOnTheScheduler --seed 17000 --programs 20 --flavours variables --backends scheduler --levels 2
                --cxx clang++,${strict})
add_random_test(Signals --seed 18000 --programs 60 --flavours signals --backends direct --levels 2,s
                --cxx clang++,${strict})
add_random_test(Numbers --seed 19000 --programs 40 --flavours numbers --backends direct,scheduler,circuit --levels 2
                --cxx clang++,${strict})
add_random_test(WithValuesInAnArena --seed 9000 --programs 20 --flavours values --backends scheduler --levels 2
                --arena 60000000 --cxx g++,-DSL_HOSTED=0,${strict})
add_random_test(WithValuesUnderThreadSanitizer --seed 10000 --programs 8 --flavours wide-values --backends scheduler
                --levels 2 --workers 2,4 --instants 40 --cxx clang++,-DSL_BATCH_SIZE=2,-fsanitize=thread,${strict})

# GCC fuses a multiplication and an addition wherever the target can. On x86 it must be told that it can.
include(CheckCXXSourceRuns)
check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"fma\"); }" SL_X86_HAS_FMA)
if(SL_X86_HAS_FMA)
  set(fused ,-mfma)
endif()
add_random_test(WithValuesOptimised --seed 11000 --programs 8 --flavours finite-values --backends auto --levels 2
                --cxx g++,-O2${fused},${strict})
