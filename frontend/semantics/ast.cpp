#include "frontend/semantics/ast.hpp"

#include <llvm/ADT/SmallVector.h>

namespace slc::ast {

void forEachBlock(const Stmt& stmt, llvm::function_ref<void(const Block&)> visit) {
  const auto visitChoice = [&](const Choice& choice) {
    for (const Choice::Arm& arm : choice.arms) visit(arm.body);
    visit(choice.otherwise);
  };
  match(
      stmt.node, [&](const Thread& thread) { visit(thread.body); },
      [&](const Nested& nested) { visit(nested.body); },
      [&](const Parallel& parallel) {
        for (const Block& branch : parallel.branches) visit(branch);
      },
      [&](const Watch& watch) {
        visit(watch.body);
        visit(watch.handler);
      },
      [&](const When& when) { visit(when.body); }, [&](const Loop& loop) { visit(loop.body); },
      [&](const Present& present) {
        visit(present.body);
        visitChoice(present.later);
      },
      [&](const NextIf& next) { visitChoice(next.later); }, [&](const Repeat& repeat) { visit(repeat.body); },
      [&](const For& loop) { visit(loop.body); }, [](const auto&) {});
}

void forEachStmt(const Block& block, llvm::function_ref<void(const Stmt&)> visit) {
  for (const Stmt& stmt : block) {
    visit(stmt);
    forEachBlock(stmt, [&](const Block& inner) { forEachStmt(inner, visit); });
  }
}

void forEachSignal(const Cond& cond, llvm::function_ref<void(const Ref&)> visit) {
  if (cond.kind == Cond::Signal) visit(cond.signal);
  for (const Cond& operand : cond.operands) forEachSignal(operand, visit);
}

std::int32_t evaluate(const Expr& expr, llvm::function_ref<std::int32_t(LocalId)> valueOf) {
  llvm::SmallVector<std::int32_t, 8> stack;
  for (const Expr::Step& step : expr.steps) {
    if (step.kind == Expr::Step::Apply) {
      const std::int32_t right = stack.pop_back_val();
      stack.back() = static_cast<std::int32_t>(apply(step.op, stack.back(), right));
    } else {
      stack.push_back(step.kind == Expr::Step::Local ? valueOf(step.local) : step.number);
    }
  }
  return stack.back();
}

} // namespace slc::ast
