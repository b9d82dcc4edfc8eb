add_library(slc_analysis STATIC
  gates/gates.cpp gates/intervals.cpp gates/numbers_in_values.cpp gates/outline.cpp gates/quick_way.cpp
  gates/skipped_instants.cpp gates/stale_values.cpp gates/warnings.cpp

  finite/automaton.cpp finite/buddy.cpp finite/circuit.cpp finite/core_machine.cpp finite/finiteness.cpp
  finite/gather.cpp finite/join_wires.cpp finite/models.cpp finite/netlist.cpp finite/pack.cpp finite/registers.cpp
  finite/resubstitute.cpp finite/sat.cpp finite/signal_blocks.cpp finite/unroll.cpp

  symbolic/evaluation.cpp symbolic/feedback.cpp symbolic/instant.cpp symbolic/latches.cpp symbolic/machine.cpp
  symbolic/model.cpp symbolic/signals.cpp symbolic/stimulus.cpp symbolic/words.cpp symbolic/workshop.cpp

  proof/abstraction.cpp proof/bit_circuit.cpp proof/decomposition.cpp proof/expedition.cpp proof/explicit_search.cpp proof/invariants.cpp
  proof/isolation.cpp proof/leaps.cpp proof/monotonic.cpp proof/pure_question.cpp proof/reachability.cpp
  proof/sat_engines.cpp proof/strategy.cpp proof/symbolic_question.cpp proof/vacuity.cpp proof/variable_order.cpp
  proof/verdict.cpp)
target_link_libraries(slc_analysis PUBLIC slc_cps PRIVATE slc_solvers)
