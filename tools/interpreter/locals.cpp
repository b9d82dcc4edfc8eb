#include "tools/interpreter/locals.hpp"

namespace slc::interpreter {

std::int32_t Locals::evaluate(const ast::Expr& expr) const {
  return ast::evaluate(expr, [&](ast::LocalId local) { return number(local); });
}

Binding Locals::lookUp(const ast::Ref& ref) const {
  return {named(ref).block, static_cast<std::int32_t>(signal(ref).index)};
}

SignalAt Locals::signal(const ast::Ref& ref) const {
  const Binding& binding = named(ref);
  const std::int32_t offset = ref.subscript ? evaluate(*ref.subscript) : 0;
  return {*binding.block, static_cast<std::size_t>(binding.number + offset)};
}

llvm::ArrayRef<Scalar> Locals::held(const ast::Ref& ref, std::int32_t offset) const {
  const SignalAt first = signal(ref);
  return first.block.held(first.index + offset, world_->now);
}

Locals::Cell Locals::newCell(ast::LocalId local) {
  cells_.resize(bindings_.size());
  Cell& cell = cells_[local];
  if (cell.use_count() != 1) cell = std::make_shared<Datum>();
  return cell;
}

void Locals::declare(ast::LocalId local, Datum&& value) {
  if (def_->locals[local].kind == ast::Local::Integer)
    bindings_[local].number = static_cast<std::int32_t>(value.front());
  else
    *newCell(local) = std::move(value);
}

void Locals::copyCells(llvm::ArrayRef<ast::LocalId> locals) {
  if (cells_.size() == 0) return;
  for (const ast::LocalId local : locals)
    if (def_->locals[local].kind == ast::Local::Var) cells_[local] = std::make_shared<Datum>(*cells_[local]);
}

} // namespace slc::interpreter
