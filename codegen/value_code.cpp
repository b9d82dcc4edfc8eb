#include "codegen/value_code.hpp"

#include "codegen/function_code.hpp"
#include "codegen/type_names.hpp"
#include "cps/notation.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Path.h>

namespace slc::codegen {

using namespace cps;
using FaultKind = sl::Fault::Kind;

ValueCode::ValueCode(const Program& program, const Sources& sources)
    : program_(program), operands_(program.operands), types_(program.types()), sources_(sources) {}

const Ranges& ValueCode::ranges() const { return ranges_ ? *ranges_ : ranges_.emplace(program_); }

std::string ValueCode::type(TypeId id) const { return cppType(types_, id); }

std::string ValueCode::number(ExprId id, const Places& places) const {
  return infix(
      operands_[id],
      [&](Step step) {
        if (step.kind == Step::Variable) return places.variable(step.variable());
        return step.value == INT32_MIN ? std::string("INT32_MIN") : std::to_string(step.value);
      },
      [](Operator op) -> llvm::StringRef {
        switch (op) {
        case Operator::Divide: return "sl::divide<int32_t>";
        case Operator::Remainder: return "sl::modulo<int32_t>";
        case Operator::ShiftLeft: return "sl::shiftLeft<int32_t>";
        case Operator::ShiftRight: return "sl::shiftRight<int32_t>";
        case Operator::Min: return "sl::least<int32_t>";
        case Operator::Max: return "sl::greatest<int32_t>";
        case Operator::Abs: return "sl::magnitude<int32_t>";
        default: return "";
        }
      });
}

std::string ValueCode::constant(TypeId type, llvm::ArrayRef<Scalar> value) {
  constexpr std::size_t longestInPlace = 4;
  if (value.size() <= longestInPlace && types_[type].kind != Type::Array)
    return cppConstant(types_, type, value);
  if (value.empty()) return cppConstant(types_, type, value);
  const auto entry =
      constants_.try_emplace({type, Datum(value.begin(), value.end())}, constants_.size()).first;
  return "constant" + std::to_string(entry->second);
}

std::string ValueCode::list(llvm::ArrayRef<ValueId> values, const Places& places) {
  std::vector<std::string> parts;
  for (const ValueId id : values) parts.push_back(converted(id, places));
  return llvm::join(parts, ", ");
}

bool ValueCode::isInfix(ValueId id) const {
  const Value& value = operands_[id];
  return value.kind == Value::And || value.kind == Value::Or ||
         (value.kind == Value::Operate && isPlain(id)) ||
         (value.kind == Value::Constant && types_[value.type].kind == Type::Float);
}

std::string ValueCode::operand(ValueId id, const Places& places) {
  return isInfix(id) ? "(" + value(id, places) + ")" : value(id, places);
}

std::string ValueCode::converted(ValueId id, const Places& places) {
  const Type& shape = types_[operands_[id].type];
  const std::optional<Scalar> known = operands_.constant(id);
  // An `int` may have 16 bits.
  if (known && shape.isInteger() && *known <= INT16_MAX) return std::to_string(*known);
  if (known && shape.kind == Type::Signed && -*known <= INT16_MAX) return "-" + std::to_string(-*known);
  return value(id, places);
}

std::string ValueCode::value(ValueId id, const Places& places) {
  const Value& value = operands_[id];
  const std::string name = type(value.type);
  const auto inner = [&](std::size_t i) { return this->value(value.operands[i], places); };
  const auto chain = [&](llvm::StringRef between) {
    std::vector<std::string> parts;
    for (const ValueId each : value.operands) parts.push_back(operand(each, places));
    return llvm::join(parts, between);
  };
  const auto checked = [&](FaultKind kind) { return ", " + std::to_string(check(kind, value.where)) + ")"; };
  if (types_[value.type].kind == Type::Float) floats_.insert(value.type);

  switch (value.kind) {
  case Value::Constant: return constant(value.type, value.constant);
  case Value::Number: {
    const bool isVariable = operands_[value.number].size() == 1 && value.type == Types::i32;
    return isVariable ? number(value.number, places) : name + "(" + number(value.number, places) + ")";
  }
  case Value::Variable: return places.variable(value.variable);
  case Value::Held: return places.held(value.signal, value.operands.empty() ? "" : inner(0));
  case Value::Current: return places.current(value.signal);
  case Value::Operate: return operation(id, places);
  case Value::And: return chain(" && ");
  case Value::Or: return chain(" || ");
  case Value::Convert:
    if (types_[value.type].kind == Type::Float) return "sl::rounded(" + name + "(" + inner(0) + "))";
    if (types_[operands_[value.operands[0]].type].kind == Type::Float)
      return "sl::saturate<" + name + ">(" + inner(0) + ")";
    return name + "(" + inner(0) + ")";
  case Value::Field:
    return inner(0) + "." + memberName(types_[operands_[value.operands[0]].type].fields[value.field].name);
  case Value::Element: return inner(0) + ".at[" + converted(value.operands[1], places) + "]";
  case Value::Compose:
    return types_[value.type].kind == Type::Array ? name + "{{" + list(value.operands, places) + "}}"
                                                  : name + "{" + list(value.operands, places) + "}";
  case Value::Call: return call(value, places);
  case Value::Successor: return name + "(" + inner(0) + " + 1)";
  case Value::InRange: {
    const bool isWide = types_[operands_[value.operands[0]].type].bits == 64;
    return std::string("check.index(uint") + (isWide ? "64" : "32") + "_t(" + inner(0) + "), " +
           number(value.number, places) + checked(FaultKind::index);
  }
  case Value::NonZero: return "check.divisor(" + inner(0) + checked(FaultKind::division);
  case Value::Asserted: break;
  }
  return "check.that(" + inner(0) + checked(FaultKind::assertion);
}

bool ValueCode::isPlain(ValueId id) const {
  const Value& value = operands_[id];
  const Type& shape = types_[operands_[value.operands[0]].type];
  if (isComparison(value.op)) return shape.isScalar();
  if (shape.kind == Type::Float) return value.op == Operation::Negate;
  const auto isWithin = [&](ValueId part, std::int64_t highest) {
    const std::optional<Bounds> bounds = ranges()[part];
    return bounds && bounds->first >= 0 && bounds->second <= highest;
  };
  const bool wraps = shape.kind == Type::Unsigned;
  const ValueId left = value.operands[0];
  const ValueId right = value.operands.back();
  switch (value.op) {
  case Operation::Abs:
  case Operation::Min:
  case Operation::Max: return false;
  case Operation::Negate:
  case Operation::Add:
  case Operation::Subtract:
  case Operation::Multiply: return wraps || ranges().isExact(id);
  case Operation::Divide:
  case Operation::Remainder: return wraps || (isWithin(left, INT64_MAX) && isWithin(right, INT64_MAX));
  case Operation::ShiftLeft:
    return isWithin(right, shape.bits - 1) && (wraps || (isWithin(left, INT64_MAX) && ranges().isExact(id)));
  case Operation::ShiftRight: return isWithin(right, shape.bits - 1);
  default: return true;
  }
}

std::string ValueCode::operation(ValueId id, const Places& places) {
  const Value& value = operands_[id];
  const TypeId of = operands_[value.operands[0]].type;
  const Type& shape = types_[of];
  if (!shape.isScalar())
    return (value.op == Operation::Equal ? "" : "!") + helper("equal", of) + "(" +
           list(value.operands, places) + ")";
  const bool isChoice = value.op == Operation::Min || value.op == Operation::Max;
  if (!isPlain(id) && (shape.kind != Type::Float || isChoice)) return integerOperation(id, places);

  const std::string left = operand(value.operands[0], places);
  if (value.op == Operation::Abs) return "sl::magnitude(" + left + ")";
  if (isUnary(value.op)) return (value.op == Operation::Not ? "!" : symbol(value.op).str()) + left;
  const bool isParity = shape.kind == Type::Bool && value.op == Operation::BitXor;
  // The left operand settles the type, so a small number on the right needs none.
  const ValueId right = value.operands[1];
  const bool isLiteral = operands_.constant(right).value_or(UINT64_MAX) <= INT16_MAX && shape.isInteger();
  const std::string text = left + " " + (isParity ? "!=" : symbol(value.op).str()) + " " +
                           (isLiteral ? converted(right, places) : operand(right, places));
  return isPlain(id) ? text : "sl::rounded(" + text + ")";
}

std::string ValueCode::integerOperation(ValueId id, const Places& places) {
  static const std::map<Operation, std::string> names{
      {Operation::Negate, "negate"},     {Operation::Abs, "magnitude"},        {Operation::Add, "add"},
      {Operation::Subtract, "subtract"}, {Operation::Multiply, "multiply"},    {Operation::Divide, "divide"},
      {Operation::Remainder, "modulo"},  {Operation::ShiftLeft, "shiftLeft"},  {Operation::Min, "least"},
      {Operation::Max, "greatest"},      {Operation::ShiftRight, "shiftRight"}};
  const Value& value = operands_[id];
  return "sl::" + names.at(value.op) + "<" + type(value.type) + ">(" + list(value.operands, places) + ")";
}

std::string ValueCode::functionName(FunctionId id) const {
  const auto& names = program_.functionNames;
  const bool isSecond =
      llvm::is_contained(llvm::make_range(names.begin(), names.begin() + id.index), names[id]);
  return (isSecond ? "fn2_" : "fn_") + names[id].str();
}

std::string ValueCode::call(const Value& value, const Places& places) {
  const bool isHost = llvm::any_of(program_.interface.hostFunctions,
                                   [&](const HostFunction& each) { return each.id == value.function; });
  const std::string name =
      isHost ? "host_" + program_.functionNames[value.function].str() : functionName(value.function);
  const bool isGuarded = llvm::any_of(value.operands, [&](ValueId each) { return operands_.mayFault(each); });
  std::vector<std::string> arguments;
  if (isGuarded) arguments.push_back(name);
  if (operands_.faultyFunctions[value.function.index]) arguments.emplace_back("check");
  for (const ValueId each : value.operands) {
    const std::string text = isGuarded ? this->value(each, places) : converted(each, places);
    arguments.push_back(isHost ? forHost(operands_[each].type, text) : text);
  }
  return (isGuarded ? "check.call" : name) + "(" + llvm::join(arguments, ", ") + ")";
}

std::string ValueCode::hostCall(const HostCall& call, const Places& places) {
  std::vector<std::string> arguments;
  for (const ValueId each : call.arguments)
    arguments.push_back(forHost(operands_[each].type, converted(each, places)));
  return "host_" + program_.functionNames[call.function].str() + "(" + llvm::join(arguments, ", ") + ");";
}

std::string ValueCode::assignment(ValueId place, ValueId value, const Places& places) {
  if (place) return this->value(place, places) + " = " + converted(value, places) + ";";
  if (operands_[value].kind == Value::Asserted) return this->value(value, places) + ";";
  return "static_cast<void>(" + this->value(value, places) + ");";
}

std::string ValueCode::forHost(TypeId type, const std::string& text) {
  return types_[type].holdsFloat ? helper("canonical", type) + "(" + text + ")" : text;
}

std::string ValueCode::helper(llvm::StringRef name, TypeId type) {
  const Type& shape = types_[type];
  if (shape.isScalar()) return "sl::" + name.str();
  if (helpers_.emplace(type, name).second) {
    for (const Type::Field& field : shape.fields) helper(name, field.type);
    if (shape.element) helper(name, shape.element);
  }
  return name.str();
}

unsigned ValueCode::check(FaultKind kind, Location where) {
  return checks_.try_emplace({where.file, where.offset, kind}, checks_.size() + 1).first->second;
}

void ValueCode::defineHelper(Writer& out, llvm::StringRef name, TypeId id) {
  const Type& shape = types_[id];
  const bool compares = name != "canonical";
  const auto part = [&](TypeId of, const std::string& path) {
    if (compares) return "if (!" + helper(name, of) + "(a" + path + ", b" + path + ")) return false;";
    return "a" + path + " = " + helper(name, of) + "(a" + path + ");";
  };
  const std::string head =
      compares ? "bool " + name.str() + "(const " + type(id) + "& a, const " + type(id) + "& b)"
               : type(id) + " canonical(" + type(id) + " a)";
  out.block("SL_SPARE " + head, [&] {
    for (const Type::Field& field : shape.fields) out.line(part(field.type, "." + memberName(field.name)));
    if (shape.element)
      out.line("for (uint32_t i = 0; i < " + std::to_string(shape.length) + "; ++i) " +
               part(shape.element, ".at[i]"));
    out.line(compares ? "return true;" : "return a;");
  });
  out.line();
}

void ValueCode::defineFaults(Writer& out) const {
  static constexpr const char* kinds[] = {"none", "conflict", "division", "index", "assertion"};
  std::vector<std::string> rows(checks_.size() + 1, "{sl::Fault::Kind::none, \"\", 0, 0}");
  for (const auto& [site, number] : checks_) {
    const auto [file, offset, kind] = site;
    const Position position = sources_[file].position(offset);
    rows[number] = std::string("{sl::Fault::Kind::") + kinds[static_cast<int>(kind)] + ", " +
                   stringLiteral(llvm::sys::path::filename(sources_[file].path())) + ", " +
                   std::to_string(position.line) + ", " + std::to_string(position.column) + "}";
  }
  out.block(
      "const sl::Fault faults[] =", [&] { out.list(rows); }, ";");
  out.line();
}

void ValueCode::define(Writer& out) {
  Writer functions;
  for (const Function& function : program_.functions)
    defineFunction(functions, function, program_, sources_, *this);

  if (!floats_.empty()) {
    out.line("#ifdef __FAST_MATH__");
    out.line("#error \"The floats of SL follow IEEE 754; compile this file without -ffast-math.\"");
    out.line("#endif");
    if (floats_.count(Types::f64) != 0)
      out.line("static_assert(sizeof(double) == 8, \"f64 needs a double of 64 bits.\");");
    out.line();
  }
  for (const auto& [constant, number] : constants_) {
    out.line("const auto constant" + llvm::Twine(number) + " = " +
             cppConstant(types_, constant.first, constant.second) + ";");
    out.line();
  }
  for (const auto& [of, name] : helpers_) defineHelper(out, name, of);
  if (mayFault()) defineFaults(out);
  out.paste(functions.take());
}

std::string ruleFor(Payload payload) {
  static constexpr const char* rules[] = {"sl::Sum", "sl::Min", "sl::Max", "sl::Or", "sl::And", "sl::Xor"};
  if (payload.type == Types::boolean && payload.combiner == Combiner::Sum) payload.combiner = Combiner::Xor;
  return rules[static_cast<int>(payload.combiner) - 1];
}

void silenceWarnings(Writer& out, llvm::function_ref<void()> writeCode) {
  out.line("#ifdef __GNUC__");
  out.line("#pragma GCC diagnostic push");
  for (const char* warning :
       {"pragmas", "unknown-warning-option", "type-limits", "tautological-compare", "bool-compare",
        "self-assign", "overflow", "unused-variable", "unused-but-set-variable", "unused-parameter",
        "unused-but-set-parameter", "unused-const-variable", "array-bounds", "maybe-uninitialized"})
    out.line(llvm::Twine("#pragma GCC diagnostic ignored \"-W") + warning + "\"");
  out.line("#endif");
  out.line();
  writeCode();
  out.line();
  out.line("#ifdef __GNUC__");
  out.line("#pragma GCC diagnostic pop");
  out.line("#endif");
}

} // namespace slc::codegen
