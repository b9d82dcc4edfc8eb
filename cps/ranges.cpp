#include "cps/ranges.hpp"

#include "cps/flow.hpp"

#include <llvm/Support/CheckedArithmetic.h>

namespace slc::cps {
namespace {

using Known = std::optional<Bounds>;

bool contains(Bounds outer, Bounds inner) {
  return outer.first <= inner.first && inner.second <= outer.second;
}

/// For an operator that is monotonic in each operand; none if it overflows.
Known atCorners(Bounds left, Bounds right, llvm::Optional<std::int64_t> (*op)(std::int64_t, std::int64_t)) {
  Bounds result{INT64_MAX, INT64_MIN};
  for (const std::int64_t a : {left.first, left.second}) {
    for (const std::int64_t b : {right.first, right.second}) {
      const llvm::Optional<std::int64_t> corner = op(a, b);
      if (!corner) return std::nullopt;
      result = {std::min(result.first, *corner), std::max(result.second, *corner)};
    }
  }
  return result;
}

Known truth(bool always, bool never) { return Bounds{always, !never}; }

Known compare(Operation op, Bounds left, Bounds right) {
  const bool apart = left.second < right.first || right.second < left.first;
  const bool same = left == right && left.first == left.second;
  switch (op) {
  case Operation::Equal: return truth(same, apart);
  case Operation::NotEqual: return truth(apart, same);
  case Operation::Less: return truth(left.second < right.first, left.first >= right.second);
  case Operation::LessOrEqual: return truth(left.second <= right.first, left.first > right.second);
  case Operation::Greater: return compare(Operation::Less, right, left);
  default: return compare(Operation::LessOrEqual, right, left);
  }
}

} // namespace

void Ranges::Knowledge::add(Known more) {
  if (!std::exchange(isAssigned, true))
    bounds = more;
  else if (bounds && more)
    bounds = Bounds{std::min(bounds->first, more->first), std::max(bounds->second, more->second)};
  else
    bounds.reset();
}

Ranges::Ranges(const Program& program)
    : program_(program), operands_(program.operands), functions_(program.functionNames.size()),
      known_(program.variables.size() + program.functionNames.size()) {
  for (const Function& function : program.functions) functions_[function.id.index] = &function;
  constexpr int exactSweeps = 2;
  constexpr int mostSweeps = 24;
  for (int sweep = 0; grow(sweep >= exactSweeps); ++sweep) {
    if (sweep < mostSweeps) continue;
    known_.assign(known_.size(), {});
    break;
  }
  // The counters of loops say how many threads there are, and each may depend on the one around it.
  for (int sweep = 1; sweep <= mostSweeps; ++sweep)
    if (!narrow() && sweep >= exactSweeps) break;
  cache_.clear();
}

bool Ranges::narrow() {
  std::vector<Knowledge> narrower(known_.size());
  cache_.clear();
  forEachAssignment([&](std::uint32_t slot, Known bounds) { narrower[slot].add(bounds); });
  known_.swap(narrower);
  for (const VariableId id : program_.variables.ids())
    if (program_.variables[id].isInteger() && known_[id.index].bounds != narrower[id.index].bounds)
      return true;
  return false;
}

bool Ranges::grow(bool widen) {
  bool grew = false;
  forEachAssignment([&](std::uint32_t slot, Known bounds) {
    Knowledge& known = known_[slot];
    const Knowledge before = known;
    known.add(bounds);
    if (before.isAssigned && before.bounds == known.bounds) return;
    grew = true;
    cache_.clear();
    if (!widen || !before.bounds || !known.bounds) return;
    const Known whole = wholeOf(typeOf(slot));
    if (!whole) return known.bounds.reset();
    // Halfway first, where adding a little does not yet wrap.
    const auto widened = [](std::int64_t end, std::int64_t last) {
      return std::abs(end) <= std::abs(last / 2) ? last / 2 : last;
    };
    if (known.bounds->first < before.bounds->first)
      known.bounds->first = widened(known.bounds->first, whole->first);
    if (known.bounds->second > before.bounds->second)
      known.bounds->second = widened(known.bounds->second, whole->second);
  });
  return grew;
}

TypeId Ranges::typeOf(std::uint32_t slot) const {
  if (slot >= program_.variables.size()) return functions_[slot - program_.variables.size()]->result;
  const Variable& variable = program_.variables[VariableId{slot}];
  return variable.isInteger() ? Types::i32 : variable.type;
}

void Ranges::forEachAssignment(llvm::function_ref<void(std::uint32_t, Known)> visit) const {
  const auto passArguments = [&](ValueId whole) {
    operands_.forEachPart(whole, [&](const Value& call) {
      if (!call.function || functions_[call.function.index] == nullptr) return;
      for (const auto& [parameter, argument] :
           llvm::zip(functions_[call.function.index]->parameters, call.operands))
        visit(parameter.index, (*this)[argument]);
    });
  };
  const auto assign = [&](ValueId place, ValueId value) {
    if (place && operands_[place].variable) visit(operands_[place].variable.index, (*this)[value]);
  };
  const auto counted = [](Known first, Known bound) {
    const bool known = first && bound && bound->second > INT64_MIN;
    return known ? Known({first->first, std::max(first->first, bound->second - 1)}) : std::nullopt;
  };

  for (const EquationId id : layOut(program_)) {
    const Term& term = program_[id].term;
    TermVisitor visitor;
    visitor.value = passArguments;
    visitor(term);
    for (const Binding& binding : bindingsOf(term))
      match(
          binding.value, [](const SignalRef&) {},
          [&](auto value) { visit(binding.variable.index, (*this)[value]); });
    if (const auto* step = std::get_if<Assign>(&term)) assign(step->place, step->value);
    const auto* iterate = std::get_if<Iterate>(&term);
    if (iterate == nullptr || !known_[iterate->counter.index].isAssigned) continue;
    // Only its last value is added to its first. With all between, it could never be narrowed.
    const bool up = program_.variables[iterate->counter].kind == Variable::Index;
    const std::int64_t last = up ? counted((*this)[iterate->counter], (*this)[iterate->bound])->second : 1;
    visit(iterate->counter.index, Bounds{last, last});
  }
  for (const Function& function : llvm::reverse(program_.functions)) {
    forEachStatement(function.body, [&](const Statement& statement) {
      const auto& values = statement.values;
      for (const ValueId value : values)
        if (value) passArguments(value);
      if (statement.kind == Statement::Assign) assign(values[0], values[1]);
      if (statement.kind == Statement::For)
        visit(operands_[values[0]].variable.index, counted((*this)[values[1]], (*this)[values[2]]));
      if (statement.kind == Statement::Return) visit(slotOf(function.id), (*this)[values[0]]);
    });
  }
}

Known Ranges::wholeOf(TypeId id) const {
  const Type& type = program_.types()[id];
  if (type.kind == Type::Bool) return Bounds{0, 1};
  if (type.kind == Type::Enum) return Bounds{0, static_cast<std::int64_t>(type.members.size()) - 1};
  if (!type.isInteger() || type.bits == 64) return std::nullopt;
  if (type.kind == Type::Signed) return Bounds{llvm::minIntN(type.bits), llvm::maxIntN(type.bits)};
  return Bounds{0, static_cast<std::int64_t>(llvm::maxUIntN(type.bits))};
}

/// What is read before any assignment has been seen may be anything; that only costs a sweep or some
/// precision.
Known Ranges::lookUp(std::uint32_t slot, TypeId type) const {
  return known_[slot].bounds ? known_[slot].bounds : wholeOf(type);
}

Known Ranges::operator[](VariableId id) const { return lookUp(id.index, typeOf(id.index)); }

Bounds Ranges::operator[](ExprId id) const {
  return operands_.bounds(id, [&](VariableId variable) { return *(*this)[variable]; });
}

bool Ranges::isExact(ValueId id) const {
  const Value& value = operands_[id];
  const Type& type = program_.types()[value.type];
  const Known bounds = unwrapped(value);
  const Bounds ofWidest{type.kind == Type::Unsigned ? 0 : INT64_MIN, INT64_MAX};
  return bounds && contains(wholeOf(value.type).value_or(ofWidest), *bounds);
}

Known Ranges::operator[](ValueId id) const {
  const Value& value = operands_[id];
  const Type& type = program_.types()[value.type];
  if (!type.isScalar() || type.kind == Type::Float) return std::nullopt;
  if (const auto found = cache_.find(id); found != cache_.end()) return found->second;
  const Known bounds = isExact(id) ? unwrapped(value) : wholeOf(value.type);
  return cache_[id] = bounds;
}

/// As if integers had no end.
Known Ranges::unwrapped(const Value& value) const {
  const auto operand = [&](std::size_t i) { return (*this)[value.operands[i]]; };
  switch (value.kind) {
  case Value::Constant: return Bounds(value.constant[0], value.constant[0]);
  case Value::Number: return (*this)[value.number];
  case Value::Variable: return lookUp(value.variable.index, value.type);
  case Value::Call: return lookUp(slotOf(value.function), value.type);
  case Value::Convert:
  case Value::NonZero: return operand(0);
  case Value::Operate: return operate(value);
  case Value::InRange: return Bounds{0, std::max<std::int64_t>((*this)[value.number].second - 1, 0)};
  case Value::Successor: {
    const Known from = operand(0);
    const Known bound = value.operands.size() > 1 ? operand(1) : std::nullopt;
    if (!from || from->second == INT64_MAX) return std::nullopt;
    if (!bound) return Bounds{from->first + 1, from->second + 1};
    return bound->second > from->first + 1 ? Bounds{from->first + 1, bound->second - 1}
                                           : Bounds{from->first, from->first};
  }
  default: return std::nullopt;
  }
}

Known Ranges::operate(const Value& value) const {
  const Known knownLeft = (*this)[value.operands[0]];
  const Known knownRight = (*this)[value.operands.back()];
  const bool hasPositiveDivisor =
      knownRight && knownRight->first >= (operands_[value.operands.back()].kind == Value::NonZero ? 0 : 1);
  if (value.op == Operation::Remainder && hasPositiveDivisor)
    return Bounds{0, std::max<std::int64_t>(knownRight->second - 1, 0)};
  if (value.op == Operation::BitAnd && !knownLeft && knownRight && knownRight->first >= 0)
    return Bounds{0, knownRight->second};
  if (!knownLeft || !knownRight) return std::nullopt;
  const Bounds left = *knownLeft;
  const Bounds right = *knownRight;
  if (isComparison(value.op)) return compare(value.op, left, right);

  const std::int64_t width = program_.types()[value.type].bits;
  switch (value.op) {
  case Operation::Not: return Bounds{1 - left.second, 1 - left.first};
  case Operation::Negate: return atCorners({0, 0}, left, llvm::checkedSub);
  case Operation::Complement: return Bounds{~left.second, ~left.first};
  case Operation::Abs:
    if (left.first == INT64_MIN) return std::nullopt;
    return Bounds{std::max({left.first, -left.second, std::int64_t{0}}), std::max(-left.first, left.second)};
  case Operation::Add: return atCorners(left, right, llvm::checkedAdd);
  case Operation::Subtract: return atCorners(left, right, llvm::checkedSub);
  case Operation::Multiply: return atCorners(left, right, llvm::checkedMul);
  case Operation::Divide:
    if (!hasPositiveDivisor) return std::nullopt;
    return atCorners(
        left, {std::max<std::int64_t>(right.first, 1), std::max<std::int64_t>(right.second, 1)},
        [](std::int64_t a, std::int64_t b) { return llvm::Optional(apply(Operator::Divide, a, b)); });
  case Operation::ShiftLeft:
    if (!contains({0, std::min<std::int64_t>(width - 1, 62)}, right)) return std::nullopt;
    return atCorners(left, {std::int64_t{1} << right.first, std::int64_t{1} << right.second},
                     llvm::checkedMul);
  case Operation::ShiftRight:
    return atCorners(left, contains({0, width - 1}, right) ? right : Bounds{0, width - 1},
                     [](std::int64_t a, std::int64_t b) { return llvm::Optional(a >> b); });
  case Operation::BitAnd: return boundsOfBits(Operator::BitAnd, left, right);
  case Operation::BitXor:
  case Operation::BitOr: return boundsOfBits(Operator::BitOr, left, right);
  case Operation::Min: return Bounds{std::min(left.first, right.first), std::min(left.second, right.second)};
  case Operation::Max: return Bounds{std::max(left.first, right.first), std::max(left.second, right.second)};
  default: return std::nullopt;
  }
}

} // namespace slc::cps
