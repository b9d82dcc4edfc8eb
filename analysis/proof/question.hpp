// `equiv` and `verify` as one question: is there an instant in which something goes wrong?
#pragma once

#include "analysis/proof/verdict.hpp"
#include "cps/core.hpp"

namespace slc {

/// The inputs of its runs are the bits of a `symbolic::Stimulus` for the first program.
struct Question {
  /// Can the condition, on global signals that are no internal ones, hold at the end of an instant? An input
  /// counts only if it is given, and no instant counts from a fault on.
  static Question canHold(const cps::Program& program, cps::CondId cond) { return {{&program}, cond}; }
  static Question canFault(const cps::Program& program) { return {{&program}, {}}; }
  /// Can the two be told apart, by an output or a fault? They must declare the same inputs and outputs, in
  /// any order.
  static Question canDiffer(const cps::Program& first, const cps::Program& second) {
    return {{&first, &second}, {}};
  }

  const cps::Interface& interface() const { return programs[0]->interface; }

  std::vector<const cps::Program*> programs;
  cps::CondId cond;
  /// It is worth a wait to find a shorter run than the first.
  bool wantsShortRun = true;
};

} // namespace slc
