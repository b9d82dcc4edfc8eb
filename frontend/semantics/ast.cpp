#include "frontend/semantics/ast.hpp"

#include <llvm/ADT/STLExtras.h>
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
      [&](const For& loop) { visit(loop.body); }, [&](const ForOnValues& loop) { visit(loop.body); },
      [&](const While& loop) { visit(loop.body); },
      [&](const If& choice) {
        for (const If::Arm& arm : choice.arms) visit(arm.body);
        visit(choice.otherwise);
      },
      [](const auto&) {});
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

void forEachMention(const Cond& cond, llvm::function_ref<void(const Ref&)> visit) {
  forEachSignal(cond, visit);
  forEachPart(cond, [&](const Value& part) {
    if (part.kind == Value::Held) visit(part.signal);
  });
}

void forEachPart(const Cond& cond, llvm::function_ref<void(const Value&)> visit) {
  for (const Cond& operand : cond.operands) forEachPart(operand, visit);
  for (const Value& test : cond.test) forEachPart(test, visit);
}

void forEachLastingBinder(const Cond& cond, llvm::function_ref<void(const Cond&)> visit) {
  if (cond.binder) visit(cond);
  if (cond.kind != Cond::And) return;
  for (const Cond& operand : cond.operands)
    if (operand.binder) visit(operand);
}

void forEachCondition(const Stmt& stmt, llvm::function_ref<void(const Cond&)> visit) {
  const auto visitChoice = [&](const Choice& choice) {
    for (const Choice::Arm& arm : choice.arms) visit(arm.cond);
  };
  match(
      stmt.node, [&](const Await& node) { visit(node.cond); }, [&](const When& node) { visit(node.cond); },
      [&](const Watch& node) {
        if (node.cond) visit(*node.cond);
      },
      [&](const Present& node) {
        visit(node.cond);
        visitChoice(node.later);
      },
      [&](const NextIf& node) { visitChoice(node.later); }, [](const auto&) {});
}

static void forEachTest(const Cond& cond, llvm::function_ref<void(const Value&)> visit) {
  llvm::for_each(cond.test, visit);
  for (const Cond& operand : cond.operands) forEachTest(operand, visit);
}

void forEachValue(const Stmt& stmt, llvm::function_ref<void(const Value&)> visit) {
  const auto visitBoth = [&](const Value& first, const Value& second) {
    visit(first);
    visit(second);
  };
  const auto visitAny = [&](const std::optional<Value>& value) {
    if (value) visit(*value);
  };
  for (const Assign& assign : stmt.preamble) visitBoth(assign.place, assign.value);
  forEachCondition(stmt, [&](const Cond& cond) { forEachTest(cond, visit); });
  match(
      stmt.node, [&](const Emit& node) { visitAny(node.value); },
      [&](const Return& node) { visitAny(node.value); }, [&](const PauseOnValue& node) { visit(node.count); },
      [&](const Declare& node) { llvm::for_each(node.initials, visit); },
      [&](const Call& node) {
        for (const Argument& argument : node.arguments)
          if (const auto* value = std::get_if<Value>(&argument)) visit(*value);
      },
      [&](const ForOnValues& node) { visitBoth(node.from, node.to); },
      [&](const Assign& node) { visitBoth(node.place, node.value); },
      [&](const If& node) {
        for (const If::Arm& arm : node.arms) visit(arm.test);
      },
      [&](const While& node) { visit(node.test); }, [&](const Assert& node) { visit(node.test); },
      [&](const HostCall& node) { llvm::for_each(node.arguments, visit); }, [](const auto&) {});
}

void forEachPart(const Value& value, llvm::function_ref<void(const Value&)> visit) {
  visit(value);
  for (const Value& operand : value.operands) forEachPart(operand, visit);
}

bool isConstant(const Expr& number) {
  return llvm::none_of(number.steps, [](const Expr::Step& step) { return step.kind == Expr::Step::Local; });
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
