#include "frontend/semantics/evaluator.hpp"

#include "frontend/limits.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/ErrorHandling.h>

namespace slc {
namespace {

using ast::Value;

llvm::ArrayRef<Scalar> zeros(std::size_t count) {
  static const std::vector<Scalar> all(limits::valueBytes);
  return llvm::makeArrayRef(all).take_front(count);
}

std::int32_t numberOf(const ast::Expr& expr, const Environment& names) {
  return ast::evaluate(expr, [&](ast::LocalId local) { return names.number(local); });
}

bool isSound(const Value& value) {
  return value.kind != Value::Invalid && value.type &&
         llvm::all_of(value.operands, [](const Value& operand) { return bool(operand.type); });
}

} // namespace

std::int32_t Environment::number(ast::LocalId /*local*/) const { llvm_unreachable("a const has no locals"); }
llvm::ArrayRef<Scalar> Environment::read(ast::LocalId /*local*/) const {
  llvm_unreachable("a const has no locals");
}
llvm::ArrayRef<Scalar> Environment::held(const ast::Ref& /*signal*/, std::int32_t /*offset*/) const {
  llvm_unreachable("only a def reads signals");
}
void Environment::declare(ast::LocalId /*local*/, Datum&& /*value*/) {
  llvm_unreachable("a const has no locals");
}
llvm::MutableArrayRef<Scalar> Environment::write(ast::LocalId /*local*/) {
  llvm_unreachable("a const has no locals");
}

/// The locals of one call of a fn. Nothing can change while a fn runs, so its arguments are not copied.
class Evaluator::Frame : public Environment {
public:
  explicit Frame(const ast::Function& function) : values(function.locals.size()) {}

  std::int32_t number(ast::LocalId local) const override {
    return static_cast<std::int32_t>(values[local][0]);
  }
  llvm::ArrayRef<Scalar> read(ast::LocalId local) const override {
    return local.index < arguments.size() ? arguments[local.index] : llvm::makeArrayRef(values[local]);
  }
  void declare(ast::LocalId local, Datum&& value) override { values[local] = std::move(value); }
  llvm::MutableArrayRef<Scalar> write(ast::LocalId local) override { return values[local]; }

  Store<ast::LocalId, Datum> values;
  llvm::SmallVector<llvm::ArrayRef<Scalar>, 4> arguments;
  Datum result;
};

// Stops

void Evaluator::stop(Stop why, Location where) {
  if (stopped()) return;
  stop_ = why;
  fault_.where = where;
}

void Evaluator::raise(sl::Fault::Kind kind, Location where) {
  if (!stopped()) fault_.kind = kind;
  stop(Stop::Fault, where);
}

void Evaluator::resume() {
  stop_ = Stop::None;
  fault_ = {};
}

void Evaluator::spend(std::uint64_t steps, Location where) {
  if (steps > stepsLeft_) stop(Stop::OutOfSteps, where);
  stepsLeft_ -= std::min(steps, stepsLeft_);
}

// Values

Datum Evaluator::evaluate(const Value& value, const Environment& names) {
  Datum room;
  const llvm::ArrayRef<Scalar> result = view(value, names, room);
  spend(result.size(), value.where);
  return {result.begin(), result.end()};
}

Scalar Evaluator::scalar(const Value& value, const Environment& names) {
  Datum room;
  return view(value, names, room).front();
}

/// The scalars of a value: where they already are, or else in `room`.
llvm::ArrayRef<Scalar> Evaluator::view(const Value& value, const Environment& names, Datum& room) {
  spend(1, value.where);
  if (!isSound(value)) stop(Stop::Invalid, value.where);
  const std::size_t size = value.type ? program_.types[value.type].scalars : 1;
  if (stopped()) return zeros(size);

  const std::vector<Value>& operands = value.operands;
  const auto holds = [&](const Value& operand) { return scalar(operand, names) != 0; };
  const auto one = [&](Scalar result) -> llvm::ArrayRef<Scalar> { return room = {result}; };
  switch (value.kind) {
  case Value::Constant: return value.constant.empty() ? zeros(size) : llvm::makeArrayRef(value.constant);
  case Value::Number:
    return one(convert(static_cast<Scalar>(numberOf(value.number, names)), program_.types[Types::i32],
                       program_.types[value.type]));
  case Value::Local: return names.read(value.local);
  case Value::Held: {
    const auto offset = static_cast<std::int32_t>(operands.empty() ? 0 : scalar(operands[0], names));
    return names.held(value.signal, offset);
  }
  case Value::Operate: return one(operate(value, names));
  case Value::And: return one(llvm::all_of(operands, holds));
  case Value::Or: return one(llvm::any_of(operands, holds));
  case Value::Convert:
    return one(
        convert(scalar(operands[0], names), program_.types[operands[0].type], program_.types[value.type]));
  case Value::Field:
  case Value::Element: {
    const llvm::ArrayRef<Scalar> whole = view(operands[0], names, room);
    return whole.slice(firstScalarOf(value, names), size);
  }
  case Value::Compose:
    room.clear();
    for (const Value& operand : operands) llvm::append_range(room, evaluate(operand, names));
    return room;
  case Value::Call: room = call(value, names); return stopped() ? zeros(size) : llvm::makeArrayRef(room);
  case Value::InRange: return one(index(operands[0], numberOf(value.number, names), value.where, names));
  case Value::NonZero: return one(divisor(operands[0], value.where, names));
  case Value::Invalid: break;
  }
  llvm_unreachable("an invalid value is a stop");
}

/// Where a field or an element begins within its struct or array.
std::size_t Evaluator::firstScalarOf(const Value& part, const Environment& names) {
  const Type& whole = program_.types[part.operands[0].type];
  if (part.kind == Value::Field) return whole.fields[part.field].firstScalar;
  const Value& subscript = part.operands[1];
  return index(subscript, whole.length, subscript.where, names) * program_.types[part.type].scalars;
}

std::int32_t Evaluator::index(const Value& value, std::int64_t length, Location where,
                              const Environment& names) {
  // A negative integer has its high bits set, so one comparison does for every type.
  const Scalar position = scalar(value, names);
  if (position < static_cast<Scalar>(length)) return static_cast<std::int32_t>(position);
  raise(sl::Fault::Kind::index, where);
  return 0;
}

Scalar Evaluator::divisor(const Value& value, Location where, const Environment& names) {
  if (const Scalar result = scalar(value, names); result != 0) return result;
  raise(sl::Fault::Kind::division, where);
  return 1;
}

Scalar Evaluator::operate(const Value& value, const Environment& names) {
  const Value& first = value.operands.front();
  const Value& second = value.operands.back();
  const Type& type = program_.types[first.type];
  if (!type.isScalar()) {
    Datum leftRoom;
    Datum rightRoom;
    const llvm::ArrayRef<Scalar> left = view(first, names, leftRoom);
    const llvm::ArrayRef<Scalar> right = view(second, names, rightRoom);
    spend(type.scalars, value.where);
    return areEqual(program_.types, first.type, left, right) == (value.op == Operation::Equal);
  }
  const Scalar left = scalar(first, names);
  if (isUnary(value.op)) return slc::operate(value.op, type, left);
  const bool divides =
      type.isInteger() && (value.op == Operation::Divide || value.op == Operation::Remainder);
  return slc::operate(value.op, type, left,
                      divides ? divisor(second, value.where, names) : scalar(second, names));
}

// Statements that take no time

llvm::MutableArrayRef<Scalar> Evaluator::locate(const Value& place, Environment& names) {
  if (!isSound(place)) stop(Stop::Invalid, place.where);
  if (stopped()) return {};
  if (place.kind == Value::Local) return names.write(place.local);
  const llvm::MutableArrayRef<Scalar> whole = locate(place.operands[0], names);
  if (stopped()) return {};
  return whole.slice(firstScalarOf(place, names), program_.types[place.type].scalars);
}

void Evaluator::assign(const ast::Assign& assign, Environment& names) {
  Datum value = evaluate(assign.value, names);
  if (assign.declares && assign.place.kind == Value::Local)
    return names.declare(assign.place.local, std::move(value));
  const llvm::MutableArrayRef<Scalar> place = locate(assign.place, names);
  if (!stopped()) llvm::copy(value, place.begin());
}

void Evaluator::check(const ast::Assert& assertion, Location where, const Environment& names) {
  if (scalar(assertion.test, names) == 0) raise(sl::Fault::Kind::assertion, where);
}

void Evaluator::call(const ast::HostCall& call, Location where, const Environment& names) {
  callExtern(call.function, call.arguments, where, names);
}

// Fns

Datum Evaluator::callExtern(ast::FunctionId function, llvm::ArrayRef<Value> arguments, Location where,
                            const Environment& names) {
  llvm::SmallVector<Datum, 4> given;
  for (const Value& argument : arguments) given.push_back(evaluate(argument, names));
  if (!externs_) stop(Stop::Extern, where);
  return stopped() ? Datum{} : externs_(function, given);
}

Datum Evaluator::call(const Value& call, const Environment& names) {
  const ast::Function& function = program_.functions[call.function];
  if (function.isExtern) return callExtern(call.function, call.operands, call.where, names);
  if (llvm::is_contained(running_, call.function)) stop(Stop::Invalid, call.where);
  spend(function.locals.size(), call.where);
  if (stopped()) return {};

  Frame frame(function);
  for (std::uint32_t i = 0; i < call.operands.size(); ++i)
    frame.arguments.push_back(view(call.operands[i], names, frame.values[ast::LocalId{i}]));
  running_.push_back(call.function);
  run(function.body, frame);
  running_.pop_back();
  if (frame.result.empty()) stop(Stop::Invalid, call.where);
  return std::move(frame.result);
}

/// A stop unwinds like a `return`.
Evaluator::Exit Evaluator::run(const ast::Block& block, Frame& frame) {
  if (tracer_ != nullptr && !stopped()) tracer_->enters(block);
  for (const ast::Stmt& stmt : block) {
    spend(1, stmt.where);
    if (stopped()) return Exit::Return;
    if (tracer_ != nullptr) tracer_->starts(stmt);
    for (const ast::Assign& each : stmt.preamble) assign(each, frame);
    if (const Exit exit = run(stmt, frame); exit != Exit::Finish) return exit;
  }
  return Exit::Finish;
}

Evaluator::Exit Evaluator::runLoop(const ast::Block& body, Location where, Frame& frame,
                                   llvm::function_ref<bool()> beginTurn) {
  while (!stopped() && beginTurn()) {
    spend(1, where);
    const Exit exit = run(body, frame);
    if (exit == Exit::Break) break;
    if (exit == Exit::Return) return exit;
  }
  return Exit::Finish;
}

Evaluator::Exit Evaluator::run(const ast::Stmt& stmt, Frame& frame) {
  const auto count = [&](ast::LocalId variable, TypeId type, Scalar from, Scalar to, const ast::Block& body) {
    return runLoop(body, stmt.where, frame, [&] {
      if (slc::operate(Operation::Less, program_.types[type], from, to) == 0) return false;
      if (variable) frame.declare(variable, {from});
      ++from;
      return true;
    });
  };
  const auto number = [&](const ast::Expr& expr) { return static_cast<Scalar>(numberOf(expr, frame)); };
  return match(
      stmt.node,
      [&](const ast::Assign& node) {
        assign(node, frame);
        return Exit::Finish;
      },
      [&](const ast::Assert& node) {
        check(node, stmt.where, frame);
        return Exit::Finish;
      },
      [&](const ast::Nested& node) { return run(node.body, frame); },
      [&](const ast::If& node) {
        for (const ast::If::Arm& arm : node.arms)
          if (scalar(arm.test, frame) != 0) return run(arm.body, frame);
        return run(node.otherwise, frame);
      },
      [&](const ast::Repeat& node) { return count({}, Types::i32, 0, number(node.count), node.body); },
      [&](const ast::For& node) {
        return count(node.local, Types::i32, number(node.from), number(node.to), node.body);
      },
      [&](const ast::ForOnValues& node) {
        const Scalar from = scalar(node.from, frame);
        return count(node.local, node.from.type, from, scalar(node.to, frame), node.body);
      },
      [](const ast::Break&) { return Exit::Break; },
      [&](const ast::Return& node) {
        if (node.value) frame.result = evaluate(*node.value, frame);
        return Exit::Return;
      },
      [&](const auto&) {
        stop(Stop::Invalid, stmt.where);
        return Exit::Return;
      });
}

} // namespace slc
