#include "analysis/proof/vacuity.hpp"

#include "analysis/proof/isolation.hpp"
#include "analysis/proof/strategy.hpp"

#include <set>

namespace slc {
namespace {

struct Wait {
  Location where;
  Literal isPassed;
};

} // namespace

Waits examineWaits(const cps::Program& plain, llvm::ArrayRef<Location> awaits, const Budget& budget) {
  std::set<Location> inCore;
  for (const cps::Equation& equation : plain.equations)
    if (equation.as<cps::Await>() != nullptr) inCore.insert(equation.where);
  Waits result;
  for (const Location where : awaits)
    if (inCore.erase(where) != 0) result.open.push_back(where);
  if (result.open.empty()) return result;

  auto modelled = model(Question::canFault(plain), budget.share(0.5));
  auto* question = std::get_if<ModelledQuestion>(&modelled);
  if (question == nullptr) return result;
  std::vector<Wait> waits;
  for (const Location where : std::exchange(result.open, {}))
    waits.push_back({where, question->passed[where]});

  const auto closeGaps = [&](const Budget& own) {
    return firstOpenGap(*question, own).kind == Obstacle::None ? Verdict::proved("") : Verdict{};
  };
  const bool isExact = runIsolated(budget.share(0.3), closeGaps).kind == Verdict::Proved;
  // Each has a short turn, and then those that are left share the rest.
  for (const bool isLastTurn : {false, true}) {
    std::vector<Wait> left;
    for (std::size_t index = 0; index < waits.size(); ++index) {
      const auto engine = [&](const Budget& own) {
        return decideBriefly(question->modelOf(waits[index].isPassed), own);
      };
      const Budget share = budget.share((isLastTurn ? 1.0 : 0.3) / static_cast<double>(waits.size() - index));
      const Verdict::Kind kind =
          isExact && !budget.expired() ? runIsolated(share, engine).kind : Verdict::Undecided;
      if (kind == Verdict::Proved) result.neverPassed.push_back(waits[index].where);
      if (kind == Verdict::Undecided) left.push_back(waits[index]);
    }
    waits = std::move(left);
  }
  for (const Wait& wait : waits) result.open.push_back(wait.where);
  llvm::sort(result.neverPassed);
  return result;
}

} // namespace slc
