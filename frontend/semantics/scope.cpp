#include "frontend/semantics/scope.hpp"

#include "frontend/semantics/range_errors.hpp"

namespace slc {

using Step = ast::Expr::Step;

ast::Expr constantNumber(std::int32_t value, Location where) {
  return {{{Step::Number, {}, value, {}, where}}, where};
}

ast::LocalId Scope::add(ast::Local local) {
  facts_.add({});
  return locals_.add(local);
}

ast::LocalId Scope::declare(ast::Local local, ast::LocalId firstRival) {
  if (const ast::LocalId earlier = find(local.name.text); earlier && !(earlier < firstRival))
    top_.reportTwice(local.name, locals_[earlier].name.where);
  const ast::LocalId id = add(local);
  show(id);
  return id;
}

void Scope::markConstParameter(ast::LocalId id, std::optional<std::int32_t> value) {
  constParameters_.push_back(id);
  if (value) facts_[id].bounds = Bounds{*value, *value};
}

void Scope::show(ast::LocalId id) {
  const llvm::StringRef name = locals_[id].name.text;
  shadowed_.emplace_back(name, std::exchange(visible_[name], id));
}

const ast::Local& Scope::use(ast::LocalId id) {
  for (OpenThread& thread : llvm::reverse(threads_))
    if (id.index >= thread.firstLocal || !thread.captured.insert(id).second) break;
  locals_[id].used = true;
  return locals_[id];
}

void Scope::leave(std::size_t mark) {
  for (; shadowed_.size() > mark; shadowed_.pop_back())
    visible_[shadowed_.back().first] = shadowed_.back().second;
}

std::vector<ast::LocalId> Scope::hide(std::size_t mark) {
  std::vector<ast::LocalId> hidden;
  for (const auto& entry : llvm::drop_begin(shadowed_, mark)) hidden.push_back(find(entry.first));
  leave(mark);
  return hidden;
}

void Scope::enterThread() {
  threads_.push_back({locals_.size(), {constParameters_.begin(), constParameters_.end()}});
}

std::vector<ast::LocalId> Scope::leaveThread() {
  std::vector<ast::LocalId> captured(threads_.back().captured.begin(), threads_.back().captured.end());
  threads_.pop_back();
  return captured;
}

Suggestion Scope::nearest(llvm::StringRef name, bool signal) const {
  constexpr std::size_t innermost = 1000;
  Suggestion suggestion(name);
  for (const auto& entry : llvm::makeArrayRef(shadowed_).take_back(innermost))
    if ((locals_[find(entry.first)].kind <= ast::Local::Array) == signal) suggestion.consider(entry.first);
  return suggestion;
}

std::optional<Bounds> Scope::boundsOf(const ast::Expr& number) const {
  llvm::SmallVector<Bounds, 8> stack;
  for (const Step& step : number.steps) {
    if (step.kind == Step::Number) {
      stack.emplace_back(step.number, step.number);
    } else if (step.kind == Step::Apply) {
      const Bounds right = stack.pop_back_val();
      if (isDivision(step.op) && right.first <= 0 && right.second >= 0) return std::nullopt;
      stack.back() = apply(step.op, stack.back(), right);
      if (!fitsInteger(stack.back().first) || !fitsInteger(stack.back().second)) return std::nullopt;
    } else if (step.kind == Step::Local && facts_[step.local].bounds) {
      stack.push_back(*facts_[step.local].bounds);
    } else {
      return std::nullopt;
    }
  }
  return stack.back();
}

std::optional<std::int32_t> Scope::evaluate(const ast::Expr& number) {
  llvm::SmallVector<std::optional<std::int32_t>, 8> stack;
  for (const Step& step : number.steps) {
    if (step.kind == Step::Apply) {
      const std::optional<std::int32_t> right = stack.pop_back_val();
      const std::optional<std::int32_t> left = std::exchange(stack.back(), std::nullopt);
      if (!left || !right) continue;
      if (const std::string fault = arithmeticFault(step.op, *left, *right); !fault.empty()) {
        Diagnostic& error = top_.report(Code::Range, step.where, fault);
        if (step.op == Operator::ShiftLeft)
          error.advise(
              "a number is signed; to shift a value, convert the left operand, as in 'u32(1) << 31'");
      } else {
        stack.back() = static_cast<std::int32_t>(apply(step.op, *left, *right));
      }
    } else if (step.kind == Step::Local) {
      stack.emplace_back(static_cast<std::int32_t>(facts_[step.local].bounds->first));
    } else {
      stack.push_back(step.kind == Step::Number ? std::optional(step.number) : std::nullopt);
    }
  }
  return stack.back();
}

std::optional<std::int32_t> Scope::evaluateNow(const ast::Expr& number, const llvm::Twine& what) {
  bool known = true;
  for (const Step& step : number.steps) {
    if (step.kind != Step::Local) continue;
    if (!std::binary_search(constParameters_.begin(), constParameters_.end(), step.local)) {
      const Name& variable = locals_[step.local].name;
      top_.report(Code::Type, step.where,
                  what + " cannot depend on the loop variable " + quote(variable.text))
          .note(variable.where, "it is declared here")
          .advise("the body of a loop is the same for every turn; use a const, or the greatest size that is "
                  "needed");
      return std::nullopt;
    }
    if (facts_[step.local].bounds) continue;
    neededParameters.insert(step.local);
    known = false;
  }
  return known ? evaluate(number) : std::nullopt;
}

} // namespace slc
