// Bounded model checking and latch correspondence.
#include "analysis/finite/simulation.hpp"
#include "analysis/proof/engines.hpp"
#include "analysis/proof/unrolling.hpp"

#include <random>

namespace slc {
namespace {

/// # Latch correspondence
///
/// Van Eijk's method. Guess that latches which agree in random runs always agree. Assume that of one state;
/// if two of a class can then differ in the next, split the class and try again. What remains is an
/// invariant, since all latches start equal. After a refactoring most latches have a twin, and merging the
/// twins often settles the question without any search.
class Correspondence {
public:
  Correspondence(const Circuit& circuit, const Budget& budget)
      : circuit_(circuit), budget_(budget), simulation_(circuit), leader_(circuit.latches.size(), constant) {}

  Circuit run() {
    constexpr int randomInstants = 256;
    for (int instant = 0; instant < randomInstants && !budget_.expired(); ++instant) {
      simulation_.randomiseInputs(random_);
      stepAndSplit();
    }
    while (!budget_.expired()) {
      budget_.progress("induction", 0);
      if (splitAtRandom()) continue;
      CircuitBuilder merged;
      const Store<NodeId, Literal> copies = merge(merged);
      Literal anyDiffers = Literal::constant(false);
      for (std::size_t i = 0; i < leader_.size(); ++i) {
        const Literal leaderNext = leader_[i] == constant ? Literal::constant(false)
                                                          : lookUp(copies, circuit_.latches[leader_[i]].next);
        anyDiffers =
            merged.either(anyDiffers, merged.differ(lookUp(copies, circuit_.latches[i].next), leaderNext));
      }
      Sat sat(merged.circuit, budget_.deadline);
      const Sat::Answer answer = sat.canBeTrue(anyDiffers);
      if (answer == Sat::No) return tidy(std::move(merged.circuit));
      if (answer == Sat::OutOfTime) break;
      for (const NodeId id : circuit_.nodes.ids())
        if (circuit_.nodes[id].op == Circuit::Op::Input || circuit_.nodes[id].op == Circuit::Op::Latch)
          simulation_[id] = -std::uint64_t{sat.valueOf(copies[id])};
      stepAndSplit();
    }
    return circuit_;
  }

private:
  static constexpr std::size_t constant = SIZE_MAX;

  /// Any state that obeys the classes will do as a counterexample, reachable or not.
  bool splitAtRandom() {
    for (std::size_t i = 0; i < leader_.size(); ++i) {
      std::uint64_t& value = simulation_[circuit_.latches[i].node];
      if (leader_[i] == constant)
        value = 0;
      else if (leader_[i] == i)
        value = random_();
      else
        value = simulation_[circuit_.latches[leader_[i]].node];
    }
    simulation_.randomiseInputs(random_);
    return stepAndSplit();
  }

  bool stepAndSplit() {
    simulation_.settle();
    simulation_.clock();
    llvm::DenseMap<std::pair<std::uint64_t, std::uint64_t>, std::size_t> leaders;
    bool changed = false;
    for (std::size_t i = 0; i < leader_.size(); ++i) {
      const std::uint64_t value = simulation_[circuit_.latches[i].node];
      const std::size_t leader = leader_[i] == constant && value == 0
                                     ? constant
                                     : leaders.try_emplace({leader_[i] + 1, value}, i).first->second;
      changed |= std::exchange(leader_[i], leader) != leader;
    }
    return changed;
  }

  /// Latches are listed in the order of their nodes, so a leader is copied before those that it stands for.
  Store<NodeId, Literal> merge(CircuitBuilder& into) const {
    std::size_t next = 0;
    Store<NodeId, Literal> copies = copyNodes(
        circuit_, into, [&](NodeId id, const Store<NodeId, Literal>& earlier) -> std::optional<Literal> {
          if (circuit_.nodes[id].op != Circuit::Op::Latch) return std::nullopt;
          assert(circuit_.latches[next].node == id);
          const std::size_t leader = leader_[next];
          if (leader == next++) return std::nullopt;
          return leader == constant ? Literal::constant(false) : earlier[circuit_.latches[leader].node];
        });
    into.circuit.inputs = circuit_.inputs;
    for (std::size_t i = 0; i < leader_.size(); ++i)
      if (leader_[i] == i)
        into.circuit.latches.push_back(
            {copies[circuit_.latches[i].node].node(), lookUp(copies, circuit_.latches[i].next)});
    into.circuit.outputs.push_back({lookUp(copies, circuit_.outputs[0].value)});
    return copies;
  }

  const Circuit& circuit_;
  const Budget& budget_;
  Simulation simulation_;
  std::mt19937_64 random_; // NOLINT(cert-msc51-cpp): results must be reproducible.
  /// For each latch, the first of its class.
  std::vector<std::size_t> leader_;
};

} // namespace

Circuit mergeCorrespondingLatches(const Circuit& circuit, const Budget& budget) {
  return Correspondence(circuit, budget).run();
}

Run inputsOfRun(const Sat& sat, const Circuit& unrolled, std::uint32_t instants, std::uint32_t inputs) {
  Run run(instants, {llvm::BitVector(inputs)});
  for (const NodeId id : unrolled.nodes.ids()) {
    const auto number = static_cast<std::uint32_t>(unrolled.nodes[id].parameter);
    if (unrolled.nodes[id].op == Circuit::Op::Input && number / inputs < instants)
      run[number / inputs].inputs[number % inputs] = sat.valueOf(Literal::of(id));
  }
  return run;
}

Verdict checkBoundedRuns(const Circuit& circuit, std::uint32_t safeDepth, const Budget& budget) {
  if (Sat(circuit, budget.share(0.1).deadline).canBeTrue(circuit.outputs[0].value) == Sat::No)
    return Verdict::proved("by induction");

  Unrolling run(circuit);
  Sat sat(run.gates.circuit, budget.deadline);
  for (std::uint32_t depth = 0;; ++depth) {
    const auto stoppedBy = [&](Limit limit) { return Verdict::safeFor(std::max(depth, safeDepth), limit); };
    if (std::max(depth, safeDepth) >= budget.depth) return stoppedBy(Limit::Depth);
    if (budget.expired()) return stoppedBy(Limit::Time);
    if (sat.bytes() >= budget.bytes) return stoppedBy(Limit::Memory);
    if (std::uint64_t{depth + 1} * circuit.inputs >= INT32_MAX) return stoppedBy(Limit::BuiltIn);
    budget.progress("bounded search", std::max(depth, safeDepth));
    run.addInstant();
    if (depth < safeDepth) continue;
    const Sat::Answer answer = sat.canBeTrue(run[circuit.outputs[0].value]);
    if (answer == Sat::OutOfTime) return stoppedBy(Limit::Time);
    if (answer == Sat::Yes)
      return Verdict::refutedAtBest(inputsOfRun(sat, run.gates.circuit, depth + 1, circuit.inputs));
  }
}

} // namespace slc
