#include "analysis/symbolic/evaluation.hpp"

namespace slc::symbolic {

using namespace cps;
using Bits = WordBuilder::Bits;

namespace {

Operation operationOf(Operator op) {
  static constexpr Operation operations[] = {
      Operation::Add,       Operation::Subtract,  Operation::Multiply,   Operation::Divide,
      Operation::Remainder, Operation::ShiftLeft, Operation::ShiftRight, Operation::BitAnd,
      Operation::BitXor,    Operation::BitOr,     Operation::Min,        Operation::Max,
      Operation::Abs};
  return operations[static_cast<int>(op)];
}

Word joined(llvm::ArrayRef<Word> parts) {
  Word whole;
  for (const Word& part : parts) llvm::append_range(whole, part);
  return whole;
}

} // namespace

/// One call of a `fn`. Every statement is run, and changes a variable only as far as control comes to it.
class Evaluation::Call final : public Names {
public:
  Call(Evaluation& outer, const Function& function, llvm::ArrayRef<Word> arguments, Literal guard)
      : outer_(outer), shop_(outer.shop_), guard_(guard), result_(outer.widthOf(function.result), no) {
    for (const auto& [parameter, argument] : llvm::zip(function.parameters, arguments))
      variables_[parameter] = argument;
    run(function.body, yes);
  }

  const Word& result() const { return result_; }

  Word read(VariableId variable) override {
    const auto found = variables_.find(variable);
    return found != variables_.end() ? found->second : Word(outer_.widthOf(variable), no);
  }
  Word held(const SignalRef& /*ref*/, const Word& /*offset*/) override {
    llvm_unreachable("a fn has no signals");
  }
  Word current(const SignalRef& /*ref*/) override { llvm_unreachable("a fn has no signals"); }

private:
  Word value(ValueId id, Literal reached) { return outer_.value(id, *this, shop_.both(guard_, reached)); }

  /// From whether control comes to the block, to whether it comes to its end.
  Literal run(const std::vector<Statement>& block, Literal reached) {
    for (auto statement = block.begin(); statement != block.end() && reached != no; ++statement) {
      shop_.where = statement->where;
      switch (statement->kind) {
      case Statement::Assign:
        assign(statement->values[0], value(statement->values[1], reached), reached);
        break;
      case Statement::If: reached = choose(*statement, reached); break;
      case Statement::For: reached = loop(*statement, reached); break;
      case Statement::Break: leavesLoop_ = shop_.either(leavesLoop_, reached); return no;
      case Statement::Return:
        result_ = shop_.choose(reached, value(statement->values[0], reached), result_);
        ++returns_;
        return no;
      }
    }
    return reached;
  }

  void assign(ValueId place, const Word& part, Literal reached) {
    if (!place) return;
    const Word whole = outer_.updated(place, part, *this, shop_.both(guard_, reached));
    const auto [entry, isNew] = variables_.try_emplace(outer_.operands_.rootOf(place), whole);
    if (!isNew) entry->second = shop_.choose(reached, whole, entry->second);
  }

  Literal choose(const Statement& choice, Literal reached) {
    Literal rest = reached;
    Literal finished = no;
    bool allFinish = true;
    for (std::size_t arm = 0; arm < choice.blocks.size(); ++arm) {
      const Literal test =
          arm < choice.values.size() && rest != no ? value(choice.values[arm], rest)[0] : yes;
      const Literal entered = shop_.both(rest, test);
      rest = shop_.both(rest, ~test);
      const Literal left = run(choice.blocks[arm], entered);
      allFinish &= left == entered;
      finished = shop_.either(finished, left);
    }
    return allFinish ? reached : finished;
  }

  Literal loop(const Statement& loop, Literal reached) {
    const VariableId variable = outer_.operands_[loop.values[0]].variable;
    Word counter = value(loop.values[1], reached);
    const Word end = value(loop.values[2], reached);
    const bool isCounted = valueOf(counter) && valueOf(end);
    const Literal leavesOuter = std::exchange(leavesLoop_, no);
    const std::uint64_t returnsBefore = returns_;
    Turns turns;
    for (Literal going = reached;; counter = shop_.add(counter, constantWord(1, counter.size()))) {
      const Literal isBelow = shop_.less(counter, end, outer_.isSigned(loop.values[1]));
      leavesLoop_ = shop_.either(leavesLoop_, shop_.both(going, ~isBelow));
      going = shop_.both(going, isBelow);
      const Turns::Next next = isCounted && going != no ? Turns::Taken : turns.next(shop_, going);
      if (next == Turns::TooMany)
        outer_.gaps.push_back({Gap::LongLoop, loop.where, shop_.both(guard_, going), shop_.program});
      if (next != Turns::Taken) break;
      shop_.spend();
      variables_[variable] = counter;
      going = run(loop.blocks[0], going);
    }
    const Literal finished = std::exchange(leavesLoop_, leavesOuter);
    return returns_ == returnsBefore ? reached : finished;
  }

  Evaluation& outer_;
  Workshop& shop_;
  const Literal guard_;
  std::map<VariableId, Word> variables_;
  Word result_;
  Literal leavesLoop_ = no;
  std::uint64_t returns_ = 0;
};

Evaluation::Evaluation(const Program& program, Workshop& shop)
    : program_(program), operands_(program.operands), types_(program.types()), shop_(shop),
      functions_(program.functionNames.size()) {
  for (const Function& function : program.functions) functions_[function.id] = &function;
}

std::uint32_t Evaluation::widthOf(VariableId variable) const {
  const Variable& declared = program_.variables[variable];
  return declared.type ? widthOf(declared.type) : numberWidth;
}

Word Evaluation::number(ExprId id, Names& names) {
  if (!id) return constantWord(0, numberWidth);
  std::vector<Word> stack;
  for (const Step step : operands_[id]) {
    if (step.kind != Step::Apply) {
      stack.push_back(step.kind == Step::Number ? constantWord(step.value, numberWidth)
                                                : names.read(step.variable()));
      continue;
    }
    const Word right = std::move(stack.back());
    stack.pop_back();
    stack.back() = operate(operationOf(step.op()), Types::i32, stack.back(), right);
  }
  return stack.back();
}

void Evaluation::require(Literal holds, Literal guard) {
  fault = shop_.either(fault, shop_.both(guard, ~holds));
}

std::uint32_t Evaluation::offsetOf(const Value& field) const {
  std::uint32_t offset = 0;
  for (std::uint32_t before = 0; before < field.field; ++before)
    offset += widthOf(types_[operands_[field.operands[0]].type].fields[before].type);
  return offset;
}

Word Evaluation::value(ValueId id, Names& names, Literal guard) {
  const Value& value = operands_[id];
  constexpr std::size_t bitsInAStep = 64;
  shop_.spend(1 + widthOf(value.type) / bitsInAStep);
  if (value.kind == Value::And || value.kind == Value::Or) return shortCircuit(value, names, guard);
  llvm::SmallVector<Word, 2> parts;
  for (const ValueId operand : value.operands) parts.push_back(this->value(operand, names, guard));
  const auto operandType = [&] { return operands_[value.operands[0]].type; };
  switch (value.kind) {
  case Value::Constant: return constantWord(types_, value.type, value.constant);
  case Value::Number: return resized(number(value.number, names), widthOf(value.type), true);
  case Value::Variable: return names.read(value.variable);
  case Value::Held: return names.held(value.signal, parts.empty() ? constantWord(0, numberWidth) : parts[0]);
  case Value::Current: return names.current(value.signal);
  case Value::Operate: return operate(value.op, operandType(), parts[0], parts.back());
  case Value::Convert: return convert(parts[0], operandType(), value.type);
  case Value::Field: return Bits(parts[0]).slice(offsetOf(value), widthOf(value.type));
  case Value::Element: return element(parts[0], parts[1], widthOf(value.type));
  case Value::Call: return call(value, parts, guard);
  case Value::Successor: return shop_.add(parts[0], constantWord(1, parts[0].size()));
  case Value::InRange: return inRange(value, parts[0], names, guard);
  case Value::NonZero:
  case Value::Asserted: require(shop_.anyBit(parts[0]), guard); return parts[0];
  default: return joined(parts);
  }
}

Word Evaluation::shortCircuit(const Value& chain, Names& names, Literal guard) {
  const bool isOr = chain.kind == Value::Or;
  Literal undecided = yes;
  for (const ValueId operand : chain.operands)
    undecided =
        shop_.both(undecided, value(operand, names, shop_.both(guard, undecided))[0].invertedIf(isOr));
  return {undecided.invertedIf(isOr)};
}

/// By halves. An index that is out of range is a fault, or in code that does not run.
Word Evaluation::element(const Word& array, const Word& index, std::size_t width) {
  Word rest = array;
  for (std::size_t bit = 0; rest.size() > width; ++bit) {
    Word chosen;
    for (Bits pairs = rest; !pairs.empty(); pairs = pairs.drop_front(std::min(2 * width, pairs.size()))) {
      const Bits odd = pairs.size() > width ? pairs.slice(width, width) : pairs;
      llvm::append_range(chosen, shop_.choose(index[bit], odd, pairs.take_front(width)));
    }
    rest = std::move(chosen);
  }
  return rest;
}

Word Evaluation::updated(ValueId place, const Word& part, Names& names, Literal guard) {
  const Value& selection = operands_[place];
  if (selection.variable) return part;
  Word whole = value(selection.operands[0], names, guard);
  if (selection.kind == Value::Field) {
    llvm::copy(part, &whole[offsetOf(selection)]);
  } else {
    const Word index = value(selection.operands[1], names, guard);
    for (std::size_t first = 0; first < whole.size(); first += part.size())
      llvm::copy(
          shop_.choose(shop_.equal(index, first / part.size()), part, Bits(whole).slice(first, part.size())),
          &whole[first]);
  }
  return updated(selection.operands[0], whole, names, guard);
}

Word Evaluation::operate(Operation op, TypeId id, const Word& left, const Word& right) {
  const Type& type = types_[id];
  if (!type.isScalar()) {
    Literal same = yes;
    std::size_t first = 0;
    for (const TypeId scalar : types_.scalarsOf(id)) {
      const std::size_t width = widthOf(scalar);
      same = shop_.both(same, operate(Operation::Equal, scalar, Bits(left).slice(first, width),
                                      Bits(right).slice(first, width))[0]);
      first += width;
    }
    return {same.invertedIf(op == Operation::NotEqual)};
  }
  const std::optional<std::uint64_t> a = valueOf(left);
  const std::optional<std::uint64_t> b = valueOf(right);
  const bool dividesByZero =
      type.isInteger() && b == 0U && (op == Operation::Divide || op == Operation::Remainder);
  if (a && b && !dividesByZero)
    return constantWord(slc::operate(op, type, scalarOf(type, *a), scalarOf(type, *b)),
                        isComparison(op) ? 1 : left.size());
  if (type.kind != Type::Float) return shop_.operate(op, type.kind == Type::Signed, left, right);
  if (std::optional<Word> exact = shop_.operateOnFloats(op, left, right)) return std::move(*exact);
  return shop_.unknown(symbol(op).str() + " on " + type.name.str(), joined({left, right}), left.size());
}

Word Evaluation::convert(const Word& word, TypeId from, TypeId to) {
  if (types_[from].kind != Type::Float && types_[to].kind != Type::Float)
    return resized(word, widthOf(to), types_[from].kind == Type::Signed);
  if (const std::optional<std::uint64_t> known = valueOf(word))
    return constantWord(slc::convert(scalarOf(types_[from], *known), types_[from], types_[to]), widthOf(to));
  return shop_.unknown(types_.nameOf(to) + " of " + types_.nameOf(from), word, widthOf(to));
}

Word Evaluation::inRange(const Value& check, const Word& index, Names& names, Literal guard) {
  // A negative index is a very large one.
  const std::size_t width = std::max(index.size(), numberWidth);
  const Word wide = resized(index, width, isSigned(check.operands[0]));
  require(shop_.less(wide, resized(number(check.number, names), width, false), false), guard);
  return resized(wide, numberWidth, false);
}

Word Evaluation::call(const Value& call, llvm::ArrayRef<Word> arguments, Literal guard) {
  if (const Function* function = functions_[call.function]) {
    const Location where = shop_.where;
    Word result = Call(*this, *function, arguments, guard).result();
    shop_.where = where;
    return result;
  }
  // Another program may have another function of that name.
  std::string signature = program_.functionNames[call.function].str();
  for (const ValueId operand : call.operands)
    signature += " " + std::to_string(widthOf(operands_[operand].type));
  return shop_.unknown(signature + " to " + std::to_string(widthOf(call.type)), joined(arguments),
                       widthOf(call.type));
}

} // namespace slc::symbolic
