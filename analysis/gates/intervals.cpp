#include "analysis/gates/intervals.hpp"

#include "frontend/semantics/range_errors.hpp"

namespace slc {

using Step = ast::Expr::Step;

void Intervals::enter(const ast::Def& def, llvm::ArrayRef<std::optional<std::int32_t>> arguments) {
  declared_ = &def.locals;
  parameters_ = def.parameters.size();
  steps_ += def.parameters.size();
  const auto* argument = arguments.begin();
  for (const ast::Parameter& parameter : def.parameters) {
    const std::optional<std::int32_t> value = parameter.isConst ? *argument++ : std::nullopt;
    (*this)[parameter.ref.local] = value ? Interval::exactly(*value) : Interval{};
  }
}

void Intervals::enter(const ast::Function& function) {
  declared_ = &function.locals;
  parameters_ = function.parameters;
}

Interval& Intervals::operator[](ast::LocalId local) {
  if (local.index >= locals_.size()) locals_.resize(local.index + 1);
  return locals_[local];
}

void Intervals::split(const Interval& tooWide) {
  assert(tooWide.widest && "only a loop variable makes an interval wide");
  if (!toSplit_) toSplit_ = tooWide.widest;
}

bool Intervals::takeSplit(ast::LocalId variable) {
  if (toSplit_ != variable) return false;
  toSplit_ = {};
  return true;
}

void Intervals::explain(Diagnostic& error, const ast::Expr& expr) const {
  std::set<ast::LocalId> shown;
  for (const Step& step : expr.steps) {
    const bool isLoopVariable = step.kind == Step::Local && step.local.index >= parameters_;
    if (isLoopVariable && locals_[step.local].known && shown.insert(step.local).second) {
      const ast::Name& name = (*declared_)[step.local].name;
      error.note(name.where, "where " + name.text + " = " + llvm::Twine(locals_[step.local].low));
    }
  }
  noteOrigin_(error);
}

void Intervals::report(Location where, const std::string& message) {
  noteOrigin_(diagnostics_.report(Code::Range, where, message));
}

Interval Intervals::fail(const ast::Expr& expr, Location where, const std::string& message, Code code) {
  if (failed_.insert(&expr).second) explain(diagnostics_.report(code, where, message), expr);
  return {};
}

Interval Intervals::applyStep(const ast::Expr& expr, const Step& step, Interval left, Interval right) {
  if (isDivision(step.op) && right.isExact() && right.low == 0) left = right;
  if (!left.known || !right.known) return {};
  if (left.isExact() && right.isExact()) {
    const std::string fault = arithmeticFault(step.op, left.low, right.low);
    return fault.empty() ? Interval::exactly(apply(step.op, left.low, right.low))
                         : fail(expr, step.where, fault);
  }

  const auto width = [&](const Interval& operand) {
    return operand.isExact() ? 0 : locals_[operand.widest].high - locals_[operand.widest].low;
  };
  Interval result = width(left) >= width(right) ? left : right;
  if (isDivision(step.op) && right.low <= 0 && right.high >= 0) {
    result = right;
  } else {
    std::tie(result.low, result.high) = apply(step.op, {left.low, left.high}, Bounds{right.low, right.high});
    if (fitsInteger(result.low) && fitsInteger(result.high)) return result;
  }
  if (!failed_.contains(&expr)) split(result);
  return {};
}

Interval Intervals::evaluate(const ast::Expr& expr) {
  steps_ += expr.steps.size();
  llvm::SmallVector<Interval, 8> stack;
  for (const Step& step : expr.steps) {
    if (step.kind == Step::Apply) {
      const Interval right = stack.pop_back_val();
      stack.back() = applyStep(expr, step, stack.back(), right);
    } else if (step.kind == Step::Local) {
      stack.push_back((*this)[step.local]);
    } else {
      stack.push_back(step.kind == Step::Number ? Interval::exactly(step.number) : Interval{});
    }
  }
  return stack.back();
}

Interval Intervals::exactValue(const ast::Expr& expr) {
  const Interval value = evaluate(expr);
  if (!value.known || value.isExact()) return value;
  split(value);
  return {};
}

Interval Intervals::valueWithin(const ast::Expr& expr, std::int64_t low, std::int64_t high,
                                llvm::function_ref<std::string(std::int64_t)> fault, Code code) {
  const Interval value = evaluate(expr);
  if (!value.known || (value.low >= low && value.high <= high)) return value;
  if (value.isExact()) return fail(expr, expr.where, fault(value.low), code);
  if (!failed_.contains(&expr)) split(value);
  return {};
}

void Intervals::checkDivisor(const ast::Expr& expr) {
  const Interval value = evaluate(expr);
  if (!value.known || value.low > 0 || value.high < 0) return;
  if (value.isExact())
    fail(expr, expr.where, arithmeticFault(Operator::Divide, 0, 0));
  else if (!failed_.contains(&expr))
    split(value);
}

void Intervals::checkIndex(const ast::Ref& use, const Interval& size) {
  valueWithin(*use.subscript, size.known ? 0 : INT32_MIN, size.known ? size.low - 1 : INT32_MAX,
              [&](std::int64_t index) {
                return "the index " + std::to_string(index) + " is outside " + quote(use.name.text) +
                       ", which goes from 0 to " + std::to_string(size.low - 1);
              });
}

} // namespace slc
