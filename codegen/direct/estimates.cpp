#include "codegen/direct/estimates.hpp"

namespace slc::codegen {
namespace {

/// Of all its replicas, with the branches of its dearest join: a thread is at one join at a time.
double cyclesOf(const Plan& plan, ThreadId id, const std::multimap<ThreadId, cps::VariableId>& joinsOf) {
  constexpr double forACounter = 6;
  constexpr double passesOfAGroup = 2;
  const Thread& thread = plan.thread(id);
  double own = forACounter;
  if (plan[id].isInWords)
    own = static_cast<double>(thread.code.size() + thread.contexts.size() + plan[id].timerBits);
  if (plan.schedule.runsAgain[id]) own *= passesOfAGroup;
  for (const Lane& lane : plan.parameterLanes(id)) own *= lane.count;
  double dearest = 0;
  for (const auto& [parent, join] : llvm::make_range(joinsOf.equal_range(id))) {
    double branches = 0;
    for (const ThreadId branch : plan.unfolding.branchesOf.at(join))
      branches += cyclesOf(plan, branch, joinsOf);
    dearest = std::max(dearest, branches);
  }
  return own + dearest;
}

} // namespace

double cyclesInAnInstant(const Plan& plan) {
  std::multimap<ThreadId, cps::VariableId> joinsOf;
  for (const auto& [join, branches] : plan.unfolding.branchesOf)
    if (!branches.empty()) joinsOf.emplace(plan.thread(branches[0]).parent, join);
  double cycles = 2;
  for (const ThreadId id : plan.unfolding.threads.ids())
    if (!plan.thread(id).join) cycles += cyclesOf(plan, id, joinsOf);
  return cycles;
}

double bytesOfCode(const Plan& plan) {
  constexpr double forAThread = 16;
  constexpr double forAState = 6;
  constexpr double forAStep = 6;
  constexpr double forAContext = 16;
  constexpr double inWords = 1.5;
  constexpr double forALane = 48;
  constexpr double forABitOfATimer = 12;
  double bytes = 32;
  for (const ThreadId id : plan.unfolding.threads.ids()) {
    const Thread& thread = plan.thread(id);
    double own = forAState * static_cast<double>(plan[id].states.all().size() - 1) +
                 forAContext * static_cast<double>(thread.contexts.size());
    for (const cps::EquationId step : thread.code) {
      const cps::Equation& equation = plan.program[step];
      const auto* await = equation.as<cps::Await>();
      if (await != nullptr && await->cond == cps::Operands::always) continue;
      own += forAStep * static_cast<double>(std::max<std::size_t>(cps::bindingsOf(equation.term).size(), 1));
    }
    own += forABitOfATimer * plan[id].timerBits;
    bytes += forAThread + forALane * static_cast<double>(plan.arrayLanes(id).size()) +
             (plan[id].isInWords ? inWords : 1) * own;
  }
  return bytes;
}

double bytesOfState(const Plan& plan) {
  constexpr Target cortexM0{32};
  double bytes = 0;
  for (const ThreadId id : plan.unfolding.threads.ids())
    if (!plan.thread(id).join)
      bytes += static_cast<double>(plan.memberFor(id).bytesOn(Footprint::indexOf(cortexM0)));
  return bytes;
}

} // namespace slc::codegen
