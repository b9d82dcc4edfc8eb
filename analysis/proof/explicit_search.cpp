#include "analysis/finite/core_machine.hpp"
#include "analysis/proof/pure_question.hpp"

#include <set>

namespace slc {
namespace {

class ExplicitSearch {
public:
  ExplicitSearch(const PureQuestion& question, const Budget& budget) : question_(question), budget_(budget) {}

  Verdict run() {
    States start;
    for (const PureQuestion::Subject& subject : question_.subjects())
      start.push_back(machines_.emplace_back(subject.models->program(), subject.models->liveness()).start());
    add(std::move(start), {nullptr, 0, 0, 0});
    for (std::size_t index = 0; index < found_.size(); ++index) {
      const std::uint32_t depth = found_[index].depth;
      budget_.progress("bounded search", depth);
      for (std::uint32_t letter = 0; letter < 1U << question_.given(); ++letter) {
        if (depth >= budget_.depth) return Verdict::safeFor(depth, Limit::Depth);
        if (budget_.expired()) return Verdict::safeFor(depth, Limit::Time);
        if (bytes_ > budget_.bytes) return Verdict::safeFor(depth, Limit::Memory);
        const std::optional<bool> wrong = step(index, letter);
        if (!wrong)
          return Verdict::safeFor(depth, mostSteps() < longestInstant ? Limit::Memory : Limit::BuiltIn);
        if (*wrong) return Verdict::refutedAtBest(runTo(index, letter));
      }
    }
    return Verdict::proved("over all " + std::to_string(found_.size()) + " reachable states");
  }

private:
  using States = std::vector<CoreMachine::State>;
  struct Found {
    const States* states;
    std::size_t from;
    std::uint32_t letter;
    std::uint32_t depth;
  };

  static constexpr std::uint64_t longestInstant = 1U << 24;

  std::uint64_t mostSteps() const {
    constexpr std::uint64_t bytesForAStep = 128;
    return std::min(budget_.bytes / bytesForAStep, longestInstant);
  }

  void add(States states, Found how) {
    const auto [entry, fresh] = seen_.insert(std::move(states));
    if (!fresh) return;
    how.states = &*entry;
    found_.push_back(how);
    for (const CoreMachine::State& state : *entry) bytes_ += 160 + state.capacity() * sizeof(state[0]);
  }

  llvm::BitVector signalsOf(std::uint32_t letter) const {
    llvm::BitVector signals(question_.given());
    signals.setBitsInMask(&letter, 1);
    return signals;
  }

  /// Whether the instant goes wrong; nothing if it is too long to follow.
  std::optional<bool> step(std::size_t index, std::uint32_t letter) {
    States next;
    std::vector<llvm::BitVector> present;
    for (std::size_t subject = 0; subject < machines_.size(); ++subject) {
      const llvm::BitVector given = question_.subjects()[subject].inOwnOrder(signalsOf(letter));
      auto reaction = machines_[subject].react((*found_[index].states)[subject], given, mostSteps());
      if (!reaction) return std::nullopt;
      next.push_back(std::move(reaction->next));
      present.push_back(std::move(reaction->present));
    }
    add(std::move(next), {nullptr, index, letter, found_[index].depth + 1});
    return Literal::constant(true) ==
           question_.goesWrong(
               constants_, [&](std::uint32_t i) { return Literal::constant((letter >> i & 1) != 0); },
               [&](std::size_t subject, std::uint32_t own) {
                 return Literal::constant(present[subject].test(own));
               });
  }

  Run runTo(std::size_t index, std::uint32_t letter) const {
    Run run(found_[index].depth + 1);
    for (Stretch& instant : llvm::reverse(run)) {
      instant.inputs = signalsOf(letter);
      letter = found_[index].letter;
      index = found_[index].from;
    }
    return run;
  }

  const PureQuestion& question_;
  const Budget& budget_;
  std::vector<CoreMachine> machines_;
  /// Is given only constants, which it folds.
  CircuitBuilder constants_;
  std::set<States> seen_;
  std::vector<Found> found_;
  std::uint64_t bytes_ = 0;
};

} // namespace

Verdict searchExplicitly(const PureQuestion& question, const Budget& budget) {
  return ExplicitSearch(question, budget).run();
}

} // namespace slc
