// The one thing that the translation must be told by the gates.
#pragma once

#include "frontend/semantics/ast.hpp"

#include <map>
#include <set>

namespace slc::cps {

/// Const arguments normally become run-time integers. That will not do for a recursion that is bounded only
/// because some count is zero, such as `def f(const n) { repeat n { f(0); } }`: the translation would nest
/// contexts for ever. Such defs are translated once for each set of arguments that really occurs.
struct CallPlan {
  using Arguments = std::vector<std::int32_t>;

  std::set<ast::DefId> byValue;
  /// The arguments at each call of such a def, keyed also by the caller's own if it is one too.
  std::map<std::pair<const ast::Stmt*, Arguments>, std::set<Arguments>> arguments;
};

} // namespace slc::cps
