#include "analysis/symbolic/feedback.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc::symbolic {

Word Feedback::standIns(std::size_t width) {
  Word word(width);
  for (Literal& bit : word) bit = shop_.stored(Circuit::Op::Feedback, 1);
  return word;
}

void Feedback::resolve(Literal& literal) const {
  if (literal.node().index >= first_)
    literal = copies_[literal.node().index - first_].invertedIf(literal.inverted());
}

Graph Feedback::dependencies() const {
  Graph reads(copies_.size() + definitions_.size());
  const auto add = [&](std::size_t node, Literal read) {
    if (read.node().index >= first_) reads.addEdge(node, read.node().index - first_);
  };
  for (std::uint32_t node = 0; node < copies_.size(); ++node) {
    add(node, shop_.circuit.nodes[NodeId{first_ + node}].a);
    add(node, shop_.circuit.nodes[NodeId{first_ + node}].b);
  }
  for (std::size_t index = 0; index < definitions_.size(); ++index) {
    for (const Literal bit : definitions_[index].standIns)
      reads.addEdge(bit.node().index - first_, copies_.size() + index);
    for (const Literal bit : definitions_[index].meaning) add(copies_.size() + index, bit);
  }
  return reads;
}

Feedback::Definition* Feedback::definitionAt(Graph::Node node) {
  return node < copies_.size() ? nullptr : &definitions_[node - copies_.size()];
}

void Feedback::copy(Graph::Node node) {
  Circuit::Node gate = shop_.circuit.nodes[NodeId{first_ + node}];
  resolve(gate.a);
  resolve(gate.b);
  if (gate.op == Circuit::Op::And) copies_[node] = shop_.both(gate.a, gate.b);
  if (gate.op == Circuit::Op::Xor) copies_[node] = shop_.differ(gate.a, gate.b);
}

void Feedback::adopt(Definition& definition, Word resolved) {
  for (const auto& [standIn, bit] : llvm::zip(definition.standIns, resolved))
    copies_[standIn.node().index - first_] = bit;
  definition.resolved = std::move(resolved);
}

void Feedback::iterate(std::vector<Graph::Node> loop) {
  llvm::sort(loop); // Gates after their operands, and the definitions last.
  const auto definitions = llvm::make_range(llvm::lower_bound(loop, copies_.size()), loop.end());
  for (const Graph::Node node : definitions)
    adopt(*definitionAt(node), Word(definitionAt(node)->standIns.size(), no));
  bool changed = true;
  for (auto rounds = llvm::size(definitions);; --rounds) {
    std::for_each(loop.begin(), definitions.begin(), [&](Graph::Node node) { copy(node); });
    shop_.spend(loop.size());
    if (rounds == 0 || !std::exchange(changed, false)) return;
    std::vector<Word> next;
    for (const Graph::Node node : definitions) {
      const Definition& definition = *definitionAt(node);
      Word now = definition.meaning;
      resolve(now);
      next.push_back(shop_.choose(definition.resolved[0], definition.resolved, now));
      // Presence only grows, and this form of it has fewer gates.
      if (now.size() == 1) next.back() = now;
      changed |= next.back() != definition.resolved;
    }
    for (const auto& [node, word] : llvm::zip(definitions, next)) adopt(*definitionAt(node), word);
  }
}

void Feedback::close() {
  for (std::uint32_t index = first_; index < shop_.circuit.nodes.size(); ++index)
    copies_.push_back(Literal::of(NodeId{index}));
  const Graph::Components components = dependencies().components();
  for (auto next = components.order.begin(); next != components.order.end();) {
    const auto first = next;
    while (next != components.order.end() && components.of[*next] == components.of[*first]) ++next;
    if (components.cyclic[*first]) {
      iterate({first, next});
    } else if (Definition* definition = definitionAt(*first)) {
      Word meaning = definition->meaning;
      resolve(meaning);
      adopt(*definition, std::move(meaning));
    } else {
      copy(*first);
    }
  }
  shop_.spend();
}

} // namespace slc::symbolic
