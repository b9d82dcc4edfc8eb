// What is known of a signal at one of its uses.
#pragma once

#include "frontend/semantics/operand.hpp"

namespace slc {

/// The assignments that a statement makes before it starts.
using Preamble = std::vector<ast::Assign>;

constexpr llvm::StringLiteral signalParameterAdvice =
    "a parameter with a type needs 'input' or 'output' before it to be a signal";

struct SignalUse {
  ast::Ref ref; ///< Bound to nothing after an error.
  /// An `InRange`, where the index is not left to the gates. `ref` then has no subscript yet.
  std::optional<Operand> index = {};
  bool isArray = false;
  bool isInput = false; ///< It cannot be emitted.
  Payload payload = {};
  bool payloadUnknown = true;
  Location declared = {};

  explicit operator bool() const { return ref.local || ref.global; }
};

} // namespace slc
