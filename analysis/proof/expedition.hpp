// Looks for a run that goes wrong only after very many instants.
//
// # From one novelty to the next
//
// It keeps *camps*: states that it knows a run to. From the newest, the SAT solver looks a few leaps ahead
// for something wrong, or else for something that no camp has, such as a thread at a new place or in a new
// turn. That is the next camp. So it walks along a sequence of any length, and solves for the inputs that
// each step needs. When no camp has anything new in sight, it looks further and counts more as new.
//
// What no leap covers, such as a count in a variable, is left to plain simulation from the camps.
#pragma once

#include "analysis/finite/simulation.hpp"
#include "analysis/proof/verdict.hpp"
#include "analysis/symbolic/model.hpp"

#include <random>
#include <set>

namespace slc {

class Unrolling;

/// Both ways to search may be called again, and go on where they were. Neither ever proves anything.
class Expedition {
public:
  /// The model has one output, which says that something has gone wrong.
  explicit Expedition(const symbolic::Model& model);

  Verdict solveAhead(const Budget& budget);
  Verdict simulate(const Budget& budget);

private:
  /// A bit for each node, of which those of the latches count.
  using State = llvm::BitVector;
  struct Camp {
    State state;
    std::size_t from;
    Run way;
  };
  /// Some latches, and the values that they have had together.
  struct View {
    std::vector<NodeId> bits;
    std::set<std::vector<bool>> seen = {};
  };

  std::vector<NodeId> controlOf(const symbolic::Register& counter, bool withSmallData) const;
  void addView(std::vector<NodeId> bits);
  void lookFurther();
  static bool note(View& view, const State& state);
  /// Unless it has nothing new.
  bool pitch(Camp camp);
  Literal isNew(Unrolling& ahead) const;

  State after(const State& state, const llvm::BitVector& inputs, std::uint64_t further, bool& leapt);
  /// None if a leap turns out to be no leap.
  std::optional<Camp> follow(std::size_t from, Run steps);
  Run runTo(const Camp& camp) const;
  /// None if the camp has nothing in sight. Otherwise undecided, if it has pitched another or is out of time.
  std::optional<Verdict> lookAhead(std::size_t from, const Budget& budget);
  std::optional<Run> drift(std::size_t from, std::uint64_t instants, const Budget& budget);

  const symbolic::Model& model_;
  const Circuit leaping_;
  Simulation stepper_;
  std::vector<Camp> camps_;
  /// Those that may still have something in sight.
  std::vector<std::size_t> open_;
  std::vector<View> views_;
  std::uint32_t horizon_ = 0;
  std::uint32_t drifts_ = 0;
  std::mt19937_64 random_; // NOLINT(cert-msc51-cpp): results must be reproducible.
};

} // namespace slc
