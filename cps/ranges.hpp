// Bounds on the integers of a program, wherever they are used.
//
// # One interval for a variable
//
// A variable's interval holds all that is ever assigned to it. The assignments are swept until nothing grows;
// an end that still moves after the first sweeps leaps to the end of its type. Further sweeps then take back
// what that overshot, as for `x = min(x + 1, 9)`. Tests are not looked at: the C++ compiler sees those.
#pragma once

#include "cps/core.hpp"

namespace slc::cps {

class Ranges {
public:
  explicit Ranges(const Program& program);

  /// For integers, `bool`s and enums. None where nothing is known of one with 64 bits.
  std::optional<Bounds> operator[](ValueId id) const;
  std::optional<Bounds> operator[](VariableId id) const;
  Bounds operator[](ExprId id) const;
  /// Whether an integer operator, or a conversion between integers, is known not to wrap.
  bool isExact(ValueId id) const;

private:
  /// What is known of a variable or of the result of a function.
  struct Knowledge {
    bool isAssigned = false;
    std::optional<Bounds> bounds;

    void add(std::optional<Bounds> more);
  };

  std::optional<Bounds> wholeOf(TypeId type) const;
  std::optional<Bounds> lookUp(std::uint32_t slot, TypeId type) const;
  std::optional<Bounds> unwrapped(const Value& value) const;
  std::optional<Bounds> operate(const Value& value) const;
  void forEachAssignment(llvm::function_ref<void(std::uint32_t, std::optional<Bounds>)> visit) const;
  std::uint32_t slotOf(FunctionId id) const { return program_.variables.size() + id.index; }
  TypeId typeOf(std::uint32_t slot) const;
  bool grow(bool widen);
  /// Whether the bounds of a number have changed.
  bool narrow();

  const Program& program_;
  const Operands& operands_;
  std::vector<const Function*> functions_;
  /// The variables, then the functions.
  std::vector<Knowledge> known_;
  /// What `operator[]` has worked out since `known_` last changed.
  mutable std::map<ValueId, std::optional<Bounds>> cache_;
};

} // namespace slc::cps
