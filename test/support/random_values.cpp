#include "test/support/random_values.hpp"

#include "frontend/values/operations.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <cmath>

namespace slc::test {
namespace {

using std::to_string;

constexpr int deepest = 3;

double randomReal(Dice& dice) {
  if (dice.chance(70)) return (dice.below(4001) - 2000) / 7.0;
  const auto size = dice.any<double>({0, 1, 0.5, 0.1, 127.5, 255.5, 256, 65535.5, 0x1p24, 0x1p31, 0x1p32,
                                      0x1p63, 0x1p64, 3e38, 1e-40, 1e300, 1e-310, INFINITY, NAN});
  return dice.chance(40) ? -size : size;
}

} // namespace

Scalar randomScalar(const Type& type, Dice& dice) {
  if (type.kind == Type::Bool) return dice.below(2);
  if (type.kind == Type::Enum) return dice.below(type.members.size());
  if (type.kind == Type::Float) return fromDouble(randomReal(dice), type);
  const Scalar top = Scalar{1} << (type.bits - 1);
  const Scalar power = Scalar{1} << dice.below(type.bits);
  const Scalar small = dice.below(12);
  const Scalar noise = dice.bits();
  return convert(dice.any<Scalar>({0, ~Scalar{0}, top, top - 1, power, power - 1, small, small, -small, noise,
                                   noise, noise}),
                 type, type);
}

// Types

RandomValues::RandomValues(std::uint64_t seed) : Dice(seed), faults_(chance(35)) {
  enum_ = types_.addEnum("Mode", {"idle", "busy", "stuck"});
  const TypeId pair = types_.addStruct("Pair", {{"x", integerType()}, {"y", scalarType()}});
  const TypeId pairs = types_.arrayOf(pair, 2);
  const TypeId element = scalarType();
  const TypeId row = types_.arrayOf(element, chance(85) ? 1 + below(5) : 20);
  const TypeId record = types_.addStruct("Record", {{"tag", scalarType()}, {"pairs", pairs}, {"row", row}});
  composites_ = {pair, pair, pairs, row, row, record};
}

Text RandomValues::declarations() {
  Text text = "enum Mode { idle, busy, stuck }\nextern fn scramble(key: u8, x: i64): u16;\n";
  for (const TypeId id : types_.ids()) {
    if (types_[id].kind != Type::Struct) continue;
    text += "struct " + nameOf(id) + " { ";
    for (const Type::Field& field : types_[id].fields)
      text += field.name.str() + ": " + nameOf(field.type) + ", ";
    text += "}\n";
  }
  for (const TypeId type : {scalarType(), any(composites_)}) {
    const Variable named{fresh("C"), type};
    text += cat({"const ", named.name, ": ", nameOf(type), " = ", value(type, {}), ";\n"});
    consts_.push_back(named);
  }
  addFn("scramble", {Types::u8, Types::i64}, Types::u16);
  return text;
}

void RandomValues::addFn(const Text& name, std::vector<TypeId> parameters, TypeId result) {
  fns_.push_back({name, std::move(parameters), result});
}

TypeId RandomValues::integerType() {
  return any<TypeId>({Types::i8, Types::i16, Types::i32, Types::i32, Types::i64, Types::u8, Types::u8,
                      Types::u16, Types::u32, Types::u64});
}

TypeId RandomValues::scalarType() {
  return chance(65) ? integerType()
                    : any<TypeId>({Types::boolean, Types::f32, Types::f32, Types::f64, enum_});
}

TypeId RandomValues::anyType() { return chance(78) ? scalarType() : any(composites_); }

bool RandomValues::contains(TypeId whole, TypeId part) const {
  const Type& type = types_[whole];
  return whole == part || (type.element && contains(type.element, part)) ||
         llvm::any_of(type.fields, [&](const Type::Field& field) { return contains(field.type, part); });
}

bool RandomValues::widens(TypeId from, TypeId to) const {
  const Type& narrow = types_[from];
  const Type& wide = types_[to];
  if (narrow.bits >= wide.bits) return from == to;
  if (wide.kind == Type::Float) return narrow.isInteger() || narrow.kind == Type::Float;
  return wide.isInteger() && (narrow.kind == Type::Unsigned || narrow.kind == wide.kind);
}

std::optional<TypeId> RandomValues::commonType(TypeId left, TypeId right) const {
  for (const TypeId type : {Types::i32, Types::u32, Types::i64, Types::u64})
    if (widens(left, type) && widens(right, type)) return type;
  return std::nullopt;
}

Text RandomValues::converted(const Text& text, TypeId from, TypeId to) const {
  return (from == to ? "" : nameOf(to)) + "(" + text + ")";
}

// Names and their parts

std::optional<Text> RandomValues::mishap(const Vocabulary& words, int percent) {
  if (!faults_ || words.mustNotFault || !chance(percent)) return std::nullopt;
  std::vector<Text> integers;
  for (const Variable& each : llvm::concat<const Variable>(words.variables, words.held))
    if (types_[each.type].isInteger()) integers.push_back(each.name);
  if (integers.empty()) return std::nullopt;
  return "(u8(" + any(integers) + ") % 32 == 21)";
}

Text RandomValues::index(std::uint32_t length, const Vocabulary& words, int depth) {
  const Text size = to_string(length);
  if (const std::optional<Text> rare = mishap(words, 12))
    return cat({"i32(", *rare, ") * ", any<Text>({size, "-1", "1000000"})});
  if (!words.numbers.empty() && chance(30)) return recent(words.numbers) + " % " + size;
  if (words.mustNotFault || depth > deepest || chance(35)) return to_string(below(length));
  return value(integerType(), words, std::max(depth + 1, deepest - 1)) + " % " + size;
}

Variable RandomValues::stepInto(const Variable& whole, std::optional<TypeId> towards, const Vocabulary& words,
                                int depth) {
  const Type& type = types_[whole.type];
  if (type.element) return {whole.name + "[" + index(type.length, words, depth) + "]", type.element};
  std::vector<Variable> fields;
  for (const Type::Field& field : type.fields)
    if (!towards || contains(field.type, *towards))
      fields.push_back({whole.name + "." + field.name.str(), field.type});
  return any(fields);
}

Variable RandomValues::place(Variable variable, const Vocabulary& words) {
  while (!types_[variable.type].isScalar() && chance(80))
    variable = stepInto(variable, std::nullopt, words, 1);
  return variable;
}

Text RandomValues::digest(const Variable& variable, const Vocabulary& words) {
  if (!types_[variable.type].isScalar()) return digest(stepInto(variable, std::nullopt, words, 1), words);
  return "i64(" + variable.name + (types_[variable.type].kind == Type::Float ? " * 4096)" : ")");
}

Text RandomValues::leaf(TypeId type, const Vocabulary& words, int depth) {
  const bool isNumeric = types_[type].isInteger() || types_[type].kind == Type::Float;
  if (isNumeric && !words.numbers.empty() && chance(10))
    return nameOf(type) + "(" + recent(words.numbers) + ")";
  const std::vector<Variable>* names = &words.variables;
  if (chance(words.variables.empty() ? 90 : 30)) names = &words.held;
  if (chance(6)) names = &consts_;

  std::vector<Variable> sources;
  llvm::copy_if(*names, std::back_inserter(sources),
                [&](const Variable& each) { return contains(each.type, type); });
  if (!sources.empty() && chance(85)) {
    Variable part = recent(sources);
    while (part.type != type) part = stepInto(part, type, words, depth);
    return part.name;
  }
  if (!isNumeric || names->empty() || chance(25)) return constant(type);
  Variable other = recent(*names);
  while (!types_[other.type].isScalar()) other = stepInto(other, std::nullopt, words, depth);
  const bool isOrdinal = types_[other.type].kind == Type::Bool || types_[other.type].kind == Type::Enum;
  return nameOf(type) + "(" +
         (isOrdinal && !types_[type].isInteger() ? "u8(" + other.name + ")" : other.name) + ")";
}

// Expressions

Text RandomValues::composed(TypeId id, llvm::function_ref<Text(TypeId)> part) {
  const Type& type = types_[id];
  std::vector<Text> parts;
  for (const Type::Field& field : type.fields) parts.push_back(part(field.type));
  for (std::uint32_t i = 0; i < type.length; ++i) parts.push_back(part(type.element));
  return type.element ? "[" + llvm::join(parts, ", ") + "]"
                      : nameOf(id) + "(" + llvm::join(parts, ", ") + ")";
}

Text RandomValues::constant(TypeId id) {
  const Type& type = types_[id];
  if (!type.isScalar()) return composed(id, [&](TypeId part) { return constant(part); });
  if (type.kind == Type::Float)
    return cat(
        {nameOf(id), "(", chance(30) ? "-" : "",
         any<Text>({"0.0", "1.0", "0.5", "0.1", "2.5", "1.5e-3", "255.5", "16777216.0", "3.0e38", "1.0e-37"}),
         ")"});
  const Text text = spell(types_, id, randomScalar(type, *this));
  return type.isInteger() ? nameOf(id) + "(" + text + ")" : text;
}

std::optional<Text> RandomValues::call(TypeId type, const Vocabulary& words, int depth) {
  if (fns_.empty() || words.mustNotFault) return std::nullopt;
  const Fn fn = any(fns_);
  if (fn.result != type && !(types_[type].isInteger() && types_[fn.result].isScalar())) return std::nullopt;
  std::vector<Text> arguments;
  for (const TypeId parameter : fn.parameters) arguments.push_back(fitting(parameter, words, depth + 1));
  return converted(fn.name + "(" + llvm::join(arguments, ", ") + ")", fn.result, type);
}

Text RandomValues::value(TypeId id, const Vocabulary& words, int depth) {
  const Type& type = types_[id];
  const bool stops = depth > 0 || type.kind != Type::Bool;
  if (depth >= deepest || (stops && chance(25 + 20 * depth))) return leaf(id, words, depth);
  if (chance(type.isScalar() ? 15 : 50))
    if (const std::optional<Text> text = call(id, words, depth)) return *text;
  switch (type.kind) {
  case Type::Bool: return truth(words, depth + 1);
  case Type::Signed:
  case Type::Unsigned: return integer(id, words, depth + 1);
  case Type::Float: return real(id, words, depth + 1);
  case Type::Enum: return leaf(id, words, depth);
  case Type::Struct:
  case Type::Array: break;
  }
  return composed(id, [&](TypeId part) { return value(part, words, depth + 2); });
}

Text RandomValues::fitting(TypeId type, const Vocabulary& words, int depth) {
  if (types_[type].isInteger() && chance(8))
    return words.numbers.empty() ? to_string(below(100)) : recent(words.numbers) + " % 100";
  const TypeId other = scalarType();
  return value(widens(other, type) ? other : type, words, depth);
}

/// A number, or else of that type.
Text RandomValues::rightOperand(const Text& op, TypeId type, const Vocabulary& words, int depth) {
  const bool divides = op == "/" || op == "%";
  if ((divides && words.mustNotFault) || chance(30))
    return any<Text>({"1", "2", "3", "7", "8", "31", "32", "33", "64", "100", "127"});
  if (!divides) return value(type, words, depth);
  if (const std::optional<Text> rare = mishap(words, 80)) return nameOf(type) + "(not " + *rare + ")";
  return nameOf(type) + "(" + value(type, words, depth) + " | 1)";
}

Text RandomValues::integer(TypeId type, const Vocabulary& words, int depth) {
  const TypeId left = chance(60) ? type : integerType();
  switch (below(12)) {
  case 0: return cat({nameOf(type), "(", value(scalarType(), words, depth), ")"});
  case 1: return cat({nameOf(type), "(", any<Text>({"-", "~", "abs"}), "(", value(left, words, depth), "))"});
  case 2:
    return cat(
        {any<Text>({"min(", "max("}), value(type, words, depth), ", ", value(type, words, depth), ")"});
  case 3:
    return converted(cat({value(left, words, depth), any<Text>({" << ", " >> "}),
                          rightOperand("<<", integerType(), words, depth)}),
                     *commonType(left, left), type);
  default: break;
  }
  TypeId right = integerType();
  if (!commonType(left, right)) right = left;
  const Text op = any<Text>({"+", "+", "+", "-", "-", "*", "*", "/", "%", "&", "^", "|"});
  const Text first = value(left, words, depth);
  const Text second = rightOperand(op, right, words, depth);
  return converted(first + " " + op + " " + second,
                   *commonType(left, llvm::isDigit(second[0]) ? left : right), type);
}

Text RandomValues::real(TypeId type, const Vocabulary& words, int depth) {
  const auto operand = [&] { return value(type, words, depth); };
  switch (below(10)) {
  case 0:
    return cat(
        {nameOf(type), "(", value(any<TypeId>({integerType(), Types::f32, Types::f64}), words, depth), ")"});
  case 1: return cat({"(", any<Text>({"-", "abs"}), "(", operand(), "))"});
  case 2: return cat({any<Text>({"min(", "max("}), operand(), ", ", operand(), ")"});
  case 3:
  case 4: // What a C++ compiler would like to fuse.
    return cat({"(", operand(), " * ", operand(), any<Text>({" + ", " - "}), operand(), ")"});
  case 5: return cat({"(", operand(), " / ", words.mustNotFault || chance(30) ? "3" : operand(), ")"});
  default:
    return cat({"(", operand(), any<Text>({" + ", " - ", " * "}),
                chance(25) ? any<Text>({"0.1", "3", "0.0", "1"}) : operand(), ")"});
  }
}

Text RandomValues::truth(const Vocabulary& words, int depth) {
  const auto operand = [&] { return value(Types::boolean, words, depth - below(2)); };
  switch (below(10)) {
  case 0: return "(not " + operand() + ")";
  case 1: return cat({"(", operand(), any<Text>({" and ", " or ", " xor "}), operand(), ")"});
  case 2: {
    const TypeId type = anyType();
    return cat({"(", value(type, words, depth), any<Text>({" == ", " != "}), value(type, words, depth), ")"});
  }
  case 3:
  case 4: return cat({"(", value(integerType(), words, depth), " % ", to_string(2 + below(3)), " == 1)"});
  default: break;
  }
  const TypeId left = chance(80) ? integerType() : any<TypeId>({Types::f32, Types::f64});
  TypeId right = integerType();
  if (!commonType(left, right)) right = left;
  return cat({"(", value(left, words, depth), any<Text>({" < ", " <= ", " > ", " >= ", " != "}),
              chance(25) ? any<Text>({"0", "5", "127", "255"}) : value(right, words, depth), ")"});
}

Text RandomValues::assignment(const Variable& place, const Vocabulary& words) {
  const Type& type = types_[place.type];
  if (type.isInteger() && chance(65)) {
    const Text op = any<Text>({"+", "+", "+", "+", "-", "*", "/", "%", "&", "|", "^", "^", "<<", ">>"});
    return cat({place.name, " ", op, "= ", rightOperand(op, place.type, words, 1), ";"});
  }
  if (type.kind == Type::Float && chance(50))
    return cat({place.name, any<Text>({" += ", " -= ", " *= ", " /= "}), value(place.type, words, 1), ";"});
  return place.name + " = " + fitting(place.type, words) + ";";
}

} // namespace slc::test
