// The two engines that visit all reachable states, breadth first, and so find shortest runs.
#include "analysis/finite/automaton.hpp"
#include "analysis/finite/buddy.hpp"
#include "analysis/proof/engines.hpp"
#include "analysis/proof/isolation.hpp"
#include "analysis/proof/variable_order.hpp"

namespace slc {
namespace {

using Op = Circuit::Op;

/// Each latch has two neighbouring variables, for its value now and next.
class SymbolicSearch {
public:
  SymbolicSearch(const Circuit& circuit, const Store<NodeId, int>& variables, const Budget& budget)
      : circuit_(circuit), variables_(variables), budget_(budget) {}

  Verdict run(std::uint32_t& depth) {
    buildRelation();
    bdd reached = bddtrue;
    for (const Circuit::Update& latch : llvm::reverse(latches_))
      reached &= bdd_nithvar(variables_[latch.node]);
    for (rings_ = {reached}; rings_.back() != bddfalse;
         depth = static_cast<std::uint32_t>(rings_.size() - 1)) {
      budget_.progress("decision diagrams", depth);
      checkTime();
      if (const bdd wrong = rings_.back() & wrong_; wrong != bddfalse)
        return Verdict::refutedAtBest(runTo(wrong));
      rings_.push_back(successors(rings_.back()) - reached);
      reached |= rings_.back();
    }
    return Verdict::proved("over all reachable states, as decision diagrams");
  }

private:
  /// A part of the transition relation, and the variables that no later part reads.
  struct Cluster {
    bdd relation = bddtrue;
    bdd lastUses = bddtrue;
  };

  void checkTime() const {
    if (budget_.expired()) throw Buddy::Exhausted{};
  }

  void buildRelation() {
    Store<NodeId, bdd> functions(circuit_.nodes.size());
    const auto functionOf = [&](Literal literal) {
      return literal.inverted() ? !functions[literal.node()] : functions[literal.node()];
    };
    for (const NodeId id : circuit_.nodes.ids()) {
      const Circuit::Node& node = circuit_.nodes[id];
      switch (node.op) {
      case Op::Input:
      case Op::Latch: functions[id] = bdd_ithvar(variables_[id]); break;
      case Op::And: functions[id] = functionOf(node.a) & functionOf(node.b); break;
      case Op::Xor: functions[id] = functionOf(node.a) ^ functionOf(node.b); break;
      default: functions[id] = bddfalse;
      }
      checkTime();
    }
    wrong_ = functionOf(circuit_.outputs[0].value);

    constexpr int largestCluster = 2000;
    latches_ = circuit_.latches;
    llvm::sort(latches_,
               [&](const auto& a, const auto& b) { return variables_[a.node] < variables_[b.node]; });
    Store<NodeId, std::size_t> lastCluster(circuit_.nodes.size());
    clusters_.emplace_back();
    rename_ = bdd_newpair();
    for (const Circuit::Update& latch : llvm::reverse(latches_)) {
      if (bdd_nodecount(clusters_.back().relation) > largestCluster) clusters_.emplace_back();
      clusters_.back().relation &= bdd_biimp(bdd_ithvar(variables_[latch.node] + 1), functionOf(latch.next));
      lastCluster[latch.next.node()] = clusters_.size() - 1;
      bdd_setpair(rename_, variables_[latch.node] + 1, variables_[latch.node]);
      checkTime();
    }
    for (std::uint32_t index = circuit_.nodes.size(); index-- > 0;) {
      const NodeId id{index};
      for (const Literal operand : {circuit_.nodes[id].a, circuit_.nodes[id].b})
        lastCluster[operand.node()] = std::max(lastCluster[operand.node()], lastCluster[id]);
      if (variables_[id] >= 0) clusters_[lastCluster[id]].lastUses &= bdd_ithvar(variables_[id]);
    }
  }

  bdd successors(bdd states) const {
    for (const Cluster& cluster : clusters_) {
      states = bdd_appex(states, cluster.relation, bddop_and, cluster.lastUses);
      checkTime();
    }
    return bdd_replace(states, rename_);
  }

  /// Walks back through the rings from a wrong step in the last, with as few inputs present as come easily.
  Run runTo(bdd steps) const {
    Run run(rings_.size(), {llvm::BitVector(circuit_.inputs)});
    for (std::size_t instant = rings_.size(); instant-- > 0;) {
      llvm::BitVector values(bdd_varnum());
      for (bdd at = steps; at != bddtrue; at = bdd_low(at) != bddfalse ? bdd_low(at) : bdd_high(at))
        values[bdd_var(at)] = bdd_low(at) == bddfalse;
      for (const NodeId id : circuit_.nodes.ids())
        if (circuit_.nodes[id].op == Op::Input)
          run[instant].inputs[circuit_.nodes[id].parameter] = values[variables_[id]];
      if (instant == 0) break;
      bdd target = bddtrue;
      for (const Circuit::Update& latch : llvm::reverse(latches_))
        target &= values[variables_[latch.node]] ? bdd_ithvar(variables_[latch.node] + 1)
                                                 : bdd_nithvar(variables_[latch.node] + 1);
      steps = rings_[instant - 1];
      for (const Cluster& cluster : clusters_) steps &= bdd_restrict(cluster.relation, target);
    }
    return run;
  }

  const Circuit& circuit_;
  const Store<NodeId, int>& variables_;
  const Budget& budget_;
  /// In the order of their variables.
  std::vector<Circuit::Update> latches_;
  std::vector<Cluster> clusters_;
  bdd wrong_;
  bddPair* rename_ = nullptr; ///< BuDDy frees it with its table.
  /// The states that are first reached after each number of instants.
  std::vector<bdd> rings_;
};

Limit limitOf(Buddy::Exhausted exhausted) {
  switch (exhausted.cause) {
  case Buddy::Exhausted::TableFull: return Limit::Memory;
  case Buddy::Exhausted::NoMemory: return Limit::SystemMemory;
  default: return Limit::Time;
  }
}

Verdict searchSymbolically(const Circuit& circuit, const Budget& budget) {
  constexpr int mostVariables = 20000; // BuDDy recurses on them.
  int count = 0;
  Store<NodeId, int> variables(circuit.nodes.size(), -1);
  for (const NodeId id : orderVariables(circuit))
    variables[id] = std::exchange(count, count + (circuit.nodes[id].op == Op::Latch ? 2 : 1));
  std::uint32_t depth = 0;
  if (count > mostVariables) return Verdict::safeFor(depth, Limit::BuiltIn);
  try {
    const Buddy table(count, budget.bytes, [&] { return budget.expired(); });
    return SymbolicSearch(circuit, variables, budget).run(depth);
  } catch (const Buddy::Exhausted& exhausted) {
    return Verdict::safeFor(depth, limitOf(exhausted));
  }
}

} // namespace

Verdict reachSymbolically(const Circuit& circuit, const Budget& budget) {
  // An operation that makes no new nodes cannot be interrupted, and would take the time of the next engine.
  return runIsolated(budget, [&](const Budget& own) { return searchSymbolically(circuit, own); });
}

Verdict enumerateStates(const Circuit& circuit, const Budget& budget) {
  constexpr double workInASecond = 2e8;
  constexpr std::uint64_t mostLetters = 64;
  if (circuit.inputsRead() > llvm::Log2_64(mostLetters)) return Verdict::safeFor(0, Limit::BuiltIn);
  const Exploration exploration =
      explore(circuit,
              {std::min<std::uint64_t>(budget.bytes / (256 + circuit.latches.size() / 2), 1U << 22),
               static_cast<std::uint64_t>(budget.secondsLeft() * workInASecond)},
              true);
  if (exploration.end == Exploration::Complete)
    return Verdict::proved("over all " + std::to_string(exploration.automaton.states()) +
                           " reachable states");

  // States are numbered as they were found, so the first transition into each lies on a shortest run.
  const Automaton& automaton = exploration.automaton;
  std::vector<std::size_t> foundBy{0};
  const auto runEndingWith = [&](std::size_t transition) {
    Run run;
    for (;; transition = foundBy[transition / automaton.letters()]) {
      llvm::BitVector& given = run.emplace_back(Stretch{llvm::BitVector(circuit.inputs)}).inputs;
      for (std::size_t i = 0; i < automaton.inputs.size(); ++i)
        given[automaton.inputs[i]] = (transition >> i & 1) != 0;
      if (transition < automaton.letters()) return Run(run.rbegin(), run.rend());
    }
  };
  for (std::size_t i = 0; i < automaton.transitions.size(); ++i) {
    if (automaton.outputSets[automaton.transitions[i].outputs].any())
      return Verdict::refutedAtBest(runEndingWith(i));
    if (automaton.transitions[i].next == foundBy.size()) foundBy.push_back(i);
  }
  const Limit limit = exploration.end == Exploration::TooMuchWork ? Limit::Time : Limit::Memory;
  if (automaton.states() == 0) return Verdict::safeFor(0, limit);
  return Verdict::safeFor(static_cast<std::uint32_t>(runEndingWith(foundBy[automaton.states()]).size()),
                          limit);
}

} // namespace slc
