// Where in its frame a thread keeps each variable.
#pragma once

#include "cps/flow.hpp"
#include "cps/liveness.hpp"

#include <llvm/ADT/IntEqClasses.h>

#include <set>

namespace slc::codegen {

/// Threads that share code share a *layout*. Within one, a variable always has the same slots.
class Slots {
public:
  using Layout = Id<struct LayoutTag>;

  /// `code` are the equations that run in their own thread's frame, in the order of `layOut`, and threads
  /// start at `starts`.
  Slots(const cps::Program& program, const cps::Liveness& liveness, llvm::ArrayRef<cps::EquationId> code,
        const std::set<cps::EquationId>& starts);

  template <class Node>
  Layout layoutOf(Node id) const {
    return {layouts_[flow_.node(id)]};
  }
  /// The first of a live variable's slots. A signal with a value has a second, for its parcel.
  std::uint32_t slot(Layout layout, cps::VariableId id) const { return slots_.at({layout, id}); }
  /// All the first slots that each variable has anywhere.
  std::set<std::pair<cps::VariableId, std::uint32_t>> all() const;
  /// How many a thread needs from an equation on.
  std::uint32_t neededFrom(cps::EquationId id) const { return neededFrom_[id.index]; }

private:
  using Key = std::pair<Layout, cps::VariableId>;
  using Binder = llvm::function_ref<void(Key, llvm::ArrayRef<cps::Parameter>)>;

  std::uint32_t widthOf(cps::VariableId id) const;
  void forEachBinding(cps::EquationId id, bool isStart, Binder visit) const;
  void place(Key key, llvm::ArrayRef<cps::Parameter> rivals, const std::set<cps::VariableId>& laterRivals);

  const cps::Program& program_;
  const cps::Liveness& liveness_;
  const cps::Flow flow_;
  llvm::IntEqClasses layouts_;
  std::map<Key, std::uint32_t> slots_;
  std::vector<std::uint32_t> neededFrom_;
};

/// Combines into each node's value those of all nodes that it leads to.
void accumulateBackwards(const Graph& graph, std::vector<std::uint32_t>& values,
                         llvm::function_ref<std::uint32_t(std::uint32_t, std::uint32_t)> combine);

/// In a program with values.
constexpr std::uint32_t bytesInAWideSlot = 8;

} // namespace slc::codegen
