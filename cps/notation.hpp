// Operands of the core, written as in the source.
#pragma once

#include "cps/core.hpp"

namespace slc::cps {

class Notation {
public:
  explicit Notation(const Program& program);

  /// Its source name, with primes or a number where several variables or a global share that.
  const std::string& operator()(VariableId id) const { return names_[id]; }
  std::string operator()(ExprId id) const;
  std::string operator()(const SignalRef& ref) const;
  std::string operator()(CondId id) const;
  /// `!s` is the value of `s` in this instant, and a check is written as a call.
  std::string operator()(ValueId id) const;
  /// What follows `emit`, `ν` or `pause^`; or the whole of an assignment or a host call.
  std::string operator()(const Emit& term) const;
  std::string operator()(const Fresh& term) const;
  std::string operator()(const Sleep& term) const;
  std::string operator()(const Assign& term) const;
  std::string operator()(const HostCall& term) const;
  /// `: u8 by sum`; empty for a pure signal.
  std::string operator()(Payload payload) const;
  /// In brackets unless it is a single word.
  std::string atom(CondId id) const;
  std::string atom(ExprId id) const;
  std::string atom(ValueId id) const;

private:
  std::string list(llvm::ArrayRef<ValueId> values) const;

  const Program& program_;
  Store<VariableId, std::string> names_;
};

/// Writes a postfix expression as infix. `call`, if it returns a name, makes that operator a function call.
std::string infix(const Expr& expr, llvm::function_ref<std::string(Step)> operand,
                  llvm::function_ref<llvm::StringRef(Operator)> call = nullptr);

} // namespace slc::cps
