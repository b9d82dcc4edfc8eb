#include "frontend/semantics/statements.hpp"

#include <llvm/Support/SaveAndRestore.h>

namespace slc {
namespace {

using ast::Value;
using Node = decltype(ast::Stmt::node);

template <class... Kinds>
bool isOneOf(const syntax::Stmt& stmt) {
  return (std::holds_alternative<Kinds>(stmt.node) || ...);
}

bool mayStandInFn(const syntax::Stmt& stmt) {
  if (const auto* loop = std::get_if<syntax::For>(&stmt.node)) return !loop->parallel;
  return isOneOf<syntax::Invalid, syntax::Let, syntax::Assign, syntax::If, syntax::Repeat, syntax::Break,
                 syntax::Return, syntax::Nested, syntax::Call>(stmt);
}

bool isValue(const Operand& operand) { return operand && operand.kind != Operand::Number; }

Value zeroOf(TypeId type, Location where) {
  return (type ? Operand::constant(type, {}, where) : Operand::invalid(where)).value;
}

ast::Stmt madeUp(Location where, Node node) { return {where, std::move(node), {}, true}; }

} // namespace

ast::Def StatementChecker::checkDef(const Instances::Instance& instance) {
  signature_ = checkSignature(routine_, instance.arguments, expressions_, scope_, top_);
  ast::Def def;
  def.name = routine_.name;
  def.result = signature_.result;
  for (ast::LocalId id{0}; id != scope_.nextLocal(); ++id.index)
    def.parameters.push_back(
        {{scope_[id].name, scope_.facts(id).size, {}, id}, scope_[id].kind == ast::Local::Integer});
  def.body = check(routine_.body);
  def.locals = scope_.takeLocals();
  instances_->markNeeded(instance.written, scope_.neededParameters);
  return def;
}

ast::Function StatementChecker::checkFunction() {
  expressions_.pureContext = "a fn";
  signature_ = checkSignature(routine_, {}, expressions_, scope_, top_);
  if (routine_.isFn && !routine_.result) {
    expressions_.refuse(routine_.name.where, "the fn " + quote(routine_.name.text) + " has no result type",
                        "write it after the parameters, as in 'fn f(x: i32): i32'");
    signature_.hasResult = true;
  }
  if (!routine_.isFn && routine_.result)
    expressions_.refuse(routine_.result->name.where,
                        "an extern def returns nothing, so that it cannot change the trace",
                        "a pure function is an 'extern fn'; anything else comes in through an input");
  ast::Function function;
  function.name = routine_.name;
  function.parameters = scope_.nextLocal().index;
  if (routine_.isFn) function.result = signature_.result;
  function.isExtern = routine_.isExtern;
  function.body = check(routine_.body);
  function.locals = scope_.takeLocals();
  return function;
}

ast::Block StatementChecker::check(const syntax::Block& block) {
  const llvm::SaveAndRestore depth(expressions_.blocks, expressions_.blocks + 1);
  expressions_.deepest = std::max(expressions_.deepest, expressions_.blocks);
  const std::size_t mark = scope_.mark();
  ast::Block result;
  result.reserve(block.size());
  for (const syntax::Stmt& stmt : block) {
    if (routine_.isFn && !mayStandInFn(stmt)) {
      expressions_.refuse(
          stmt.where, "this statement cannot stand in a fn",
          "a fn has only 'let', 'var', 'if', 'for', 'repeat', 'break', 'return', 'assert' and assignments; "
          "what takes time or uses signals is a def");
      result.push_back({stmt.where, ast::Invalid{}});
      continue;
    }
    Site site{result, stmt.where};
    Node node = std::visit([&](const auto& each) { return this->check(each, site); }, stmt.node);
    result.push_back({stmt.where, std::move(node), std::move(site.preamble), site.implicit});
  }
  scope_.leave(mark);
  return result;
}

// Signals.

Node StatementChecker::check(const syntax::Emit& emit, Site& site) {
  const Name& name = emit.signal.name;
  SignalUse use = expressions_.oneSignal(name, emit.signal.subscript ? &*emit.signal.subscript : nullptr);
  const auto refuse = [&](const llvm::Twine& why) -> Diagnostic& {
    return top_.report(Code::Type, name.where, quote(name.text) + why)
        .note(use.declared, "it is declared here");
  };
  const TypeId type = use.payload.type;
  if (use.isInput && use.ref.local)
    refuse(" is an 'input' parameter, which the def may only read")
        .advise("declare it with 'output' to emit it");
  else if (use.isInput)
    refuse(" is an input with a value, which only the host can give");
  else if (type && !emit.value)
    refuse(" has a value of type " + top_.program.types.nameOf(type) + ", but none is given")
        .advise("write " + quote("emit " + name.text.str() + "(...);"));
  else if (!type && !use.payloadUnknown && emit.value)
    refuse(" is a pure signal and takes no value")
        .advise("give it a type, as in " + quote(name.text.str() + ": i32"));

  ast::Emit result{expressions_.fixIndex(std::move(use), site.preamble)};
  if (emit.value) result.value = expressions_.value(*emit.value, type);
  return result;
}

Node StatementChecker::check(const syntax::Declare& declare, Site& /*site*/) {
  const ast::LocalId first = scope_.nextLocal();
  ast::Declare result;
  for (const syntax::Signal& signal : declare.signals) {
    ast::Ref ref{signal.ref.name, {}, {}, {}};
    if (signal.ref.subscript) ref.subscript = expressions_.number(*signal.ref.subscript);
    const Payload payload = expressions_.payload(signal);
    Value initial = signal.initial ? expressions_.value(*signal.initial, payload.type)
                                   : zeroOf(payload.type, ref.name.where);
    if (payload) result.initials.push_back(std::move(initial));
    ref.local = scope_.declare(
        {ref.subscript ? ast::Local::Array : ast::Local::Signal, ref.name, false, {}, payload}, first);
    scope_.facts(ref.local).size = ref.subscript;
    scope_.facts(ref.local).payloadUnknown = signal.type && !payload;
    result.signals.push_back(std::move(ref));
  }
  return result;
}

// Waiting.

ast::Cond StatementChecker::condition(const syntax::Expr& expr, Read read, Site& site) {
  return checkCondition(expr, read, site.preamble, expressions_, scope_, top_);
}

Node StatementChecker::check(const syntax::Await& await, Site& site) {
  return ast::Await{condition(await.cond, Read::During, site)};
}

Node StatementChecker::check(const syntax::Pause& pause, Site& site) {
  if (!pause.count) return ast::Pause{constantNumber(1, site.where)};
  Operand count = expressions_.count(*pause.count);
  if (isValue(count) && (!expressions_.isInteger(count) || top_.program.types[count.type()].bits > 32))
    count = expressions_.refuse(count.where(),
                                "the count of 'pause' is an integer of up to 32 bits, but this is " +
                                    expressions_.describe(count),
                                top_.program.types[count.type()].isScalar()
                                    ? "write 'u32(" + expressions_.excerpt(count.where()) + ")'"
                                    : llvm::Twine());
  if (!isValue(count)) return ast::Pause{ExpressionChecker::asNumber(std::move(count))};
  const TypeId type = expressions_.arithmeticType(count, count);
  return ast::PauseOnValue{expressions_.widen(std::move(count), type).value};
}

Node StatementChecker::check(const syntax::Watch& watch, Site& site) {
  const std::size_t mark = scope_.mark();
  ast::Watch result;
  if (watch.cond) result.cond = condition(*watch.cond, Read::AtEnd, site);
  const std::vector<ast::LocalId> binders = scope_.hide(mark);
  result.body = check(watch.body);
  for (const ast::LocalId binder : binders) scope_.show(binder);
  result.handler = check(watch.handler);
  scope_.leave(mark);
  return result;
}

Node StatementChecker::check(const syntax::When& when, Site& site) {
  const std::size_t mark = scope_.mark();
  ast::Cond cond = condition(when.cond, Read::During, site);
  scope_.leave(mark);
  return ast::When{std::move(cond), check(when.body)};
}

Node StatementChecker::check(const syntax::Present& present, Site& site) {
  const std::size_t mark = scope_.mark();
  ast::Present result{condition(present.cond, Read::During, site), check(present.body), {}};
  scope_.leave(mark);
  result.later = check(present.later, site);
  return result;
}

Node StatementChecker::check(const syntax::NextIf& next, Site& site) {
  return ast::NextIf{check(next.later, site)};
}

ast::Choice StatementChecker::check(const syntax::Choice& choice, Site& site) {
  ast::Choice result;
  for (const syntax::Choice::Arm& arm : choice.arms) {
    const std::size_t mark = scope_.mark();
    result.arms.push_back({condition(arm.test, Read::AtEnd, site), check(arm.body)});
    scope_.leave(mark);
  }
  result.otherwise = check(choice.otherwise);
  return result;
}

// Threads and branches.

ast::Block StatementChecker::checkBehindBarrier(const syntax::Block& body, llvm::StringRef barrier,
                                                Location where) {
  const llvm::SaveAndRestore outer(exits_, Exits{false, barrier, where});
  return check(body);
}

Node StatementChecker::check(const syntax::Thread& thread, Site& site) {
  scope_.enterThread();
  ast::Block body = checkBehindBarrier(thread.body, "a 'thread'", site.where);
  return ast::Thread{std::move(body), scope_.leaveThread()};
}

Node StatementChecker::check(const syntax::Nested& nested, Site& /*site*/) {
  return ast::Nested{check(nested.body)};
}

Node StatementChecker::check(const syntax::Parallel& parallel, Site& site) {
  std::vector<ast::Block> branches;
  for (const syntax::Block& branch : parallel.branches)
    branches.push_back(
        checkBehindBarrier(branch, parallel.races ? "a branch of 'or'" : "a branch of '||'", site.where));
  if (parallel.races) return race(std::move(branches), site.where);
  return ast::Parallel{std::move(branches)};
}

/// `{ signal won; watch won { { T emit won; halt; } || ... } }`.
Node StatementChecker::race(std::vector<ast::Block> branches, Location where) {
  const Name name{"won", where};
  const ast::Ref won{name, {}, {}, scope_.add({ast::Local::Signal, name, true})};
  for (ast::Block& branch : branches) {
    branch.push_back(madeUp(where, ast::Emit{won}));
    branch.push_back(madeUp(where, ast::Halt{}));
  }
  ast::Watch watch{ast::Cond{ast::Cond::Signal, where, won, {}}, {}, {}};
  watch.body.push_back(madeUp(where, ast::Parallel{std::move(branches)}));
  ast::Nested result;
  result.body.push_back(madeUp(where, ast::Declare{{won}}));
  result.body.push_back(madeUp(where, std::move(watch)));
  return result;
}

// Loops and choices.

ast::Block StatementChecker::checkLoopBody(const syntax::Block& body) {
  const llvm::SaveAndRestore outer(exits_.inLoop, true);
  return check(body);
}

Node StatementChecker::check(const syntax::Loop& loop, Site& /*site*/) {
  return ast::Loop{checkLoopBody(loop.body)};
}

Node StatementChecker::check(const syntax::While& loop, Site& /*site*/) {
  return ast::While{expressions_.value(loop.test, Types::boolean), checkLoopBody(loop.body)};
}

Node StatementChecker::check(const syntax::Repeat& repeat, Site& site) {
  Operand count = expressions_.count(repeat.count);
  if (!isValue(count))
    return ast::Repeat{ExpressionChecker::asNumber(std::move(count)), checkLoopBody(repeat.body)};
  if (expressions_.isInteger(count)) count = expressions_.widest(std::move(count));
  return forOnValues({"", site.where}, Operand::number(constantNumber(0, site.where)), std::move(count),
                     repeat.body);
}

Node StatementChecker::check(const syntax::For& loop, Site& site) {
  const auto bound = [&](const syntax::Expr& expr) {
    return loop.parallel ? Operand::number(expressions_.number(expr)) : expressions_.count(expr);
  };
  Operand from = bound(loop.from);
  Operand to = bound(loop.to);
  if (isValue(from) || isValue(to))
    return forOnValues(loop.variable, std::move(from), std::move(to), loop.body);

  ast::For result{loop.parallel,
                  loop.variable,
                  ExpressionChecker::asNumber(std::move(from)),
                  ExpressionChecker::asNumber(std::move(to)),
                  {},
                  {}};
  const std::size_t mark = scope_.mark();
  result.local = scope_.declare({ast::Local::Integer, loop.variable});
  const std::optional<Bounds> first = scope_.boundsOf(result.from);
  const std::optional<Bounds> end = scope_.boundsOf(result.to);
  if (first && end)
    scope_.facts(result.local).bounds = Bounds{first->first, std::max(first->first, end->second - 1)};
  result.body = loop.parallel ? checkBehindBarrier(loop.body, "a branch of 'par'", site.where)
                              : checkLoopBody(loop.body);
  scope_.leave(mark);
  return result;
}

/// The variable of `repeat` has no name.
Node StatementChecker::forOnValues(const Name& variable, Operand from, Operand to,
                                   const syntax::Block& body) {
  for (Operand* bound : {&from, &to})
    if (*bound && !expressions_.isInteger(*bound))
      *bound = expressions_.refuse(bound->where(), "a loop counts in integers, but this has type " +
                                                       expressions_.describe(*bound));
  const TypeId type = from && to ? expressions_.commonType(from, to) : TypeId{};
  if (from && to && !type)
    expressions_.refuse(from.where().through(to.where()),
                        "no type holds both bounds, " + expressions_.describe(from) + " and " +
                            expressions_.describe(to),
                        "convert one, as in 'u64(...)' or 'i64(...)'");

  const std::size_t mark = scope_.mark();
  const ast::LocalId local = variable.text.empty()
                                 ? scope_.add({ast::Local::Let, {"turn", variable.where}, false, type})
                                 : scope_.declare({ast::Local::Let, variable, false, type});
  ast::ForOnValues result{local, expressions_.widen(std::move(from), type).value,
                          expressions_.widen(std::move(to), type).value, checkLoopBody(body)};
  scope_.leave(mark);
  return result;
}

Node StatementChecker::check(const syntax::If& choice, Site& /*site*/) {
  const llvm::SaveAndRestore outerGuards(expressions_.guards);
  ast::If result;
  for (const syntax::Choice::Arm& arm : choice.choice.arms) {
    Value test = expressions_.value(arm.test, Types::boolean);
    ++expressions_.guards;
    result.arms.push_back({std::move(test), check(arm.body)});
  }
  result.otherwise = check(choice.choice.otherwise);
  return result;
}

// Variables.

Node StatementChecker::check(const syntax::Let& let, Site& site) {
  TypeId type = let.type ? expressions_.type(*let.type) : TypeId{};
  const ast::Local::Kind kind = let.isVar ? ast::Local::Var : ast::Local::Let;
  Value value = zeroOf(type, let.name.where);
  if (let.value) {
    std::optional<CheckedCall> call = callForResult(*let.value, site);
    if (call && call->result && !let.isVar && (!let.type || type == call->result)) {
      call->call.result = scope_.declare({kind, let.name, false, call->result});
      return std::move(call->call);
    }
    Operand given =
        call ? resultOf(std::move(*call), let.value->where, site) : expressions_.check(*let.value, type);
    value =
        (let.type ? expressions_.widen(std::move(given), type) : expressions_.settle(std::move(given))).value;
    if (!let.type) type = value.type;
  } else if (!let.type) {
    expressions_.refuse(let.name.where, quote(let.name.text) + " needs a type or an initial value",
                        "write " + quote("var " + let.name.text.str() + ": i32;") + " or " +
                            quote("var " + let.name.text.str() + " = 0;"));
  }
  const ast::LocalId local = scope_.declare({kind, let.name, false, type});
  if (!type) return ast::Invalid{};
  return ast::Assign{Operand::local(local, type, let.name.where).value, std::move(value), true};
}

Operand StatementChecker::place(const syntax::Expr& written) {
  const Name& name = PathView(written).head->word;
  const ast::LocalId local = scope_.find(name.text);
  const TopLevel::Symbol* symbol = top_.find(name);
  if (local && scope_[local].kind == ast::Local::Var) return expressions_.check(written);
  if (!local && symbol == nullptr) {
    top_.reportUnknown(name, "variable", {}, scope_.nearest(name.text, false));
    return Operand::invalid(written.where);
  }
  Diagnostic& error =
      local ? top_.reportWrongKind(name, describe(scope_[local].kind), "variable", scope_[local].name.where)
            : top_.reportWrongKind(name, TopLevel::describe(symbol->kind), "variable", symbol->where);
  if (expressions_.namesSignal(name))
    error.advise("a signal takes its value from " + quote("emit " + name.text.str() + "(...);"));
  else if (local)
    error.advise("only what 'var' declares can be assigned");
  return Operand::invalid(written.where);
}

/// The value that `x += e` assigns.
Operand StatementChecker::compound(const syntax::Assign& assign, const Operand& target, Operand operand) {
  const Location whole = assign.place.where.through(assign.value.where);
  const Operation op = binaryOperation(assign.compound->kind);
  Operand value = expressions_.binary(op, target, std::move(operand), assign.compound->where, whole);
  if (!value || value.type() == target.type()) return value;
  if (expressions_.isInteger(value)) return expressions_.convert(std::move(value), target.type(), whole);
  const std::string place = expressions_.excerpt(assign.place.where);
  const std::string type = expressions_.describe(target);
  std::string right = expressions_.excerpt(assign.value.where);
  if (assign.value.kind == syntax::Expr::Chain) right = "(" + right + ")";
  return expressions_.refuse(
      assign.compound->where,
      "this gives " + expressions_.describe(value) + ", but " + type + " is needed here",
      "write '" + place + " = " + type + "(" + place + " " + symbol(op) + " " + right + ")'");
}

Node StatementChecker::check(const syntax::Assign& assign, Site& site) {
  Operand target = place(assign.place);
  const TypeId type = target.type();
  Operand value = rightSide(assign.value, type, site);
  if (assign.compound) value = compound(assign, target, std::move(value));
  value = expressions_.widen(std::move(value), type);
  if (!target) return ast::Invalid{};
  return ast::Assign{std::move(target.value), std::move(value.value)};
}

// Exits.

void StatementChecker::refuseExit(llvm::StringRef word, Location where) {
  top_.report(Code::Type, where, quote(word) + " cannot leave " + exits_.barrier)
      .note(exits_.barrierAt, "it starts here")
      .advise("emit a signal that a 'watch' around it tests, and leave from the 'else' of that");
}

Node StatementChecker::check(const syntax::Break& /*node*/, Site& site) {
  if (exits_.inLoop) return ast::Break{};
  if (exits_.barrier.empty())
    expressions_.refuse(site.where, "'break' stands in no 'loop', 'while', 'for' or 'repeat'",
                        "'return' leaves a def or a fn");
  else
    refuseExit("break", site.where);
  return ast::Invalid{};
}

Node StatementChecker::check(const syntax::Return& exit, Site& site) {
  const std::string name = quote(routine_.name.text);
  if (!exits_.barrier.empty()) {
    refuseExit("return", site.where);
    return ast::Invalid{};
  }
  if (routine_.headerInvalid) return ast::Invalid{};
  if (exit.value.has_value() != signature_.hasResult) {
    if (exit.value)
      expressions_.refuse(exit.value->where, name + " has no result to return",
                          "give it a result type, as in 'def f(): i32'");
    else
      expressions_.refuse(site.where, name + " has a result, so 'return' needs a value");
    return ast::Invalid{};
  }
  if (!exit.value) return ast::Return{};

  std::optional<CheckedCall> call = callForResult(*exit.value, site);
  if (call && call->call.def && (call->result == signature_.result || !call->result || !signature_.result)) {
    call->call.returns = true;
    return std::move(call->call);
  }
  Operand value = call ? resultOf(std::move(*call), exit.value->where, site)
                       : expressions_.check(*exit.value, signature_.result);
  return ast::Return{expressions_.widen(std::move(value), signature_.result).value};
}

} // namespace slc
