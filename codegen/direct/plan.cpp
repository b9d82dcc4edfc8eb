// # Sharing storage
//
// A thread's variables, its timer and the branches of each of its joins are coloured as one: two that are
// never in use together may lie in one union.
#include "codegen/direct/plan.hpp"

#include "codegen/direct/word_code.hpp"

#include <llvm/ADT/StringMap.h>

namespace slc::codegen {
namespace {

using namespace cps;

class Storer {
public:
  Storer(Plan& plan, ThreadId id)
      : plan_(plan), program_(plan.program), id_(id), thread_(plan.thread(id)), own_(plan[id]) {}

  void run() {
    nameLanes();
    std::int64_t longestSleep = 0;
    for (const EquationId step : thread_.code) {
      if (const auto* sleep = program_[step].as<Sleep>()) {
        const Bounds count =
            sleep->value ? *plan_.values.ranges()[sleep->value] : plan_.values.ranges()[sleep->count];
        longestSleep = std::max({longestSleep, count.second, std::int64_t{1}});
      }
    }
    own_.isInWords = !plan_.unfolding.forDebugging && fitsInWords(plan_, id_);
    own_.isSteady = isSteady();
    if (own_.isInWords) return storeWords(longestSleep);

    const auto states = static_cast<std::int64_t>(own_.states.all().size());
    own_.counterType = narrowestFor({0, plan_.schedule.runsAgain[id_] ? 2 * states + 1 : states});
    if (!own_.isSteady) own_.record.add(member(own_.counterType, "pc"));
    if (longestSleep > 0) own_.timerType = narrowestFor({0, longestSleep});
    if (!plan_.favoursSize && !plan_.unfolding.forDebugging)
      own_.moves = tabulate(plan_.unfolding, plan_.schedule, plan_.signals, id_, own_.states);
    findStored();
    findRivals();
    shareSlots();
  }

private:
  /// The timer takes part under no id.
  static constexpr VariableId timer{};

  Record::Member member(TypeId type, std::string name) const {
    return {plan_.values.type(type), std::move(name), {}, footprintOf(program_.types(), type)};
  }

  /// The prefix keeps it from all that C++ or a macro may mean by the name.
  std::string uniqueName(VariableId id) {
    const unsigned earlier = taken_[program_.variables[id].name]++;
    return "v" + (earlier == 0 ? "" : std::to_string(earlier + 1)) + "_" + program_.variables[id].name.str();
  }

  bool isSteady() const {
    if (own_.states.all().size() != 2) return false;
    // One that is run again must note that it has paused.
    const auto pauses = [&](EquationId step) { return program_[step].as<Present>() != nullptr; };
    if (plan_.schedule.runsAgain[id_] && llvm::any_of(thread_.code, pauses)) return false;
    return own_.isInWords ? thread_.contexts.empty() && !plan_.lifetimes.mayEnd(id_)
                          : plan_.lifetimes.isAlwaysThere(id_);
  }

  void nameLanes() {
    for (const Lane& lane : thread_.lanes)
      plan_.homes[lane.variable] = {uniqueName(lane.variable), false, Types::i32};
  }

  void storeWords(std::int64_t longestSleep) {
    own_.counterType = narrowestFor({0, llvm::maxUIntN(thread_.lanes.back().count)});
    for (std::uint32_t state = 1; state < own_.states.all().size(); ++state) {
      own_.record.add(member(own_.counterType, "in_" + own_.states.nameOf(state)));
      if (isEnteredLater(plan_, id_, state))
        own_.record.add(member(own_.counterType, "to_" + own_.states.nameOf(state)));
    }
    if (longestSleep == 0) return;
    own_.timerBits = llvm::Log2_64(std::max<std::int64_t>(longestSleep - 1, 1)) + 1;
    Record::Member planes = member(own_.counterType, "timer");
    planes.lengths = {own_.timerBits};
    own_.record.add(planes);
  }

  bool isOwn(VariableId id) const {
    const auto found = plan_.unfolding.ownerOf.find(id);
    return found != plan_.unfolding.ownerOf.end() && found->second == id_ && plan_.homes.count(id) == 0;
  }

  void findStored() {
    const auto store = [&](EquationId at) {
      for (const Parameter parameter : plan_.liveness[at])
        if (isOwn(parameter.variable)) stored_.insert(parameter.variable);
    };
    store(thread_.start); // Its parent puts its copies there.
    for (const States::State& state : llvm::drop_begin(own_.states.all())) store(state.equation);
    for (const EquationId step : thread_.code) {
      if (program_[step].as<Present>() != nullptr || program_[step].as<Await>() != nullptr) store(step);
      if (const auto* spawn = program_[step].as<Spawn>(); spawn != nullptr && spawn->join) {
        // The lanes of the branches are read only when they start.
        store(plan_.thread(plan_.unfolding.startedBy.at(step)).start);
        stored_.insert(spawn->join);
      }
    }
  }

  void findRivals() {
    const auto bind = [&](VariableId variable, llvm::ArrayRef<Parameter> live) {
      if (variable != timer && isOwn(variable) && seen_.insert(variable).second) bound_.push_back(variable);
      if (variable != timer && stored_.count(variable) == 0) return;
      for (const Parameter other : live) {
        rivals_[variable].insert(other.variable);
        rivals_[other.variable].insert(variable);
      }
    };
    for (const Parameter parameter : plan_.liveness[thread_.start])
      bind(parameter.variable, plan_.liveness[thread_.start]);
    for (const EquationId step : thread_.code) {
      const Equation& equation = program_[step];
      const auto define = [&](VariableId variable) {
        bind(variable, plan_.liveness[successorsOf(equation.term)[0]]);
        // A struct or an array must not overlap what it is made from.
        const TypeId type = program_.variables[variable].type;
        if (type && !program_.types()[type].isScalar()) bind(variable, plan_.liveness[step]);
      };
      for (const Binding& binding : bindingsOf(equation.term)) define(binding.variable);
      match(
          equation.term, [&](const Sleep&) { bind(timer, plan_.liveness[step]); },
          [&](const Assign& t) {
            if (t.place) define(program_.operands.rootOf(t.place));
          },
          [&](const Fresh& t) {
            if (plan_.unfolding.branchesOf.count(t.variable) != 0) define(t.variable);
          },
          [](const auto&) {});
    }
  }

  TypeId typeOf(VariableId id) const {
    const Variable& variable = program_.variables[id];
    if (variable.kind == Variable::Signal || variable.kind == Variable::Array)
      return narrowestFor({0, plan_.signals.greatestArgument(id)});
    const TypeId declared = variable.isInteger() ? Types::i32 : variable.type;
    const std::optional<Bounds> bounds = plan_.values.ranges()[id];
    if (!program_.types()[declared].isInteger() || !bounds) return declared;
    const TypeId narrow = narrowestFor(*bounds);
    return program_.types()[narrow].bits < program_.types()[declared].bits ? narrow : declared;
  }

  Record::Member memberOfJoin(VariableId join) {
    Record& branches = plan_.joins[join];
    for (const ThreadId branch : plan_.unfolding.branchesOf.at(join)) branches.add(plan_.memberFor(branch));
    return {"Join_" + plan_.thread(plan_.unfolding.branchesOf.at(join)[0]).name,
            plan_.homes[join].name,
            {},
            branches.footprint()};
  }

  void shareSlots() {
    std::vector<std::pair<VariableId, Record::Member>> items;
    if (own_.timerType) items.emplace_back(timer, member(own_.timerType, "timer"));
    for (const VariableId id : bound_) {
      const bool isStored = stored_.count(id) != 0;
      Home& home = plan_.homes[id] = {uniqueName(id), isStored, {}};
      if (program_.variables[id].kind == Variable::Join) {
        items.emplace_back(id, memberOfJoin(id));
      } else if (isStored) {
        home.type = typeOf(id);
        items.emplace_back(id, member(home.type, home.name));
      } else {
        home.type = program_.variables[id].type ? program_.variables[id].type : Types::i32;
        own_.locals.push_back(id);
      }
    }
    llvm::stable_sort(items,
                      [](const auto& a, const auto& b) { return a.second.bytesOn(0) > b.second.bytesOn(0); });

    std::vector<std::vector<Record::Member>> slots;
    std::map<VariableId, std::size_t> slotOf;
    for (const auto& [id, each] : items) {
      llvm::BitVector taken(slots.size() + 1);
      for (const VariableId rival : rivals_[id])
        if (const auto found = slotOf.find(rival); found != slotOf.end()) taken.set(found->second);
      const std::size_t slot = slotOf[id] = taken.find_first_unset();
      slots.resize(std::max(slots.size(), slot + 1));
      slots[slot].push_back(each);
    }
    for (std::vector<Record::Member>& slot : slots) own_.record.addUnion(std::move(slot));
  }

  Plan& plan_;
  const Program& program_;
  const ThreadId id_;
  const Thread& thread_;
  ThreadPlan& own_;
  llvm::StringMap<unsigned> taken_;
  std::set<VariableId> stored_;
  std::set<VariableId> seen_;
  std::vector<VariableId> bound_;
  std::map<VariableId, std::set<VariableId>> rivals_;
};

} // namespace

TypeId narrowestFor(Bounds bounds) {
  const std::pair<TypeId, Bounds> types[] = {
      {Types::u8, {0, UINT8_MAX}},   {Types::i8, {INT8_MIN, INT8_MAX}},
      {Types::u16, {0, UINT16_MAX}}, {Types::i16, {INT16_MIN, INT16_MAX}},
      {Types::u32, {0, UINT32_MAX}}, {Types::i32, {INT32_MIN, INT32_MAX}}};
  for (const auto& [type, whole] : types)
    if (whole.first <= bounds.first && bounds.second <= whole.second) return type;
  return Types::i64;
}

Plan::Plan(const Unfolding& unfolded, const Sources& files, bool forSize)
    : unfolding(unfolded), program(unfolded.program), sources(files), favoursSize(forSize), liveness(program),
      schedule(unfolded), lifetimes(unfolded, schedule), values(program, files), signals(unfolded, values) {
  for (const ThreadId id : unfolding.threads.ids())
    threads.push_back({States(unfolding, schedule, id, sources)});
  // Branches first: their records are part of their parent's.
  for (std::uint32_t index = unfolding.threads.size(); index-- > 0;) Storer(*this, ThreadId{index}).run();
}

Record::Member Plan::memberFor(ThreadId id) const {
  Record::Member member{
      "Thread_" + thread(id).name, "th_" + thread(id).name, {}, (*this)[id].record.footprint()};
  for (const Lane& lane : arrayLanes(id)) member.lengths.push_back(lane.count);
  return member;
}

} // namespace slc::codegen
