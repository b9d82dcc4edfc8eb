#include "codegen/direct/estimates.hpp"

namespace slc::codegen {

double cyclesInAnInstant(const Plan& plan) {
  constexpr double forACounter = 6;
  constexpr double forAStepInWords = 1;
  constexpr double passesOfAGroup = 2;
  double cycles = 2;
  for (const ThreadId id : plan.unfolding.threads.ids()) {
    const Thread& thread = plan.thread(id);
    double each = forACounter;
    if (plan[id].isInWords)
      each = forAStepInWords *
             static_cast<double>(thread.code.size() + thread.contexts.size() + plan[id].timerBits);
    if (plan.schedule.runsAgain[id]) each *= passesOfAGroup;
    for (const Lane& lane : plan.parameterLanes(id)) each *= lane.count;
    cycles += each;
  }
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
