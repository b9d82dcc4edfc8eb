// # Resubstitution
//
// A thread is in one place at a time, so most combinations of latches never occur, and much of the logic that
// the construction makes is there only for those. With decision diagrams, find the states that can be
// reached. A node then matters only in those, and only where turning it over would change something that is
// stored or put out. If, wherever it matters, it equals another node, or a gate on two others that is cheaper
// than all that only it needs, it is replaced. Latches are nodes too, and go the same way.
//
// A vector is treated as any one of its lanes. What crosses lanes is taken as a free input and what it reads
// as an output, which allows more behaviour than there is, so that whatever is found holds in every lane.
#include "analysis/finite/resubstitute.hpp"

#include "analysis/finite/buddy.hpp"
#include "frontend/graph.hpp"

#include <set>

namespace slc {
namespace {

using Op = Circuit::Op;

bool isWithinLane(Op op) { return op == Op::False || op == Op::And || op == Op::Xor || op == Op::Spread; }

/// Its circuit is edited in place, and so is out of order until `inOrder`.
class Resubstitution {
public:
  explicit Resubstitution(Circuit& circuit) : circuit_(circuit), functions_(circuit.nodes.size()) {}

  void run() {
    survey();
    findCounting();
    int variable = 0;
    for (const NodeId id : order_) {
      const Op op = circuit_.nodes[id].op;
      functions_[id] =
          isWithinLane(op) ? evaluate(id, functions_) : bdd_ithvar(std::exchange(variable, variable + 2));
    }
    findReachable();
    for (bool changed = true; std::exchange(changed, false);) {
      for (const NodeId id : std::vector(order_.rbegin(), order_.rend()))
        if (id.index != 0 && readers_[id] > 0 && improve(id)) changed = true;
    }
  }

private:
  static bdd functionIn(const Store<NodeId, bdd>& functions, Literal literal) {
    return literal.inverted() ? !functions[literal.node()] : functions[literal.node()];
  }
  bdd functionOf(Literal literal) const { return functionIn(functions_, literal); }

  bdd evaluate(NodeId id, const Store<NodeId, bdd>& functions) const {
    const Circuit::Node& node = circuit_.nodes[id];
    if (!isWithinLane(node.op) || node.op == Op::False) return functions[id];
    const bdd a = functionIn(functions, node.a);
    if (node.op == Op::Spread) return a;
    return bdd_apply(a, functionIn(functions, node.b), node.op == Op::And ? bddop_and : bddop_xor);
  }

  /// Finds the nodes that are needed, an order for them, and what is observed.
  void survey() {
    reads_ = dependencies(circuit_);
    order_ = evaluationOrder(circuit_);
    readers_ = Store<NodeId, int>(circuit_.nodes.size());
    observed_.clear();
    for (const Circuit::Output& output : circuit_.outputs) observed_.push_back(output.value.node());
    for (const NodeId id : observed_) ++readers_[id];
    for (const NodeId id : order_) {
      for (const Graph::Node read : reads_.successors(id.index)) {
        ++readers_[NodeId{read}];
        if (!isWithinLane(circuit_.nodes[id].op)) observed_.push_back(NodeId{read});
      }
    }
  }

  /// The nodes that see the value of a sliced counter stay as they are, and nothing new may read them.
  void findCounting() {
    for (const Circuit::SlicedCounter& counter : circuit_.slicedCounters) {
      counting_.insert(counter.bits.begin(), counter.bits.end());
      zeroTests_.insert(counter.isZero.node());
    }
    for (const NodeId id : order_) {
      const Circuit::Node& node = circuit_.nodes[id];
      if (zeroTests_.count(id) == 0 && counting_.count(node.a.node()) + counting_.count(node.b.node()) != 0)
        counting_.insert(id);
    }
  }

  void findReachable() {
    bdd relation = bddtrue;
    bdd present = bddtrue;
    bddPair* rename = bdd_newpair();
    for (const NodeId id : order_)
      if (!isWithinLane(circuit_.nodes[id].op)) present &= functions_[id];
    for (const Circuit::Update& latch : circuit_.latches) {
      const int variable = bdd_var(functions_[latch.node]);
      relation &= bdd_biimp(bdd_ithvar(variable + 1), functionOf(latch.next));
      reachable_ &= bdd_nithvar(variable);
      bdd_setpair(rename, variable + 1, variable);
    }
    constexpr int mostInstants = 2000;
    for (int instants = 0;; ++instants) {
      const bdd more = reachable_ | bdd_replace(bdd_appex(reachable_, relation, bddop_and, present), rename);
      if (std::exchange(reachable_, more) == more) return;
      if (instants == mostInstants) throw Buddy::Exhausted{};
    }
  }

  /// Where the node matters. Marks as `unusable` all that reads it within an instant.
  bdd careOf(NodeId target, llvm::BitVector& unusable) const {
    Store<NodeId, bdd> turned = functions_;
    turned[target] = !functions_[target];
    unusable.set(target.index);
    for (const NodeId id : order_) {
      if (!unusable[circuit_.nodes[id].a.node().index] && !unusable[circuit_.nodes[id].b.node().index])
        continue;
      unusable.set(id.index);
      turned[id] = evaluate(id, turned);
    }
    bdd care = bddfalse;
    for (const NodeId id : observed_)
      if (turned[id] != functions_[id]) care |= reachable_ & (turned[id] ^ functions_[id]);
    return care;
  }

  /// What would go with the node, counted in operations.
  int markOwn(NodeId id, Store<NodeId, int>& readers, llvm::BitVector& own) const {
    int cost = circuit_.nodes[id].op == Op::Latch ? 2 : 1;
    own.set(id.index);
    for (const Graph::Node read : reads_.successors(id.index))
      if (--readers[NodeId{read}] == 0 && !own[read]) cost += markOwn(NodeId{read}, readers, own);
    return cost;
  }

  bool improve(NodeId target) {
    const Circuit::Node node = circuit_.nodes[target];
    if (node.op == Op::Input || node.op == Op::Mask) return false;
    if (counting_.count(target) + zeroTests_.count(target) != 0) return false;
    llvm::BitVector unusable(circuit_.nodes.size());
    llvm::BitVector own(circuit_.nodes.size());
    const bdd care = careOf(target, unusable);
    for (const NodeId id : counting_) unusable.set(id.index);
    Store<NodeId, int> readers = readers_;
    const int cost = markOwn(target, readers, own);

    for (const bool inverted : {false, true}) {
      const bdd on = care & functionOf(Literal::of(target).invertedIf(inverted));
      const bdd off = care - on;
      if (on == bddfalse) return replace(target, Literal::constant(inverted));
      // Those that are true wherever it must be, each with where it is wrongly true.
      std::vector<std::pair<Literal, bdd>> covers;
      for (const NodeId id : order_) {
        if (id.index == 0 || unusable[id.index] || circuit_.nodes[id].lanes != node.lanes) continue;
        for (const Literal literal : {Literal::of(id), ~Literal::of(id)}) {
          if (bdd_apply(on, functions_[id], literal.inverted() ? bddop_and : bddop_diff) != bddfalse)
            continue;
          const bdd excess = off & functionOf(literal);
          if (excess == bddfalse) return replace(target, literal.invertedIf(inverted));
          if (!own[id.index] && cost > 1) covers.emplace_back(literal, excess);
        }
      }
      for (std::size_t i = 0; i < covers.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
          if ((covers[i].second & covers[j].second) != bddfalse) continue;
          circuit_.origins.add({"", circuit_.origins[target].where});
          functions_.add(bddfalse);
          return replace(
              target, Literal::of(circuit_.nodes.add({Op::And, node.lanes, covers[j].first, covers[i].first}))
                          .invertedIf(inverted));
        }
      }
    }
    return false;
  }

  bool replace(NodeId target, Literal equal) {
    forEachLiteral(circuit_, [&](Literal& literal) {
      if (literal.node() == target) literal = equal.invertedIf(literal.inverted());
    });
    Circuit::Origin& origin = circuit_.origins[equal.node()];
    if (origin.name.empty() && !equal.isConstant())
      origin = {circuit_.origins[target].name, origin.where,
                circuit_.origins[target].namesComplement != equal.inverted()};
    survey();
    for (const NodeId id : order_) functions_[id] = evaluate(id, functions_);
    return true;
  }

  Circuit& circuit_;
  Store<NodeId, bdd> functions_;
  bdd reachable_ = bddtrue;
  Graph reads_{0};
  std::vector<NodeId> order_;
  Store<NodeId, int> readers_;
  std::vector<NodeId> observed_;
  std::set<NodeId> counting_;
  std::set<NodeId> zeroTests_;
};

/// The needed nodes, numbered in the order of their evaluation.
Circuit inOrder(Circuit circuit) {
  Store<NodeId, NodeId> renamed(circuit.nodes.size());
  Store<NodeId, Circuit::Node> nodes;
  Store<NodeId, Circuit::Origin> origins;
  for (const NodeId id : evaluationOrder(circuit)) {
    renamed[id] = nodes.add(circuit.nodes[id]);
    origins.add(circuit.origins[id]);
  }
  circuit.nodes = std::move(nodes);
  circuit.origins = std::move(origins);
  llvm::erase_if(circuit.latches,
                 [&](Circuit::Update& latch) { return !(latch.node = renamed[latch.node]); });
  llvm::erase_if(circuit.counters,
                 [&](Circuit::Counter& counter) { return !(counter.isZero = renamed[counter.isZero]); });
  llvm::erase_if(circuit.slicedCounters, [&](Circuit::SlicedCounter& counter) {
    const NodeId test = renamed[counter.isZero.node()];
    if (!test) return true;
    counter.isZero = Literal::of(test).invertedIf(counter.isZero.inverted());
    return llvm::any_of(counter.bits, [&](NodeId& bit) { return !(bit = renamed[bit]); });
  });
  llvm::sort(circuit.latches,
             [](const Circuit::Update& a, const Circuit::Update& b) { return a.node < b.node; });
  forEachLiteral(circuit, [&](Literal& literal) {
    literal = Literal::of(renamed[literal.node()]).invertedIf(literal.inverted());
  });
  return circuit;
}

} // namespace

Circuit resubstitute(const Circuit& circuit) {
  constexpr std::uint32_t mostNodes = 600;
  constexpr std::uint64_t tableBytes = 16U << 20;
  constexpr int mostFullTables = 12;
  if (!circuit.cycles.empty() || circuit.nodes.size() > mostNodes) return circuit;
  Circuit edited = circuit;
  try {
    const Buddy table(2 * static_cast<int>(circuit.nodes.size()), tableBytes,
                      [full = 0]() mutable { return ++full > mostFullTables; });
    Resubstitution(edited).run();
  } catch (const Buddy::Exhausted&) {
    // Each replacement is sound by itself, so those made so far can stay.
  }
  return tidy(inOrder(std::move(edited)));
}

} // namespace slc
