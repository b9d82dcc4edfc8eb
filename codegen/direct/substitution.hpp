// Operands of the core with their variables replaced.
#pragma once

#include "cps/lowering.hpp"

namespace slc::codegen {

class Substitution {
public:
  /// A variable that has no meaning stays. An array may stand for the part of another from an index on.
  using Meanings = std::map<cps::VariableId, cps::Operand>;

  Substitution(cps::Operands& operands, const Meanings& meanings)
      : operands_(operands), meanings_(meanings) {}

  cps::ExprId operator()(cps::ExprId id) const;
  cps::SignalRef operator()(const cps::SignalRef& ref) const;
  cps::ValueId operator()(cps::ValueId id) const;
  cps::CondId operator()(cps::CondId id) const;
  /// For a counter or a join, which only another variable can replace.
  cps::VariableId operator()(cps::VariableId id) const;

  /// `left op right`, where no id is zero.
  cps::ExprId apply(Operator op, cps::ExprId left, cps::ExprId right) const;

private:
  template <class Kind>
  const Kind* meaningOf(cps::VariableId id) const {
    const auto found = meanings_.find(id);
    return found == meanings_.end() ? nullptr : std::get_if<Kind>(&found->second);
  }

  cps::Operands& operands_;
  const Meanings& meanings_;
};

} // namespace slc::codegen
