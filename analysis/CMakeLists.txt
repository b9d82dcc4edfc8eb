add_library(slc_analysis STATIC
  gates/gates.cpp gates/intervals.cpp gates/numbers_in_values.cpp gates/outline.cpp gates/quick_way.cpp
  gates/stale_values.cpp gates/warnings.cpp

  finite/automaton.cpp finite/buddy.cpp finite/circuit.cpp finite/core_machine.cpp finite/finiteness.cpp
  finite/gather.cpp finite/join_wires.cpp finite/models.cpp finite/netlist.cpp finite/pack.cpp finite/registers.cpp
  finite/resubstitute.cpp finite/signal_blocks.cpp finite/unroll.cpp

  proof/decomposition.cpp proof/explicit_search.cpp proof/isolation.cpp proof/monotonic.cpp proof/question.cpp
  proof/reachability.cpp proof/sat.cpp proof/sat_engines.cpp proof/variable_order.cpp)
target_link_libraries(slc_analysis PUBLIC slc_cps PRIVATE slc_solvers)
