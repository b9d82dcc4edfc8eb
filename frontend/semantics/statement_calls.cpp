// Calls that are statements: of defs, of extern defs and of `assert`.
#include "frontend/semantics/statements.hpp"

namespace slc {
namespace {

using syntax::Expr;
using Node = decltype(ast::Stmt::node);
using Symbol = TopLevel::Symbol;

std::string describe(Payload payload, const Types& types) {
  if (!payload) return "a pure signal";
  const std::string combiner =
      payload.combiner == Combiner::None ? "" : " by " + nameOf(payload.combiner).str();
  return "a signal of " + types.nameOf(payload.type) + combiner;
}

/// Brackets, and minus signs that cancel, may stand round a signal argument.
const Expr& bare(const Expr& expr) {
  const auto isMinus = [](const syntax::Sign& sign) { return sign.kind == syntax::Sign::Minus; };
  const bool cancels =
      expr.kind == Expr::Prefix && expr.signs.size() % 2 == 0 && llvm::all_of(expr.signs, isMinus);
  return cancels || expr.kind == Expr::Group ? bare(expr.operands[0]) : expr;
}

} // namespace

Node StatementChecker::check(const syntax::Call& call, Site& site) {
  const Name& callee = call.callee;
  const Symbol* symbol = top_.resolve(callee);
  if (symbol == nullptr) return predeclaredCall(call);
  if (symbol->kind != Symbol::Def && symbol->kind != Symbol::ExternDef) {
    Diagnostic& error = top_.reportWrongKind(callee, TopLevel::describe(symbol->kind), "def", symbol->where);
    if (symbol->kind == Symbol::Fn) error.advise("a fn only gives a value; name it with 'let'");
    if (symbol->kind == Symbol::Global) error.advise("to make the signal present, write 'emit' before it");
    return ast::Invalid{};
  }
  if (routine_.isFn) {
    top_.reportWrongKind(callee, TopLevel::describe(symbol->kind), "fn", symbol->where)
        .advise("a fn is pure and takes no time, so it calls only fns");
    return ast::Invalid{};
  }
  if (symbol->kind == Symbol::ExternDef) return hostCall(call, symbol->index);
  if (!instances_->general(symbol->index).signature.hasResult)
    return callDef(callee, symbol->index, call.arguments, site).call;
  top_.report(Code::Type, callee.where, "the result of " + quote(callee.text) + " is not taken")
      .note(symbol->where, "it is defined here")
      .advise("write " + quote("let _result = " + callee.text.str() + "(...);"))
      .offer(callee.where, "let _result = " + callee.text);
  return ast::Invalid{};
}

Node StatementChecker::predeclaredCall(const syntax::Call& call) {
  if (const ast::LocalId local = scope_.find(call.callee.text); local && call.callee.text == "assert") {
    top_.reportWrongKind(call.callee, describe(scope_[local].kind), "def", scope_[local].name.where);
  } else if (call.callee.text != "assert") {
    Suggestion suggestion(call.callee.text);
    suggestion.consider("assert");
    top_.reportUnknown(call.callee, "def", {Symbol::Def, Symbol::ExternDef}, std::move(suggestion));
  } else if (expressions_.hasArity(call.callee, call.arguments, 1)) {
    return ast::Assert{expressions_.value(call.arguments[0], Types::boolean)};
  }
  return ast::Invalid{};
}

Node StatementChecker::hostCall(const syntax::Call& call, std::uint32_t written) {
  const ast::FunctionId function = top_.functions[written].id;
  if (!function) return ast::Invalid{};
  std::optional<std::vector<Operand>> given =
      expressions_.arguments(call.callee, call.arguments, top_.program.functions[function]);
  if (!given) return ast::Invalid{};
  ast::HostCall result{function, {}};
  for (Operand& argument : *given) result.arguments.push_back(std::move(argument.value));
  return result;
}

std::optional<StatementChecker::CheckedCall> StatementChecker::callForResult(const Expr& expr, Site& site) {
  PathView path(expr.withoutGroups());
  const Expr* arguments = path.take(Expr::Arguments);
  if (routine_.isFn || !path.startsWithName() || arguments == nullptr || !path.suffixes.empty())
    return std::nullopt;
  const Name& callee = path.head->word;
  const Symbol* symbol = scope_.find(callee.text) ? nullptr : top_.resolve(callee);
  if (symbol == nullptr || symbol->kind != Symbol::Def) return std::nullopt;
  if (instances_->general(symbol->index).signature.hasResult || top_.tree.defs[symbol->index].headerInvalid)
    return callDef(callee, symbol->index, arguments->operands, site);
  top_.report(Code::Type, callee.where, quote(callee.text) + " has no result")
      .note(symbol->where, "it is defined here");
  return CheckedCall{{callee, {}, {}}, {}};
}

Operand StatementChecker::resultOf(CheckedCall call, Location where, Site& site) {
  if (call.result) call.call.result = scope_.add({ast::Local::Let, {"result", where}, true, call.result});
  const ast::LocalId local = call.call.result;
  if (local) scope_.facts(local).isResult = true;
  site.block.push_back({site.where, std::move(call.call), std::exchange(site.preamble, {})});
  site.implicit = true;
  return Operand::local(local, call.result, where);
}

Operand StatementChecker::rightSide(const Expr& expr, TypeId hint, Site& site) {
  std::optional<CheckedCall> call = callForResult(expr, site);
  return call ? resultOf(std::move(*call), expr.where, site) : expressions_.check(expr, hint);
}

StatementChecker::CheckedCall StatementChecker::callDef(const Name& callee, std::uint32_t written,
                                                        llvm::ArrayRef<Expr> given, Site& site) {
  const syntax::Routine& def = top_.tree.defs[written];
  ast::Call call{callee, {}, {}};
  if (def.headerInvalid || !expressions_.hasArity(callee, given, def.parameters.size(), def.name.where))
    return {std::move(call), {}};

  // The const arguments come first, since the types of the others may depend on them.
  call.arguments.resize(given.size());
  ConstArguments needed(given.size());
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (def.parameters[i].kind != syntax::Parameter::Const) continue;
    const Name& parameter = def.parameters[i].declared.ref.name;
    const ast::Expr& number = call.arguments[i].emplace<ast::Expr>(constArgument(given[i], parameter));
    if (!instances_->needs(written, i)) continue;
    needed[i] = scope_.evaluateNow(number, "a type or an 'any' or 'all' in " + quote(callee.text) +
                                               " depends on " + quote(parameter.text) + ", so this argument");
  }
  const Instances::Instance* instance = instances_->request(written, std::move(needed), callee.where);
  if (instance == nullptr) return {{callee, {}, {}}, {}};

  call.def = instance->id;
  for (std::size_t i = 0; i < given.size(); ++i) {
    const Signature::Parameter& parameter = instance->signature.parameters[i];
    if (parameter.local.kind == ast::Local::Let)
      call.arguments[i] = valueArgument(given[i], parameter.local);
    else if (parameter.local.kind != ast::Local::Integer)
      call.arguments[i] = signalArgument(given[i], parameter, site);
  }
  return {std::move(call), instance->signature.result};
}

Diagnostic& StatementChecker::refuseArgument(Location where, const Name& parameter,
                                             const llvm::Twine& wanted) {
  return top_.report(Code::Type, where, "the parameter " + quote(parameter.text) + " takes " + wanted)
      .note(parameter.where, "it is declared here");
}

ast::Expr StatementChecker::constArgument(const Expr& given, const Name& parameter) {
  const PathView path(given);
  if (path.suffixes.empty() || !path.startsWithName() || !expressions_.namesSignal(path.head->word))
    return expressions_.number(given);
  refuseArgument(path.head->where, parameter, "a number, not a signal");
  return ExpressionChecker::asNumber(Operand::invalid(given.where));
}

ast::Value StatementChecker::valueArgument(const Expr& given, const ast::Local& parameter) {
  if (given.kind != Expr::Name || !expressions_.namesSignal(given.word))
    return expressions_.value(given, parameter.type);
  const SignalUse use = expressions_.signalOrArray(given.word);
  Diagnostic& error = refuseArgument(given.where, parameter.name, "a value, not a signal");
  if (use.payload && !use.isArray)
    error.advise(quote("?" + given.word.text.str()) + " is the value that it held when the instant began");
  error.advise(signalParameterAdvice);
  return Operand::invalid(given.where).value;
}

ast::Ref StatementChecker::signalArgument(const Expr& given, const Signature::Parameter& parameter,
                                          Site& site) {
  PathView path(bare(given));
  const Expr* index = path.take(Expr::Index);
  ast::Ref invalid{{"", given.where}, {}, {}, {}};
  if (!path.startsWithName() || !path.suffixes.empty()) {
    if (const Operand other = expressions_.check(given))
      refuseArgument(given.where, parameter.local.name,
                     other.kind == Operand::Number ? "a signal, not a number" : "a signal, not a value");
    return invalid;
  }
  const Name& name = path.head->word;
  const bool wantsArray = parameter.local.kind == ast::Local::Array;
  SignalUse use = wantsArray
                      ? expressions_.signalOrArray(name)
                      : expressions_.oneSignal(name, index != nullptr ? index->operands.data() : nullptr);
  if (use && wantsArray && (!use.isArray || index != nullptr)) {
    refuseArgument(name.where, parameter.local.name, "a whole array, not one signal");
    return invalid;
  }
  if (use) checkAccess(use, parameter);
  return expressions_.fixIndex(std::move(use), site.preamble);
}

void StatementChecker::checkAccess(const SignalUse& use, const Signature::Parameter& parameter) {
  const Name& name = use.ref.name;
  const Types& types = top_.program.types;
  if (use.isInput && !parameter.isInput) {
    refuseArgument(name.where, parameter.local.name,
                   "a signal that it may emit, but " + quote(name.text) + " can only be read")
        .note(use.declared, quote(name.text) + " is declared as an input here")
        .advise("if the def only reads it, declare the parameter with 'input'");
  } else if (!parameter.takesAnySignal && !use.payloadUnknown && !(use.payload == parameter.local.payload)) {
    Diagnostic& error = refuseArgument(name.where, parameter.local.name,
                                       describe(parameter.local.payload, types) + ", but " +
                                           quote(name.text) + " is " + describe(use.payload, types));
    error.note(use.declared, quote(name.text) + " is declared here");
    if (!parameter.local.payload)
      error.advise(quote("input " + parameter.local.name.text.str()) +
                   " takes any signal, to test its presence");
  }
}

} // namespace slc
