// Every way to a verdict on programs with values and counts, against the interpreter.
#include "analysis/proof/abstraction.hpp"
#include "analysis/proof/engines.hpp"
#include "analysis/proof/expedition.hpp"
#include "analysis/proof/strategy.hpp"
#include "test/support/inquiring.hpp"
#include "test/support/random_program.hpp"
#include "test/support/testing.hpp"
#include "tools/slc/replay.hpp"

namespace slc::test {
namespace {

constexpr std::size_t mostStates = 250;

/// Judges the verdicts on one question after another, and counts them.
class Engines : public testing::TestWithParam<unsigned> {
protected:
  /// `index` is that of a property, or the number of properties.
  void check(llvm::ArrayRef<const Subject*> subjects, const Truth& truth, std::size_t index) {
    const Subject& first = *subjects[0];
    const bool isProperty = index < first.conds.size();
    const Question question = isProperty             ? first.canHold(index)
                              : subjects.size() == 1 ? Question::canFault(first.core)
                                                     : Question::canDiffer(first.core, subjects[1]->core);
    std::vector<Replayed> programs;
    for (const Subject* subject : subjects) programs.push_back({subject->source, subject->core});
    const Sought sought = isProperty ? Sought{&first.properties[index], first.conds[index]} : Sought{};
    const std::uint32_t shortest = truth.shortest[index];
    if (shortest == 0 && !truth.sawAllStates) {
      ++beyondTheSearch_;
      return;
    }
    ++(shortest == 0 ? proved_ : refuted_);

    const auto judge = [&](const char* engine, const Verdict& verdict) {
      SCOPED_TRACE(engine + std::string(" on question ") + std::to_string(index));
      ASSERT_EQ(verdict.kind, shortest == 0 ? Verdict::Proved : Verdict::Refuted) << verdict.reason;
      if (shortest == 0) return;
      const Replay replayed = replay(programs, sought, verdict.run, budgetTo(0).deadline);
      EXPECT_EQ(replayed.outcome, Replay::GoesWrong);
      EXPECT_TRUE(!verdict.isShortest || lengthOf(verdict.run) == shortest);
    };
    const Budget budget = budgetTo(1000);
    const auto whole = std::get<ModelledQuestion>(model(question, budget));
    ASSERT_EQ(firstOpenGap(whole, budget).kind, Obstacle::None);
    const symbolic::Model part = whole.modelOf(whole.goesWrong);
    judge("abstraction", Abstraction(part).refine(budget));
    judge("invariants", searchForInvariant(tidy(part.circuit), budget));
    if (index % 2 == 0) judge("all", decide(question, budget));
    if (shortest == 0) {
      EXPECT_EQ(searchUnrolled(question, budgetTo(3)).depth, 3U);
      return;
    }
    judge("leaps", Expedition(part).solveAhead(budget));
    judge("simulation", Expedition(part).simulate(budget));
    judge("unrolling", searchUnrolled(question, budget));
  }

  /// Calls `visit` with some random controllers that pass the gates, each with a mutant that does.
  void forEachPair(const Words& conditions, llvm::function_ref<void(const Subject&, const Subject&)> visit) {
    constexpr unsigned programs = 20;
    for (unsigned seed = GetParam(); seed < GetParam() + programs; ++seed) {
      const std::string text = randomProgram(seed, Flavour::Controller);
      const std::string other = mutant(mutant(text, seed), seed + 1);
      SCOPED_TRACE(text + other);
      Compilation original({});
      Compilation changed({});
      if (!original.checkText("a.sl", text) || !changed.checkText("b.sl", other))
        ++refusedByTheGates_;
      else
        visit(Subject(original, conditions),
              Subject(changed, conditions, seed % 2 == 0 ? codegen::Goal::Plain : codegen::Goal::Speed));
    }
    std::cout << proved_ << " proved, " << refuted_ << " refuted, " << beyondTheSearch_
              << " beyond the exhaustive search; " << refusedByTheGates_
              << " programs refused by the gates\n";
    EXPECT_LT(refusedByTheGates_, programs / 3);
    EXPECT_GT(proved_, 0U);
    EXPECT_GT(refuted_, 0U);
  }

private:
  unsigned proved_ = 0;
  unsigned refuted_ = 0;
  unsigned beyondTheSearch_ = 0;
  unsigned refusedByTheGates_ = 0;
};

TEST_P(Engines, DecidePropertiesAsExhaustiveSearchDoes) {
  const Words conditions{"o0 and o1", "g0 and not o0 and not i0", "r(x) and x > 1",
                         "o1 and ?level == 2 or total(t) and t > 2"};
  forEachPair(conditions, [&](const Subject& original, const Subject& changed) {
    for (const Subject* subject : {&original, &changed}) {
      const Truth truth = searchExhaustively({subject}, mostStates);
      for (std::size_t index = 0; index <= conditions.size(); ++index) check({subject}, truth, index);
    }
  });
}

TEST_P(Engines, TellMutantsApartAsExhaustiveSearchDoes) {
  forEachPair({}, [&](const Subject& original, const Subject& changed) {
    check({&original, &changed}, searchExhaustively({&original, &changed}, mostStates), 0);
  });
}

INSTANTIATE_TEST_SUITE_P(FromSeed, Engines, testing::Values(100, 200));

} // namespace
} // namespace slc::test
