// A flat circuit as an explicit Mealy machine.
#pragma once

#include "analysis/finite/circuit.hpp"

namespace slc {

/// State 0 is the start. A *letter* is a combination of the inputs that matter: bit i for `inputs[i]`.
struct Automaton {
  struct Transition {
    std::uint32_t next;
    std::uint32_t outputs; ///< An index into `outputSets`.
    friend bool operator==(Transition a, Transition b) { return a.next == b.next && a.outputs == b.outputs; }
  };

  std::vector<std::uint32_t> inputs;
  std::vector<llvm::BitVector> outputSets;
  /// All letters of one state after another.
  std::vector<Transition> transitions;

  std::uint32_t letters() const { return 1U << inputs.size(); }
  std::uint32_t states() const { return static_cast<std::uint32_t>(transitions.size() >> inputs.size()); }
  llvm::ArrayRef<Transition> row(std::uint32_t state) const {
    return llvm::makeArrayRef(transitions).slice(std::size_t{state} * letters(), letters());
  }

  /// Letters that agree on the inputs in `care`, and all take one transition.
  struct Cube {
    std::uint32_t care;
    std::uint32_t value;
    Transition transition;
  };
  /// Disjoint cubes that cover all letters of a state.
  std::vector<Cube> cubes(std::uint32_t state) const;
};

struct ExplorationBudget {
  std::uint64_t transitions;
  /// Evaluations of a gate, 64 letters at a time.
  std::uint64_t work;
};

struct Exploration {
  /// Its states are numbered breadth first. Unless it is complete, some lead to states that have no row.
  Automaton automaton;
  enum End : std::uint8_t { Complete, AtOutput, TooManyTransitions, TooMuchWork };
  End end = TooManyTransitions;
  /// With a row or without; none if not even one row fits the budget.
  std::uint64_t statesFound = 0;
};

/// With `untilOutput`, stops after the first state in which some letter gives any output.
Exploration explore(const Circuit& flat, const ExplorationBudget& budget, bool untilOutput = false);

/// The machine with the fewest states and inputs that does the same.
Automaton minimise(const Automaton& automaton);

} // namespace slc
