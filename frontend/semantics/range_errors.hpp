// The rules on single integer values, shared by top-level consts and by the code in defs.
#pragma once

#include "frontend/limits.hpp"
#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc {

/// Why `left op right` has no value; empty if it has one.
inline std::string arithmeticFault(Operator op, std::int64_t left, std::int64_t right) {
  if (isDivision(op) && right == 0) return "division by zero";
  if (fitsInteger(apply(op, left, right))) return "";
  if (op == Operator::Abs) return "abs(" + std::to_string(left) + ") does not fit in 32 bits";
  return std::to_string(left) + " " + symbol(op) + " " + std::to_string(right) + " does not fit in 32 bits";
}

/// Reports a size that no array can have, and returns the report.
inline Diagnostic* checkArraySize(const ast::Ref& array, std::int64_t size, Diagnostics& diagnostics) {
  if (size >= 1 && size <= limits::replicas) return nullptr;
  const std::string bound = size < 1 ? "the least is 1" : "the limit is " + std::to_string(limits::replicas);
  return &diagnostics.report(size < 1 ? Code::Range : Code::Limit, array.subscript->where,
                             "the size of " + quote(array.name.text) + " is " + std::to_string(size) + "; " +
                                 bound);
}

} // namespace slc
