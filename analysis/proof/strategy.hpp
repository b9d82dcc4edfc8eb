// Which engines are tried on a question, and for how long.
#pragma once

#include "analysis/proof/symbolic_question.hpp"

namespace slc {

/// The engines look at the clock only now and then; `decideAll` holds them to it.
Verdict decide(const Question& question, const Budget& budget);
/// A verdict on each question, all within the one budget.
std::vector<Verdict> decideAll(llvm::ArrayRef<Question> questions, const Budget& budget);

/// Whether the one output of a model can be true, by the engines that answer quickly or not at all.
Verdict decideBriefly(const symbolic::Model& model, const Budget& budget);
/// The first gap that cannot be proved not to happen, if there is one.
Obstacle firstOpenGap(const ModelledQuestion& question, const Budget& budget);

} // namespace slc
