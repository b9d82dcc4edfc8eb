// The types of the operators, and the checks that they need at run time.
#pragma once

#include "frontend/semantics/conversions.hpp"

namespace slc {

Operation binaryOperation(syntax::Sign::Kind sign);

/// On numbers, all but the comparisons give a number.
class Operators : public Conversions {
public:
  Operators(TopLevel& top, Scope& scope)
      : Conversions(top, scope), top_(top), types_(top.program.types), scope_(scope) {}

  /// `whole` is the place of the result, and `sign` that of the operator.
  Operand unary(Operation op, Operand operand, Location whole);
  Operand binary(Operation op, Operand left, Operand right, Location sign, Location whole);
  /// A chain of `and`, `or` or `xor` on values.
  Operand logical(syntax::Sign::Kind sign, std::vector<Operand> operands);
  /// Whether an index is a number that needs no check at run time.
  bool isStatic(const Operand& index) const;
  /// An `InRange`.
  Operand checkedIndex(Operand index, ast::Expr size);
  Operand element(Operand array, Operand index, Location whole);

  /// How many tests stand before the expression in hand. Behind one, a number that is not constant may be out
  /// of range in turns that never reach it, so it is checked at run time and not by the gates.
  std::uint32_t guards = 0;
  /// The gates do not see what stands outside every def and fn.
  bool gated = true;

private:
  Operand operation(Operation op, TypeId type, Location where, std::vector<Operand> operands);
  Operand inType(Operation op, TypeId type, Operand left, Operand right, Location whole);
  Operand onLiterals(Operation op, std::vector<Operand> operands, Location whole);
  Operand divisor(Operand operand, TypeId type);
  Operand shift(Operation op, Operand left, Operand right, Location whole);
  Operand extreme(Operation op, TypeId type, Operand left, Operand right, Location whole);
  Operand compareWithNumber(Operation op, Operand left, Operand right, Location whole);
  Operand refuseOperands(Operation op, const Operand& left, const Operand& right, Location sign);

  TopLevel& top_;
  Types& types_;
  Scope& scope_;
};

} // namespace slc
