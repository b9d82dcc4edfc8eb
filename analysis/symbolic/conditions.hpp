// The connectives of a condition, as gates.
#pragma once

#include "analysis/finite/circuit.hpp"
#include "cps/operands.hpp"

namespace slc::symbolic {

/// `leaf` is asked for each `Signal` and each `Test`.
inline Literal holds(const cps::Operands& operands, cps::CondId id, CircuitBuilder& gates,
                     llvm::function_ref<Literal(const cps::Cond&)> leaf) {
  using cps::Cond;
  const Cond& cond = operands[id];
  if (cond.kind == Cond::Signal || cond.kind == Cond::Test) return leaf(cond);
  Literal result = Literal::constant(cond.kind == Cond::True || cond.kind == Cond::And);
  for (const cps::CondId operand : cond.operands) {
    const Literal part = holds(operands, operand, gates, leaf);
    if (cond.kind == Cond::And)
      result = gates.both(result, part);
    else
      result = cond.kind == Cond::Xor ? gates.differ(result, part) : gates.either(result, part);
  }
  return result.invertedIf(cond.kind == Cond::Not);
}

} // namespace slc::symbolic
