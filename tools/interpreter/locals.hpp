// What the names of a def stand for in the interpreter.
#pragma once

#include "frontend/semantics/evaluator.hpp"
#include "tools/interpreter/signal_block.hpp"

#include <memory>

namespace slc::interpreter {

/// A number; or a signal or an array, as a place within the block of signals that was made together.
struct Binding {
  std::shared_ptr<SignalBlock> block;
  std::int32_t number = 0;
};

/// What all threads see.
struct World {
  Store<ast::GlobalId, Binding> globals;
  Instant now = 0;
};

/// One signal, for as long as some name keeps its block.
struct SignalAt {
  SignalBlock& block;
  std::size_t index;

  Signal& state() const { return block[index]; }
};

/// The names of one call, as one thread sees them.
///
/// Each `let` and `var` makes a cell. A copy of the locals shares the cells that there are, so what a branch
/// assigns is still there when it has finished or been aborted.
class Locals final : public Environment {
public:
  using Cell = std::shared_ptr<Datum>;

  Locals(const ast::Def& def, const World& world)
      : def_(&def), world_(&world), bindings_(def.locals.size()) {}

  const ast::Def& def() const { return *def_; }
  Binding& operator[](ast::LocalId local) { return bindings_[local]; }
  const Binding& operator[](ast::LocalId local) const { return bindings_[local]; }
  std::int32_t evaluate(const ast::Expr& expr) const;
  Binding lookUp(const ast::Ref& ref) const;
  SignalAt signal(const ast::Ref& ref) const;
  /// Gives a name a new cell, which is filled later.
  Cell newCell(ast::LocalId local);
  /// Null until its name has been given a value.
  const Datum* cell(ast::LocalId local) const { return cells_.size() > 0 ? cells_[local].get() : nullptr; }
  /// Stops sharing the cells of these.
  void copyCells(llvm::ArrayRef<ast::LocalId> locals);

  std::int32_t number(ast::LocalId local) const override { return bindings_[local].number; }
  llvm::ArrayRef<Scalar> read(ast::LocalId local) const override { return *cells_[local]; }
  llvm::ArrayRef<Scalar> held(const ast::Ref& ref, std::int32_t offset) const override;
  void declare(ast::LocalId local, Datum&& value) override;
  llvm::MutableArrayRef<Scalar> write(ast::LocalId local) override { return *cells_[local]; }

  /// Where `return` puts its value, if anything takes it.
  Cell result;
  /// The call that made these, if this thread made it.
  const ast::Stmt* call = nullptr;

private:
  const Binding& named(const ast::Ref& ref) const {
    return ref.local ? bindings_[ref.local] : world_->globals[ref.global];
  }

  const ast::Def* def_;
  const World* world_;
  Store<ast::LocalId, Binding> bindings_;
  /// Empty until the first is made.
  Store<ast::LocalId, Cell> cells_;
};

} // namespace slc::interpreter
