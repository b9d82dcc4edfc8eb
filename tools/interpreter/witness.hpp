// For those who want to know what the interpreter does on its way.
#pragma once

#include "tools/interpreter/thread.hpp"

namespace slc::interpreter {

class Witness {
public:
  virtual ~Witness() = default;

  /// A thread goes on from where it waited for a signal or for its branches.
  virtual void passes(const ast::Stmt& /*stmt*/) {}
};

} // namespace slc::interpreter
