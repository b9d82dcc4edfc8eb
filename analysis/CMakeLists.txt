add_library(slc_analysis STATIC
  # On the source
  gates.cpp intervals.cpp outline.cpp warnings.cpp
  # Models of the core
  automaton.cpp buddy.cpp circuit.cpp core_machine.cpp finiteness.cpp gather.cpp join_wires.cpp models.cpp netlist.cpp
  pack.cpp registers.cpp resubstitute.cpp signal_blocks.cpp unroll.cpp
  # Proofs
  decomposition.cpp explicit_search.cpp monotonic.cpp question.cpp reachability.cpp sat.cpp sat_engines.cpp
  variable_order.cpp)
target_link_libraries(slc_analysis PUBLIC slc_cps PRIVATE slc_solvers)
