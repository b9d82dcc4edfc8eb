// `equiv` and `verify` as one question: is there an instant in which something goes wrong?
#pragma once

#include "analysis/finite/models.hpp"
#include "analysis/proof/verdict.hpp"

namespace slc {

/// Signals are numbered as in the first program's interface, inputs before outputs. In an open question the
/// environment gives and sees all of them; otherwise it gives the inputs and sees the outputs.
class Question {
public:
  /// Can the condition hold of the given inputs and the outputs of one instant?
  static Question canHold(const cps::Program& program, const ast::Cond& cond);
  /// Can the two be told apart? They must declare the same inputs and outputs, in any order.
  static Question canDiffer(const cps::Program& first, const cps::Program& second);

  /// Tries the engines in turn. They look at the clock only now and then; `decideAll` holds them to it.
  Verdict decide(const Budget& budget) const;
  /// A flat circuit whose one output says that something goes wrong; none if `obstacles` says why not.
  std::optional<Circuit> asCircuit(const Budget& budget, Diagnostics& obstacles) const;
  /// Asks the SAT solver about ever more instants of the programs themselves. They need not be finite.
  Verdict searchUnrolled(const Budget& budget) const;

  /// The signals that the environment gives.
  std::uint32_t given() const { return interface().given(); }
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
  const cps::Interface& interface() const { return subjects_[0].models->program().interface; }
  void addSubject(const cps::Program& program);
  /// One output for each instant, from circuits that each cover so many.
  Circuit combine(llvm::ArrayRef<Circuit> circuits, std::uint32_t instants) const;
  Verdict searchToDepth(const Budget& budget) const;

  std::vector<Subject> subjects_;
  const ast::Cond* cond_ = nullptr;
};

/// A verdict on each question, all within the one budget.
std::vector<Verdict> decideAll(llvm::ArrayRef<Question> questions, const Budget& budget);

/// Tries every input in every state of the programs themselves, breadth first. They need not be finite.
Verdict searchExplicitly(const Question& question, const Budget& budget);

} // namespace slc
