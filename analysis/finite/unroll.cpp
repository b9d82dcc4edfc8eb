// # From equations to wires
//
// A *node* is an equation with known arguments in a known thread. Its wire says that some thread gets there
// in this instant. Where a thread is still blocked at the end of the instant, a latch takes it to the node at
// which it resumes. Nodes are explored from the entry, so only those that can occur exist.
//
// A count that only one thread at a time can hold is a register, and the node knows only what is to become
// of it. A turn of `repeat` that begins and ends in one instant ends the loop, as all further turns would see
// the same signals and do the same.
//
// To unroll a number of instants instead, each node belongs to one instant, counts are plain numbers, and a
// latch is a plain wire.
#include "analysis/finite/unroll.hpp"

#include "analysis/finite/join_wires.hpp"
#include "analysis/finite/registers.hpp"

#include <llvm/Support/Allocator.h>

#include <deque>

namespace slc {
namespace {

using namespace cps;
using Gate = Netlist::Gate;
using Label = Netlist::Label;
using ThreadId = Id<struct ThreadTag>;

struct Value {
  enum Kind : std::uint8_t {
    Number,
    Signal,
    /// A register's value: `number`, to be loaded; what it holds; or one less than it holds.
    Loaded,
    Held,
    Counted,
  };
  Kind kind = Number;
  std::int32_t number = 0; ///< For a signal, its place in the block.
  BlockId block{0};

  std::uint64_t packed() const {
    return std::uint64_t{kind} << 61 | std::uint64_t{block.index} << 32 | static_cast<std::uint32_t>(number);
  }
  static Value unpacked(std::uint64_t bits) {
    return {static_cast<Kind>(bits >> 61), static_cast<std::int32_t>(bits),
            BlockId{static_cast<std::uint32_t>(bits << 3 >> 35)}};
  }
};

struct Thread {
  PlaceId place = Netlist::origin;
  std::uint64_t job = 0;
  /// It stands for any number of threads, so it can have no registers.
  bool many = false;
  bool isBranch = false;
};

class Unroller {
public:
  /// With no proof, `instants` are unrolled.
  Unroller(const Program& program, const Liveness& liveness, const Finiteness* proof,
           std::optional<std::uint32_t> instants, const UnrollOptions& options)
      : program_(program), operands_(program.operands), liveness_(liveness), proof_(proof),
        instants_(instants), net_(options.mostWires), blocks_(program, net_, instants), joins_(net_, blocks_),
        registers_(net_, options.integerCounters), values_(program.variables.size()) {}

  Netlist run() {
    thread_ = threads_.add({Netlist::origin, 0, timed()});
    goTo(timed() ? net_.add(Gate::All, threadLabel()) : latchFor(program_.entry, {}, Gate::StartLatch),
         program_.entry);
    while (!pending_.empty()) {
      const std::uint32_t next = pending_.front();
      pending_.pop_front();
      expand(next);
    }
    joins_.finish();
    registers_.finish();
    return std::move(net_);
  }

private:
  enum Stage : std::uint8_t { Running, Asleep, Latched };
  /// The words of a node's key; the values of its parameters follow.
  enum Word : std::uint8_t { EquationAndStage, ThreadAndInstant, TimeLeft, FirstValue };
  struct Node {
    llvm::ArrayRef<std::uint64_t> key;
    WireId wire;
    std::uint64_t job;
    bool expanded = false;
  };
  struct Visit {
    WireId wire;
    bool first;
  };

  bool timed() const { return proof_ == nullptr; }
  bool isConcrete(VariableId counter) const {
    return threads_[thread_].many || proof_->unrolled[counter.index];
  }

  Label threadLabel() const { return {threads_[thread_].job, threads_[thread_].place, "", where_}; }
  JoinWires::Branch asBranch() const { return {thread_.index, threadLabel()}; }
  Netlist::Counter& registerFor(VariableId counter) {
    return registers_.of(thread_.index, threadLabel(), counter);
  }

  WireId gate(Gate kind, llvm::ArrayRef<WireId> sources = {}) {
    return net_.add(kind, {llvm::hash_combine(label_.job, ++gatesInNode_), label_.place, "", where_},
                    sources);
  }
  WireId both(WireId a, WireId b) { return gate(Gate::And, {a, b}); }
  WireId unless(WireId a, WireId b) { return both(a, gate(Gate::Not, b)); }

  // Signals

  BlockId makeBlock(EquationId site, const Fresh& fresh) {
    const Variable& variable = program_.variables[fresh.variable];
    const bool isJoin = variable.kind == Variable::Join;
    const SignalBlocks::Block shape{
        isJoin ? Gate::All : Gate::Any,
        fresh.size ? static_cast<std::uint32_t>(integer(fresh.size)) : 1,
        fresh.variable.index,
        {llvm::hash_combine(site.index, threads_[thread_].job), label_.place, variable.name, variable.where},
        instant_};
    const BlockId old = timed() ? BlockId{} : blocks_.old(site, thread_.index, shape);
    return timed() || isJoin || proof_->repeats[site.index] ? blocks_.young(shape, label_.job, old) : old;
  }

  std::int32_t integer(ExprId id) const {
    return operands_.evaluate(id, [&](VariableId variable) { return values_[variable].number; });
  }

  Value signal(const SignalRef& ref) const {
    Value value =
        ref.variable ? values_[ref.variable] : Value{Value::Signal, 0, blocks_.global(ref.global, instant_)};
    if (ref.index) value.number += integer(ref.index);
    return value;
  }
  WireId wireOf(Value value) const { return blocks_.wire(value.block, value.number); }

  WireId condition(CondId id) {
    const Cond& cond = operands_[id];
    if (cond.kind == Cond::Signal) return wireOf(signal(cond.signal));
    if (cond.operands.empty()) return gate(cond.kind == Cond::True ? Gate::All : Gate::Any);
    WireId result = condition(cond.operands[0]);
    if (cond.kind == Cond::Not) return gate(Gate::Not, result);
    if (cond.kind == Cond::Or) result = gate(Gate::Any, result);
    for (const CondId operand : llvm::drop_begin(cond.operands)) {
      const WireId wire = condition(operand);
      if (cond.kind == Cond::Or)
        net_.drive(result, wire);
      else
        result = gate(cond.kind == Cond::And ? Gate::And : Gate::Xor, {result, wire});
    }
    return result;
  }

  // Nodes

  /// The place of the current thread at an equation: its own, and the values of its unrolled counters.
  PlaceId placeAt(EquationId id) {
    PlaceId place = threads_[thread_].place;
    for (const Parameter parameter : liveness_[id]) {
      const Value value = values_[parameter.variable];
      if (program_.variables[parameter.variable].isCounter() && value.kind == Value::Number &&
          !net_.hasAxis(place, parameter.variable.index))
        place = net_.within(place, parameter.variable.index, value.number);
    }
    return place;
  }

  /// Finds or makes the node for the current thread and values. A new one is expanded later, unless it is a
  /// latch.
  Visit visit(EquationId id, Stage stage = Running, Value timeLeft = {}, Gate kind = Gate::Meet) {
    llvm::SmallVector<std::uint64_t, 12> key{std::uint64_t{id.index} << 2 | stage,
                                             std::uint64_t{thread_.index} << 32 | instant_,
                                             timeLeft.packed()};
    for (const Parameter parameter : liveness_[id]) key.push_back(values_[parameter.variable].packed());
    if (const auto known = nodeIds_.find(key); known != nodeIds_.end())
      return {nodes_[known->second].wire, false};

    // What tells the node from others in its place is in the job; what only follows from the place is not.
    std::uint64_t job = llvm::hash_combine(key[EquationAndStage], threads_[thread_].job, timeLeft.kind);
    for (const Parameter parameter : liveness_[id]) {
      const Value value = values_[parameter.variable];
      job = llvm::hash_combine(
          job, value.kind,
          value.kind == Value::Signal && blocks_[value.block].young ? blocks_[value.block].label.job : 0);
    }
    constexpr std::size_t keyBytesForAWire = 64;
    net_.expect(static_cast<std::int64_t>(keys_.getBytesAllocated() / keyBytesForAWire) - net_.wires.size(),
                where_);
    const bool isLatch = kind == Gate::Latch || kind == Gate::StartLatch;
    const WireId wire = net_.add(
        kind, {job, placeOf(id, stage, timeLeft), isLatch ? program_[id].def : "", program_[id].where});
    nodes_.push_back({llvm::makeArrayRef(key).copy(keys_), wire, job});
    nodeIds_[nodes_.back().key] = static_cast<std::uint32_t>(nodes_.size() - 1);
    if (stage != Latched) pending_.push_back(static_cast<std::uint32_t>(nodes_.size() - 1));
    return {wire, true};
  }

  /// Overlapping sleeps are a bit for each instant that is left, which is one more axis.
  PlaceId placeOf(EquationId id, Stage stage, Value timeLeft) {
    const PlaceId place = placeAt(id);
    const std::uint32_t axis = program_.variables.size() + program_.interface.globals.size() + id.index;
    return stage == Asleep && threads_[thread_].many ? net_.within(place, axis, timeLeft.number) : place;
  }

  void goTo(WireId go, EquationId id) {
    if (id != Program::stop) net_.drive(visit(id).wire, go);
  }

  void expand(std::uint32_t index) {
    const Node node = nodes_[index];
    const EquationId id{static_cast<std::uint32_t>(node.key[EquationAndStage] >> 2)};
    const auto stage = static_cast<Stage>(node.key[EquationAndStage] & 3);
    thread_ = ThreadId{static_cast<std::uint32_t>(node.key[ThreadAndInstant] >> 32)};
    instant_ = static_cast<std::uint32_t>(node.key[ThreadAndInstant]);
    for (const auto& each : llvm::enumerate(liveness_[id]))
      values_[each.value().variable] = Value::unpacked(node.key[FirstValue + each.index()]);
    if (program_[id].where.known()) where_ = program_[id].where;
    label_ = {node.job, net_.wires[node.wire].place, "", where_};
    gatesInNode_ = 0;
    node_ = index;
    if (stage == Asleep) return expandAsleep(id, node.wire, Value::unpacked(node.key[TimeLeft]));
    const auto withValues = [] { llvm_unreachable("a program with values is not unrolled"); };
    match(
        program_[id].term, [&](const Capture&) { withValues(); }, [&](const Assign&) { withValues(); },
        [&](const If&) { withValues(); }, [&](const HostCall&) { withValues(); },
        [&](const auto& term) { expand(id, node.wire, term); });
  }

  static void expand(EquationId /*id*/, WireId /*go*/, const Stop& /*term*/) {}
  static void expand(EquationId /*id*/, WireId /*go*/, const Ite& /*term*/) {
    llvm_unreachable("an ite is part of its present");
  }

  void expand(EquationId /*id*/, WireId go, const Jump& term) {
    llvm::SmallVector<std::pair<VariableId, Value>, 4> bound;
    for (const Binding& binding : term.bindings) {
      if (!liveness_.isLive(term.next, binding.variable)) continue;
      const auto* ref = std::get_if<SignalRef>(&binding.value);
      Value value =
          ref != nullptr ? signal(*ref) : Value{Value::Number, integer(std::get<ExprId>(binding.value))};
      if (program_.variables[binding.variable].kind == Variable::Count && !isConcrete(binding.variable))
        value.kind = Value::Loaded;
      bound.emplace_back(binding.variable, value);
    }
    for (const auto& [variable, value] : bound) values_[variable] = value;
    goTo(go, term.next);
  }

  void expand(EquationId /*id*/, WireId go, const Emit& term) {
    net_.drive(wireOf(signal(term.signal)), go);
    goTo(go, term.next);
  }

  void expand(EquationId id, WireId go, const Fresh& term) {
    if (liveness_.isLive(term.next, term.variable))
      values_[term.variable] = {Value::Signal, 0, makeBlock(id, term)};
    goTo(go, term.next);
  }

  void expand(EquationId /*id*/, WireId go, const Test& term) {
    goTo(go, integer(term.left) < integer(term.right) ? term.yes : term.no);
  }

  void expand(EquationId /*id*/, WireId go, const Iterate& term) {
    Value& counter = values_[term.counter];
    if (counter.kind == Value::Number) {
      counter.number += program_.variables[term.counter].kind == Variable::Index ? 1 : -1;
      const std::int64_t turnsLeft = std::abs(std::int64_t{integer(term.bound)} - counter.number);
      if (!timed()) net_.expect(2 * turnsLeft, where_);
      return goTo(go, turnsLeft > 0 ? term.body : term.exit);
    }
    if (counter.kind != Value::Held) return goTo(go, term.exit);
    const WireId last = registerFor(term.counter).isZero;
    goTo(both(go, last), term.exit);
    counter.kind = Value::Counted;
    goTo(unless(go, last), term.body);
  }

  // Threads and joins

  void expand(EquationId id, WireId go, const Spawn& term) {
    const ThreadId parent = thread_;
    if (term.join || !threads_[parent].many) {
      const BlockId join = term.join ? values_[term.join].block : BlockId{};
      ThreadId& child =
          threadIds_[{id.index, join ? blocks_[join].lineage.index : parent.index, label_.place.index}];
      const bool first = !child;
      if (first)
        child = threads_.add({label_.place, llvm::hash_combine(threads_[parent].job, id.index),
                              timed() || (!join && proof_->repeats[id.index]), bool(join)});
      thread_ = child;
      if (join) joins_.spawn(join, asBranch(), first);
    } else if (threads_[parent].isBranch) {
      thread_ = ThreadId{0}; // Only where instants are unrolled. The join must not wait for it.
    }
    goTo(go, term.child);
    thread_ = parent;
    goTo(go, term.next);
  }

  void expand(EquationId /*id*/, WireId go, const Arrive& term) {
    const BlockId join = values_[term.join].block;
    joins_.arrive(join, asBranch(), go);
    if (const auto held = heldAtJoin_.find(join.index);
        held != heldAtJoin_.end() && joins_.isPassable(join)) {
      pending_.push_front(held->second);
      heldAtJoin_.erase(held);
    }
  }

  /// What follows a young join is explored only once every branch has a way to arrive at once. That keeps
  /// what the gate knew: a loop round a join with a slow branch is no cycle within an instant.
  void expand(EquationId id, WireId go, const Join& term) {
    const BlockId join = values_[term.join].block;
    const WireId done = blocks_[join].first;
    // The second time it is a young join that has become passable, and in its first instant the guards hold.
    if (std::exchange(nodes_[node_].expanded, true)) return goTo(both(go, done), term.next);
    if (!joins_.isPassable(join)) heldAtJoin_[join.index] = node_;
    await(id, go, done, joins_.isPassable(join) ? term.next : Program::stop, term.context);
  }

  // Blocking

  void await(EquationId id, WireId go, WireId ready, EquationId next, ContextId context) {
    for (ContextId in = context; program_.isGuarded(in); in = program_.contexts[in].outer)
      if (program_.contexts[in].isGuard()) ready = both(ready, condition(program_.contexts[in].cond));
    goTo(both(go, ready), next);
    const auto stay = [&](WireId blocked) { resume(blocked, id); };
    stay(endInstant(unless(go, ready), context, stay));
  }

  void expand(EquationId id, WireId go, const Await& term) {
    await(id, go, condition(term.cond), term.next, term.context);
  }

  void expand(EquationId /*id*/, WireId go, const Present& term) {
    if (term.cond != Operands::never) {
      const WireId holds = condition(term.cond);
      goTo(both(go, holds), term.then);
      go = unless(go, holds);
    }
    go = endInstant(go, term.context, nullptr);
    EquationId later = term.later;
    for (; const auto* ite = program_[later].as<Ite>(); later = ite->no) {
      const WireId holds = condition(ite->cond);
      resume(both(go, holds), ite->yes);
      go = unless(go, holds);
    }
    resume(go, later);
  }

  void expand(EquationId id, WireId go, const Sleep& term) {
    constexpr std::int32_t longestWithoutRegister = 2;
    const std::int32_t count = integer(term.count);
    const bool many = threads_[thread_].many;
    if (many && !timed()) net_.expect(count, where_);
    if (many) net_.longestDelay = std::max(net_.longestDelay, static_cast<std::uint32_t>(count));
    sleep(endInstant(go, term.context, nullptr), id,
          {many || count <= longestWithoutRegister ? Value::Number : Value::Loaded, count});
  }

  /// At the end of an instant of a sleep, with `left` instants to go, this one included.
  void sleep(WireId go, EquationId id, Value left) {
    if (left.kind == Value::Number && --left.number == 0) return resume(go, program_[id].as<Sleep>()->next);
    resume(go, id, left);
  }

  void expandAsleep(EquationId id, WireId go, Value left) {
    const auto& term = *program_[id].as<Sleep>();
    if (left.kind == Value::Held) {
      const WireId over = registerFor({}).isZero;
      goTo(both(go, over), term.next);
      go = unless(go, over);
    }
    go = endInstant(go, term.context, [&](WireId frozen) { resume(frozen, id, left); });
    sleep(go, id, left.kind == Value::Held ? Value{Value::Counted} : left);
  }

  /// Reads a stack at the end of the instant, and returns the wire for a thread that it leaves alone.
  /// Without `freeze`, the guards are known to hold.
  WireId endInstant(WireId blocked, ContextId context, llvm::function_ref<void(WireId)> freeze) {
    for (const ContextId id : program_.stack(context)) {
      const Context& entry = program_.contexts[id];
      if (entry.isGuard() && !freeze) continue;
      const WireId holds = condition(entry.cond);
      if (entry.isGuard()) {
        freeze(unless(blocked, holds));
        blocked = both(blocked, holds);
      } else {
        resume(both(blocked, holds), entry.handler);
        blocked = unless(blocked, holds);
      }
    }
    return blocked;
  }

  /// Takes the current thread into the next instant: to an equation, or with `timeLeft` into its sleep.
  void resume(WireId go, EquationId id, std::optional<Value> timeLeft = std::nullopt) {
    if (id == Program::stop || instant_ + 1 == instants_) return;
    llvm::SmallVector<Value, 8> before;
    for (const Parameter parameter : liveness_[id]) {
      Value& value = values_[parameter.variable];
      before.push_back(value);
      if (value.kind == Value::Signal)
        value = {Value::Signal, value.number, blocks_.aged(value.block)};
      else
        value = store(go, parameter.variable, value);
    }
    if (timeLeft) timeLeft = store(go, {}, *timeLeft);
    instant_ += timed();
    net_.drive(latchFor(id, timeLeft, timed() ? Gate::Any : Gate::Latch), go);
    instant_ -= timed();
    for (const auto& each : llvm::enumerate(liveness_[id]))
      values_[each.value().variable] = before[each.index()];
  }

  WireId latchFor(EquationId id, std::optional<Value> timeLeft, Gate kind) {
    const Visit latch = visit(id, timeLeft ? Asleep : Latched, timeLeft.value_or(Value{}), kind);
    if (latch.first && !timeLeft && kind != Gate::StartLatch) goTo(latch.wire, id);
    if (latch.first && threads_[thread_].isBranch) joins_.addLatch(asBranch(), instant_, latch.wire);
    return latch.wire;
  }

  /// Brings a register up to date for a thread that crosses a latch. It holds one less than what is left.
  Value store(WireId go, VariableId counter, Value value) {
    if (value.kind == Value::Number) return value;
    Netlist::Counter& target = registerFor(counter);
    if (value.kind == Value::Loaded) target.loads.emplace_back(value.number - 1, go);
    if (value.kind != Value::Loaded) net_.drive(target.keep, go);
    if (value.kind == Value::Held) net_.drive(target.hold, go);
    return {Value::Held};
  }

  const Program& program_;
  const Operands& operands_;
  const Liveness& liveness_;
  const Finiteness* proof_;
  const std::optional<std::uint32_t> instants_;
  Netlist net_;
  SignalBlocks blocks_;
  JoinWires joins_;
  Registers registers_;

  llvm::BumpPtrAllocator keys_;
  std::vector<Node> nodes_;
  llvm::DenseMap<llvm::ArrayRef<std::uint64_t>, std::uint32_t> nodeIds_;
  std::deque<std::uint32_t> pending_;
  /// For each young join that is not yet passable, the node that waits at it.
  llvm::DenseMap<unsigned, std::uint32_t> heldAtJoin_;
  Store<ThreadId, Thread> threads_;
  llvm::DenseMap<std::tuple<unsigned, unsigned, unsigned>, ThreadId> threadIds_;

  // The node being expanded.
  std::uint32_t node_ = 0;
  ThreadId thread_;
  std::uint32_t instant_ = 0;
  Store<VariableId, Value> values_;
  Label label_{};
  std::uint32_t gatesInNode_ = 0;
  Location where_;
};

std::variant<Netlist, TooLarge> tryToUnroll(const Program& program, const Liveness& liveness,
                                            const Finiteness* proof, std::optional<std::uint32_t> instants,
                                            const UnrollOptions& options) {
  try {
    return Unroller(program, liveness, proof, instants, options).run();
  } catch (const TooLarge& tooLarge) {
    return tooLarge;
  }
}

} // namespace

std::variant<Netlist, TooLarge> unroll(const Program& program, const Liveness& liveness,
                                       const Finiteness& proof, const UnrollOptions& options) {
  return tryToUnroll(program, liveness, &proof, std::nullopt, options);
}

std::variant<Netlist, TooLarge> unrollInstants(const Program& program, const Liveness& liveness,
                                               std::uint32_t instants, const UnrollOptions& options) {
  return tryToUnroll(program, liveness, nullptr, instants, options);
}

} // namespace slc
