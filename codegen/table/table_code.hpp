// The back end for small finite programs: the minimal automaton, one look-up an instant.
#pragma once

#include "analysis/finite/automaton.hpp"
#include "codegen/machine_code.hpp"
#include "cps/core.hpp"

namespace slc::codegen {

/// How an automaton is laid out as a table.
class TablePlan {
public:
  TablePlan(const Automaton& automaton, const cps::Interface& interface, bool smallest);

  /// Each entry has the next state in its low bits, and above them the outputs, or the number of their set.
  unsigned stateBits = 0;
  unsigned outputBits = 0;
  bool outputsInline = true;
  /// A state is written as its number times this.
  std::uint32_t stride = 1;
  /// If not 0, there is one word of so many bits for each letter, with the entries of all states side by
  /// side, and a state is the position of its entry. The look-up then does not wait for the state, and only
  /// a shift does.
  unsigned rowBits = 0;
  std::uint64_t bytes = 0;
};

MachineCode tableCode(const Automaton& automaton, const TablePlan& plan, const cps::Interface& interface);

} // namespace slc::codegen
