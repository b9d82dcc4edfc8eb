#include "analysis/finite/core_machine.hpp"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <deque>

namespace slc {
namespace {

using namespace cps;

/// An integer, or a signal as its block and its place in it. The globals are block 0.
struct Value {
  std::int32_t block = 0;
  std::int32_t number = 0;
  friend bool operator<(Value a, Value b) {
    return std::tie(a.block, a.number) < std::tie(b.block, b.number);
  }
  friend bool operator==(Value a, Value b) { return a.block == b.block && a.number == b.number; }
};

struct Thread {
  EquationId at;
  std::int32_t timeLeft = 0; ///< In a sleep; 0 before it.
  std::int32_t join = 0;     ///< The block of the join that waits for it, if it is a branch.
  llvm::SmallVector<Value, 3> values;
  bool moved = false;

  auto key() const { return std::tie(at, timeLeft, join, values); }
};

class Instant {
public:
  Instant(const Program& program, const Liveness& liveness)
      : program_(program), operands_(program.operands), liveness_(liveness),
        values_(program.variables.size()) {
    result_.present.resize(program.interface.total);
  }

  std::optional<CoreMachine::Reaction> run(const CoreMachine::State& state, const llvm::BitVector& given,
                                           std::uint64_t mostSteps) {
    result_.present |= given;
    decode(state);
    for (mostSteps_ = mostSteps; !runnable_.empty();) {
      const std::size_t next = runnable_.back();
      runnable_.pop_back();
      advance(next);
      if (result_.steps > mostSteps) return std::nullopt;
    }
    std::vector<Thread> survivors;
    for (Thread& thread : threads_) {
      if (thread.at != Program::stop) endInstant(thread);
      result_.moved += thread.moved;
      if (thread.at != Program::stop) survivors.push_back(std::move(thread));
    }
    encode(survivors);
    return std::move(result_);
  }

private:
  using Key = std::pair<std::int32_t, std::int32_t>;

  void decode(const CoreMachine::State& state) {
    for (auto word = state.begin(); word != state.end();) {
      Thread thread{EquationId{static_cast<std::uint32_t>(word[0])}, word[1], word[2], {}};
      for (word += 3; thread.values.size() < liveness_[thread.at].size(); word += 2) {
        thread.values.push_back({word[0], word[1]});
        blocks_ = std::max(blocks_, word[0]);
      }
      blocks_ = std::max(blocks_, thread.join);
      start(std::move(thread));
    }
  }

  void encode(std::vector<Thread>& threads) {
    // Renaming changes the order, which may allow a better naming; twice round is nearly always enough.
    for (int round = 0; round < 2; ++round) {
      llvm::sort(threads, [](const Thread& a, const Thread& b) { return a.key() < b.key(); });
      std::vector<std::int32_t> renamed(blocks_ + 1);
      std::int32_t count = 0;
      const auto rename = [&](std::int32_t& block) {
        if (block == 0) return;
        if (renamed[block] == 0) renamed[block] = ++count;
        block = renamed[block];
      };
      for (Thread& thread : threads) {
        rename(thread.join);
        for (Value& value : thread.values) rename(value.block);
      }
    }
    for (std::size_t i = 0; i < threads.size(); ++i) {
      if (i > 0 && threads[i].key() == threads[i - 1].key()) continue;
      result_.next.insert(result_.next.end(), {static_cast<std::int32_t>(threads[i].at.index),
                                               threads[i].timeLeft, threads[i].join});
      for (const Value value : threads[i].values)
        result_.next.insert(result_.next.end(), {value.block, value.number});
    }
  }

  void start(Thread thread) {
    if (thread.join != 0) ++unarrived_[thread.join];
    runnable_.push_back(threads_.size());
    threads_.push_back(std::move(thread));
  }

  void load(const Thread& thread) {
    for (const auto& each : llvm::enumerate(liveness_[thread.at]))
      values_[each.value().variable] = thread.values[each.index()];
  }
  void save(Thread& thread, EquationId at) const {
    thread.at = at;
    thread.values.clear();
    for (const Parameter parameter : liveness_[at]) thread.values.push_back(values_[parameter.variable]);
  }

  std::int32_t integer(ExprId id) const {
    return operands_.evaluate(id, [&](VariableId variable) { return values_[variable].number; });
  }
  Value signal(const SignalRef& ref) const {
    Value value = ref.variable
                      ? values_[ref.variable]
                      : Value{0, static_cast<std::int32_t>(program_.interface.globals[ref.global].first)};
    if (ref.index) value.number += integer(ref.index);
    return value;
  }
  bool isPresent(Value value) const {
    return value.block == 0 ? result_.present[value.number] : locals_.count({value.block, value.number}) != 0;
  }
  bool holds(CondId cond) const {
    return operands_.holds(cond, [&](const SignalRef& ref) { return isPresent(signal(ref)); });
  }

  void wake(Value value) {
    if (const auto waiting = waiting_.find({value.block, value.number}); waiting != waiting_.end()) {
      llvm::append_range(runnable_, waiting->second);
      waiting_.erase(waiting);
    }
  }

  bool holdsOrWait(CondId cond, std::size_t thread) {
    if (holds(cond)) return true;
    operands_.forEachSignal(cond, [&](const SignalRef& ref) {
      if (const Value value = signal(ref); !isPresent(value))
        waiting_[{value.block, value.number}].push_back(thread);
    });
    return false;
  }

  bool guardsHold(ContextId context, std::size_t thread) {
    for (; program_.isGuarded(context); context = program_.contexts[context].outer)
      if (program_.contexts[context].isGuard() && !holdsOrWait(program_.contexts[context].cond, thread))
        return false;
    return true;
  }

  /// The equation that the thread goes on with; none if it is blocked.
  EquationId step(const Term& term, std::size_t index) {
    Thread& thread = threads_[index];
    const auto when = [](bool goes, EquationId next) { return goes ? next : EquationId{}; };
    return match(
        term,
        [&](const Jump& t) {
          llvm::SmallVector<Value, 4> bound;
          for (const Binding& each : t.bindings)
            bound.push_back(match(
                each.value, [&](const SignalRef& ref) { return signal(ref); },
                [&](ExprId id) {
                  return Value{0, integer(id)};
                },
                [](ValueId) -> Value { llvm_unreachable("a program with values is not searched"); }));
          for (std::size_t i = 0; i < bound.size(); ++i) values_[t.bindings[i].variable] = bound[i];
          return t.next;
        },
        [&](const Emit& t) {
          const Value value = signal(t.signal);
          if (value.block == 0)
            result_.present.set(value.number);
          else
            locals_.insert({value.block, value.number});
          wake(value);
          return t.next;
        },
        [&](const Fresh& t) {
          values_[t.variable] = {++blocks_, 0};
          return t.next;
        },
        [&](const Spawn& t) {
          Thread child{{}, 0, t.join ? values_[t.join].block : 0, {}, true};
          save(child, t.child);
          start(std::move(child));
          return t.next;
        },
        [&](const Arrive& t) {
          if (--unarrived_[thread.join] == 0) wake(values_[t.join]);
          return Program::stop;
        },
        [&](const Test& t) { return integer(t.left) < integer(t.right) ? t.yes : t.no; },
        [&](const Iterate& t) {
          values_[t.counter].number += program_.variables[t.counter].kind == Variable::Index ? 1 : -1;
          return values_[t.counter].number != integer(t.bound) ? t.body : t.exit;
        },
        [&](const Present& t) { return when(holdsOrWait(t.cond, index), t.then); },
        [&](const Await& t) {
          return when(guardsHold(t.context, index) && holdsOrWait(t.cond, index), t.next);
        },
        [&](const Sleep& t) {
          if (thread.timeLeft == 0) thread.timeLeft = integer(t.count);
          return EquationId{};
        },
        [&](const Join& t) {
          const bool done = unarrived_.lookup(values_[t.join].block) == 0;
          if (!done) waiting_[{values_[t.join].block, 0}].push_back(index);
          return when(done && guardsHold(t.context, index), t.next);
        },
        [](const auto&) { return EquationId{}; });
  }

  void advance(std::size_t index) {
    EquationId at = threads_[index].at;
    load(threads_[index]);
    for (EquationId next; ++result_.steps <= mostSteps_ && (next = step(program_[at].term, index)); at = next)
      threads_[index].moved = true;
    save(threads_[index], at);
  }

  void endInstant(Thread& thread) {
    load(thread);
    const Term& term = program_[thread.at].term;
    const auto resume = [&](EquationId next) {
      thread.timeLeft = 0;
      thread.moved = true;
      save(thread, next);
    };
    for (const ContextId id : program_.stack(contextOf(term))) {
      const Context& entry = program_.contexts[id];
      if (holds(entry.cond) != entry.isGuard()) {
        if (!entry.isGuard()) resume(entry.handler);
        return;
      }
      thread.moved |= operands_.holdsInSilence(entry.cond);
    }
    if (const auto* sleep = std::get_if<Sleep>(&term); sleep != nullptr && --thread.timeLeft == 0)
      resume(sleep->next);
    if (const auto* present = std::get_if<Present>(&term)) {
      EquationId later = present->later;
      while (const auto* ite = program_[later].as<Ite>()) later = holds(ite->cond) ? ite->yes : ite->no;
      resume(later);
    }
  }

  const Program& program_;
  const Operands& operands_;
  const Liveness& liveness_;
  CoreMachine::Reaction result_;
  std::uint64_t mostSteps_ = 0;
  std::deque<Thread> threads_;
  std::vector<std::size_t> runnable_;
  std::int32_t blocks_ = 0;
  llvm::DenseSet<Key> locals_;
  llvm::DenseMap<Key, llvm::SmallVector<std::size_t, 1>> waiting_;
  llvm::DenseMap<std::int32_t, std::int32_t> unarrived_;
  Store<VariableId, Value> values_;
};

} // namespace

CoreMachine::State CoreMachine::start() const {
  return {static_cast<std::int32_t>(program_.entry.index), 0, 0};
}

std::optional<CoreMachine::Reaction> CoreMachine::react(const State& state, const llvm::BitVector& given,
                                                        std::uint64_t mostSteps) const {
  return Instant(program_, liveness_).run(state, given, mostSteps);
}

} // namespace slc
