// For those who want to know what the interpreter does on its way.
#pragma once

#include "tools/interpreter/thread.hpp"

namespace slc::interpreter {

class Witness : public Tracer {
public:
  /// A thread has done all that a statement does at once.
  virtual void ran(const Thread& /*thread*/, const ast::Stmt& /*stmt*/, const Locals& /*locals*/) {}
  /// It goes on from where it waited for a signal or for its branches.
  virtual void passes(const ast::Stmt& /*stmt*/) {}
  virtual void emits(const Thread& /*thread*/, SignalAt /*signal*/, llvm::ArrayRef<Scalar> /*value*/) {}
  /// No thread can move any more, or one has faulted. Nothing of the end of the instant has happened yet.
  virtual void settles() {}
  /// At the end of the instant.
  virtual void fires(const Thread& /*thread*/, const ast::Stmt& /*watch*/) {}
};

} // namespace slc::interpreter
