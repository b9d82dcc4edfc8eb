#include "frontend/semantics/expressions.hpp"

#include "frontend/limits.hpp"
#include "frontend/semantics/literals.hpp"

#include <llvm/Support/SaveAndRestore.h>

namespace slc {

using ast::Value;
using syntax::Expr;
using syntax::Sign;
using Step = ast::Expr::Step;
using Symbol = TopLevel::Symbol;

llvm::StringRef describe(ast::Local::Kind kind) {
  static constexpr llvm::StringLiteral nouns[] = {"signal", "signal", "number", "value", "variable"};
  return nouns[kind];
}

PathView::PathView(const Expr& expr) : head(&expr) {
  if (expr.kind != Expr::Path) return;
  head = expr.operands.data();
  suffixes = llvm::makeArrayRef(expr.operands).drop_front();
}

const Expr* PathView::take(Expr::Kind kind) {
  if (suffixes.empty() || suffixes.front().kind != kind) return nullptr;
  return std::exchange(suffixes, suffixes.drop_front()).data();
}

Operand ExpressionChecker::check(const Expr& expr, TypeId hint) {
  // Within the limit on brackets, a number is at most this deep.
  constexpr std::uint32_t deepestNumber = 4 * limits::nesting + 4;
  const llvm::SaveAndRestore depth(recursion_, recursion_ + 1);
  if (recursion_ > deepestNumber) return deepen(Operand::invalid(expr.where), limits::valueDepth + 1);
  Operand result = dispatch(expr, hint);
  result.value.where = expr.where;
  return result;
}

Operand ExpressionChecker::dispatch(const Expr& expr, TypeId hint) {
  switch (expr.kind) {
  case Expr::Integer: return integerLiteral(expr.word.text, false, expr.where, top_);
  case Expr::Float: return floatLiteral(expr.word, top_);
  case Expr::Duration: return durationLiteral(expr.word, top_);
  case Expr::Name: return name(expr.word);
  case Expr::Group: return check(expr.operands[0], hint);
  case Expr::List: return list(expr, hint);
  case Expr::Prefix: return prefix(expr);
  case Expr::Chain: return chain(expr);
  case Expr::Held:
  case Expr::Path: return path(expr);
  default: return Operand::invalid(expr.where);
  }
}

Value ExpressionChecker::value(const Expr& expr, TypeId type) { return widen(check(expr, type), type).value; }

Operand ExpressionChecker::count(const Expr& expr) {
  const llvm::SaveAndRestore wanted(wantsNumber_, true);
  return check(expr);
}

ast::Expr ExpressionChecker::asNumber(Operand operand) {
  if (operand.kind != Operand::Number) return {{Step{}}, operand.where()};
  return {std::move(operand.value.number.steps), operand.where()};
}

ast::Expr ExpressionChecker::number(const Expr& expr) {
  Operand operand = count(expr);
  if (operand.kind == Operand::LargeInteger)
    top_.report(Code::Range, expr.where, "this number does not fit in 32 bits");
  else if (operand && operand.kind != Operand::Number)
    refuse(
        expr.where, "this is a value of type " + describe(operand) + ", but a number is needed here",
        "a number is made of integer literals, consts without a type, const parameters and loop variables");
  return asNumber(std::move(operand));
}

Operand ExpressionChecker::name(const Name& name) {
  if (namesSignal(name)) return signalAsValue(name);
  if (const ast::LocalId id = scope_.find(name.text)) {
    const ast::Local& local = scope_.use(id);
    top_.resolve(name, local.name.where);
    if (local.kind != ast::Local::Integer) return Operand::local(id, local.type, name.where);
    return Operand::number({{{Step::Local, {}, 0, id, name.where}}, name.where});
  }
  const Symbol* symbol = top_.resolve(name);
  if (symbol == nullptr) return unknownName(name);
  if (symbol->kind == Symbol::Const) return constant(top_.consts[symbol->index], name.where);
  top_.reportWrongKind(name, TopLevel::describe(symbol->kind), wantsNumber_ ? "number" : "value",
                       symbol->where);
  return Operand::invalid(name.where);
}

Operand ExpressionChecker::unknownName(const Name& name) {
  if (name.text == "true" || name.text == "false")
    return Operand::constant(Types::boolean, {name.text == "true"}, name.where);
  if (top_.diagnostics.full()) return Operand::invalid(name.where);
  for (const syntax::TypeDefinition& type : llvm::makeArrayRef(top_.tree.types).take_front(1000)) {
    const TypeId id = top_.types[&type - top_.tree.types.data()];
    if (!id || !type.isEnum || top_.members.count({id.index, name.text}) == 0) continue;
    top_.report(Code::Name, name.where, "there is no variable or const " + quote(name.text))
        .advise("did you mean " + quote((type.name.text + "." + name.text).str()) + "?")
        .offer(name.where, type.name.text + "." + name.text);
    return Operand::invalid(name.where);
  }
  Suggestion suggestion = scope_.nearest(name.text, false);
  if (!wantsNumber_)
    for (const char* word : {"true", "false"}) suggestion.consider(word);
  top_.reportUnknown(name, "variable or const", Symbol::Const, std::move(suggestion));
  return Operand::invalid(name.where);
}

Operand ExpressionChecker::constant(const TopLevel::Const& constant, Location where) {
  if (constant.number) return Operand::number(constantNumber(*constant.number, where));
  constexpr std::size_t scalarsInAPart = 16;
  if (!constant.value.type || !top_.expand(constant.value.constant.size() / scalarsInAPart, where))
    return Operand::invalid(where);
  return Operand::constant(constant.value.type, constant.value.constant, where);
}

Operand ExpressionChecker::signalAsValue(const Name& name) {
  const SignalUse use = signalOrArray(name);
  Diagnostic& error = top_.reportWrongKind(name, "signal", wantsNumber_ ? "number" : "value", use.declared);
  if (!pureContext.empty()) {
    error.advise(pureContext + " cannot read a signal");
    return Operand::invalid(name.where);
  }
  const std::string one = name.text.str() + (use.isArray ? "[i]" : "");
  if (use.payload)
    error.advise(quote("?" + one) + " is the value that it held when the instant began, and " +
                 quote("await " + one + "(x);") + " names a new one");
  if (!wantsNumber_)
    error.advise("test whether it is present with " + quote("present " + one + " { }") + " or " +
                 quote("next if " + one + " { }"));
  return Operand::invalid(name.where);
}

Operand ExpressionChecker::prefix(const Expr& expr) {
  llvm::ArrayRef<Sign> signs = expr.signs;
  const auto takeRun = [&] {
    const Sign::Kind kind = signs.back().kind;
    const auto* start = std::find_if(signs.rbegin(), signs.rend(), [&](const Sign& sign) {
                          return sign.kind != kind;
                        }).base();
    const llvm::ArrayRef<Sign> run(start, signs.end());
    signs = signs.drop_back(run.size());
    return run;
  };
  const Expr& inner = expr.operands[0];
  Operand result;
  if (inner.kind == Expr::Integer && signs.back().kind == Sign::Minus) {
    const llvm::ArrayRef<Sign> run = takeRun();
    result = integerLiteral(inner.word.text, run.size() % 2 == 1, run[0].where.through(inner.where), top_);
  } else {
    result = check(inner);
  }
  // A run of one sign shrinks to one or two, so that it stays shallow.
  for (std::uint32_t runs = 0; !signs.empty() && result; ++runs) {
    if (runs > limits::valueDepth) return deepen(std::move(result), runs);
    const llvm::ArrayRef<Sign> run = takeRun();
    Operation op = Operation::Not;
    if (run[0].kind == Sign::Minus) op = Operation::Negate;
    if (run[0].kind == Sign::Complement) op = Operation::Complement;
    const bool cancels = run.size() % 2 == 0;
    if (cancels && result.kind == Operand::Number && op != Operation::Not) continue;
    const Location whole = run[0].where.through(inner.where);
    result = unary(op, std::move(result), whole);
    if (cancels) result = unary(op, std::move(result), whole);
  }
  return result;
}

Operand ExpressionChecker::chain(const Expr& expr) {
  if (const Sign& sign = expr.signs[0]; sign.isLogical()) {
    const llvm::SaveAndRestore outerGuards(guards);
    std::vector<Operand> operands;
    for (const Expr& operand : expr.operands) {
      operands.push_back(check(operand));
      if (sign.kind != Sign::Xor) ++guards;
    }
    return logical(sign.kind, std::move(operands));
  }
  // A list takes its type from what it is compared with.
  const bool listFirst = expr.operands[0].withoutGroups().kind == Expr::List && expr.signs.size() == 1;
  Operand right = listFirst ? check(expr.operands[1]) : Operand();
  Operand result = check(expr.operands[0], right.type());
  for (std::size_t i = 0; i < expr.signs.size(); ++i) {
    if (!listFirst) right = check(expr.operands[i + 1], result.type());
    result = binary(binaryOperation(expr.signs[i].kind), std::move(result), std::exchange(right, {}),
                    expr.signs[i].where, expr.where.through(expr.operands[i + 1].where));
  }
  return result;
}

Operand ExpressionChecker::list(const Expr& expr, TypeId hint) {
  TypeId element = hint && types_[hint].kind == Type::Array ? types_[hint].element : TypeId{};
  std::vector<Operand> parts;
  parts.reserve(expr.operands.size());
  for (const Expr& part : expr.operands) parts.push_back(check(part));
  if (llvm::any_of(parts, [](const Operand& part) { return !part; })) return Operand::invalid(expr.where);
  if (!element) {
    const auto typed = llvm::find_if(parts, [](const Operand& part) { return part.kind != Operand::Number; });
    element = typed == parts.end() ? Types::i32 : typed->type();
    for (const Operand& part : parts)
      if (const TypeId common = commonType(Operand::leaf(Value::Local, element, {}), part)) element = common;
  }
  if (types_[element].kind == Type::Array)
    return refuse(expr.where, "an array cannot hold arrays", "put the inner array in a struct");
  for (Operand& part : parts) part = widen(std::move(part), element);
  const TypeId type = arrayOf(element, static_cast<std::int64_t>(parts.size()), expr.where);
  return type ? compose(type, std::move(parts), expr.where) : Operand::invalid(expr.where);
}

Operand ExpressionChecker::compose(TypeId type, std::vector<Operand> parts, Location where) {
  if (!llvm::all_of(parts, std::mem_fn(&Operand::isConstant)))
    return node(Value::Compose, type, where, std::move(parts));
  Datum datum;
  for (const Operand& part : parts) datum.append(part.value.constant);
  return Operand::constant(type, std::move(datum), where);
}

Operand ExpressionChecker::path(const Expr& expr) {
  PathView view(expr);
  Operand result = pathHead(view);
  for (const Expr& suffix : view.suffixes) {
    const Location whole = expr.where.through(suffix.where);
    if (suffix.kind == Expr::Field)
      result = field(std::move(result), suffix.word, whole);
    else if (suffix.kind == Expr::Index)
      result = element(std::move(result), count(suffix.operands[0]), whole);
    else if (result)
      result =
          refuse(result.where(), "this is a value, and only a fn, a struct or a conversion can be called");
  }
  return result;
}

Operand ExpressionChecker::pathHead(PathView& path) {
  if (path.head->kind == Expr::Held) return held(*path.head, path);
  if (!path.startsWithName()) return check(*path.head);
  const Name& first = path.head->word;
  if (namesSignal(first)) return signalAsValue(first);
  if (const Expr* given = path.take(Expr::Arguments)) return call(first, *given);
  const Symbol* symbol = scope_.find(first.text) ? nullptr : top_.resolve(first);
  const Expr* member = symbol != nullptr && symbol->kind == Symbol::Enum ? path.take(Expr::Field) : nullptr;
  if (member == nullptr) return name(first);

  const TypeId type = top_.types[symbol->index];
  const Location where = first.where.through(member->where);
  const std::optional<std::uint32_t> position = type ? top_.findMember(type, member->word) : std::nullopt;
  return position ? Operand::constant(type, {*position}, where) : Operand::invalid(where);
}

Operand ExpressionChecker::field(Operand whole, const Name& name, Location where) {
  if (!whole) return whole;
  if (whole.kind != Operand::Typed || types_[whole.type()].kind != Type::Struct)
    return refuse(name.where, "only a struct has fields, and this is " + describe(whole));
  const std::optional<std::uint32_t> position = top_.findMember(whole.type(), name);
  if (!position) return Operand::invalid(where);
  const TypeId type = types_[whole.type()].fields[*position].type;
  Operand result = node(Value::Field, type, where, listOf(std::move(whole)));
  result.value.field = *position;
  return result;
}

} // namespace slc
