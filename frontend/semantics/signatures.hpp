// The parameters and the result of a def or a fn.
#pragma once

#include "frontend/semantics/expressions.hpp"

namespace slc {

/// One for each parameter; known only for a const parameter on which types depend.
using ConstArguments = std::vector<std::optional<std::int32_t>>;

struct Signature {
  struct Parameter {
    ast::Local local;
    bool isInput = false;
    bool takesAnySignal = false; ///< A bare `input`, or its type is not known.
  };
  std::vector<Parameter> parameters;
  bool hasResult = false;
  TypeId result; ///< None also if it is not known.
};

/// Declares the parameters in `scope`, which must be empty.
Signature checkSignature(const syntax::Routine& routine,
                         llvm::ArrayRef<std::optional<std::int32_t>> arguments,
                         ExpressionChecker& expressions, Scope& scope, TopLevel& top);

} // namespace slc
