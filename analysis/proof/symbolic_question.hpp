// A question about programs with values or without, for the engines that take symbolic machines.
#pragma once

#include "analysis/proof/question.hpp"
#include "analysis/symbolic/evaluation.hpp"
#include "analysis/symbolic/model.hpp"
#include "analysis/symbolic/stimulus.hpp"

namespace slc {

/// A question in one sequential circuit.
struct ModelledQuestion {
  /// The part of it that says whether this holds.
  symbolic::Model modelOf(Literal literal) const { return coneOf(whole.circuit, whole.registers, literal); }
  /// One that the model's output depends on, if there is one.
  Obstacle unknownIn(const symbolic::Model& model) const;

  symbolic::Model whole;
  Literal goesWrong;
  /// A proof needs each of these to be proved not to happen. A run is real unless there is an overlap.
  std::vector<symbolic::Gap> gaps;
  std::vector<symbolic::Unknown> unknowns;
  /// As in `symbolic::Reaction`, for the first program.
  std::vector<symbolic::Occurrence> outputs;
  std::map<Location, Literal> passed;
};

/// The obstacle is its size.
std::variant<ModelledQuestion, Obstacle> model(const Question& question, const Budget& budget);

/// Asks the SAT solver about ever more instants of the symbolic machines. They need not be finite.
Verdict searchUnrolled(const Question& question, const Budget& budget);

/// Whether no signals and values at all make the condition true, whatever the program does.
bool isFalseByItself(const cps::Program& program, cps::CondId cond, const Budget& budget);

} // namespace slc
