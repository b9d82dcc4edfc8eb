#include "cps/notation.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace slc::cps {

std::string infix(const Expr& expr, llvm::function_ref<std::string(Step)> operand,
                  llvm::function_ref<llvm::StringRef(Operator)> call) {
  enum Level : std::uint8_t { Sum, Product, Atom };
  // What opens in front of a part is kept apart and reversed, so that a long chain is written in linear time.
  struct Part {
    std::string text;
    Level level;
    std::string reversedPrefix;

    void prepend(const std::string& opening) { reversedPrefix.append(opening.rbegin(), opening.rend()); }
    std::string whole() const { return std::string(reversedPrefix.rbegin(), reversedPrefix.rend()) + text; }
  };
  std::vector<Part> stack;
  for (const Step step : expr) {
    if (step.kind != Step::Apply) {
      stack.push_back({operand(step), Atom, {}});
      continue;
    }
    const Part right = std::move(stack.back());
    stack.pop_back();
    Part& left = stack.back();
    if (const llvm::StringRef function = call ? call(step.op()) : ""; !function.empty()) {
      left.prepend(function.str() + "(");
      left.text += ", " + right.whole() + ")";
      left.level = Atom;
      continue;
    }
    const Level level = step.op() == Operator::Add || step.op() == Operator::Subtract ? Sum : Product;
    if (left.level < level) {
      left.prepend("(");
      left.text += ")";
    }
    left.text += std::string{' ', symbol(step.op()), ' '} +
                 (right.level <= level ? "(" + right.whole() + ")" : right.whole());
    left.level = level;
  }
  return stack.back().whole();
}

Notation::Notation(const Program& program) : program_(program), names_(program.variables.size()) {
  llvm::StringMap<unsigned> taken;
  for (const Global& global : program.interface.globals) taken[global.name] = 1;
  const auto name = [&](VariableId id) {
    if (!names_[id].empty()) return;
    const llvm::StringRef base = program.variables[id].name;
    const unsigned earlier = taken[base]++;
    names_[id] = base.str() + (earlier <= 2 ? std::string(earlier, '\'') : "'" + std::to_string(earlier));
  };
  for (const Equation& equation : program.equations) {
    if (const auto* fresh = equation.as<Fresh>()) name(fresh->variable);
    if (const auto* jump = equation.as<Jump>())
      for (const Binding& binding : jump->bindings) name(binding.variable);
  }
  for (const VariableId id : program.variables.ids()) name(id);
}

std::string Notation::operator()(ExprId id) const {
  return infix(program_.operands[id], [&](Step step) {
    return step.kind == Step::Number ? std::to_string(step.value) : names_[step.variable()];
  });
}

std::string Notation::operator()(const SignalRef& ref) const {
  const std::string base =
      ref.global ? program_.interface.globals[ref.global].name.str() : names_[ref.variable];
  return ref.index ? base + "[" + (*this)(ref.index) + "]" : base;
}

std::string Notation::operator()(CondId id) const {
  const Cond& cond = program_.operands[id];
  switch (cond.kind) {
  case Cond::False: return "false";
  case Cond::True: return "true";
  case Cond::Signal: return (*this)(cond.signal);
  case Cond::Not: return "not " + atom(cond.operands[0]);
  default: break;
  }
  std::vector<std::string> parts;
  for (const CondId operand : cond.operands)
    parts.push_back(program_.operands[operand].kind == Cond::Not ? (*this)(operand) : atom(operand));
  static constexpr const char* words[] = {" and ", " xor ", " or "};
  return llvm::join(parts, words[cond.kind - Cond::And]);
}

std::string Notation::atom(CondId id) const {
  return program_.operands[id].operands.empty() ? (*this)(id) : "(" + (*this)(id) + ")";
}

std::string Notation::atom(ExprId id) const {
  return program_.operands[id].size() == 1 ? (*this)(id) : "(" + (*this)(id) + ")";
}

} // namespace slc::cps
