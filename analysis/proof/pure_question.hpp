// A question about programs of pure signals, for the engines that take their circuits or run their cores.
#pragma once

#include "analysis/finite/models.hpp"
#include "analysis/proof/question.hpp"

namespace slc {

/// Signals are numbered as in the first program's interface, inputs before outputs. In an open question the
/// environment gives and sees all of them; otherwise it gives the inputs and sees the outputs.
class PureQuestion {
public:
  explicit PureQuestion(const Question& question);

  /// A flat circuit whose one output says that something goes wrong; none if `obstacles` says why not.
  std::optional<Circuit> asCircuit(const Budget& budget, Diagnostics& obstacles) const;
  /// Asks the SAT solver about ever more instants of the programs themselves. They need not be finite.
  Verdict searchUnrolled(const Budget& budget) const;
  /// That, and state by state. Which of the two gets further depends on the program.
  Verdict searchToDepth(const Budget& budget) const;

  /// The signals that the environment gives.
  std::uint32_t given() const { return question_.interface().given(); }
  /// What goes wrong in an instant, from the given signals and from what each program makes of each signal.
  Literal
  goesWrong(CircuitBuilder& builder, llvm::function_ref<Literal(std::uint32_t)> isGiven,
            llvm::function_ref<Literal(std::size_t subject, std::uint32_t ownSignal)> isPresent) const;

  struct Subject {
    std::unique_ptr<Models> models;
    /// Its own number for each signal.
    std::vector<std::uint32_t> numberOf;

    llvm::BitVector inOwnOrder(const llvm::BitVector& signals) const {
      llvm::BitVector own(signals.size());
      for (const unsigned signal : signals.set_bits()) own.set(numberOf[signal]);
      return own;
    }
  };
  const std::vector<Subject>& subjects() const { return subjects_; }

private:
  const cps::Interface& interface() const { return question_.interface(); }
  /// One output for each instant, from circuits that each cover so many.
  Circuit combine(llvm::ArrayRef<Circuit> circuits, std::uint32_t instants) const;

  const Question question_;
  std::vector<Subject> subjects_;
};

/// Tries every input in every state of the programs themselves, breadth first. They need not be finite.
Verdict searchExplicitly(const PureQuestion& question, const Budget& budget);

} // namespace slc
