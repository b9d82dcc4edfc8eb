add_library(slc_analysis STATIC
  automaton.cpp circuit.cpp core_machine.cpp finiteness.cpp gates.cpp gather.cpp intervals.cpp models.cpp
  netlist.cpp outline.cpp pack.cpp unroll.cpp warnings.cpp)
target_link_libraries(slc_analysis PUBLIC slc_cps)
