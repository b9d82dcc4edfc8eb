// Which thread runs each equation.
#pragma once

#include "cps/core.hpp"

namespace slc::cps {

/// Gives each equation the label of the threads that can run it: none if no thread can, and `several` if
/// their labels differ. The first thread has the label 0, and `labelOf` gives that of the threads that a
/// `Spawn` starts.
class ThreadLabels {
public:
  using Label = Id<struct LabelTag>;
  static constexpr Label first{0};
  static constexpr Label several{Label::none - 1};

  ThreadLabels(const Program& program, llvm::function_ref<Label(EquationId)> labelOf);

  Label operator[](EquationId id) const { return labels_[id.index]; }

private:
  std::vector<Label> labels_;
};

} // namespace slc::cps
