// The parameters of each equation: the variables that it, or what follows it, may use.
#pragma once

#include "cps/core.hpp"

#include <memory>

namespace slc::cps {

struct Parameter {
  VariableId variable;
  /// A signal may still be emitted through it, by this thread or by one that it spawns.
  bool emits = false;

  friend bool operator==(Parameter a, Parameter b) { return a.variable == b.variable && a.emits == b.emits; }
};

class Liveness {
public:
  /// `pinned`, if given, names for each equation one more variable that it uses, or none.
  explicit Liveness(const Program& program, const Store<EquationId, VariableId>* pinned = nullptr);

  /// Sorted by variable. An argument is not a use if the parameter that takes it is not live, and neither is
  /// what an `Assign` without effect gives to a variable that is not.
  llvm::ArrayRef<Parameter> operator[](EquationId id) const { return *sets_[id.index]; }
  const Parameter* find(EquationId id, VariableId variable) const;
  bool isLive(EquationId id, VariableId variable) const { return find(id, variable) != nullptr; }

  /// The equation at which the parameters outgrew their limit, if they did; the sets then mean nothing.
  EquationId overflowedAt() const { return overflowedAt_; }

private:
  /// Shared, since most steps leave the set as it is.
  std::vector<std::shared_ptr<const std::vector<Parameter>>> sets_;
  EquationId overflowedAt_;
};

/// Whether nothing is lost if the value is not stored. It may still have to be worked out for its faults.
bool isDeadStore(const Program& program, const Liveness& liveness, const Assign& assign);

} // namespace slc::cps
