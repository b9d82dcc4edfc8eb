// # The translation
//
// `translate(T, k, τ)` is the paper's ⟦T⟧(t, τ), with `k` the name of an equation and τ a linked stack, so
// that neither is ever copied. A call names the equation A^(k, τ), which is made once and filled in later
// from a queue. The gate on contexts is what makes that queue run dry, but it allows any recursion that a
// `thread` cuts. So the body of a `thread`, which depends on neither k nor τ, is a callee too, and the copies
// of its def share it.
//
// Two forms go beyond the paper's table. Under a `when`, each place at which a thread resumes first awaits
// the guards. The branches of `||` are spawned under a copy of τ whose handlers are all 0: when a watch fires
// they die, and the parent, which waits at the join under τ itself, goes to the handler.
//
// `break` and `return` go straight to the equation after the loop or the call, which knows its own, shorter,
// stack.
#include "cps/translate.hpp"

#include "cps/builder.hpp"
#include "cps/lowering.hpp"
#include "cps/shared_defs.hpp"
#include "frontend/limits.hpp"

#include <llvm/ADT/DenseMap.h>

#include <deque>

namespace slc::cps {
namespace {

/// A^(k, τ), specialised on some of its arguments.
struct Callee {
  ast::DefId def;
  EquationId next;
  ContextId context;
  /// A parameter's entry is empty where it is passed at run time.
  std::vector<Operand> known;
  /// If set, only this part of the def, whose parameters are the names that it captures.
  const ast::Thread* thread = nullptr;
  VariableId result = {};

  auto key() const { return std::tie(def, next, context, known, thread, result); }
  friend bool operator<(const Callee& a, const Callee& b) { return a.key() < b.key(); }
};

struct Instance {
  const Callee* callee;
  EquationId entry;
  std::vector<VariableId> parameters;
  const Instance* caller;
  Location call;
  /// Tells apart the threads in which it may run.
  std::uint32_t thread;
};

/// A def, a stack and a thread.
using CallSetting = std::tuple<ast::DefId, ContextId, std::uint32_t>;

/// The one copy of a def for all calls in a setting.
struct Subroutine {
  /// Holds the number of the call, and `exit` goes on to its continuation.
  VariableId caller;
  EquationId exit;
  VariableId result;
  std::vector<EquationId> continuations;
};

class Translator : Builder {
public:
  /// Calls of the `shared` defs share a copy.
  Translator(const ast::Program& source, const CallPlan& plan, Specialise specialise, llvm::BitVector shared,
             Program& core, Diagnostics& diagnostics)
      : Builder(core), source_(source), plan_(plan), specialise_(specialise), shared_(std::move(shared)),
        diagnostics_(diagnostics), defSizes_(source.defs.size()) {
    for (const ast::DefId id : source.defs.ids())
      ast::forEachStmt(source.defs[id].body, [&](const ast::Stmt&) { ++defSizes_[id]; });
    operands_.faultyFunctions.resize(source.functions.size());
    core_.functionNames.resize(source.functions.size());
    for (const HostFunction& host : core_.interface.hostFunctions) core_.functionNames[host.id] = host.name;
  }

  /// Returns whether the core is within its limits.
  bool run() {
    core_.entry = instantiate({source_.main, Program::stop, {}, {}}).entry;
    for (std::size_t next = 0; next < instances_.size() && !failed_; ++next) fillIn(instances_[next]);
    for (const auto& [setting, subroutine] : subroutines_) {
      where_ = core_.variables[subroutine.caller].where;
      define(subroutine.exit, Jump{{}, select(subroutine.caller, subroutine.continuations)});
    }
    return !failed_;
  }

private:
  const ast::Def& def() const { return source_.defs[current_->callee->def]; }

  void refuse(const llvm::Twine& message, const llvm::Twine& advice) override {
    constexpr std::size_t enoughNotes = 64;
    if (std::exchange(failed_, true)) return;
    Diagnostic& error = diagnostics_.report(Code::Limit, where_, message);
    for (const Instance* each = current_; each->caller != nullptr && error.notes.size() < enoughNotes;
         each = each->caller)
      if (each->callee->thread == nullptr)
        error.note(each->call, "in this call of " + quote(source_.defs[each->callee->def].name.text));
    error.advise(advice);
  }

  // Defs

  const Instance& instantiate(Callee callee) {
    const auto [entry, fresh] = known_.try_emplace(std::move(callee), nullptr);
    if (!fresh) return *entry->second;
    const ast::Def& target = source_.defs[entry->first.def];
    Instance& instance = instances_.emplace_back(Instance{&entry->first, forward(), {}, current_, where_, 0});
    instance.thread = entry->first.next == Program::stop ? ++threads_ : thread_;
    if (entry->first.thread == nullptr)
      core_.equations[instance.entry] = {Jump{}, target.name.where, target.name.text, true};
    spend(target.locals.size());
    for (const auto& [local, known] : llvm::zip(parametersOf(entry->first), entry->first.known)) {
      const bool passed = std::holds_alternative<std::monostate>(known);
      instance.parameters.push_back(
          passed ? Lowering::variableFor(target.locals[local], Variable::Constant, core_) : VariableId{});
    }
    entry->second = &instance;
    return instance;
  }

  std::vector<ast::LocalId> parametersOf(const Callee& callee) const {
    if (callee.thread != nullptr) return callee.thread->captured;
    std::vector<ast::LocalId> locals;
    for (const ast::Parameter& parameter : source_.defs[callee.def].parameters)
      locals.push_back(parameter.ref.local);
    return locals;
  }

  void fillIn(const Instance& instance) {
    current_ = &instance;
    thread_ = instance.thread;
    defName_ = def().name.text;
    const Callee& callee = *instance.callee;
    lowering_.emplace(source_, def().locals, core_, size_);
    for (const auto& [local, known, variable] :
         llvm::zip(parametersOf(callee), callee.known, instance.parameters)) {
      meaningOf(local) = variable ? Lowering::operandFor(variable, core_) : known;
    }
    lowering_->completeLocals();
    const ast::Block& body = callee.thread != nullptr ? callee.thread->body : def().body;
    define(instance.entry, Jump{{}, translate(body, callee.next, callee.context)});
  }

  /// Whether an argument may be written into the callee. Variables may where the callee is a copy that
  /// serves this call alone, and so cannot see them rebound.
  bool canSubstitute(const Operand& argument, bool ownCopy) const {
    if (const auto* expr = std::get_if<ExprId>(&argument))
      return operands_.constant(*expr) || (ownCopy && operands_[*expr].size() == 1);
    if (const auto* id = std::get_if<ValueId>(&argument)) {
      const Value& value = operands_[*id];
      return value.kind == Value::Constant ||
             (ownCopy && value.variable && core_.variables[value.variable].kind == Variable::Data);
    }
    const auto& ref = std::get<SignalRef>(argument);
    return ref.global ? !ref.index || operands_.constant(ref.index) : ownCopy && !ref.index;
  }

  /// The first copy of a def for a continuation is free; further ones come out of a budget.
  bool canAfford(const Callee& callee) {
    if (known_.count(callee) != 0) return true;
    if (copied_.emplace(callee.def, callee.next, callee.context, callee.thread).second) return true;
    const std::size_t cost = defSizes_[callee.def] + 1;
    if (cost > specialisationBudget_) return false;
    specialisationBudget_ -= cost;
    return true;
  }

  EquationId jumpTo(Callee callee, const std::vector<Operand>& arguments) {
    const Instance& instance = instantiate(std::move(callee));
    Jump jump{{}, instance.entry};
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      if (!instance.parameters[i]) continue;
      match(
          arguments[i], [](std::monostate) {},
          [&](const auto& argument) {
            jump.bindings.push_back({instance.parameters[i], argument});
          });
    }
    return add(std::move(jump));
  }

  EquationId translate(const ast::Stmt& stmt, const ast::Call& call, EquationId k, ContextId tau) {
    Checks checks;
    std::vector<Operand> arguments;
    for (const ast::Argument& argument : call.arguments)
      arguments.push_back(match(
          argument, [&](const ast::Value& value) { return Operand(faultless(lower(value), checks)); },
          [&](const auto& other) { return Operand(lower(other)); }));
    Callee general{call.def, k, tau, std::vector<Operand>(arguments.size())};
    if (call.result) general.result = lowering_->variableOf(call.result);
    if (call.returns) {
      general.next = current_->callee->next;
      general.result = current_->callee->result;
    }
    const bool byValue = plan_.byValue.count(call.def) != 0;
    if (shared_[call.def.index] && !byValue && general.next != Program::stop) {
      const EquationId start = after(checks, callShared(general, arguments));
      return call.result ? declared(general.result, start) : start;
    }
    const EquationId start =
        after(checks, byValue ? dispatch(stmt, general, arguments) : enter(general, arguments));
    return call.result ? declared(general.result, start) : start;
  }

  EquationId callShared(Callee callee, const std::vector<Operand>& arguments) {
    const ast::Def& target = source_.defs[callee.def];
    Subroutine& subroutine = subroutines_[{callee.def, callee.context, thread_}];
    if (!subroutine.exit) {
      subroutine.caller = core_.variables.add({Variable::Constant, "caller", target.name.where});
      subroutine.exit = forward();
      if (target.result)
        subroutine.result = core_.variables.add({Variable::Data, "result", target.name.where, target.result});
    }
    EquationId next = std::exchange(callee.next, subroutine.exit);
    if (const VariableId taker = std::exchange(callee.result, subroutine.result))
      next = add(Assign{operands_.read(taker, target.result),
                        operands_.read(subroutine.result, target.result), next});
    const ExprId number = operands_.number(static_cast<std::int32_t>(subroutine.continuations.size()));
    subroutine.continuations.push_back(next);
    return add(Jump{{{subroutine.caller, number}}, jumpTo(callee, arguments)});
  }

  /// The body of a thread or a branch.
  EquationId translateApart(const ast::Block& body, EquationId k, ContextId tau) {
    const std::uint32_t outer = std::exchange(thread_, ++threads_);
    const EquationId start = translate(body, k, tau);
    thread_ = outer;
    return start;
  }

  /// Goes to a copy of the callee that is as special as the budget allows.
  EquationId enter(const Callee& general, const std::vector<Operand>& arguments) {
    if (specialise_ == Specialise::No) return jumpTo(general, arguments);
    Callee special = general;
    const bool ownCopy = general.next != Program::stop && !source_.defs[general.def].recursive;
    for (std::size_t i = 0; i < arguments.size(); ++i)
      if (canSubstitute(arguments[i], ownCopy)) special.known[i] = arguments[i];
    return jumpTo(canAfford(special) ? special : general, arguments);
  }

  /// Calls the copy of the callee for whichever of the planned values the const arguments have.
  EquationId dispatch(const ast::Stmt& stmt, const Callee& general, const std::vector<Operand>& arguments) {
    CallPlan::Arguments own;
    if (plan_.byValue.count(current_->callee->def) != 0) {
      for (const ast::Parameter& parameter : def().parameters)
        if (parameter.isConst)
          own.push_back(*operands_.constant(std::get<ExprId>(meaningOf(parameter.ref.local))));
    }
    const auto planned = plan_.arguments.find({&stmt, own});
    if (planned == plan_.arguments.end()) return Program::stop; // Under a count that is always zero.

    EquationId otherwise;
    for (const CallPlan::Arguments& values : planned->second) {
      Callee callee = general;
      auto value = values.begin();
      for (std::size_t i = 0; i < arguments.size(); ++i)
        if (std::holds_alternative<ExprId>(arguments[i])) callee.known[i] = operands_.number(*value++);
      EquationId chosen = jumpTo(callee, arguments);
      for (std::size_t i = 0; i < arguments.size() && otherwise; ++i) {
        const auto* actual = std::get_if<ExprId>(&arguments[i]);
        if (actual == nullptr) continue;
        const ExprId wanted = std::get<ExprId>(callee.known[i]);
        chosen = ifLess(*actual, wanted, otherwise, ifLess(wanted, *actual, otherwise, chosen));
      }
      otherwise = chosen;
    }
    return otherwise;
  }

  // Operands

  Operand& meaningOf(ast::LocalId local) { return (*lowering_)[local]; }
  template <class Node>
  auto lower(const Node& node) -> decltype(std::declval<Lowering&>()(node)) {
    return (*lowering_)(node);
  }

  /// `k`, after a `Jump` or a `Capture` has given the binders of the condition their values.
  template <class Step>
  EquationId bound(const ast::Cond& cond, EquationId k) {
    std::vector<Binding> bindings = lowering_->bindersOf(cond);
    return bindings.empty() ? k : add(Step{std::move(bindings), k});
  }

  EquationId ifHolds(const ast::Value& test, EquationId yes, EquationId no) {
    Checks checks;
    const ValueId value = faultless(lower(test), checks);
    return after(checks, add(If{value, yes, no}));
  }

  /// The body of a loop, which goes on with `turn`, or with `exit` at a `break`.
  EquationId translateTurn(const ast::Block& body, EquationId turn, EquationId exit, ContextId tau) {
    const EquationId outer = std::exchange(loopExit_, exit);
    const EquationId start = translate(body, turn, tau);
    loopExit_ = outer;
    return start;
  }

  // Statements

  /// Makes the single signals of a block one array, if they are very many: as variables they would each be a
  /// parameter of every step in the block.
  std::optional<Fresh> bundleSignals(const ast::Block& block) {
    constexpr std::size_t mostApart = 64;
    std::vector<ast::LocalId> singles;
    for (const ast::Stmt& stmt : block) {
      const auto* declare = std::get_if<ast::Declare>(&stmt.node);
      for (const ast::Ref& signal : declare != nullptr ? llvm::makeArrayRef(declare->signals) : llvm::None)
        if (!signal.subscript && !def().locals[signal.local].payload) singles.push_back(signal.local);
    }
    if (singles.size() <= mostApart) return std::nullopt;
    const VariableId array =
        core_.variables.add({Variable::Array, "signals", def().locals[singles[0]].name.where});
    std::int32_t count = 0;
    for (const ast::LocalId id : singles) meaningOf(id) = SignalRef{{}, array, operands_.number(count++)};
    return Fresh{array, operands_.number(count), {}};
  }

  EquationId translate(const ast::Block& block, EquationId k, ContextId tau) {
    const Location outer = where_;
    const std::optional<Fresh> bundle = bundleSignals(block);
    for (auto stmt = block.rbegin(); stmt != block.rend() && !failed_; ++stmt) {
      where_ = stmt->where;
      k = match(
          stmt->node, [&](const ast::Call& call) { return translate(*stmt, call, k, tau); },
          [&](const auto& node) { return translate(node, k, tau); });
      for (const ast::Assign& assign : llvm::reverse(stmt->preamble)) k = translate(assign, k, tau);
    }
    if (bundle) k = add(Fresh{bundle->variable, bundle->size, k});
    where_ = outer;
    return k;
  }

  EquationId translate(const ast::Choice& choice, EquationId k, ContextId tau) {
    EquationId later = resumed(translate(choice.otherwise, k, tau), tau);
    for (const ast::Choice::Arm& arm : llvm::reverse(choice.arms)) {
      const CondId cond = lower(arm.cond);
      later = add(Ite{cond, bound<Capture>(arm.cond, resumed(translate(arm.body, k, tau), tau)), later});
    }
    return later;
  }

  static EquationId translate(const ast::Invalid& /*node*/, EquationId /*k*/, ContextId /*tau*/) {
    llvm_unreachable("a program with errors is not translated");
  }

  EquationId translate(const ast::Emit& emit, EquationId k, ContextId /*tau*/) {
    const SignalRef signal = lower(emit.signal);
    if (!emit.value) return add(Emit{signal, k});
    Checks checks;
    const ValueId value = faultless(lower(*emit.value), checks);
    return after(checks, add(Emit{signal, k, value, core_.payloadOf(signal).combiner == Combiner::None}));
  }

  EquationId translate(const ast::Await& await, EquationId k, ContextId tau) {
    return add(Await{lower(await.cond), bound<Jump>(await.cond, k), tau});
  }

  EquationId translate(const ast::Halt& /*node*/, EquationId /*k*/, ContextId tau) {
    return add(Await{Operands::never, Program::stop, tau});
  }

  EquationId translate(const ast::Pause& pause, EquationId k, ContextId tau) {
    const ExprId count = lower(pause.count);
    const ExprId zero = operands_.number(0);
    if (isLess(zero, count) == false) return k;
    if (operands_.constant(count) == 1)
      return add(Present{Operands::never, Program::stop, resumed(k, tau), tau});
    return ifLess(zero, count, add(Sleep{count, resumed(k, tau), tau}), k);
  }

  EquationId translate(const ast::PauseOnValue& pause, EquationId k, ContextId tau) {
    Checks checks;
    const ValueId count = faultless(lower(pause.count), checks);
    const ValueId atLeastOne =
        operands_.operate(Operation::Max, count, operands_.scalar(operands_[count].type, 1));
    return after(checks, add(Sleep{{}, resumed(k, tau), tau, operands_.convert(atLeastOne, Types::u32)}));
  }

  EquationId translate(const ast::Declare& declare, EquationId k, ContextId /*tau*/) {
    auto initial = declare.initials.rbegin();
    for (const ast::Ref& signal : llvm::reverse(declare.signals)) {
      if (std::get<SignalRef>(meaningOf(signal.local)).index) continue; // It is in a bundle.
      ExprId size = signal.subscript ? lower(*signal.subscript) : ExprId{};
      if (const std::optional<std::int32_t> known = size ? operands_.constant(size) : std::nullopt)
        size = operands_.number(std::clamp<std::int32_t>(*known, 1, limits::replicas)); // As for indices.
      Checks checks;
      const ValueId value =
          def().locals[signal.local].payload ? faultless(lower(*initial++), checks) : ValueId{};
      k = after(checks, add(Fresh{lowering_->variableOf(signal.local), size, k, value}));
    }
    return k;
  }

  EquationId translate(const ast::Thread& thread, EquationId k, ContextId /*tau*/) {
    // A thread has its own copy of every variable, but it would share a cell.
    Checks copies;
    std::vector<std::pair<ast::LocalId, Operand>> cells;
    for (const ast::LocalId local : thread.captured) {
      if (!def().locals[local].assignedInBranch) continue;
      const ValueId copy = copyOf(std::get<ValueId>(meaningOf(local)), def().locals[local].name.text, copies);
      cells.emplace_back(local, std::exchange(meaningOf(local), copy));
    }
    const EquationId child = translateBody(thread);
    for (const auto& [local, cell] : cells) meaningOf(local) = cell;
    return after(copies, add(Spawn{child, {}, k}));
  }

  EquationId translateBody(const ast::Thread& thread) {
    // In place the body sees all that this copy of the def knows, which is worth a few copies.
    const unsigned mostInPlace = def().recursive ? 1 : 16;
    if (++copiesInPlace_[&thread] <= mostInPlace) return translateApart(thread.body, Program::stop, {});
    std::vector<Operand> arguments;
    for (const ast::LocalId local : thread.captured) arguments.push_back(meaningOf(local));
    Callee general{current_->callee->def, Program::stop, {}, std::vector<Operand>(arguments.size()), &thread};
    if (plan_.byValue.count(general.def) != 0) {
      for (std::size_t i = 0; i < arguments.size(); ++i)
        if (isConstParameter(thread.captured[i])) general.known[i] = arguments[i];
    }
    return enter(general, arguments);
  }

  bool isConstParameter(ast::LocalId local) const {
    return local.index < def().parameters.size() && def().parameters[local.index].isConst;
  }

  EquationId translate(const ast::Nested& nested, EquationId k, ContextId tau) {
    return translate(nested.body, k, tau);
  }

  EquationId translate(const ast::Parallel& parallel, EquationId k, ContextId tau) {
    return forkJoin(k, tau, [&](VariableId join, EquationId arrive, EquationId next) {
      for (const ast::Block& branch : llvm::reverse(parallel.branches))
        next = add(Spawn{translateApart(branch, arrive, forBranches(tau)), join, next});
      return next;
    });
  }

  EquationId translate(const ast::Watch& watch, EquationId k, ContextId tau) {
    EquationId handler = resumed(translate(watch.handler, k, tau), tau);
    if (watch.cond) handler = bound<Capture>(*watch.cond, handler);
    return translate(watch.body, k, push(tau, watch.cond ? lower(*watch.cond) : Operands::always, handler));
  }

  EquationId translate(const ast::When& when, EquationId k, ContextId tau) {
    const ContextId guarded = push(tau, lower(when.cond), {});
    return resumed(translate(when.body, k, guarded), guarded);
  }

  EquationId translate(const ast::Loop& loop, EquationId k, ContextId tau) {
    const EquationId head = forward();
    define(head, Jump{{}, translateTurn(loop.body, head, k, tau)});
    return head;
  }

  EquationId translate(const ast::While& loop, EquationId k, ContextId tau) {
    const EquationId head = forward();
    define(head, Jump{{}, ifHolds(loop.test, translateTurn(loop.body, head, k, tau), k)});
    return head;
  }

  /// The variable never reaches its bound, which shows that an index is in range.
  EquationId translate(const ast::ForOnValues& loop, EquationId k, ContextId tau) {
    const ValueId variable = std::get<ValueId>(meaningOf(loop.local));
    const TypeId type = operands_[variable].type;
    Checks bounds{{variable, lower(loop.from), {}}};
    const ValueId end = copyOf(lower(loop.to), "end", bounds);
    const EquationId turn = forward();
    const EquationId body = translateTurn(loop.body, turn, k, tau);
    const ValueId next = operands_.value({Value::Successor, type, {variable}});
    const EquationId again =
        add(Assign{variable, operands_.value({Value::Successor, type, {variable, end}}), body});
    define(turn, If{operands_.operate(Operation::Less, next, end), again, k});
    return after(bounds, add(If{operands_.operate(Operation::Less, variable, end), body, k}));
  }

  EquationId translate(const ast::Break& /*node*/, EquationId /*k*/, ContextId /*tau*/) const {
    return loopExit_;
  }

  EquationId translate(const ast::Return& node, EquationId /*k*/, ContextId /*tau*/) {
    const Callee& callee = *current_->callee;
    if (!node.value) return callee.next;
    return add(Assign{operands_.read(callee.result, def().result), lower(*node.value), callee.next});
  }

  EquationId translate(const ast::Assign& assign, EquationId k, ContextId /*tau*/) {
    if (!assign.declares) return add(Assign{lower(assign.place), lower(assign.value), k});
    const VariableId variable = lowering_->variableOf(assign.place.local);
    // An index of a signal, which is no counter.
    if (core_.variables[variable].isInteger()) core_.variables[variable].kind = Variable::Constant;
    return declared(variable,
                    add(Assign{operands_.read(variable, assign.value.type), lower(assign.value), k}));
  }

  EquationId translate(const ast::If& choice, EquationId k, ContextId tau) {
    EquationId otherwise = translate(choice.otherwise, k, tau);
    for (const ast::If::Arm& arm : llvm::reverse(choice.arms))
      otherwise = ifHolds(arm.test, translate(arm.body, k, tau), otherwise);
    return otherwise;
  }

  EquationId translate(const ast::Assert& assertion, EquationId k, ContextId /*tau*/) {
    return add(Assign{{}, lowering_->asserted(assertion.test, where_), k});
  }

  EquationId translate(const ast::HostCall& call, EquationId k, ContextId /*tau*/) {
    Checks checks;
    HostCall term{call.function, {}, k};
    for (const ast::Value& argument : call.arguments)
      term.arguments.push_back(faultless(lower(argument), checks));
    return after(checks, add(std::move(term)));
  }

  EquationId translate(const ast::Present& present, EquationId k, ContextId tau) {
    return add(Present{lower(present.cond), bound<Jump>(present.cond, translate(present.body, k, tau)),
                       translate(present.later, k, tau), tau});
  }

  EquationId translate(const ast::NextIf& next, EquationId k, ContextId tau) {
    return add(Present{Operands::never, Program::stop, translate(next.later, k, tau), tau});
  }

  EquationId translate(const ast::Repeat& repeat, EquationId k, ContextId tau) {
    return repeated(lower(repeat.count), k,
                    [&](EquationId turn) { return translateTurn(repeat.body, turn, k, tau); });
  }

  EquationId translate(const ast::For& loop, EquationId k, ContextId tau) {
    const VariableId index = lowering_->variableOf(loop.local);
    const ExprId from = lower(loop.from);
    const ExprId to = lower(loop.to);
    if (loop.parallel) {
      return forkJoin(k, tau, [&](VariableId join, EquationId arrive, EquationId next) {
        return countedLoop(index, from, to, next, [&](EquationId turn) {
          return add(Spawn{translateApart(loop.body, arrive, forBranches(tau)), join, turn});
        });
      });
    }
    const auto body = [&](EquationId turn) { return translateTurn(loop.body, turn, k, tau); };
    // If nothing reads the variable, only the number of turns matters, and that fits in a register.
    if (def().locals[loop.local].used ||
        !fitsInteger(operands_.bounds(to).second - operands_.bounds(from).first))
      return countedLoop(index, from, to, k, body);
    if (isLess(from, to) == false) return k;
    Expr turns = operands_[to];
    turns.append(operands_[from]);
    turns.push_back(Step::of(Operator::Subtract));
    return ifLess(from, to, repeated(operands_.constant(from) == 0 ? to : operands_.expr(turns), k, body), k);
  }

  const ast::Program& source_;
  const CallPlan& plan_;
  const Specialise specialise_;
  const llvm::BitVector shared_;
  Diagnostics& diagnostics_;

  std::map<Callee, const Instance*> known_;
  std::deque<Instance> instances_;
  std::set<std::tuple<ast::DefId, EquationId, ContextId, const ast::Thread*>> copied_;
  llvm::DenseMap<const ast::Thread*, unsigned> copiesInPlace_;
  Store<ast::DefId, std::size_t> defSizes_;
  std::size_t specialisationBudget_ = 256; ///< In statements.
  std::map<CallSetting, Subroutine> subroutines_;
  std::uint32_t threads_ = 0;
  bool failed_ = false;

  const Instance* current_ = nullptr;
  std::optional<Lowering> lowering_;
  std::uint32_t thread_ = 0;
  EquationId loopExit_;
};

std::optional<Program> translated(const ast::Program& source, const CallPlan& plan, Specialise specialise,
                                  llvm::BitVector shared, Diagnostics& diagnostics) {
  Program core{Interface(source)};
  if (!Translator(source, plan, specialise, std::move(shared), core, diagnostics).run()) return std::nullopt;
  return core;
}

} // namespace

std::optional<Program> translateSharingCalls(const ast::Program& source, const CallPlan& plan) {
  llvm::BitVector shared = defsWorthSharing(source);
  if (shared.none()) return std::nullopt;
  Diagnostics ignored;
  return translated(source, plan, Specialise::Yes, std::move(shared), ignored);
}

std::optional<Program> translate(const ast::Program& source, const CallPlan& plan, Specialise specialise,
                                 Diagnostics& diagnostics) {
  return translated(source, plan, specialise, llvm::BitVector(source.defs.size()), diagnostics);
}

} // namespace slc::cps
