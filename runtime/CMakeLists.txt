# What executables link against. The headers under sl/ need no library.
add_library(slrt STATIC
  runner/descriptors.cpp runner/destination.cpp runner/files.cpp runner/interrupts.cpp runner/options.cpp
  runner/random_inputs.cpp runner/runner.cpp runner/signals.cpp runner/trace.cpp runner/value_reader.cpp
  runner/values.cpp runner/waveform.cpp
  text/line_reader.cpp)
target_link_libraries(slrt PRIVATE $<BUILD_INTERFACE:slc_warnings>)
set_target_properties(slrt PROPERTIES POSITION_INDEPENDENT_CODE ON)
