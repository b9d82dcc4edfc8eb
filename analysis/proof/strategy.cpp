// # The order of the engines
//
// A question becomes one circuit whose output says that something is wrong. The cheap engines get a moment
// each: enumerating the states if there are few inputs, and a SAT search for a short run. Then two searches
// race.
//
// The *exact* one takes the circuit as it is. Induction merges equal latches, and the outputs that can be
// proved equal on their own are merged too. Decision diagrams get most of the time, and SAT gets the rest.
// All go by rising length of the run, so whichever finds one has found a shortest. Without a circuit, the
// programs are searched to a depth.
//
// The *far* one knows what the latches are for. It takes turns, ever longer, at proving an abstraction and at
// looking for a long run. Long counts stop neither.
#include "analysis/proof/strategy.hpp"

#include "analysis/proof/abstraction.hpp"
#include "analysis/proof/engines.hpp"
#include "analysis/proof/expedition.hpp"
#include "analysis/proof/isolation.hpp"
#include "analysis/proof/pure_question.hpp"

#include <numeric>

namespace slc {
namespace {

using symbolic::Gap;
using symbolic::Model;

const char* const mayNotBeFinite = "the program may not be finite ('slc check --static' says why)";

bool isNeverWrong(const Circuit& circuit) { return circuit.outputs[0].value == Literal::constant(false); }

Verdict tryCheaply(const Circuit& circuit, const Budget& budget) {
  if (isNeverWrong(circuit)) return Verdict::proved("by the structure of the circuit");
  constexpr double moment = 0.2;
  Verdict best;
  if (settles(enumerateStates(circuit, budget.share(0.02).within(moment)), best)) return best;
  budget.progress("bounded search", best.depth);
  settles(checkBoundedRuns(circuit, best.depth, budget.share(0.005).within(moment)), best);
  return best;
}

/// Decision diagrams seldom get far with arithmetic, so with values SAT has a turn before them.
Verdict searchExactly(Circuit circuit, Verdict best, bool hasValues, const Budget& budget) {
  if (settles(enumerateStates(circuit, budget.share(0.01)), best)) return best;
  circuit = mergeCorrespondingLatches(circuit, budget.share(0.05));
  if (isNeverWrong(circuit)) return Verdict::proved("by induction");
  if (hasValues && settles(checkBoundedRuns(circuit, best.depth, budget.share(0.1)), best)) return best;
  circuit = mergeProvenParts(std::move(circuit), budget.share(0.4));
  if (isNeverWrong(circuit)) return Verdict::proved("part by part, over the reachable states of each");
  if (settles(reachSymbolically(circuit, budget.share(0.6)), best)) return best;
  const Limit ofProof = best.limit;
  settles(checkBoundedRuns(circuit, best.depth, budget), best);
  return explained(std::move(best), "the proof " + howItEnded(ofProof), ofProof == Limit::Time);
}

Verdict searchFar(const Model& model, const Budget& budget) {
  Abstraction abstraction(model);
  Expedition expedition(model);
  Verdict best;
  for (double seconds = std::min(0.2, budget.secondsLeft() / 8); !budget.expired(); seconds *= 2) {
    if (settles(abstraction.refine(budget.within(2 * seconds)), best)) break;
    const bool lacksMemory = best.limit != Limit::Time;
    if (settles(expedition.solveAhead(budget.within(2 * seconds)), best)) break;
    if (lacksMemory && best.limit != Limit::Time) break;
    if (settles(expedition.simulate(budget.within(seconds)), best)) break;
  }
  return best;
}

/// If the far search finds a run, the exact one has this share of the time that is left to find a shortest.
double patienceFor(const Question& question, const Run& run, bool hasValues, const Budget& budget) {
  if (!question.wantsShortRun) return 0;
  if (lengthOf(run) > budget.depth) return 0.02;
  return hasValues ? 0.06 : 0.3;
}

Verdict sideBySide(const Question& question, bool hasValues, Engine exact, Engine far, const Budget& budget) {
  Verdict verdicts[2];
  race(budget, {exact, far}, [&](std::size_t engine, Verdict found) {
    const Verdict& verdict = verdicts[engine] = std::move(found);
    if (verdict.kind == Verdict::Undecided) return budget.deadline;
    const bool mayBeBettered = verdict.kind == Verdict::Refuted && !verdict.isShortest;
    return budget.share(mayBeBettered ? patienceFor(question, verdict.run, hasValues, budget) : 0).deadline;
  });
  auto& [ofExact, ofFar] = verdicts;
  if (ofExact.kind != Verdict::Undecided) return std::move(ofExact);
  ofFar.isShortest |= lengthOf(ofFar.run) == std::uint64_t{ofExact.depth} + 1;
  if (ofFar.kind != Verdict::Undecided) return std::move(ofFar);
  if (ofExact.obstacle.kind == Obstacle::None) ofExact.obstacle = ofFar.obstacle;
  return std::move(ofExact);
}

Verdict blockedBy(Obstacle obstacle, Verdict verdict = {}) {
  if (verdict.kind == Verdict::Undecided) verdict.obstacle = obstacle;
  return verdict;
}

Verdict withoutCircuit(Verdict search, Limit onSize) {
  return explained(std::move(search), "building the circuit " + howItEnded(onSize), onSize == Limit::Time);
}

Verdict decidePure(const Question& question, const Budget& budget) {
  const PureQuestion pure(question);
  const Limit onSize = budget.room().limit;
  Diagnostics obstacles;
  const std::optional<Circuit> circuit = pure.asCircuit(budget, obstacles);
  Verdict cheap = circuit ? tryCheaply(*circuit, budget) : Verdict{};
  if (cheap.kind != Verdict::Undecided) return cheap;
  const auto exact = [&](const Budget& own) {
    if (circuit) return searchExactly(*circuit, cheap, false, own);
    const Verdict search = pure.searchToDepth(own);
    return obstacles.has(Code::NotStatic) ? explained(search, mayNotBeFinite)
                                          : withoutCircuit(search, onSize);
  };
  const auto far = [&](const Budget& own) {
    const auto modelled = model(question, own);
    const auto* whole = std::get_if<ModelledQuestion>(&modelled);
    if (whole == nullptr) return Verdict{};
    if (const Obstacle gap = firstOpenGap(*whole, own.share(0.3)); gap.kind != Obstacle::None)
      return blockedBy(gap);
    return searchFar(whole->modelOf(whole->goesWrong), own);
  };
  return question.interface().open ? exact(budget) : sideBySide(question, false, exact, far, budget);
}

Verdict decideWithValues(const Question& question, const Budget& budget) {
  const Limit onSize = budget.room().limit;
  const Budget forModel = budget.share(0.5);
  const auto modelled = model(question, forModel);
  if (const auto* tooLarge = std::get_if<Obstacle>(&modelled)) {
    const Limit limit = forModel.expired() ? Limit::Time : onSize;
    return blockedBy(*tooLarge, withoutCircuit(searchUnrolled(question, budget), limit));
  }
  const auto& whole = std::get<ModelledQuestion>(modelled);
  const Obstacle gap = firstOpenGap(whole, budget.share(0.3));
  if (gap.kind == Obstacle::Overlap)
    return blockedBy(gap, explained(searchUnrolled(question, budget), mayNotBeFinite));

  const Model part = whole.modelOf(whole.goesWrong);
  const Circuit circuit = tidy(part.circuit);
  Verdict verdict = tryCheaply(circuit, budget);
  if (verdict.kind == Verdict::Undecided)
    verdict = sideBySide(
        question, true, [&](const Budget& own) { return searchExactly(circuit, verdict, true, own); },
        [&](const Budget& own) { return searchFar(part, own); }, budget);
  if (verdict.kind == Verdict::Refuted) verdict.obstacle = whole.unknownIn(part);
  if (gap.kind == Obstacle::None) return verdict;
  verdict.isShortest = false;
  if (verdict.kind == Verdict::Refuted) return verdict;
  return blockedBy(
      gap, {Verdict::Undecided, 0, {}, "a loop may take too many turns in one instant", Limit::BuiltIn});
}

bool hasCheck(const cps::Program& program) {
  return llvm::any_of(program.equations, [&](const cps::Equation& equation) {
    const auto* emit = equation.as<cps::Emit>();
    const auto* assign = equation.as<cps::Assign>();
    return (emit != nullptr && emit->mayConflict) ||
           (assign != nullptr && (program.operands.mayFault(assign->value) ||
                                  (assign->place && program.operands.mayFault(assign->place))));
  });
}

} // namespace

Verdict decideBriefly(const Model& model, const Budget& budget) {
  Verdict verdict = tryCheaply(tidy(model.circuit), budget);
  return verdict.kind != Verdict::Undecided ? verdict : searchFar(model, budget);
}

Obstacle firstOpenGap(const ModelledQuestion& question, const Budget& whole) {
  Budget budget = whole;
  budget.progress = [&](llvm::StringRef, std::uint32_t) { whole.progress("checking the circuit", 0); };
  // An overlap first, since that spoils runs too.
  for (const Gap::Kind kind : {Gap::Overlap, Gap::LongLoop})
    for (const Gap& gap : question.gaps)
      if (gap.kind == kind && decideBriefly(question.modelOf(gap.happens), budget).kind != Verdict::Proved)
        return {kind == Gap::Overlap ? Obstacle::Overlap : Obstacle::LongLoop, gap.where, gap.program};
  return {};
}

Verdict decide(const Question& question, const Budget& budget) {
  if (!question.cond && question.programs.size() == 1 && !hasCheck(*question.programs[0]))
    return Verdict::proved("by the types and ranges of its values");
  budget.progress("building the circuit", 0);
  const bool hasValues =
      llvm::any_of(question.programs, [](const cps::Program* each) { return findValue(*each); });
  return hasValues ? decideWithValues(question, budget) : decidePure(question, budget);
}

/// Each question gets an equal share of the time that is left. One that runs out of it gets another turn if
/// the others leave it much more than it had.
std::vector<Verdict> decideAll(llvm::ArrayRef<Question> questions, const Budget& budget) {
  constexpr double worthAnotherTurn = 1.5;
  std::vector<Verdict> verdicts(questions.size());
  std::vector<double> secondsHad(questions.size(), -1);
  std::vector<std::size_t> waiting(questions.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  while (!waiting.empty()) {
    const std::vector<std::size_t> round = std::exchange(waiting, {});
    for (std::size_t turn = 0; turn < round.size(); ++turn) {
      const std::size_t index = round[turn];
      const Budget share = budget.share(1.0 / static_cast<double>(round.size() - turn));
      if (share.secondsLeft() <= worthAnotherTurn * secondsHad[index]) continue;
      secondsHad[index] = share.secondsLeft();
      Verdict& verdict = verdicts[index];
      if (settles(runIsolated(share, [&](const Budget& own) { return decide(questions[index], own); }),
                  verdict))
        continue;
      if (verdict.reason.empty()) verdict.reason = "the search " + howItEnded(verdict.limit);
      if (verdict.limit == Limit::Time) waiting.push_back(index);
    }
  }
  return verdicts;
}

} // namespace slc
