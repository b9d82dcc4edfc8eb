// Calls within expressions: of fns, of structs and of what is predeclared.
#include "frontend/semantics/expressions.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace slc {

using syntax::Expr;
using Symbol = TopLevel::Symbol;

bool ExpressionChecker::hasArity(const Name& callee, llvm::ArrayRef<Expr> given, std::size_t wanted,
                                 Location defined) {
  if (given.size() == wanted) return true;
  Diagnostic& error =
      top_.report(Code::Type, callee.where,
                  quote(callee.text) + " takes " + counted(static_cast<std::int64_t>(wanted), "argument") +
                      ", not " + llvm::Twine(given.size()));
  if (defined.known()) error.note(defined, "it is defined here");
  for (std::size_t i = 1; given.size() > wanted && i < given.size(); ++i) {
    const llvm::StringRef before = top_.sources.text(given[i - 1].where);
    if (!llvm::isDigit(before.back()) || !llvm::isDigit(top_.sources.text(given[i].where).front()) ||
        given[i - 1].where.offset + before.size() + 1 != given[i].where.offset)
      continue;
    error.note(given[i - 1].where.through(given[i].where), "if this is one number, write it with a point");
    break;
  }
  return false;
}

std::optional<std::vector<Operand>>
ExpressionChecker::arguments(const Name& callee, llvm::ArrayRef<Expr> given, const ast::Function& function) {
  if (!hasArity(callee, given, function.parameters, function.name.where)) return std::nullopt;
  std::vector<Operand> result;
  for (std::uint32_t i = 0; i < function.parameters; ++i) {
    const TypeId type = function.locals[ast::LocalId{i}].type;
    result.push_back(widen(check(given[i], type), type));
  }
  return result;
}

Operand ExpressionChecker::call(const Name& callee, const Expr& arguments) {
  const llvm::SaveAndRestore wanted(wantsNumber_, false);
  const Location where = callee.where.through(arguments.where);
  if (const ast::LocalId local = scope_.find(callee.text)) {
    top_.reportWrongKind(callee, slc::describe(scope_[local].kind), "fn", scope_[local].name.where);
    return Operand::invalid(where);
  }
  const Symbol* symbol = top_.resolve(callee);
  if (symbol == nullptr) return predeclaredCall(callee, arguments.operands, where);
  if (symbol->kind == Symbol::Struct)
    return construct(callee, top_.types[symbol->index], arguments.operands, where);
  if (symbol->kind != Symbol::Fn) {
    Diagnostic& error = top_.reportWrongKind(callee, TopLevel::describe(symbol->kind), "fn", symbol->where);
    if (symbol->kind == Symbol::Def)
      error.advise("a def may take time, so it is called only from a def, as the whole right side of 'let', "
                   "'var' or an assignment, or after 'return'");
    if (symbol->kind == Symbol::Enum)
      error.advise("nothing converts to an enum; choose a member with 'if', or from a const array");
    return Operand::invalid(where);
  }

  const TopLevel::Function& known = top_.functions[symbol->index];
  if (!known.id) return Operand::invalid(where);
  const ast::Function& function = top_.program.functions[known.id];
  std::optional<std::vector<Operand>> given = this->arguments(callee, arguments.operands, function);
  if (!given || !function.result) return Operand::invalid(where);
  Operand result = node(ast::Value::Call, function.result, where, std::move(*given));
  result.value.function = known.id;
  return result ? deepen(std::move(result), known.depth + 1) : result;
}

Operand ExpressionChecker::construct(const Name& name, TypeId type, llvm::ArrayRef<Expr> given,
                                     Location where) {
  if (!type || !hasArity(name, given, types_[type].fields.size(), top_.find(name)->where))
    return Operand::invalid(where);
  std::vector<Operand> parts;
  for (const Expr& part : given) {
    const TypeId wanted = types_[type].fields[parts.size()].type;
    parts.push_back(widen(check(part, wanted), wanted));
  }
  return compose(type, std::move(parts), where);
}

Operand ExpressionChecker::predeclaredCall(const Name& callee, llvm::ArrayRef<Expr> given, Location where) {
  if (const TypeId type = top_.predeclaredType(callee.text))
    return hasArity(callee, given, 1) ? convert(check(given[0]), type, where) : Operand::invalid(where);
  if (callee.text == "abs")
    return hasArity(callee, given, 1) ? unary(Operation::Abs, check(given[0]), where)
                                      : Operand::invalid(where);
  if (callee.text == "min" || callee.text == "max") {
    if (!hasArity(callee, given, 2)) return Operand::invalid(where);
    Operand left = check(given[0]);
    return binary(callee.text == "min" ? Operation::Min : Operation::Max, std::move(left), check(given[1]),
                  callee.where, where);
  }
  if (callee.text == "any" || callee.text == "all")
    return refuse(callee.where, quote(callee.text) + " tests signals, but a value is needed here",
                  "it stands in the condition of 'await', 'present', 'next if', 'watch' or 'when'");
  if (callee.text == "assert")
    return refuse(callee.where, "'assert' is a statement, but a value is needed here");

  Suggestion suggestion = scope_.nearest(callee.text, true);
  for (const char* word : {"min", "max", "abs"}) suggestion.consider(word);
  top_.reportUnknown(callee, "fn, def or signal", {Symbol::Fn, Symbol::Struct, Symbol::Def, Symbol::Global},
                     std::move(suggestion));
  return Operand::invalid(where);
}

} // namespace slc
