#include "analysis/finite/circuit.hpp"

#include <map>

namespace slc {
namespace {

using Op = Circuit::Op;
constexpr Literal zero{0};
constexpr Literal one{1};

} // namespace

Literal CircuitBuilder::intern(const Circuit::Node& node) {
  NodeId& id = known_[{static_cast<int>(node.op), node.lanes, node.a.code, node.b.code, node.parameter}];
  if (!id) {
    id = circuit.nodes.add(node);
    circuit.origins.add({"", where});
  }
  return Literal::of(id);
}

Literal CircuitBuilder::input(std::uint32_t first, std::uint32_t lanes) {
  return intern({Op::Input, lanes, {}, {}, static_cast<std::int32_t>(first)});
}

Literal CircuitBuilder::stored(Op op, std::uint32_t lanes) {
  circuit.origins.add({"", where});
  return Literal::of(circuit.nodes.add({op, lanes, {}, {}, 0}));
}

void CircuitBuilder::name(Literal literal, llvm::StringRef text) {
  Circuit::Origin& origin = circuit.origins[literal.node()];
  if (!literal.isConstant() && origin.name.empty()) origin = {text, origin.where, literal.inverted()};
}

std::optional<Literal> CircuitBuilder::uniform(Literal vector) const {
  if (vector.isConstant()) return vector;
  if (circuit[vector].op != Op::Spread) return std::nullopt;
  return circuit[vector].a.invertedIf(vector.inverted());
}

/// The rules that look one gate deep and never make a circuit larger.
std::optional<Literal> CircuitBuilder::simplifyAnd(Literal simple, Literal compound) {
  const Circuit::Node gate = circuit[compound];
  if (gate.op != Op::And) return std::nullopt;
  const Circuit::Node other = circuit[simple];
  const auto implies = [&](Literal wanted) {
    return simple == wanted ||
           (other.op == Op::And && !simple.inverted() && (other.a == wanted || other.b == wanted));
  };
  if (implies(~gate.a) || implies(~gate.b)) return compound.inverted() ? simple : zero;
  if (!compound.inverted()) {
    if (simple == gate.a || simple == gate.b) return compound;
    return std::nullopt;
  }
  if (implies(gate.a)) return both(simple, ~gate.b);
  if (implies(gate.b)) return both(simple, ~gate.a);
  return std::nullopt;
}

Literal CircuitBuilder::both(Literal a, Literal b) {
  if (b < a) std::swap(a, b);
  if (a == zero || a == ~b) return zero;
  if (a == one || a == b) return b;
  const std::uint32_t lanes = circuit[a].lanes;
  assert(lanes == circuit[b].lanes);
  if (uniform(a) && uniform(b)) return spread(both(*uniform(a), *uniform(b)), lanes);
  if (const std::optional<Literal> simpler = simplifyAnd(a, b)) return *simpler;
  if (const std::optional<Literal> simpler = simplifyAnd(b, a)) return *simpler;
  return intern({Op::And, lanes, a, b});
}

Literal CircuitBuilder::differ(Literal a, Literal b) {
  const bool inverted = a.inverted() != b.inverted();
  const auto [low, high] = std::minmax({Literal::of(a.node()), Literal::of(b.node())});
  if (low == high) return zero.invertedIf(inverted);
  if (low == zero) return high.invertedIf(inverted);
  if (uniform(a) && uniform(b)) return spread(differ(*uniform(a), *uniform(b)), circuit[a].lanes);
  return intern({Op::Xor, circuit[low].lanes, low, high}).invertedIf(inverted);
}

Literal CircuitBuilder::anyOf(llvm::SmallVector<Literal, 4> terms) {
  constexpr std::size_t mostFactored = 32;
  llvm::sort(terms);
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
  const auto isProduct = [&](Literal term) { return !term.inverted() && circuit[term].op == Op::And; };
  std::map<Literal, unsigned> occurrences;
  if (terms.size() <= mostFactored) {
    for (const Literal term : llvm::make_filter_range(terms, isProduct)) {
      ++occurrences[circuit[term].a];
      ++occurrences[circuit[term].b];
    }
  }
  const auto commonest = std::max_element(occurrences.begin(), occurrences.end(),
                                          [](auto x, auto y) { return x.second < y.second; });
  if (commonest == occurrences.end() || commonest->second < 2) {
    Literal sum = zero;
    for (const Literal term : terms) sum = either(sum, term);
    return sum;
  }

  const Literal factor = commonest->first;
  llvm::SmallVector<Literal, 4> cofactors;
  llvm::erase_if(terms, [&](Literal term) {
    if (!isProduct(term) || (circuit[term].a != factor && circuit[term].b != factor)) return false;
    cofactors.push_back(circuit[term].a == factor ? circuit[term].b : circuit[term].a);
    return true;
  });
  terms.push_back(both(factor, anyOf(std::move(cofactors))));
  return anyOf(std::move(terms));
}

Literal CircuitBuilder::mask(const llvm::BitVector& lanes) {
  if (lanes.none() || lanes.all()) return Literal::constant(lanes.any());
  const auto [entry, fresh] = maskIds_.try_emplace(lanes, circuit.masks.size());
  if (fresh) circuit.masks.push_back(lanes);
  return intern({Op::Mask, lanes.size(), {}, {}, entry->second});
}

Literal CircuitBuilder::spread(Literal single, std::uint32_t lanes) {
  if (single.isConstant() || lanes == 1) return single;
  return intern({Op::Spread, lanes, Literal::of(single.node()), {}}).invertedIf(single.inverted());
}

Literal CircuitBuilder::pick(Literal vector, std::uint32_t lane) {
  const Circuit::Node node = circuit[vector];
  if (const std::optional<Literal> same = uniform(vector)) return *same;
  if (node.lanes == 1) return vector;
  if (node.op == Op::Mask) return Literal::constant(circuit.masks[node.parameter][lane] != vector.inverted());
  if (node.op == Op::Input) return input(node.parameter + lane).invertedIf(vector.inverted());
  return intern({Op::Pick, 1, vector, {}, static_cast<std::int32_t>(lane)});
}

Literal CircuitBuilder::anyLane(Literal vector) {
  const Circuit::Node node = circuit[vector];
  if (const std::optional<Literal> same = uniform(vector)) return *same;
  if (node.lanes == 1) return vector;
  if (node.op == Op::Mask) return one;
  if (node.op == Op::And && !vector.inverted()) {
    if (const std::optional<Literal> same = uniform(node.a)) return both(*same, anyLane(node.b));
    if (const std::optional<Literal> same = uniform(node.b)) return both(*same, anyLane(node.a));
  }
  return intern({Op::Any, 1, vector, {}});
}

Literal CircuitBuilder::shift(Literal vector, std::uint32_t fromLanes, std::int32_t offset,
                              std::uint32_t lanes) {
  if (offset == 0 && lanes == fromLanes) return vector;
  const std::optional<Literal> same = uniform(vector);
  if (!same) return intern({Op::Shift, lanes, vector, {}, offset, fromLanes});
  llvm::BitVector covered(lanes);
  covered.set(std::max(-offset, 0), std::min(lanes, fromLanes - offset));
  return both(spread(*same, lanes), mask(covered));
}

Literal CircuitBuilder::permute(Literal vector, std::vector<Circuit::Route> routes, std::uint32_t lanes) {
  if (const std::optional<Literal> same = uniform(vector)) {
    llvm::BitVector covered(lanes);
    for (const Circuit::Route route : routes) covered.set(route.to);
    return both(spread(*same, lanes), mask(covered));
  }
  const auto index = llvm::find(circuit.routes, routes) - circuit.routes.begin();
  if (static_cast<std::size_t>(index) == circuit.routes.size()) circuit.routes.push_back(std::move(routes));
  return intern({Op::Permute, lanes, vector, {}, static_cast<std::int32_t>(index)});
}

Store<NodeId, Literal>
copyNodes(const Circuit& source, CircuitBuilder& into,
          llvm::function_ref<std::optional<Literal>(NodeId, const Store<NodeId, Literal>&)> replace) {
  Store<NodeId, Literal> copies(source.nodes.size());
  const auto copy = [&](const Circuit::Node& node) {
    const Literal a = lookUp(copies, node.a);
    switch (node.op) {
    case Op::False: return zero;
    case Op::Input: return into.input(node.parameter, node.lanes);
    case Op::And: return into.both(a, lookUp(copies, node.b));
    case Op::Xor: return into.differ(a, lookUp(copies, node.b));
    case Op::Mask: return into.mask(source.masks[node.parameter]);
    case Op::Spread: return into.spread(a, node.lanes);
    case Op::Pick: return into.pick(a, node.parameter);
    case Op::Any: return into.anyLane(a);
    case Op::Shift: return into.shift(a, node.fromLanes, node.parameter, node.lanes);
    case Op::Permute: return into.permute(a, source.routes[node.parameter], node.lanes);
    default: return into.stored(node.op, node.lanes);
    }
  };

  auto cycle = source.cycles.begin();
  Circuit::Cycle copied;
  for (const NodeId id : source.nodes.ids()) {
    if (cycle != source.cycles.end() && id.index == cycle->first) copied = {into.circuit.nodes.size(), 0, {}};
    into.where = source.origins[id].where;
    const std::optional<Literal> replacement = replace(id, copies);
    copies[id] = replacement ? *replacement : copy(source.nodes[id]);
    into.name(copies[id].invertedIf(source.origins[id].namesComplement), source.origins[id].name);
    if (cycle == source.cycles.end() || id.index + 1 != cycle->end) continue;
    for (const Circuit::Update& feedback : cycle++->feedbacks)
      if (copies[feedback.node] != zero)
        copied.feedbacks.push_back({copies[feedback.node].node(), lookUp(copies, feedback.next)});
    copied.end = into.circuit.nodes.size();
    if (!copied.feedbacks.empty()) into.circuit.cycles.push_back(copied);
  }
  return copies;
}

void forEachLiteral(Circuit& circuit, llvm::function_ref<void(Literal&)> visit) {
  for (Circuit::Node& node : circuit.nodes) visit(node.a), visit(node.b);
  for (Circuit::Update& latch : circuit.latches) visit(latch.next);
  for (Circuit::Output& output : circuit.outputs) visit(output.value);
  for (Circuit::Cycle& cycle : circuit.cycles)
    for (Circuit::Update& feedback : cycle.feedbacks) visit(feedback.next);
  for (Circuit::Counter& counter : circuit.counters) {
    visit(counter.keep);
    visit(counter.hold);
    for (auto& load : counter.loads) visit(load.second);
  }
}

Graph dependencies(const Circuit& circuit) {
  Graph reads(circuit.nodes.size());
  const auto add = [&](NodeId node, Literal read) { reads.addEdge(node.index, read.node().index); };
  for (const NodeId id : circuit.nodes.ids()) add(id, circuit.nodes[id].a), add(id, circuit.nodes[id].b);
  for (const Circuit::Update& latch : circuit.latches) add(latch.node, latch.next);
  for (const Circuit::Cycle& cycle : circuit.cycles)
    for (const Circuit::Update& feedback : cycle.feedbacks) add(feedback.node, feedback.next);
  for (const Circuit::Counter& counter : circuit.counters) {
    add(counter.isZero, counter.keep);
    add(counter.isZero, counter.hold);
    for (const auto& load : counter.loads) add(counter.isZero, load.second);
  }
  return reads;
}

std::vector<NodeId> evaluationOrder(const Circuit& circuit) {
  // Depth first from the outputs, and on through the state, keeps together what works together.
  const Graph reads = dependencies(circuit);
  std::vector<Graph::Node> roots{0};
  for (const Circuit::Output& output : circuit.outputs) roots.push_back(output.value.node().index);
  Graph operands(circuit.nodes.size());
  for (const NodeId id : circuit.nodes.ids())
    for (const Graph::Node read : reads.successors(id.index).take_front(2)) operands.addEdge(id.index, read);
  std::vector<NodeId> order;
  for (const Graph::Node node : operands.postOrder(reads.postOrder(roots))) order.push_back(NodeId{node});
  return order;
}

namespace {

using Replacements = Store<NodeId, std::optional<Literal>>;

llvm::BitVector neededNodes(const Circuit& circuit, const Replacements& same) {
  const Graph all = dependencies(circuit);
  Graph reads(circuit.nodes.size());
  for (const NodeId id : circuit.nodes.ids())
    for (const Graph::Node read : all.successors(id.index))
      reads.addEdge(id.index, same[id] ? same[id]->node().index : read);
  std::vector<Graph::Node> outputs;
  for (const Circuit::Output& output : circuit.outputs) outputs.push_back(output.value.node().index);
  return reads.reachableFrom(outputs);
}

/// For each stored node that adds nothing, the earlier node or the constant that it always equals.
Replacements redundantState(const Circuit& circuit) {
  Replacements same(circuit.nodes.size());
  const auto staysZero = [&](const Circuit::Update& update) {
    const Literal self = Literal::of(update.node);
    const Circuit::Node& next = circuit[update.next];
    return update.next == zero || update.next == self ||
           (next.op == Op::And && !update.next.inverted() && (next.a == self || next.b == self));
  };
  std::map<std::pair<Literal, std::uint32_t>, NodeId> firstWithNext;
  for (const Circuit::Update& latch : circuit.latches) {
    const NodeId first =
        firstWithNext.try_emplace({latch.next, circuit.nodes[latch.node].lanes}, latch.node).first->second;
    if (first != latch.node || staysZero(latch))
      same[latch.node] = staysZero(latch) ? zero : Literal::of(first);
  }
  for (const Circuit::Cycle& cycle : circuit.cycles)
    for (const Circuit::Update& feedback : cycle.feedbacks)
      if (staysZero(feedback)) same[feedback.node] = zero;
  for (const Circuit::Counter& counter : circuit.counters)
    if (llvm::all_of(counter.loads, [](auto load) { return load.first == 0 || load.second == zero; }))
      same[counter.isZero] = one;
  return same;
}

Circuit rebuild(const Circuit& circuit, const Replacements& same) {
  const llvm::BitVector kept = neededNodes(circuit, same);

  CircuitBuilder builder;
  const Store<NodeId, Literal> copies = copyNodes(
      circuit, builder, [&](NodeId id, const Store<NodeId, Literal>& earlier) -> std::optional<Literal> {
        if (!kept[id.index]) return zero;
        if (same[id]) return lookUp(earlier, *same[id]);
        return std::nullopt;
      });
  const auto survives = [&](NodeId id) { return kept[id.index] && !same[id]; };
  Circuit& result = builder.circuit;
  result.inputs = circuit.inputs;
  for (const Circuit::Update& latch : circuit.latches)
    if (survives(latch.node))
      result.latches.push_back({copies[latch.node].node(), lookUp(copies, latch.next)});
  for (const Circuit::Counter& counter : circuit.counters) {
    if (!survives(counter.isZero)) continue;
    result.counters.push_back(
        {copies[counter.isZero].node(), lookUp(copies, counter.keep), lookUp(copies, counter.hold), {}});
    for (const auto& [value, load] : counter.loads)
      if (value != 0 && lookUp(copies, load) != zero)
        result.counters.back().loads.emplace_back(value, lookUp(copies, load));
  }
  for (Circuit::SlicedCounter counter : circuit.slicedCounters) {
    if (!llvm::all_of(counter.bits, survives) || !kept[counter.isZero.node().index]) continue;
    for (NodeId& bit : counter.bits) bit = copies[bit].node();
    counter.isZero = lookUp(copies, counter.isZero);
    result.slicedCounters.push_back(std::move(counter));
  }
  result.longestDelay = circuit.longestDelay;
  for (const Circuit::Output& output : circuit.outputs)
    result.outputs.push_back({lookUp(copies, output.value), output.lanes});
  return std::move(result);
}

} // namespace

Circuit substitute(const Circuit& circuit, NodeId node, Literal equal) {
  assert(equal.node() < node);
  Replacements same(circuit.nodes.size());
  same[node] = equal;
  return tidy(rebuild(circuit, same));
}

Circuit tidy(Circuit circuit) {
  constexpr int rounds = 8;
  for (int round = 0; round < rounds; ++round) {
    const std::uint32_t before = circuit.nodes.size();
    circuit = rebuild(circuit, redundantState(circuit));
    if (circuit.nodes.size() == before) break;
  }
  return circuit;
}

} // namespace slc
