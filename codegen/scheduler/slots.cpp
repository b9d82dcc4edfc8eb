// # Choosing slots
//
// A variable avoids the slots of all that is live where it is bound. In the order of the layout it is bound
// before it is used, so what is live at its first binding has slots by then. Only what is live at a later
// binding may have to avoid it in turn.
#include "codegen/scheduler/slots.hpp"

namespace slc::codegen {

using namespace cps;

void accumulateBackwards(const Graph& graph, std::vector<std::uint32_t>& values,
                         llvm::function_ref<std::uint32_t(std::uint32_t, std::uint32_t)> combine) {
  const Graph::Components components = graph.components();
  std::vector<std::uint32_t> ofComponent(graph.size());
  for (const Graph::Node node : components.order) {
    std::uint32_t& total = ofComponent[components.of[node]];
    total = combine(total, values[node]);
    for (const Graph::Node next : graph.successors(node))
      total = combine(total, ofComponent[components.of[next]]);
  }
  for (Graph::Node node = 0; node < graph.size(); ++node) values[node] = ofComponent[components.of[node]];
}

Slots::Slots(const Program& program, const Liveness& liveness, llvm::ArrayRef<EquationId> code,
             const std::set<EquationId>& starts)
    : program_(program), liveness_(liveness), flow_(program, Flow::Edges::OwnThread),
      layouts_(flow_.graph().size()), neededFrom_(flow_.graph().size()) {
  std::vector<Graph::Node> roots;
  roots.reserve(starts.size());
  for (const EquationId start : starts) roots.push_back(Flow::node(start));
  for (const Graph::Node node : flow_.graph().postOrder(roots))
    for (const Graph::Node next : flow_.graph().successors(node))
      if (next != Flow::node(Program::stop)) layouts_.join(node, next);
  layouts_.compress();

  // What the first thread of a layout starts with lies side by side.
  std::set<Layout> begun;
  std::set<EquationId> laterStarts;
  std::set<Key> bound;
  for (const EquationId id : code) {
    if (starts.count(id) == 0) continue;
    if (!begun.insert(layoutOf(id)).second) {
      laterStarts.insert(id);
      continue;
    }
    std::uint32_t next = 0;
    for (const Parameter parameter : liveness[id]) {
      slots_[{layoutOf(id), parameter.variable}] = std::exchange(next, next + widthOf(parameter.variable));
      bound.emplace(layoutOf(id), parameter.variable);
    }
  }

  std::map<Key, std::set<VariableId>> laterRivals;
  for (const EquationId id : code) {
    forEachBinding(id, laterStarts.count(id) != 0, [&](Key key, llvm::ArrayRef<Parameter> rivals) {
      if (bound.insert(key).second) return;
      for (const Parameter rival : rivals) {
        laterRivals[key].insert(rival.variable);
        laterRivals[{key.first, rival.variable}].insert(key.second);
      }
    });
  }
  for (const EquationId id : code) {
    forEachBinding(id, laterStarts.count(id) != 0, [&](Key key, llvm::ArrayRef<Parameter> rivals) {
      if (slots_.count(key) == 0) place(key, rivals, laterRivals[key]);
    });
  }

  for (const EquationId id : code)
    for (const Parameter each : liveness[id])
      neededFrom_[id.index] =
          std::max(neededFrom_[id.index], slot(layoutOf(id), each.variable) + widthOf(each.variable));
  accumulateBackwards(flow_.graph(), neededFrom_,
                      [](std::uint32_t a, std::uint32_t b) { return std::max(a, b); });
}

std::uint32_t Slots::widthOf(VariableId id) const {
  const Variable& variable = program_.variables[id];
  if (variable.kind == Variable::Data)
    return llvm::divideCeil(program_.types()[variable.type].bytes, bytesInAWideSlot);
  return variable.payload ? 2 : 1;
}

void Slots::forEachBinding(EquationId id, bool isStart, Binder visit) const {
  const Equation& equation = program_[id];
  for (const Parameter parameter : isStart ? liveness_[id] : llvm::None)
    visit({layoutOf(id), parameter.variable}, liveness_[id]);
  const auto bind = [&](VariableId variable) {
    const EquationId next = successorsOf(equation.term)[0];
    if (!liveness_.isLive(next, variable)) return;
    std::vector<Parameter> rivals = liveness_[next];
    // A struct or an array must not overlap what it is made from.
    const TypeId type = program_.variables[variable].type;
    if (type && !program_.types()[type].isScalar()) llvm::append_range(rivals, liveness_[id]);
    visit({layoutOf(id), variable}, rivals);
  };
  for (const Binding& binding : bindingsOf(equation.term)) bind(binding.variable);
  if (const auto* fresh = equation.as<Fresh>()) bind(fresh->variable);
  if (const auto* assign = equation.as<Assign>(); assign != nullptr && assign->place)
    bind(program_.operands.rootOf(assign->place));
}

void Slots::place(Key key, llvm::ArrayRef<Parameter> rivals, const std::set<VariableId>& laterRivals) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> taken;
  const auto avoid = [&](VariableId rival) {
    if (const auto found = slots_.find({key.first, rival}); found != slots_.end())
      taken.emplace_back(found->second, found->second + widthOf(rival));
  };
  for (const Parameter rival : rivals) avoid(rival.variable);
  llvm::for_each(laterRivals, avoid);
  llvm::sort(taken);
  std::uint32_t slot = 0;
  for (const auto& [first, end] : taken)
    if (first < slot + widthOf(key.second)) slot = std::max(slot, end);
  slots_[key] = slot;
}

std::set<std::pair<VariableId, std::uint32_t>> Slots::all() const {
  std::set<std::pair<VariableId, std::uint32_t>> result;
  for (const auto& [key, slot] : slots_) result.emplace(key.second, slot);
  return result;
}

} // namespace slc::codegen
