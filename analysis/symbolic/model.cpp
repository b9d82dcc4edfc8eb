#include "analysis/symbolic/model.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc::symbolic {

Model coneOf(const Circuit& circuit, llvm::ArrayRef<Register> registers, llvm::ArrayRef<Literal> outputs) {
  std::vector<Graph::Node> roots;
  for (const Literal output : outputs) roots.push_back(output.node().index);
  const llvm::BitVector isNeeded = dependencies(circuit).reachableFrom(roots);
  CircuitBuilder builder;
  const Store<NodeId, Literal> copies = copyNodes(circuit, builder, [&](NodeId id, const auto&) {
    return isNeeded[id.index] ? std::nullopt : std::optional(Literal::constant(false));
  });
  Model model{std::move(builder.circuit), {}};
  model.circuit.inputs = circuit.inputs;
  for (const Literal output : outputs) model.circuit.outputs.push_back({lookUp(copies, output)});
  for (const Circuit::Update& latch : circuit.latches)
    if (isNeeded[latch.node.index])
      model.circuit.latches.push_back({copies[latch.node].node(), lookUp(copies, latch.next)});
  llvm::sort(model.circuit.latches, [](const auto& a, const auto& b) { return a.node < b.node; });
  for (Register kept : registers) {
    llvm::erase_if(kept.bits, [&](NodeId bit) { return !isNeeded[bit.index]; });
    for (NodeId& bit : kept.bits) bit = copies[bit].node();
    if (!kept.bits.empty()) model.registers.push_back(std::move(kept));
  }
  return model;
}

} // namespace slc::symbolic
