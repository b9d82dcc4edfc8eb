#include "cps/notation.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace slc::cps {

std::string infix(const Expr& expr, llvm::function_ref<std::string(Step)> operand,
                  llvm::function_ref<llvm::StringRef(Operator)> call) {
  enum Level : std::uint8_t { Bits, Sum, Product, Atom };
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
    llvm::StringRef function = call ? call(step.op()) : "";
    if (function.empty() && step.op() >= Operator::Min) function = symbol(step.op());
    if (!function.empty()) {
      left.prepend(function.str() + "(");
      left.text += step.op() == Operator::Abs ? ")" : ", " + right.whole() + ")";
      left.level = Atom;
      continue;
    }
    Level level = step.op() == Operator::Add || step.op() == Operator::Subtract ? Sum : Product;
    if (step.op() >= Operator::ShiftLeft) level = Bits;
    // SL and C++ rank the operators on bits differently, so their operands get brackets.
    if (left.level < (level == Bits ? Atom : level)) {
      left.prepend("(");
      left.text += ")";
    }
    left.text +=
        std::string(" ") + symbol(step.op()) + " " +
        (right.level <= (level == Bits ? Product : level) ? "(" + right.whole() + ")" : right.whole());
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
    for (const Binding& binding : bindingsOf(equation.term)) name(binding.variable);
    if (const auto* assign = equation.as<Assign>(); assign != nullptr && assign->place)
      name(program.operands.rootOf(assign->place));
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
  case Cond::Test: return (*this)(cond.value);
  case Cond::Not: return "not " + atom(cond.operands[0]);
  default: break;
  }
  std::vector<std::string> parts;
  for (const CondId operand : cond.operands)
    parts.push_back(program_.operands[operand].kind == Cond::Not ? (*this)(operand) : atom(operand));
  static constexpr const char* words[] = {" and ", " xor ", " or "};
  return llvm::join(parts, words[cond.kind - Cond::And]);
}

std::string Notation::list(llvm::ArrayRef<ValueId> values) const {
  std::vector<std::string> parts;
  for (const ValueId value : values) parts.push_back((*this)(value));
  return llvm::join(parts, ", ");
}

std::string Notation::operator()(ValueId id) const {
  const Value& value = program_.operands[id];
  const Types& types = program_.types();
  const auto call = [&](llvm::StringRef name) { return name.str() + "(" + list(value.operands) + ")"; };
  const auto chain = [&](llvm::StringRef word) {
    std::vector<std::string> parts;
    for (const ValueId operand : value.operands) parts.push_back(atom(operand));
    return llvm::join(parts, " " + word.str() + " ");
  };
  switch (value.kind) {
  case Value::Constant:
    return value.constant.empty() ? "zero(" + types.nameOf(value.type) + ")"
                                  : spell(types, value.type, value.constant);
  case Value::Number: return (*this)(value.number);
  case Value::Variable: return names_[value.variable];
  case Value::Held:
    return "?" + (*this)(value.signal) + (value.operands.empty() ? "" : "[" + list(value.operands) + "]");
  case Value::Current: return "!" + (*this)(value.signal);
  case Value::Operate:
    if (value.op == Operation::Abs || value.op == Operation::Min || value.op == Operation::Max)
      return call(symbol(value.op));
    if (value.op == Operation::Not) return "not " + atom(value.operands[0]);
    return isUnary(value.op) ? symbol(value.op).str() + atom(value.operands[0]) : chain(symbol(value.op));
  case Value::And: return chain("and");
  case Value::Or: return chain("or");
  case Value::Convert: return call(types.nameOf(value.type));
  case Value::Field:
    return atom(value.operands[0]) + "." +
           types[program_.operands[value.operands[0]].type].fields[value.field].name.str();
  case Value::Element: return atom(value.operands[0]) + "[" + (*this)(value.operands[1]) + "]";
  case Value::Compose:
    return types[value.type].kind == Type::Array ? "[" + list(value.operands) + "]"
                                                 : call(types.nameOf(value.type));
  case Value::Call: return call(program_.functionNames[value.function]);
  case Value::Successor: return atom(value.operands[0]) + " + 1";
  case Value::InRange: return "index(" + list(value.operands) + ", " + (*this)(value.number) + ")";
  case Value::NonZero: return call("divisor");
  case Value::Asserted: break;
  }
  return call("assert");
}

std::string Notation::operator()(const Emit& term) const {
  if (!term.value) return (*this)(term.signal);
  return (*this)(term.signal) + "(" + (*this)(term.value) + ")" + (term.mayConflict ? " checked" : "");
}

std::string Notation::operator()(const Fresh& term) const {
  const Variable& variable = program_.variables[term.variable];
  return names_[term.variable] + (term.size ? "[" + (*this)(term.size) + "]" : "") +
         (*this)(variable.type ? Payload{variable.type} : variable.payload) +
         (term.initial ? " = " + (*this)(term.initial) : "");
}

std::string Notation::operator()(const Sleep& term) const {
  return term.value ? (*this)(term.value) : (*this)(term.count);
}

std::string Notation::operator()(const Assign& term) const {
  return (term.place ? (*this)(term.place) + " := " : "") + (*this)(term.value);
}

std::string Notation::operator()(const HostCall& term) const {
  return program_.functionNames[term.function].str() + "(" + list(term.arguments) + ")";
}

std::string Notation::operator()(Payload payload) const {
  if (!payload) return "";
  return ": " + program_.types().nameOf(payload.type) +
         (payload.combiner == Combiner::None ? "" : " by " + nameOf(payload.combiner).str());
}

std::string Notation::atom(ValueId id) const {
  const Value& value = program_.operands[id];
  if (value.kind == Value::Number) return atom(value.number);
  const bool isCall = value.op == Operation::Abs || value.op == Operation::Min || value.op == Operation::Max;
  const bool isLoose = value.kind == Value::And || value.kind == Value::Or ||
                       value.kind == Value::Successor || (value.kind == Value::Operate && !isCall);
  return isLoose ? "(" + (*this)(id) + ")" : (*this)(id);
}

std::string Notation::atom(CondId id) const {
  if (program_.operands[id].kind == Cond::Test) return atom(program_.operands[id].value);
  return program_.operands[id].operands.empty() ? (*this)(id) : "(" + (*this)(id) + ")";
}

std::string Notation::atom(ExprId id) const {
  return program_.operands[id].size() == 1 ? (*this)(id) : "(" + (*this)(id) + ")";
}

} // namespace slc::cps
