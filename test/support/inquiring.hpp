// Questions for the engines behind `verify` and `equiv`, and their answers by exhaustive search.
#pragma once

#include "analysis/proof/question.hpp"
#include "tools/slc/compilation.hpp"

namespace slc::test {

/// With so much time that no test depends on the clock.
Budget budgetTo(std::uint32_t depth);

/// A program that has passed the gates, and conditions on it.
struct Subject {
  Subject(Compilation& compilation, const std::vector<std::string>& conditions,
          codegen::Goal goal = codegen::Goal::Speed);

  Question canHold(std::size_t index) const { return Question::canHold(core, conds[index]); }

  const ast::Program& source;
  std::vector<ast::Property> properties;
  cps::Program core;
  std::vector<cps::CondId> conds;
};

/// What the interpreter does in the states that it can reach, which are visited breadth first.
struct Truth {
  /// For each property of the first subject, and last for a fault of one subject or a difference between two:
  /// the length of the shortest run that ends in it, or 0 if none was seen.
  std::vector<std::uint32_t> shortest;
  /// All runs of up to this length were seen.
  std::uint32_t depth = 0;
  bool sawAllStates = false;
};

/// For programs with the inputs and outputs of `Flavour::Controller`.
Truth searchExhaustively(llvm::ArrayRef<const Subject*> subjects, std::size_t mostStates);

} // namespace slc::test
