// Where a thread of the interpreter is in the program.
#pragma once

#include "tools/interpreter/locals.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc::interpreter {

/// A block that a thread is in.
struct Scope {
  const ast::Block* block;
  /// The scopes of one call share them, and no others do.
  std::shared_ptr<Locals> locals;
  /// The `watch`, `when` or loop whose body it is, or the `return f()` that waits for its call. Null where
  /// nothing waits for the block or watches it.
  const ast::Stmt* owner = nullptr;
  std::size_t next = 0;
  std::uint64_t turnsLeft = 0;

  template <class Kind>
  const Kind* ownedBy() const {
    return owner != nullptr ? std::get_if<Kind>(&owner->node) : nullptr;
  }
  bool isContext() const { return ownedBy<ast::Watch>() != nullptr || ownedBy<ast::When>() != nullptr; }
  bool hasNothingLeft() const { return owner == nullptr && next == block->size(); }
};

struct Thread {
  /// Threads are numbered as they are made, from 0.
  std::uint64_t number = 0;
  /// The statement that made it; null for that of `main`.
  const ast::Stmt* origin = nullptr;
  const ast::Block* body = nullptr;
  std::vector<Scope> scopes;
  /// The statement at which it is blocked, if it is.
  const ast::Stmt* blockedAt = nullptr;
  std::int64_t instantsLeft = 0;
  /// Set only for a branch.
  Thread* parent = nullptr;
  std::size_t runningBranches = 0;
  /// Each `when` around it has held in this instant.
  Instant unfrozenIn = 0;

  /// What the end of the instant made of it, which is what it makes of its branches too.
  enum Fate : std::uint8_t { Moves, Frozen, Aborted } fate = Moves;
  bool over = false;
  /// A signal has made it runnable, and it has not run since.
  bool isWoken = false;

  Locals& locals() const { return *scopes.back().locals; }

  /// Finished blocks are dropped first, so that tail calls take no room.
  void enter(const ast::Block& block, std::shared_ptr<Locals> names, const ast::Stmt* owner = nullptr,
             std::uint64_t turns = 1) {
    while (!scopes.empty() && scopes.back().hasNothingLeft()) scopes.pop_back();
    if (turns > 0) scopes.push_back({&block, std::move(names), owner, 0, turns});
  }

  void leaveLoop() {
    while (scopes.back().owner == nullptr || scopes.back().isContext()) scopes.pop_back();
    scopes.pop_back();
  }

  /// The depth at which the scopes of the innermost call begin.
  std::size_t startOfCall() const {
    std::size_t depth = scopes.size();
    while (depth > 0 && scopes[depth - 1].locals == scopes.back().locals) --depth;
    return depth;
  }
  void leaveCall() { scopes.resize(startOfCall()); }
  bool callHasContext() const {
    return llvm::any_of(llvm::drop_begin(scopes, startOfCall()),
                        [](const Scope& each) { return each.isContext(); });
  }
};

} // namespace slc::interpreter
