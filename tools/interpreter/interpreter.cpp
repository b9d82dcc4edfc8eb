#include "tools/interpreter/interpreter.hpp"

namespace slc {

using interpreter::Signal;
using interpreter::SignalBlock;

Interpreter::Interpreter(const ast::Program& program, Externs externs)
    : program_(program), evaluator_(program, std::move(externs)) {
  for (const ast::Global& global : program.globals)
    world_.globals.add({makeSignals(global.size, global.payload, global.initial)});
  const ast::Def& main = program.defs[program.main];
  spawn(nullptr, main.body, Locals(main, world_), nullptr);
}

bool Interpreter::hadInput(std::uint32_t number) const {
  for (const ast::GlobalId id : program_.globals.ids()) {
    if (program_.globals[id].direction != ast::Direction::Input) continue;
    SignalBlock& signals = *world_.globals[id].block;
    if (number < signals.size()) return signals[number].presentIn == world_.now;
    number -= signals.size();
  }
  return false;
}

template <class Visit>
void Interpreter::forEachPort(ast::Direction direction, Visit visit) {
  std::uint32_t bit = 0;
  std::size_t scalar = 0;
  for (const ast::GlobalId id : program_.globals.ids()) {
    if (program_.globals[id].direction != direction) continue;
    SignalBlock& block = *world_.globals[id].block;
    for (std::size_t index = 0; index < block.size(); ++index, ++bit, scalar += block.width())
      visit(Port{{block, index}, bit / 32, 1U << bit % 32, scalar});
  }
}

void Interpreter::receive(ast::Direction direction, const std::uint32_t* words, const Scalar* values) {
  forEachPort(direction, [&](const Port& port) {
    if ((words[port.word] & port.mask) == 0) return;
    SignalBlock& block = port.signal.block;
    if (block.width() > 0) {
      Datum value(block.width());
      if (values != nullptr) std::copy_n(values + port.firstScalar, value.size(), value.begin());
      if (direction == ast::Direction::Input)
        block.give(port.signal.index, value);
      else
        block.contribute(port.signal.index, value, world_.now);
    }
    makePresent(port.signal.state());
  });
}

bool Interpreter::step(const std::uint32_t* inputs, std::uint32_t* outputs, const Scalar* inputValues,
                       Scalar* outputValues, std::uint64_t patience) {
  if (!stopped()) {
    if (++world_.now == 1) witness_->enters(program_.defs[program_.main].body);
    stepsLeft_ = patience;
    evaluator_.allowSteps(patience);
    runnable_.clear();
    receive(ast::Direction::Input, inputs, inputValues);
    receive(ast::Direction::Output, outputs, outputValues);
    for (Thread& thread : llvm::reverse(threads_)) runnable_.push_back(&thread);
  }
  while (!runnable_.empty() && !stopped()) {
    Thread* thread = runnable_.back();
    runnable_.pop_back();
    thread->isWoken = false;
    run(*thread);
  }
  witness_->settles();
  for (auto thread = threads_.begin(); thread != threads_.end() && !stopped(); ++thread) endInstant(*thread);
  if (stopped()) {
    forEachPort(ast::Direction::Output, [&](const Port& port) { outputs[port.word] &= ~port.mask; });
    return false;
  }
  threads_.remove_if([](const Thread& thread) { return thread.over; });
  forEachPort(ast::Direction::Output, [&](const Port& port) {
    if (port.signal.state().presentIn != world_.now) return;
    outputs[port.word] |= port.mask;
    if (outputValues != nullptr)
      llvm::copy(port.signal.block.latest(port.signal.index), outputValues + port.firstScalar);
  });
  return true;
}

bool Interpreter::satisfies(const ast::Property& property, const std::uint32_t* inputs) {
  forEachPort(ast::Direction::Input, [&](const Port& port) {
    if ((inputs[port.word] & port.mask) == 0 && port.signal.block.width() == 0)
      port.signal.state().presentIn = 0;
  });
  Locals locals(property.scope, world_);
  return holds(property.cond, locals);
}

// Signals

std::shared_ptr<SignalBlock> Interpreter::makeSignals(std::size_t size, Payload payload,
                                                      llvm::ArrayRef<Scalar> initial) const {
  if (!payload) return std::make_shared<SignalBlock>(size);
  return std::make_shared<SignalBlock>(size, program_.types, payload, initial);
}

void Interpreter::declare(const ast::Declare& declare, Locals& locals) {
  auto initial = declare.initials.begin();
  for (const ast::Ref& each : declare.signals) {
    const Payload payload = locals.def().locals[each.local].payload;
    locals[each.local] = {makeSignals(each.subscript ? locals.evaluate(*each.subscript) : 1, payload,
                                      payload ? evaluator_.evaluate(*initial++, locals) : Datum{})};
  }
}

/// Names the values of the present signals that it comes to.
bool Interpreter::holds(const ast::Cond& cond, Locals& locals) {
  const auto operandHolds = [&](const ast::Cond& operand) { return holds(operand, locals); };
  switch (cond.kind) {
  case ast::Cond::Not: return !operandHolds(cond.operands.front());
  case ast::Cond::And: return llvm::all_of(cond.operands, operandHolds);
  case ast::Cond::Or: return llvm::any_of(cond.operands, operandHolds);
  case ast::Cond::Xor: return llvm::count_if(cond.operands, operandHolds) % 2 == 1;
  case ast::Cond::Test: return evaluator_.scalar(cond.test.front(), locals) != 0;
  case ast::Cond::Signal: break;
  }
  const SignalAt signal = locals.signal(cond.signal);
  if (signal.state().presentIn != world_.now) return false;
  if (cond.binder) {
    const llvm::ArrayRef<Scalar> value = signal.block.latest(signal.index);
    locals.declare(cond.binder, {value.begin(), value.end()});
  }
  return true;
}

bool Interpreter::holdsOrListen(const ast::Cond& cond, Locals& locals, Thread& thread) {
  if (holds(cond, locals)) return true;
  ast::forEachSignal(cond, [&](const ast::Ref& ref) {
    Signal& each = locals.signal(ref).state();
    if (std::exchange(each.listenedIn, world_.now) != world_.now) each.listeners.clear();
    each.listeners.push_back(&thread);
  });
  return false;
}

void Interpreter::emit(const ast::Emit& emit, Location where, const Thread& thread) {
  const SignalAt signal = thread.locals().signal(emit.signal);
  const Datum value = emit.value ? evaluator_.evaluate(*emit.value, thread.locals()) : Datum{};
  if (!stopped()) witness_->emits(thread, signal, value);
  if (emit.value && !signal.block.contribute(signal.index, value, world_.now))
    evaluator_.raise(sl::Fault::Kind::conflict, where);
  makePresent(signal.state());
}

void Interpreter::makePresent(Signal& signal) {
  if (std::exchange(signal.presentIn, world_.now) == world_.now || signal.listenedIn != world_.now) return;
  // A thread listens anew at every look, so a look for each of its entries would double them.
  for (Thread* listener : signal.listeners)
    if (!std::exchange(listener->isWoken, true)) runnable_.push_back(listener);
}

// During an instant

/// Gives the new thread's own copy of the locals.
Interpreter::Locals& Interpreter::spawn(const ast::Stmt* origin, const ast::Block& body, const Locals& locals,
                                        Thread* parent) {
  Thread& thread = threads_.emplace_back();
  thread.number = threadsMade_++;
  thread.origin = origin;
  thread.body = &body;
  thread.enter(body, std::make_shared<Locals>(locals));
  thread.locals().call = nullptr;
  thread.parent = parent;
  thread.unfrozenIn = world_.now;
  if (parent != nullptr) ++parent->runningBranches;
  runnable_.push_back(&thread);
  return thread.locals();
}

/// Into a block that was chosen, or the body of a def.
void Interpreter::take(const ast::Block& block, std::shared_ptr<Locals> locals, Thread& thread) {
  if (!stopped()) witness_->enters(block);
  thread.enter(block, std::move(locals));
}

/// Runs a thread as far as it can go for now. It may be called any number of times in an instant.
void Interpreter::run(Thread& thread) {
  if (thread.over || !guardsHold(thread)) return;
  while (!stopped() && advance(thread)) --stepsLeft_;
}

bool Interpreter::guardsHold(Thread& thread) {
  for (const Thread* each = &thread; each != nullptr && each->unfrozenIn != world_.now; each = each->parent) {
    for (const Scope& scope : each->scopes) {
      const auto* when = scope.ownedBy<ast::When>();
      if (when != nullptr && !holdsOrListen(when->cond, *scope.locals, thread)) return false;
    }
  }
  thread.unfrozenIn = world_.now;
  return true;
}

/// Takes one step; false if there is none to take.
bool Interpreter::advance(Thread& thread) {
  if (thread.blockedAt != nullptr) {
    const bool released = match(
        thread.blockedAt->node,
        [&](const ast::Await& await) { return holdsOrListen(await.cond, thread.locals(), thread); },
        [&](const ast::Present& present) {
          if (!holdsOrListen(present.cond, thread.locals(), thread)) return false;
          take(present.body, thread.scopes.back().locals, thread);
          return true;
        },
        [&](const ast::Parallel&) { return thread.runningBranches == 0; },
        [&](const ast::For&) { return thread.runningBranches == 0; }, [](const auto&) { return false; });
    if (released) witness_->passes(*std::exchange(thread.blockedAt, nullptr));
    return released;
  }
  if (thread.scopes.empty()) {
    finish(thread);
    return false;
  }

  Scope& scope = thread.scopes.back();
  if (scope.next < scope.block->size()) return execute((*scope.block)[scope.next++], thread);
  endTurn(thread);
  return true;
}

/// At the end of a block: leaves it, or begins its next turn.
void Interpreter::endTurn(Thread& thread) {
  Scope& scope = thread.scopes.back();
  if (scope.owner == nullptr) return thread.scopes.pop_back();
  if (scope.ownedBy<ast::Call>() != nullptr) return thread.leaveCall();
  Locals& locals = *scope.locals;
  const bool again = match(
      scope.owner->node, [](const ast::Loop&) { return true; },
      [&](const ast::While& loop) { return evaluator_.scalar(loop.test, locals) != 0; },
      [&](const auto&) { return --scope.turnsLeft > 0; });
  if (!again) return thread.scopes.pop_back();
  if (const auto* loop = scope.ownedBy<ast::For>()) ++locals[loop->local].number;
  if (const auto* loop = scope.ownedBy<ast::ForOnValues>())
    locals.declare(loop->local, {locals.read(loop->local).front() + 1});
  scope.next = 0;
}

bool Interpreter::execute(const ast::Stmt& stmt, Thread& thread) {
  const std::shared_ptr<Locals> locals = thread.scopes.back().locals;
  const auto isTrue = [&](const ast::Value& test) { return evaluator_.scalar(test, *locals) != 0; };
  const auto pause = [&](std::int64_t instants) {
    thread.instantsLeft = instants;
    if (instants > 0) thread.blockedAt = &stmt;
  };
  witness_->starts(stmt);
  for (const ast::Assign& each : stmt.preamble) evaluator_.assign(each, *locals);
  match(
      stmt.node, [&](const ast::Emit& node) { emit(node, stmt.where, thread); },
      [&](const ast::Pause& node) { pause(locals->evaluate(node.count)); },
      [&](const ast::PauseOnValue& node) {
        pause(std::max<std::int64_t>(1, static_cast<std::int64_t>(evaluator_.scalar(node.count, *locals))));
      },
      [&](const ast::Declare& node) { declare(node, *locals); },
      [&](const ast::Call& node) { call(stmt, node, thread); },
      [&](const ast::Thread& node) { spawn(&stmt, node.body, *locals, nullptr).copyCells(node.captured); },
      [&](const ast::Nested& node) { thread.enter(node.body, locals); },
      [&](const ast::Parallel& node) {
        for (const ast::Block& branch : node.branches) spawn(&stmt, branch, *locals, &thread);
        thread.blockedAt = &stmt;
      },
      [&](const ast::Watch& node) { thread.enter(node.body, locals, &stmt); },
      [&](const ast::When& node) {
        thread.enter(node.body, locals, &stmt);
        if (!holds(node.cond, *locals)) thread.unfrozenIn = 0;
      },
      [&](const ast::Loop& node) { thread.enter(node.body, locals, &stmt); },
      [&](const ast::Repeat& node) { thread.enter(node.body, locals, &stmt, locals->evaluate(node.count)); },
      [&](const ast::For& node) { count(stmt, node, thread); },
      [&](const ast::ForOnValues& node) { count(stmt, node, thread); },
      [&](const ast::While& node) {
        if (isTrue(node.test)) thread.enter(node.body, locals, &stmt);
      },
      [&](const ast::If& node) {
        const auto arm =
            llvm::find_if(node.arms, [&](const ast::If::Arm& each) { return isTrue(each.test); });
        take(arm != node.arms.end() ? arm->body : node.otherwise, locals, thread);
      },
      [&](const ast::Assign& node) { evaluator_.assign(node, *locals); },
      [&](const ast::Assert& node) { evaluator_.check(node, stmt.where, *locals); },
      [&](const ast::HostCall& node) { evaluator_.call(node, stmt.where, *locals); },
      [&](const ast::Break&) { thread.leaveLoop(); },
      [&](const ast::Return& node) {
        Datum result = node.value ? evaluator_.evaluate(*node.value, *locals) : Datum{};
        if (locals->result) *locals->result = std::move(result);
        thread.leaveCall();
      },
      [&](const auto&) { thread.blockedAt = &stmt; }); // await, halt, present and next if
  witness_->ran(thread, stmt, *locals);
  return guardsHold(thread);
}

void Interpreter::count(const ast::Stmt& stmt, const ast::For& loop, Thread& thread) {
  Locals& locals = thread.locals();
  const std::int64_t to = locals.evaluate(loop.to);
  std::int32_t& variable = locals[loop.local].number;
  variable = locals.evaluate(loop.from);
  if (!loop.parallel)
    return thread.enter(loop.body, thread.scopes.back().locals, &stmt,
                        std::max<std::int64_t>(0, to - variable));
  for (; variable < to; ++variable) spawn(&stmt, loop.body, locals, &thread);
  thread.blockedAt = &stmt;
}

void Interpreter::count(const ast::Stmt& stmt, const ast::ForOnValues& loop, Thread& thread) {
  Locals& locals = thread.locals();
  const Scalar from = evaluator_.scalar(loop.from, locals);
  const Scalar to = evaluator_.scalar(loop.to, locals);
  if (operate(Operation::Less, program_.types[loop.from.type], from, to) == 0) return;
  locals.declare(loop.local, {from});
  thread.enter(loop.body, thread.scopes.back().locals, &stmt, to - from);
}

void Interpreter::call(const ast::Stmt& stmt, const ast::Call& call, Thread& thread) {
  const ast::Def& def = program_.defs[call.def];
  Locals& caller = thread.locals();
  auto callee = std::make_shared<Locals>(def, world_);
  callee->call = &stmt;
  for (std::uint32_t i = 0; i < call.arguments.size(); ++i) {
    const ast::LocalId parameter{i};
    match(
        call.arguments[i], [&](const ast::Ref& ref) { (*callee)[parameter] = caller.lookUp(ref); },
        [&](const ast::Expr& expr) { (*callee)[parameter].number = caller.evaluate(expr); },
        [&](const ast::Value& value) { callee->declare(parameter, evaluator_.evaluate(value, caller)); });
  }
  if (call.result) callee->result = caller.newCell(call.result);
  if (call.returns) {
    // The caller stays only if it has to watch or suspend the call.
    static const ast::Block nothing;
    callee->result = caller.result;
    if (thread.callHasContext())
      thread.enter(nothing, thread.scopes.back().locals, &stmt);
    else
      thread.leaveCall();
  }
  take(def.body, std::move(callee), thread);
}

void Interpreter::finish(Thread& thread) {
  thread.over = true;
  if (thread.parent != nullptr && --thread.parent->runningBranches == 0) runnable_.push_back(thread.parent);
}

// At the end of an instant

void Interpreter::endInstant(Thread& thread) {
  if (thread.over) return;
  thread.fate = thread.parent != nullptr ? thread.parent->fate : Thread::Moves;
  thread.over = thread.fate == Thread::Aborted;
  if (thread.fate != Thread::Moves) return;

  for (std::size_t depth = 0; depth < thread.scopes.size(); ++depth) {
    const Scope& scope = thread.scopes[depth];
    if (const auto* when = scope.ownedBy<ast::When>(); when != nullptr && !holds(when->cond, *scope.locals)) {
      thread.fate = Thread::Frozen;
      return;
    }
    if (const auto* watch = scope.ownedBy<ast::Watch>();
        watch != nullptr && (!watch->cond || holds(*watch->cond, *scope.locals))) {
      std::shared_ptr<Locals> locals = scope.locals;
      witness_->fires(thread, *scope.owner);
      thread.fate = Thread::Aborted;
      thread.blockedAt = nullptr;
      thread.runningBranches = 0;
      thread.scopes.resize(depth);
      return take(watch->handler, std::move(locals), thread);
    }
  }

  const auto choose = [&](const ast::Choice& choice) {
    const auto arm = llvm::find_if(
        choice.arms, [&](const ast::Choice::Arm& each) { return holds(each.cond, thread.locals()); });
    take(arm != choice.arms.end() ? arm->body : choice.otherwise, thread.scopes.back().locals, thread);
    thread.blockedAt = nullptr;
  };
  const auto countDown = [&] {
    if (--thread.instantsLeft == 0) thread.blockedAt = nullptr;
  };
  match(
      thread.blockedAt->node, [&](const ast::Present& present) { choose(present.later); },
      [&](const ast::NextIf& next) { choose(next.later); }, [&](const ast::Pause&) { countDown(); },
      [&](const ast::PauseOnValue&) { countDown(); }, [](const auto&) {});
}

// Instants without inputs

std::uint32_t Interpreter::idle() {
  if (stopped()) return 0;
  evaluator_.allowSteps(UINT64_MAX);
  ++world_.now; // So that no signal is present.
  std::uint32_t least = sl::forever;
  for (auto thread = threads_.begin(); thread != threads_.end() && least != 0; ++thread)
    least = std::min(least, idle(*thread));
  --world_.now;
  return least;
}

/// Leaves in the thread's fate whether it is frozen.
std::uint32_t Interpreter::idle(Thread& thread) {
  thread.fate = thread.parent != nullptr ? thread.parent->fate : Thread::Moves;
  for (const Scope& scope : thread.scopes) {
    if (thread.fate == Thread::Frozen) break;
    const auto* watch = scope.ownedBy<ast::Watch>();
    if (watch != nullptr && (!watch->cond || holds(*watch->cond, *scope.locals))) return 0;
    const auto* when = scope.ownedBy<ast::When>();
    if (when != nullptr && !holds(when->cond, *scope.locals)) thread.fate = Thread::Frozen;
  }
  if (thread.fate == Thread::Frozen) return sl::forever;
  if (thread.blockedAt == nullptr) return 0;
  const auto left = static_cast<std::uint32_t>(thread.instantsLeft);
  const auto unless = [](bool moves) { return moves ? 0 : sl::forever; };
  return match(
      thread.blockedAt->node, [&](const ast::Pause&) { return left; },
      [&](const ast::PauseOnValue&) { return left; },
      [&](const ast::Await& await) { return unless(holds(await.cond, thread.locals())); },
      [&](const ast::Present&) { return unless(true); }, [&](const ast::NextIf&) { return unless(true); },
      [](const auto&) { return sl::forever; }); // halt, and the parent of branches
}

void Interpreter::skip(std::uint32_t instants) {
  instants = std::min(instants, idle());
  if (instants == 0) return;
  world_.now += instants;
  for (Thread& thread : threads_) {
    if (thread.fate == Thread::Frozen) continue;
    const auto& node = thread.blockedAt->node;
    if (!std::holds_alternative<ast::Pause>(node) && !std::holds_alternative<ast::PauseOnValue>(node))
      continue;
    thread.instantsLeft -= instants;
    if (thread.instantsLeft == 0) thread.blockedAt = nullptr;
  }
}

} // namespace slc
