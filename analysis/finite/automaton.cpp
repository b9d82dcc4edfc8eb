#include "analysis/finite/automaton.hpp"

#include "analysis/finite/simulation.hpp"
#include "frontend/graph.hpp"

#include <map>

namespace slc {
namespace {

using Op = Circuit::Op;

/// Numbers bit vectors in the order in which they are first seen.
class Numbering {
public:
  explicit Numbering(std::vector<llvm::BitVector>& seen) : seen_(seen) {}

  std::uint32_t operator()(const llvm::BitVector& bits) {
    if (bits.empty()) seen_.resize(1); // DenseMap keeps the empty vector for itself.
    if (bits.empty()) return 0;
    const auto [entry, fresh] = numbers_.try_emplace(bits, seen_.size());
    if (fresh) seen_.push_back(bits);
    return entry->second;
  }

private:
  std::vector<llvm::BitVector>& seen_;
  llvm::DenseMap<llvm::BitVector, std::uint32_t> numbers_;
};

/// Bit j of the result is bit `input` of the letter `first + j`.
std::uint64_t inputPattern(std::size_t input, std::uint32_t first) {
  static constexpr std::uint64_t low[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                          0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
  return input < std::size(low) ? low[input] : -std::uint64_t{first >> input & 1};
}

/// # Minimisation
///
/// Partition refinement in the manner of Hopcroft. States are split by their outputs and the classes of their
/// successors. The largest part of a class keeps its number, and only the predecessors of states that got a
/// new one are looked at again; so a state moves at most log n times.
class Refinement {
public:
  explicit Refinement(const Automaton& automaton)
      : automaton_(automaton), classOf_(automaton.states()), members_(1), placeOf_(automaton.states()) {
    Graph predecessors(automaton.states());
    for (std::uint32_t state = 0; state < automaton.states(); ++state) {
      placeOf_[state] = state;
      members_[0].push_back(state);
      for (const Automaton::Transition transition : automaton.row(state))
        if (predecessors.successors(transition.next).empty() ||
            predecessors.successors(transition.next).back() != state)
          predecessors.addEdge(transition.next, state);
    }
    for (std::vector<std::uint32_t> stale = members_[0]; !stale.empty();) {
      std::vector<std::uint32_t> moved = refine(stale);
      stale.clear();
      for (const std::uint32_t state : moved) llvm::append_range(stale, predecessors.successors(state));
      llvm::sort(stale);
      stale.erase(std::unique(stale.begin(), stale.end()), stale.end());
    }
  }

  std::uint32_t classOf(std::uint32_t state) const { return classOf_[state]; }

private:
  using States = std::vector<std::uint32_t>;

  States refine(const States& stale) {
    std::map<std::uint32_t, std::map<std::vector<std::uint64_t>, States>> parts;
    for (const std::uint32_t state : stale) {
      std::vector<std::uint64_t> signature;
      for (const Automaton::Transition each : automaton_.row(state))
        signature.push_back(std::uint64_t{classOf_[each.next]} << 32 | each.outputs);
      parts[classOf_[state]][std::move(signature)].push_back(state);
    }
    States moved;
    for (auto& [number, bySignature] : parts) {
      std::vector<States> pieces;
      for (auto& entry : bySignature) {
        for (const std::uint32_t state : entry.second) remove(state);
        pieces.push_back(std::move(entry.second));
      }
      States& largest = *std::max_element(pieces.begin(), pieces.end(),
                                          [](auto& a, auto& b) { return a.size() < b.size(); });
      if (largest.size() > members_[number].size()) {
        std::swap(largest, members_[number]);
        settle(number);
      }
      for (States& piece : pieces) {
        if (piece.empty()) continue;
        llvm::append_range(moved, piece);
        members_.push_back(std::move(piece));
        settle(static_cast<std::uint32_t>(members_.size() - 1));
      }
    }
    return moved;
  }

  void remove(std::uint32_t state) {
    States& list = members_[classOf_[state]];
    placeOf_[list.back()] = placeOf_[state];
    list[placeOf_[state]] = list.back();
    list.pop_back();
  }

  void settle(std::uint32_t number) {
    for (std::uint32_t place = 0; place < members_[number].size(); ++place) {
      classOf_[members_[number][place]] = number;
      placeOf_[members_[number][place]] = place;
    }
  }

  const Automaton& automaton_;
  States classOf_;
  std::vector<States> members_;
  States placeOf_;
};

void dropIdleInputs(Automaton& automaton) {
  for (std::size_t input = automaton.inputs.size(); input-- > 0;) {
    const std::size_t bit = std::size_t{1} << input;
    std::vector<Automaton::Transition> without;
    bool matters = false;
    for (std::size_t i = 0; i < automaton.transitions.size() && !matters; ++i) {
      matters = !(automaton.transitions[i] == automaton.transitions[i ^ bit]);
      if ((i & bit) == 0) without.push_back(automaton.transitions[i]);
    }
    if (matters) continue;
    automaton.transitions = std::move(without);
    automaton.inputs.erase(automaton.inputs.begin() + static_cast<std::ptrdiff_t>(input));
  }
}

} // namespace

std::vector<Automaton::Cube> Automaton::cubes(std::uint32_t state) const {
  std::vector<Cube> result;
  // Splits on the last input unless both halves agree.
  const std::function<void(llvm::ArrayRef<Transition>, std::uint32_t, std::uint32_t)> split =
      [&](llvm::ArrayRef<Transition> part, std::uint32_t care, std::uint32_t value) {
        if (part.size() == 1) return result.push_back({care, value, part[0]});
        const auto half = static_cast<std::uint32_t>(part.size() / 2);
        if (part.take_front(half) == part.drop_front(half)) return split(part.take_front(half), care, value);
        split(part.take_front(half), care | half, value);
        split(part.drop_front(half), care | half, value | half);
      };
  split(row(state), 0, 0);
  return result;
}

Exploration explore(const Circuit& flat, const ExplorationBudget& budget, bool untilOutput) {
  Exploration result;
  Automaton& automaton = result.automaton;
  std::map<std::uint32_t, NodeId> inputNodes;
  for (const NodeId id : flat.nodes.ids())
    if (flat.nodes[id].op == Op::Input) inputNodes[flat.nodes[id].parameter] = id;
  if (inputNodes.size() >= 32 || std::uint64_t{1} << inputNodes.size() > budget.transitions) return result;
  for (const auto& entry : inputNodes) automaton.inputs.push_back(entry.first);

  std::vector<llvm::BitVector> states;
  Numbering numberState(states);
  Numbering numberOutputs(automaton.outputSets);
  llvm::BitVector next(static_cast<unsigned>(flat.latches.size()));
  llvm::BitVector outputs(static_cast<unsigned>(flat.outputs.size()));
  numberState(next);
  Simulation values(flat);
  const std::uint64_t workInAState = (automaton.letters() + 63) / 64 * std::uint64_t{flat.nodes.size()} +
                                     std::uint64_t{automaton.letters()} * (next.size() + outputs.size());

  const auto ending = [&](Exploration::End end) {
    result.end = end;
    result.statesFound = states.size();
    return std::move(result);
  };

  for (std::uint64_t state = 0; state < states.size(); ++state) {
    if (states.size() * automaton.letters() > budget.transitions)
      return ending(Exploration::TooManyTransitions);
    if ((state + 1) * workInAState > budget.work) return ending(Exploration::TooMuchWork);
    for (unsigned i = 0; i < next.size(); ++i)
      values[flat.latches[i].node] = -std::uint64_t{states[state].test(i)};
    bool anyOutput = false;
    for (std::uint32_t first = 0; first < automaton.letters(); first += 64) {
      for (const auto& each : llvm::enumerate(inputNodes))
        values[each.value().second] = inputPattern(each.index(), first);
      values.settle();
      for (std::uint32_t j = 0; j < std::min(64U, automaton.letters()); ++j) {
        for (unsigned i = 0; i < next.size(); ++i)
          next[i] = (values.valueOf(flat.latches[i].next) >> j & 1) != 0;
        for (unsigned i = 0; i < outputs.size(); ++i)
          outputs[i] = (values.valueOf(flat.outputs[i].value) >> j & 1) != 0;
        automaton.transitions.push_back({numberState(next), numberOutputs(outputs)});
        anyOutput |= outputs.any();
      }
    }
    if (untilOutput && anyOutput) return ending(Exploration::AtOutput);
  }
  return ending(Exploration::Complete);
}

Automaton minimise(const Automaton& automaton) {
  const Refinement refinement(automaton);
  Automaton result{automaton.inputs, automaton.outputSets, {}};
  llvm::DenseMap<std::uint32_t, std::uint32_t> numbers{{refinement.classOf(0), 0}};
  std::vector<std::uint32_t> representatives{0};
  for (std::size_t state = 0; state < representatives.size(); ++state) {
    for (const Automaton::Transition transition : automaton.row(representatives[state])) {
      const auto [entry, fresh] =
          numbers.try_emplace(refinement.classOf(transition.next), representatives.size());
      if (fresh) representatives.push_back(transition.next);
      result.transitions.push_back({entry->second, transition.outputs});
    }
  }
  dropIdleInputs(result);
  return result;
}

} // namespace slc
