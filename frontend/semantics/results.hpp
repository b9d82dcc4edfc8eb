// A def or a fn with a result must end by `return`.
#pragma once

#include "frontend/semantics/top_level.hpp"

namespace slc {

/// Reports a body that may come to its end, and tells whether it cannot. Like the gates, it looks at no
/// value.
bool checkEndsByReturn(const Name& routine, const ast::Block& body, TopLevel& top);

} // namespace slc
