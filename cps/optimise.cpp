#include "cps/optimise.hpp"

#include "cps/aliases.hpp"
#include "cps/flow.hpp"
#include "cps/liveness.hpp"

namespace slc::cps {
namespace {

void renameEquations(Program& program, llvm::function_ref<void(EquationId&)> rename) {
  for (Equation& equation : program.equations) TermVisitor{rename, rename}(equation.term);
  for (Context& context : program.contexts)
    if (context.handler) rename(context.handler);
  rename(program.entry);
}

/// The equation that `term` amounts to, if it does nothing itself.
EquationId shortcut(const Program& program, const Term& term) {
  const auto when = [](bool known, EquationId target) { return known ? target : EquationId{}; };
  return match(
      term, [&](const Jump& t) { return when(t.bindings.empty(), t.next); },
      [&](const Spawn& t) { return when(t.child == Program::stop && !t.join, t.next); },
      [&](const Test& t) { return when(t.yes == t.no, t.yes); },
      [&](const If& t) {
        const std::optional<Scalar> known = program.operands.constant(t.test);
        return when(known || t.yes == t.no, known == Scalar{0} ? t.no : t.yes);
      },
      [&](const Assign& t) { return when(!t.place && !hasEffect(program, term), t.next); },
      [&](const Iterate& t) { return when(&program[t.body].term == &term, t.exit); },
      [&](const Present& t) { return when(t.cond == Operands::always, t.then); },
      [&](const Await& t) {
        const auto* following = program[t.next].as<Await>();
        const bool guardsFollow = following != nullptr && following->context == t.context;
        return when(t.cond == Operands::always && (guardsFollow || !program.isGuarded(t.context)), t.next);
      },
      [&](const Ite& t) {
        return t.cond == Operands::always ? t.yes : when(t.cond == Operands::never || t.yes == t.no, t.no);
      },
      [](const auto&) { return EquationId{}; });
}

/// A term as a list of numbers, in which a reference to the equation itself is always written alike.
std::vector<std::uint32_t> signatureOf(const Equation& whole, EquationId self) {
  const Term& term = whole.term;
  std::vector<std::uint32_t> key{static_cast<std::uint32_t>(term.index())};
  const auto id = [&](auto operand) { key.push_back(operand.index); };
  const auto equation = [&](EquationId next) { id(next == self ? EquationId{} : next); };
  const auto signal = [&](const SignalRef& ref) {
    key.insert(key.end(), {ref.global.index, ref.variable.index, ref.index.index});
  };
  TermVisitor{equation, equation, id, id, id, signal, id, id}(term);
  for (const Binding& binding : bindingsOf(term)) id(binding.variable);
  key.push_back(static_cast<std::uint32_t>(bindingsOf(term).size()));
  match(
      term, [&](const Fresh& t) { id(t.variable); }, [&](const Sleep& t) { id(t.value); },
      [&](const HostCall& t) { id(t.function); },
      [&](const Emit& t) {
        if (t.mayConflict) key.insert(key.end(), {whole.where.file, whole.where.offset}); // A fault names it.
      },
      [](const auto&) {});
  return key;
}

void dropUncalledFunctions(Program& program) {
  if (program.functions.empty()) return;
  llvm::BitVector called(program.functionNames.size());
  const auto note = [&](const Value& value) {
    if (value.function) called.set(value.function.index);
  };
  std::vector<Function> functions = std::exchange(program.functions, {});
  forEachPart(program, note);
  for (Function& function : llvm::reverse(functions)) {
    if (!called[function.id.index]) continue;
    forEachStatement(function.body, [&](const Statement& statement) {
      for (const ValueId value : statement.values)
        if (value) program.operands.forEachPart(value, note);
    });
    program.functions.push_back(std::move(function));
  }
  std::reverse(program.functions.begin(), program.functions.end());
}

} // namespace

void inlineJumps(Program& program) {
  Store<EquationId, EquationId> target(program.equations.size());
  for (const EquationId start : program.equations.ids()) {
    std::vector<EquationId> path;
    EquationId at = start;
    // Each equation on the path is marked as its own target, which also ends a cycle in code that never runs.
    while (!target[at]) {
      target[at] = at;
      const EquationId next = shortcut(program, program[at].term);
      if (!next) break;
      path.push_back(std::exchange(at, next));
    }
    const EquationId end = target[at];
    for (const EquationId skipped : llvm::reverse(path)) {
      target[skipped] = end;
      Equation& kept = program.equations[end];
      kept.startsDef |= program[skipped].startsDef && program[skipped].def == kept.def;
    }
  }
  renameEquations(program, [&](EquationId& id) { id = target[id]; });

  // A watch that cannot fire is no watch. Outer contexts have lower ids.
  Store<ContextId, ContextId> replacement(program.contexts.size());
  for (const ContextId id : program.contexts.ids()) {
    Context& context = program.contexts[id];
    if (context.outer) context.outer = replacement[context.outer];
    context.depth = context.outer ? program.contexts[context.outer].depth + 1 : 1;
    replacement[id] = !context.isGuard() && context.cond == Operands::never ? context.outer : id;
  }
  const auto replace = [&](ContextId& id) { id = replacement[id]; };
  for (Equation& equation : program.equations) TermVisitor{nullptr, nullptr, replace}(equation.term);
}

void recogniseWaits(Program& program) {
  for (const EquationId id : program.equations.ids()) {
    const auto* present = program[id].as<Present>();
    if (present == nullptr) continue;
    const auto* guard = program[present->later].as<Await>();
    const bool retries = present->later == id || (guard != nullptr && guard->cond == Operands::always &&
                                                  guard->next == id && guard->context == present->context);
    if (retries) program.equations[id].term = Await{present->cond, present->then, present->context};
  }
}

void removeIdleSignals(Program& program) {
  const AliasClasses classOf(program);
  llvm::BitVector emitted(classOf.size());
  llvm::BitVector seen(classOf.size());
  for (const GlobalId id : program.interface.globals.ids()) {
    const ast::Direction direction = program.interface.globals[id].direction;
    const bool shared = program.interface.open && direction != ast::Direction::Internal;
    if (shared || direction == ast::Direction::Input) emitted.set(classOf[{id, {}, {}}]);
    if (shared || direction == ast::Direction::Output) seen.set(classOf[{id, {}, {}}]);
  }
  const auto forEachCond = [&](TermVisitor::Visit<CondId> visit) {
    for (Equation& equation : program.equations) TermVisitor{nullptr, nullptr, nullptr, visit}(equation.term);
    for (Context& context : program.contexts) visit(context.cond);
  };

  for (const Equation& equation : program.equations)
    if (const auto* emit = equation.as<Emit>()) emitted.set(classOf[emit->signal]);
  Operands& operands = program.operands;
  forEachCond([&](CondId& cond) {
    cond = operands.substitute(
        cond, [&](SignalRef ref) { return emitted[classOf[ref]] ? operands.signal(ref) : Operands::never; });
    operands.forEachSignal(cond, [&](const SignalRef& ref) { seen.set(classOf[ref]); });
  });
  forEachPart(program, [&](const Value& value) {
    if (value.kind == Value::Held || value.kind == Value::Current) seen.set(classOf[value.signal]);
  });
  for (Equation& equation : program.equations) {
    match(
        equation.term,
        [&](Emit& t) {
          if (!seen[classOf[t.signal]] && !t.mayConflict) equation.term = Jump{{}, t.next};
        },
        [](Present& t) {
          if (t.cond == Operands::never) t.then = Program::stop;
        },
        [](Await& t) {
          if (t.cond == Operands::never) t.next = Program::stop;
        },
        [](auto&) {});
  }
}

void removeIdleThreads(Program& program) {
  std::vector<Graph::Node> effects;
  for (const EquationId id : program.equations.ids())
    if (hasEffect(program, program[id].term)) effects.push_back(Flow::node(id));
  llvm::BitVector matters = Flow(program, Flow::Edges::AndSpawns).graph().reversed().reachableFrom(effects);
  matters |= branchEquations(program);
  renameEquations(program, [&](EquationId& id) {
    if (!matters[Flow::node(id)]) id = Program::stop;
  });
}

void dropUnusedParameters(Program& program) {
  const Liveness liveness(program);
  if (liveness.overflowedAt()) return;
  Operands& operands = program.operands;
  const auto prune = [&](std::vector<Binding>& bindings, EquationId next) {
    llvm::erase_if(bindings, [&](const Binding& binding) {
      const bool unchanged = match(
          binding.value, [&](const SignalRef& ref) { return ref.variable == binding.variable && !ref.index; },
          [&](ExprId value) { return value == operands.expr({Step::of(binding.variable)}); },
          [&](ValueId value) { return operands[value].variable == binding.variable; });
      return unchanged || !liveness.isLive(next, binding.variable);
    });
  };
  for (Equation& equation : program.equations) {
    EquationId skipTo;
    match(
        equation.term, [&](Jump& t) { prune(t.bindings, t.next); },
        [&](Capture& t) {
          prune(t.bindings, t.next);
          if (t.bindings.empty()) skipTo = t.next;
        },
        [&](const Fresh& t) {
          if (!liveness.isLive(t.next, t.variable)) skipTo = t.next;
        },
        [&](Assign& t) {
          if (isDeadStore(program, liveness, t)) t.place = {};
        },
        [](const auto&) {});
    if (skipTo) equation.term = Jump{{}, skipTo};
  }
}

void mergeEqualEquations(Program& program) {
  Store<ContextId, ContextId> sameContext(program.contexts.size());
  std::map<std::tuple<ContextId, CondId, EquationId>, ContextId> contexts;
  for (const ContextId id : program.contexts.ids()) {
    Context& context = program.contexts[id];
    if (context.outer) context.outer = sameContext[context.outer];
    sameContext[id] = contexts.try_emplace({context.outer, context.cond, context.handler}, id).first->second;
  }

  // From the last to the first, so that equal tails have become one by the time their heads are compared.
  Store<EquationId, EquationId> same(program.equations.size());
  std::map<std::vector<std::uint32_t>, EquationId> equations;
  const auto rename = [&](EquationId& id) {
    if (same[id]) id = same[id];
  };
  const auto renameContext = [&](ContextId& id) { id = sameContext[id]; };
  const std::vector<EquationId> order = layOut(program);
  for (const EquationId id : llvm::reverse(order)) {
    Equation& equation = program.equations[id];
    TermVisitor{rename, rename, renameContext}(equation.term);
    same[id] = equations.try_emplace(signatureOf(equation, id), id).first->second;
  }
  renameEquations(program, rename);
}

void dropUnreachable(Program& program) {
  Store<EquationId, EquationId> renamed(program.equations.size());
  Store<EquationId, Equation> equations(1);
  llvm::BitVector used(program.contexts.size());
  renamed[Program::stop] = Program::stop;
  for (const EquationId id : layOut(program)) {
    for (ContextId in = contextOf(program[id].term); in && !used[in.index]; in = program.contexts[in].outer)
      used.set(in.index);
    if (id != Program::stop) renamed[id] = equations.add(std::move(program.equations[id]));
  }

  Store<ContextId, ContextId> renamedContext(program.contexts.size());
  Store<ContextId, Context> contexts;
  for (const unsigned index : used.set_bits()) {
    Context context = program.contexts[ContextId{index}];
    if (context.outer) context.outer = renamedContext[context.outer];
    renamedContext[ContextId{index}] = contexts.add(context);
  }
  program.equations = std::move(equations);
  program.contexts = std::move(contexts);
  renameEquations(program, [&](EquationId& id) { id = renamed[id]; });
  const auto rename = [&](ContextId& id) { id = renamedContext[id]; };
  for (Equation& equation : program.equations) TermVisitor{nullptr, nullptr, rename}(equation.term);
  dropUncalledFunctions(program);
}

void optimise(Program& program, llvm::function_ref<void(const Program&, llvm::StringRef)> afterPass) {
  static constexpr std::pair<void (*)(Program&), llvm::StringLiteral> passes[] = {
      {foldValues, "foldValues"},
      {removeConflictChecks, "removeConflictChecks"},
      {removeIdleSignals, "removeIdleSignals"},
      {removeIdleThreads, "removeIdleThreads"},
      {dropUnusedParameters, "dropUnusedParameters"},
      {inlineJumps, "inlineJumps"},
      {recogniseWaits, "recogniseWaits"},
      {mergeEqualEquations, "mergeEqualEquations"},
      {dropUnreachable, "dropUnreachable"}};
  // A fixed number of rounds keeps the time linear, where each round may uncover only one more idle signal.
  constexpr int rounds = 4;
  for (int round = 0; round < rounds; ++round) {
    const std::uint32_t before = program.equations.size();
    for (const auto& [pass, name] : passes) {
      pass(program);
      if (afterPass) afterPass(program, name);
    }
    if (program.equations.size() == before) return;
  }
}

} // namespace slc::cps
