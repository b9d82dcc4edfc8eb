// Which names may stand for the same signal.
#pragma once

#include "cps/core.hpp"

#include <llvm/ADT/IntEqClasses.h>

namespace slc::cps {

/// Signals that may be passed for one another fall into one class. Variables come after the globals.
class AliasClasses {
public:
  explicit AliasClasses(const Program& program)
      : globals_(program.interface.globals.size()), classes_(globals_ + program.variables.size()) {
    for (const Equation& equation : program.equations) {
      for (const Binding& binding : bindingsOf(equation.term))
        if (const auto* ref = std::get_if<SignalRef>(&binding.value))
          classes_.join(globals_ + binding.variable.index, member(*ref));
    }
    classes_.compress();
  }

  unsigned size() const { return classes_.getNumClasses(); }
  unsigned operator[](const SignalRef& ref) const { return classes_[member(ref)]; }

private:
  unsigned member(const SignalRef& ref) const {
    return ref.global ? ref.global.index : globals_ + ref.variable.index;
  }

  unsigned globals_;
  llvm::IntEqClasses classes_;
};

} // namespace slc::cps
