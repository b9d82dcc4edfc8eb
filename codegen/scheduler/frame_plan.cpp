#include "codegen/scheduler/frame_plan.hpp"

#include "cps/flow.hpp"
#include "frontend/limits.hpp"

#include <llvm/Support/MathExtras.h>

#include <set>

namespace slc::codegen {

using namespace cps;

bool looksAtEndOfInstant(const Program& program, const Term& term) {
  if (contextOf(term)) return true;
  // What a signal holds changes between instants.
  if (const auto* await = std::get_if<Await>(&term)) return program.operands.hasTest(await->cond);
  const auto* present = std::get_if<Present>(&term);
  return present != nullptr &&
         (present->cond != Operands::never || program[present->later].as<Ite>() != nullptr ||
          program[present->later].as<Capture>() != nullptr);
}

void forEachChoice(const Program& program, EquationId later, llvm::function_ref<void(CondId)> cond,
                   llvm::function_ref<void(EquationId)> outcome) {
  for (; const auto* ite = program[later].as<Ite>(); later = ite->no) {
    if (cond) cond(ite->cond);
    if (outcome) outcome(ite->yes);
  }
  if (outcome) outcome(later);
}

FramePlan::FramePlan(const Adaptation& adaptation, const ValueCode& values)
    : program_(adaptation.program), dependsOn_(adaptation.dependsOn), hasValues_(findValue(program_)),
      classOf_(program_), held_(classOf_.size()), liveness_(program_, &dependsOn_), order_(layOut(program_)),
      partOf_(program_.equations.size()), pointsOf_(program_.equations.size()) {
  forEachPart(program_, [&](const Value& value) {
    if (value.kind == Value::Held) held_.set(classOf_[value.signal]);
  });
  divideIntoParts();
  numberPoints(values);
  assignSlots();
  choosePools();
  traceGlobalEmissions();
}

bool FramePlan::isLong() const {
  constexpr std::size_t longestInlined = 100;
  return order_.size() > longestInlined;
}

EquationId FramePlan::startOf(const Spawn& spawn) const {
  const auto* call = program_[spawn.child].as<Jump>();
  return call != nullptr ? call->next : spawn.child;
}

void FramePlan::divideIntoParts() {
  constexpr std::size_t equationsInAPart = 200;
  llvm::BitVector needed(program_.equations.size());
  needed.set(program_.entry.index);
  for (const Context& context : program_.contexts)
    if (context.handler) needed.set(context.handler.index);
  for (const EquationId id : order_) {
    const auto need = [&](EquationId next) { needed.set(next.index); };
    TermVisitor{need}(program_[id].term);
    if (const auto* spawn = program_[id].as<Spawn>()) need(startOf(*spawn));
  }
  for (const EquationId id : order_) {
    if (!needed[id.index] || program_[id].as<Ite>() != nullptr ||
        (id == Program::stop && id != program_.entry))
      continue;
    if (parts_.empty() || parts_.back().equations.size() == equationsInAPart) parts_.emplace_back();
    parts_.back().equations.push_back(id);
    partOf_[id] = static_cast<std::uint32_t>(parts_.size() - 1);
  }
}

bool FramePlan::pollsInSilence(EquationId id) const {
  EquationId chosen = program_[id].as<Present>()->later;
  bool readsValues = program_.operands.hasTest(program_[id].as<Present>()->cond);
  forEachChoice(
      program_, chosen, [&](CondId cond) { readsValues |= program_.operands.hasTest(cond); }, nullptr);
  if (readsValues) return false;
  while (const auto* ite = program_[chosen].as<Ite>())
    chosen = program_.operands.holdsInSilence(ite->cond) ? ite->yes : ite->no;
  return chosen == id;
}

void FramePlan::numberPoints(const ValueCode& values) {
  const auto want = [&](EquationId id, Stage stage = Start) {
    if (id != Program::stop || id == program_.entry) pointsOf_[id][stage] = 1;
  };
  want(program_.entry);
  for (const Context& context : program_.contexts)
    if (context.handler) want(context.handler);
  std::int64_t longestSleep = 0;
  for (const Part& part : parts_) {
    for (const EquationId id : part.equations) {
      const auto crossing = [&](EquationId next) {
        if (partOf_[next] != partOf_[id] && program_[next].as<Ite>() == nullptr) want(next);
      };
      TermVisitor{crossing}(program_[id].term);
      match(
          program_[id].term, [&](const Spawn& t) { want(startOf(t)); }, [&](const Await&) { want(id); },
          [&](const Join&) { want(id, Blocked); }, [&](const Capture& t) { want(t.next); },
          [&](const Present& t) {
            forEachChoice(program_, t.later, nullptr, [&](EquationId outcome) { want(outcome); });
            if (looksAtEndOfInstant(program_, t)) want(id);
            if (t.later != id && pollsInSilence(id)) want(id, Blocked);
          },
          [&](const Sleep& t) {
            const bool guarded = program_.isGuarded(t.context);
            if (t.context) want(id, Blocked);
            if (guarded) want(id, Frozen);
            if (guarded || !t.context) want(t.next);
            const Bounds count = t.value ? *values.ranges()[t.value] : program_.operands.bounds(t.count);
            if (!guarded) longestSleep = std::max(longestSleep, count.second);
          },
          [](const auto&) {});
    }
  }
  constexpr unsigned bitsInATimerLevel = 5;
  for (; longestSleep > 0; longestSleep >>= bitsInATimerLevel) ++timerLevels_;

  points_.push_back({});
  for (Part& part : parts_) {
    part.firstPoint = static_cast<std::uint32_t>(points_.size());
    for (const EquationId id : part.equations) {
      for (const Stage stage : {Start, Blocked, Frozen}) {
        if (pointsOf_[id][stage] == 0) continue;
        pointsOf_[id][stage] = static_cast<std::uint32_t>(points_.size());
        points_.push_back({id, stage});
      }
    }
    part.endPoint = static_cast<std::uint32_t>(points_.size());
  }
}

void FramePlan::assignSlots() {
  std::vector<EquationId> code;
  for (const Part& part : parts_) llvm::append_range(code, part.equations);
  std::set<EquationId> starts{program_.entry};
  for (const EquationId id : code)
    if (const auto* spawn = program_[id].as<Spawn>()) starts.insert(startOf(*spawn));
  slots_.emplace(program_, liveness_, code, starts);
}

void FramePlan::choosePools() {
  std::set<Pool> pools{{Pool::Tickets, 0}};
  // Sizes are exact until there are many, and then powers of two, so that a pool's number fits in a byte.
  const auto add = [&](Pool::Kind kind, std::uint32_t size) {
    constexpr std::size_t exactSizes = 64;
    pools.insert(
        {kind, pools.size() < exactSizes ? size : static_cast<std::uint32_t>(llvm::PowerOf2Ceil(size))});
  };
  add(Pool::Frames, slots_->neededFrom(program_.entry));
  for (const EquationId id : order_) {
    if (const auto* spawn = program_[id].as<Spawn>()) add(Pool::Frames, slots_->neededFrom(startOf(*spawn)));
    if (const auto* emit = program_[id].as<Emit>()) {
      constexpr std::uint32_t slotsOfALateValue = 2;
      const Payload payload = program_.payloadOf(emit->signal);
      if (emit->mayConflict || payload.combiner != Combiner::None)
        lateSlots_ = std::max<std::uint32_t>(
            lateSlots_,
            slotsOfALateValue + llvm::divideCeil(program_.types()[payload.type].bytes, bytesInAWideSlot));
    }
    const auto* fresh = program_[id].as<Fresh>();
    if (fresh == nullptr || !liveness_.isLive(fresh->next, fresh->variable)) continue;
    const std::optional<std::int32_t> length = fresh->size ? program_.operands.constant(fresh->size) : 1;
    if (!isArrayInMemory(*fresh))
      add(program_.variables[fresh->variable].kind == Variable::Join ? Pool::Joins : Pool::Signals, 0);
    else if (length)
      add(Pool::Arrays, sizeWithValues(fresh->variable, *length));
    else
      for (std::uint32_t any = 1; any < 2 * sizeWithValues(fresh->variable, limits::replicas); any *= 2)
        add(Pool::Arrays, any);
  }
  if (lateSlots_ != 0) add(Pool::Frames, lateSlots_);
  pools_.assign(pools.begin(), pools.end());
}

bool FramePlan::isArrayInMemory(const Fresh& fresh) const {
  const Variable& variable = program_.variables[fresh.variable];
  return fresh.size || variable.payload || variable.kind == Variable::Cell;
}

std::uint32_t FramePlan::sizeWithValues(VariableId id, std::uint64_t length) const {
  constexpr std::uint64_t bytesInASignal = 16;
  constexpr std::uint64_t bytesBeforeAValue = 24;
  constexpr std::uint64_t pastAnyMemory = 1U << 30;
  const Variable& variable = program_.variables[id];
  std::uint64_t bytes = variable.type ? program_.types()[variable.type].bytes : 0;
  if (variable.payload)
    bytes = llvm::alignTo(bytesBeforeAValue + 2 * program_.types()[variable.payload.type].bytes,
                          bytesInAWideSlot);
  return std::min(length + llvm::divideCeil(length * bytes, bytesInASignal), pastAnyMemory);
}

std::uint32_t FramePlan::firstPoolFor(Pool wanted) const {
  return static_cast<std::uint32_t>(llvm::lower_bound(pools_, wanted) - pools_.begin());
}

std::uint32_t FramePlan::signalPool(const Fresh& fresh) const {
  const std::int32_t length = fresh.size ? program_.operands.constant(fresh.size).value_or(1) : 1;
  if (isArrayInMemory(fresh)) return firstPoolFor({Pool::Arrays, sizeWithValues(fresh.variable, length)});
  return firstPoolFor(
      {program_.variables[fresh.variable].kind == Variable::Join ? Pool::Joins : Pool::Signals, 0});
}

void FramePlan::traceGlobalEmissions() {
  Store<GlobalId, std::uint32_t> bitOf;
  for (const Global& global : program_.interface.globals) {
    const bool isInput = global.direction == ast::Direction::Input;
    bitOf.add(isInput ? 0 : 1U << declarations_.size() % 32);
    if (!isInput) declarations_.push_back(global);
  }
  const Flow flow(program_, Flow::Edges::AndSpawns);
  emittedFrom_.resize(flow.graph().size());
  for (const EquationId id : order_) {
    const auto emits = [&](const SignalRef& ref) {
      emittedFrom_[id.index] |= ref.global ? bitOf[ref.global] : 0;
    };
    if (const auto* emit = program_[id].as<Emit>()) emits(emit->signal);
    const auto* jump = program_[id].as<Jump>();
    for (const Binding& binding : jump != nullptr ? llvm::ArrayRef(jump->bindings) : llvm::None) {
      const Parameter* taker = liveness_.find(jump->next, binding.variable);
      if (taker != nullptr && taker->emits) emits(std::get<SignalRef>(binding.value));
    }
  }
  accumulateBackwards(flow.graph(), emittedFrom_, std::bit_or<>());
}

} // namespace slc::codegen
