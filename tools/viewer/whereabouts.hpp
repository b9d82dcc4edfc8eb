// Where a thread of the interpreter is in the source, and which variables it has there.
#pragma once

#include "tools/interpreter/thread.hpp"

#include <llvm/ADT/DenseMap.h>

#include <deque>

namespace slc::viewer {

/// The statement that it started last, or is about to; null if it has ended.
const ast::Stmt* statementOf(const interpreter::Thread& thread);

class Whereabouts {
public:
  Whereabouts(const ast::Program& program, const Sources& sources);

  using Visit = llvm::function_ref<void(const interpreter::Locals&, ast::LocalId)>;
  /// The parameters and variables in scope in each call that it is in. Those of its parent are not a branch's
  /// own.
  void forEachName(const interpreter::Thread& thread, Visit visit) const;

private:
  struct Link {
    ast::LocalId local;
    const Link* outer;
  };

  const Link* with(ast::LocalId local, const Link* outer);
  const Link* with(const ast::Cond& cond, const Link* outer);
  void walk(const ast::Block& block, const Link* names);
  void walk(const ast::Choice& choice, const Link* names);
  /// Returns what is in scope after it.
  const Link* walk(const ast::Stmt& stmt, const Link* names);

  const Sources& sources_;
  const ast::Def* def_ = nullptr;
  std::deque<Link> links_;
  llvm::DenseMap<const ast::Stmt*, const Link*> namesAt_;
};

} // namespace slc::viewer
