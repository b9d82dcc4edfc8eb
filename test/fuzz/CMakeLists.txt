add_library(slc_fuzz_targets STATIC editor_target.cpp targets.cpp trace_target.cpp)
target_link_libraries(slc_fuzz_targets PUBLIC slc_driver)

# Without SL_FUZZ the entry points are only compiled, which keeps them from rotting.
foreach(target source editor trace kiss2)
  if(SL_FUZZ)
    add_executable(fuzz_${target} entry.cpp)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${target} OBJECT entry.cpp)
  endif()
  target_compile_definitions(fuzz_${target} PRIVATE SLC_FUZZ_TARGET=${target})
  target_link_libraries(fuzz_${target} PRIVATE slc_fuzz_targets)
endforeach()
