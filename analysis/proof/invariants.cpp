// # Property-directed reachability
//
// Bradley's IC3, with the changes of Een, Mishchenko and Brayton. Frame k is a set of clauses that hold in
// every state that k instants or fewer can reach. A state of the last frame in which something goes wrong is
// traced back: either to the start, which gives a run, or until a frame has no state that leads to it, which
// gives a clause. Once two frames are equal, their clauses hold for ever.
#include "analysis/proof/engines.hpp"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

#include <deque>
#include <queue>

namespace slc {
namespace {

using Op = Circuit::Op;
/// The states in which all these literals of latches hold. It is sorted.
using Cube = std::vector<Literal>;

bool hasStart(const Cube& cube) {
  return llvm::all_of(cube, [](Literal literal) { return literal.inverted(); });
}

std::vector<Literal> negated(const Cube& cube) {
  std::vector<Literal> clause;
  for (const Literal literal : cube) clause.push_back(~literal);
  return clause;
}

bool covers(const Cube& wide, const Cube& narrow) {
  return std::includes(narrow.begin(), narrow.end(), wide.begin(), wide.end());
}

class InvariantSearch {
public:
  struct Stopped {
    Limit limit;
  };

  InvariantSearch(const Circuit& circuit, const Budget& budget)
      : circuit_(circuit), wrong_(circuit.outputs[0].value), budget_(budget),
        sat_(circuit_, budget.deadline, Sat::Questions::Many), nextOf_(circuit.nodes.size()),
        readsState_(circuit.nodes.size()), uses_(circuit.nodes.size()) {
    for (const Circuit::Update& latch : circuit_.latches) nextOf_[latch.node] = latch.next;
    for (const NodeId id : circuit.nodes.ids()) {
      const Circuit::Node& node = circuit.nodes[id];
      readsState_[id] = node.op == Op::Latch || readsState_[node.a.node()] || readsState_[node.b.node()];
    }
    addFrame();
    for (const Circuit::Update& latch : circuit_.latches)
      sat_.require({~frames_[0].isActive, ~Literal::of(latch.node)});
  }

  Verdict run() {
    for (;; addFrame()) {
      while (canHold(frames_.size() - 1, {wrong_}))
        if (std::optional<Run> run = block(stepTo({wrong_}, nullptr)))
          return Verdict::refuted(std::move(*run));
      if (const std::optional<std::size_t> fixed = pushClauses()) {
        check(*fixed);
        return Verdict::proved("by an invariant");
      }
    }
  }

private:
  struct Frame {
    Literal isActive;
    /// Those that no later frame blocks.
    std::vector<Cube> blocked;
  };
  /// With these inputs, every state of the cube leads into that of `next`, or goes wrong.
  struct Step {
    Cube cube;
    llvm::BitVector inputs;
    const Step* next;
  };

  void addFrame() { frames_.push_back({Literal::of(circuit_.nodes.add({Op::Feedback, 1, {}, {}})), {}}); }

  std::vector<Literal> inNextState(const Cube& cube) const {
    std::vector<Literal> next;
    for (const Literal literal : cube) next.push_back(nextOf_[literal.node()].invertedIf(literal.inverted()));
    return next;
  }

  static bool isYes(Sat::Answer answer) {
    if (answer == Sat::OutOfTime) throw Stopped{Limit::Time};
    return answer == Sat::Yes;
  }

  bool canHold(std::size_t level, const std::vector<Literal>& wanted, llvm::ArrayRef<Literal> anyOf = {}) {
    std::vector<Literal> all;
    for (std::size_t each = 0; each < frames_.size(); ++each)
      all.push_back(frames_[each].isActive.invertedIf(each < level));
    llvm::append_range(all, wanted);
    return isYes(sat_.canAllBeTrue(all, anyOf));
  }

  /// After a question with the answer yes: the latches without which its inputs would not make the targets
  /// true.
  const Step* stepTo(std::vector<Literal> targets, const Step* next) {
    Step& step = steps_.emplace_back(Step{{}, llvm::BitVector(circuit_.inputs), next});
    for (llvm::DenseSet<std::uint32_t> seen; !targets.empty();) {
      const NodeId id = targets.back().node();
      targets.pop_back();
      if (!seen.insert(id.index).second) continue;
      const Circuit::Node& node = circuit_.nodes[id];
      const bool value = sat_.valueOf(Literal::of(id));
      if (node.op == Op::Latch) step.cube.push_back(Literal::of(id).invertedIf(!value));
      if (node.op == Op::Input) step.inputs[node.parameter] = value;
      if (node.op == Op::Xor || (node.op == Op::And && value)) {
        targets.insert(targets.end(), {node.a, node.b});
      } else if (node.op == Op::And) {
        const bool secondIsFree = seen.contains(node.b.node().index) || !readsState_[node.b.node()];
        targets.push_back(sat_.valueOf(node.a) || (secondIsFree && !sat_.valueOf(node.b)) ? node.b : node.a);
      }
    }
    llvm::sort(step.cube);
    return &step;
  }

  /// Whether no state of the frame before leads into the cube from outside. If so, the cube is widened as far
  /// as the reasons allow.
  bool isInductive(Cube& cube, std::size_t level) {
    const std::vector<Literal> next = inNextState(cube);
    if (canHold(level - 1, next, negated(cube))) return false;
    Cube wider;
    for (const auto& [literal, later] : llvm::zip(cube, next))
      if (sat_.wasNeeded(later)) wider.push_back(literal);
    if (hasStart(wider)) {
      const Literal set = *llvm::find_if(cube, [](Literal literal) { return !literal.inverted(); });
      wider.insert(llvm::lower_bound(wider, set), set);
    }
    cube = std::move(wider);
    return true;
  }

  /// Tries to do without each literal, those first that the fewest clauses have.
  void widen(Cube& cube, std::size_t level) {
    Cube order = cube;
    llvm::stable_sort(order, [&](Literal a, Literal b) { return uses_[a.node()] < uses_[b.node()]; });
    for (const Literal literal : order) {
      Cube wider = cube;
      llvm::erase_value(wider, literal);
      if (wider.size() < cube.size() && !hasStart(wider) && isInductive(wider, level))
        cube = std::move(wider);
    }
    for (const Literal literal : cube) ++uses_[literal.node()];
  }

  void addClause(const Cube& cube, std::size_t level) {
    for (std::size_t each = 1; each <= level; ++each)
      llvm::erase_if(frames_[each].blocked, [&](const Cube& other) { return covers(cube, other); });
    frames_[level].blocked.push_back(cube);
    std::vector<Literal> clause = negated(cube);
    clause.push_back(~frames_[level].isActive);
    sat_.require(clause);
    constexpr std::uint64_t bytesForALiteral = 32;
    if ((literals_ += clause.size()) * bytesForALiteral + sat_.bytes() > budget_.bytes)
      throw Stopped{Limit::Memory};
  }

  bool isBlocked(const Cube& cube, std::size_t level) const {
    return llvm::any_of(llvm::drop_begin(frames_, level), [&](const Frame& frame) {
      return llvm::any_of(frame.blocked, [&](const Cube& other) { return covers(other, cube); });
    });
  }

  /// Takes the step's states out of the last frame, or finds a run through them.
  std::optional<Run> block(const Step* wrong) {
    // The earliest frame first, and there the newest step.
    std::priority_queue<std::tuple<std::ptrdiff_t, std::size_t, const Step*>> open;
    const auto add = [&](const Step* step, std::size_t level) {
      if (level < frames_.size()) open.emplace(-static_cast<std::ptrdiff_t>(level), ++obligations_, step);
    };
    for (add(wrong, frames_.size() - 1); !open.empty();) {
      const Step* step = std::get<2>(open.top());
      auto level = static_cast<std::size_t>(-std::get<0>(open.top()));
      if (hasStart(step->cube)) {
        Run run;
        for (; step != nullptr; step = step->next) run.push_back({step->inputs});
        return run;
      }
      if (!isBlocked(step->cube, level)) {
        Cube cube = step->cube;
        if (!isInductive(cube, level)) {
          add(stepTo(inNextState(cube), step), level - 1);
          continue;
        }
        widen(cube, level);
        while (level + 1 < frames_.size() && isInductive(cube, level + 1)) ++level;
        addClause(cube, level);
      }
      open.pop();
      add(step, level + 1);
    }
    steps_.clear();
    return std::nullopt;
  }

  /// Moves each clause as far on as it holds. Returns a frame that equals the one before, if there is one.
  std::optional<std::size_t> pushClauses() {
    budget_.progress("invariants", 0);
    for (std::size_t level = 1; level + 1 < frames_.size(); ++level) {
      for (Cube& cube : std::vector(frames_[level].blocked))
        if (llvm::is_contained(frames_[level].blocked, cube) && isInductive(cube, level + 1))
          addClause(cube, level + 1);
      if (frames_[level].blocked.empty()) return level + 1;
    }
    return std::nullopt;
  }

  /// A proof rests on this alone, not on the search.
  void check(std::size_t level) const {
    Sat fresh(circuit_, budget_.deadline, Sat::Questions::Many);
    std::vector<Cube> cubes;
    for (const Frame& frame : llvm::drop_begin(frames_, level)) llvm::append_range(cubes, frame.blocked);
    for (const Cube& cube : cubes) fresh.require(negated(cube));
    const auto breaks = [&](const Cube& cube) {
      return hasStart(cube) || isYes(fresh.canAllBeTrue(inNextState(cube)));
    };
    if (isYes(fresh.canAllBeTrue(wrong_)) || llvm::any_of(cubes, breaks))
      throw std::logic_error("an invariant that was found does not hold");
  }

  /// With a free node for each frame.
  Circuit circuit_;
  const Literal wrong_;
  const Budget& budget_;
  Sat sat_;
  Store<NodeId, Literal> nextOf_;
  Store<NodeId, bool> readsState_;
  Store<NodeId, std::uint32_t> uses_;
  /// The first is the start alone.
  std::vector<Frame> frames_;
  std::deque<Step> steps_;
  std::size_t obligations_ = 0;
  std::uint64_t literals_ = 0;
};

} // namespace

Verdict searchForInvariant(const Circuit& circuit, const Budget& budget) {
  try {
    return InvariantSearch(circuit, budget).run();
  } catch (const InvariantSearch::Stopped& stopped) {
    return Verdict::safeFor(0, stopped.limit);
  }
}

} // namespace slc
