#include "tools/interpreter/interpreter.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {

/// A block that a thread is in.
struct Interpreter::Scope {
  const ast::Block* block;
  std::shared_ptr<Locals> locals;
  /// The `watch`, `when` or loop whose body it is; null where nothing waits for the block or watches it.
  const ast::Stmt* owner = nullptr;
  std::size_t next = 0;
  std::int64_t turnsLeft = 0;

  template <class Kind>
  const Kind* ownedBy() const {
    return owner != nullptr ? std::get_if<Kind>(&owner->node) : nullptr;
  }
  bool hasNothingLeft() const { return owner == nullptr && next == block->size(); }
};

struct Interpreter::Thread {
  std::vector<Scope> scopes;
  /// The statement at which it is blocked, if it is.
  const ast::Stmt* blockedAt = nullptr;
  std::int32_t instantsLeft = 0;
  /// Set only for a branch.
  Thread* parent = nullptr;
  std::size_t runningBranches = 0;
  /// Each `when` around it has held in this instant.
  std::uint64_t unfrozenIn = 0;

  /// What the end of the instant made of it, which is what it makes of its branches too.
  enum Fate : std::uint8_t { Moves, Frozen, Aborted } fate = Moves;
  bool over = false;

  Locals& locals() const { return *scopes.back().locals; }

  /// Finished blocks are dropped first, so that tail calls take no room.
  void enter(const ast::Block& block, std::shared_ptr<Locals> names, const ast::Stmt* owner = nullptr,
             std::int64_t turns = 1) {
    while (!scopes.empty() && scopes.back().hasNothingLeft()) scopes.pop_back();
    if (turns > 0) scopes.push_back({&block, std::move(names), owner, 0, turns});
  }
};

Interpreter::Interpreter(const ast::Program& program) : program_(program) {
  for (const ast::Global& global : program.globals)
    globals_.add({std::make_shared<std::vector<Signal>>(global.size)});
  const ast::Def& main = program.defs[program.main];
  spawn(main.body, Locals(main.locals.size()), nullptr);
}

Interpreter::~Interpreter() = default;

bool Interpreter::hadInput(std::uint32_t number) const {
  for (const ast::GlobalId id : program_.globals.ids()) {
    if (program_.globals[id].direction != ast::Direction::Input) continue;
    const std::vector<Signal>& signals = *globals_[id].block;
    if (number < signals.size()) return signals[number].presentIn == now_;
    number -= signals.size();
  }
  return false;
}

std::size_t Interpreter::threadCount() const { return threads_.size(); }

bool Interpreter::step(const std::uint32_t* inputs, std::uint32_t* outputs, std::uint64_t patience) {
  const auto forEachSignal = [&](ast::Direction direction, auto visit) {
    std::uint32_t bit = 0;
    for (const ast::GlobalId id : program_.globals.ids())
      if (program_.globals[id].direction == direction)
        for (Signal& each : *globals_[id].block) visit(each, bit / 32, 1U << bit % 32), ++bit;
  };
  const auto emitGiven = [&](ast::Direction direction, const std::uint32_t* words) {
    forEachSignal(direction, [&](Signal& each, std::uint32_t word, std::uint32_t mask) {
      if ((words[word] & mask) != 0) emit(each);
    });
  };

  ++now_;
  stepsLeft_ = patience;
  runnable_.clear();
  emitGiven(ast::Direction::Input, inputs);
  emitGiven(ast::Direction::Output, outputs);
  for (Thread& thread : llvm::reverse(threads_)) runnable_.push_back(&thread);
  while (!runnable_.empty()) {
    Thread* thread = runnable_.back();
    runnable_.pop_back();
    run(*thread);
    if (stepsLeft_ == 0) return false;
  }
  forEachSignal(ast::Direction::Output, [&](const Signal& each, std::uint32_t word, std::uint32_t mask) {
    if (each.presentIn == now_) outputs[word] |= mask;
  });
  for (Thread& thread : threads_) endInstant(thread);
  threads_.remove_if([](const Thread& thread) { return thread.over; });
  return true;
}

// Names and signals

std::int32_t Interpreter::evaluate(const ast::Expr& expr, const Locals& locals) const {
  return ast::evaluate(expr, [&](ast::LocalId id) { return locals[id].number; });
}

Interpreter::Value Interpreter::lookUp(const ast::Ref& ref, const Locals& locals) const {
  Value value = ref.local ? locals[ref.local] : globals_[ref.global];
  if (ref.subscript) value.number += evaluate(*ref.subscript, locals);
  return value;
}

Interpreter::Signal& Interpreter::signal(const ast::Ref& ref, const Locals& locals) const {
  const Value value = lookUp(ref, locals);
  return value.block->at(value.number);
}

bool Interpreter::holds(const ast::Cond& cond, const Locals& locals) const {
  if (cond.kind == ast::Cond::Signal) return signal(cond.signal, locals).presentIn == now_;
  const auto count = static_cast<std::size_t>(
      llvm::count_if(cond.operands, [&](const ast::Cond& operand) { return holds(operand, locals); }));
  switch (cond.kind) {
  case ast::Cond::Not: return count == 0;
  case ast::Cond::And: return count == cond.operands.size();
  case ast::Cond::Or: return count > 0;
  default: return count % 2 == 1;
  }
}

bool Interpreter::holdsOrListen(const ast::Cond& cond, const Locals& locals, Thread& thread) {
  if (holds(cond, locals)) return true;
  ast::forEachSignal(cond, [&](const ast::Ref& ref) {
    Signal& each = signal(ref, locals);
    if (std::exchange(each.listenedIn, now_) != now_) each.listeners.clear();
    each.listeners.push_back(&thread);
  });
  return false;
}

void Interpreter::emit(Signal& signal) {
  if (std::exchange(signal.presentIn, now_) != now_ && signal.listenedIn == now_)
    llvm::append_range(runnable_, signal.listeners);
}

// During an instant

void Interpreter::spawn(const ast::Block& body, const Locals& locals, Thread* parent) {
  Thread& thread = threads_.emplace_back();
  thread.enter(body, std::make_shared<Locals>(locals));
  thread.parent = parent;
  thread.unfrozenIn = now_;
  if (parent != nullptr) ++parent->runningBranches;
  runnable_.push_back(&thread);
}

/// Runs a thread as far as it can go for now. It may be called any number of times in an instant.
void Interpreter::run(Thread& thread) {
  if (thread.over || !guardsHold(thread)) return;
  while (stepsLeft_ > 0 && advance(thread)) --stepsLeft_;
}

bool Interpreter::guardsHold(Thread& thread) {
  for (const Thread* each = &thread; each != nullptr && each->unfrozenIn != now_; each = each->parent) {
    for (const Scope& scope : each->scopes) {
      const auto* when = scope.ownedBy<ast::When>();
      if (when != nullptr && !holdsOrListen(when->cond, *scope.locals, thread)) return false;
    }
  }
  thread.unfrozenIn = now_;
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
          thread.enter(present.body, thread.scopes.back().locals);
          return true;
        },
        [&](const ast::Parallel&) { return thread.runningBranches == 0; },
        [&](const ast::For&) { return thread.runningBranches == 0; }, [](const auto&) { return false; });
    if (released) thread.blockedAt = nullptr;
    return released;
  }
  if (thread.scopes.empty()) {
    finish(thread);
    return false;
  }

  Scope& scope = thread.scopes.back();
  if (scope.next < scope.block->size()) return execute((*scope.block)[scope.next++], thread);
  if (scope.ownedBy<ast::Loop>() == nullptr && --scope.turnsLeft == 0) {
    thread.scopes.pop_back();
    return true;
  }
  if (const auto* loop = scope.ownedBy<ast::For>()) ++(*scope.locals)[loop->local].number;
  scope.next = 0;
  return true;
}

bool Interpreter::execute(const ast::Stmt& stmt, Thread& thread) {
  const std::shared_ptr<Locals> locals = thread.scopes.back().locals;
  match(
      stmt.node, [&](const ast::Emit& node) { emit(signal(node.signal, *locals)); },
      [&](const ast::Pause& node) {
        thread.instantsLeft = evaluate(node.count, *locals);
        if (thread.instantsLeft > 0) thread.blockedAt = &stmt;
      },
      [&](const ast::Declare& node) {
        for (const ast::Ref& each : node.signals)
          (*locals)[each.local] = {
              std::make_shared<std::vector<Signal>>(each.subscript ? evaluate(*each.subscript, *locals) : 1)};
      },
      [&](const ast::Call& node) { call(node, thread); },
      [&](const ast::Thread& node) { spawn(node.body, *locals, nullptr); },
      [&](const ast::Nested& node) { thread.enter(node.body, locals); },
      [&](const ast::Parallel& node) {
        for (const ast::Block& branch : node.branches) spawn(branch, *locals, &thread);
        thread.blockedAt = &stmt;
      },
      [&](const ast::Watch& node) { thread.enter(node.body, locals, &stmt); },
      [&](const ast::Loop& node) { thread.enter(node.body, locals, &stmt); },
      [&](const ast::Repeat& node) { thread.enter(node.body, locals, &stmt, evaluate(node.count, *locals)); },
      [&](const ast::When& node) {
        thread.enter(node.body, locals, &stmt);
        if (!holds(node.cond, *locals)) thread.unfrozenIn = 0;
      },
      [&](const ast::For& node) {
        const std::int32_t to = evaluate(node.to, *locals);
        std::int32_t& variable = (*locals)[node.local].number;
        variable = evaluate(node.from, *locals);
        if (!node.parallel) return thread.enter(node.body, locals, &stmt, std::int64_t{to} - variable);
        for (; variable < to; ++variable) spawn(node.body, *locals, &thread);
        thread.blockedAt = &stmt;
      },
      [&](const auto&) { thread.blockedAt = &stmt; }); // await, halt, present and next if
  return guardsHold(thread);
}

void Interpreter::call(const ast::Call& call, Thread& thread) {
  const ast::Def& def = program_.defs[call.def];
  auto locals = std::make_shared<Locals>(def.locals.size());
  for (std::uint32_t i = 0; i < call.arguments.size(); ++i) {
    (*locals)[ast::LocalId{i}] = match(
        call.arguments[i], [&](const ast::Ref& ref) { return lookUp(ref, thread.locals()); },
        [](const ast::Value&) { return Value{}; },
        [&](const ast::Expr& expr) {
          return Value{nullptr, evaluate(expr, thread.locals())};
        });
  }
  thread.enter(def.body, std::move(locals));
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
    const Scope scope = thread.scopes[depth];
    if (const auto* when = scope.ownedBy<ast::When>(); when != nullptr && !holds(when->cond, *scope.locals)) {
      thread.fate = Thread::Frozen;
      return;
    }
    if (const auto* watch = scope.ownedBy<ast::Watch>();
        watch != nullptr && (!watch->cond || holds(*watch->cond, *scope.locals))) {
      thread.fate = Thread::Aborted;
      thread.blockedAt = nullptr;
      thread.runningBranches = 0;
      thread.scopes.resize(depth);
      return thread.enter(watch->handler, scope.locals);
    }
  }

  const auto choose = [&](const ast::Choice& choice) {
    const auto arm = llvm::find_if(
        choice.arms, [&](const ast::Choice::Arm& each) { return holds(each.cond, thread.locals()); });
    thread.enter(arm != choice.arms.end() ? arm->body : choice.otherwise, thread.scopes.back().locals);
    thread.blockedAt = nullptr;
  };
  match(
      thread.blockedAt->node, [&](const ast::Present& present) { choose(present.later); },
      [&](const ast::NextIf& next) { choose(next.later); },
      [&](const ast::Pause&) {
        if (--thread.instantsLeft == 0) thread.blockedAt = nullptr;
      },
      [](const auto&) {});
}

} // namespace slc
