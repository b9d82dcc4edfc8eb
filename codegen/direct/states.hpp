// The values of a thread's program counter.
//
// A state says where the thread goes on, and under which stack it lies until then. States are numbered along
// the tree of stacks, so the body of a `watch` or a `when` is a range. The number 0 is a thread that is not
// there; for `main`, one that has not yet begun.
#pragma once

#include "codegen/direct/schedule.hpp"

namespace slc::codegen {

class States {
public:
  struct State {
    enum Kind : std::uint8_t {
      Resumes, ///< At the equation, once its guards hold. An `Await` or a `Join` then looks again.
      Sleeps,
      Chooses, ///< At a `Present`, which the end of the instant settles.
    };
    Kind kind = Resumes;
    cps::EquationId equation;
    cps::ContextId context;

    auto key() const { return std::tie(kind, equation, context); }
    friend bool operator<(const State& a, const State& b) { return a.key() < b.key(); }
  };
  /// The states under a context, from `first` to before `end`. Those right under it come first.
  struct Range {
    std::uint32_t first = 0;
    std::uint32_t endOfOwn = 0;
    std::uint32_t end = 0;
    std::vector<cps::ContextId> inner;
  };

  States(const Unfolding& unfolding, const Schedule& schedule, ThreadId id, const Sources& sources);

  /// Entry 0 has no equation.
  const std::vector<State>& all() const { return states_; }
  const std::string& nameOf(std::uint32_t state) const { return names_[state]; }
  /// No id stands for the empty stack.
  const Range& rangeOf(cps::ContextId id) const { return ranges_.at(id); }
  bool isInhabited(cps::ContextId id) const { return ranges_.count(id) != 0; }
  /// Where the thread ends. `main` cannot use 0 for that.
  std::uint32_t ended() const { return isMain_ ? static_cast<std::uint32_t>(states_.size()) : 0; }

  /// The state in which the thread blocks at an equation.
  std::uint32_t blockedAt(cps::EquationId id) const { return numberOf(blocked(id)); }
  /// For a thread that is started, or is sent there by the end of an instant. A `Capture` is passed over.
  std::uint32_t goingOnAt(cps::EquationId id) const { return numberOf(goingOn(id)); }
  /// Whether a `Present` that fails is left in a state that `Chooses`.
  bool chooses(cps::EquationId present) const;
  /// Whether nothing but an abortion can take the thread from the state.
  bool isHalted(const State& state) const;
  /// The `when`s that an `Await` must test itself, since the thread may only now come under them.
  std::vector<cps::ContextId> guardsToTest(cps::EquationId await) const;

private:
  State waitingAt(cps::EquationId id) const;
  State paused(const cps::Present& present) const;
  State blocked(cps::EquationId id) const;
  State goingOn(cps::EquationId id) const;
  std::uint32_t numberOf(const State& state) const { return state.equation ? numbers_.at(state) : ended(); }
  void number(const std::vector<State>& wanted);
  void name(const Sources& sources);
  void traceGuards();
  cps::ContextId stillOpenAfter(const cps::Term& term, cps::ContextId open) const;
  cps::ContextId commonPart(cps::ContextId a, cps::ContextId b) const;

  const cps::Program& program_;
  const Thread& thread_;
  const bool isMain_;
  const bool runsAgain_;
  const std::set<cps::EquationId>& retriedWaits_;
  std::vector<State> states_;
  std::vector<std::string> names_;
  std::map<State, std::uint32_t> numbers_;
  std::map<cps::ContextId, Range> ranges_;
  /// A state under no guard that resumes at an equation, if there is one.
  std::map<cps::EquationId, State> unguarded_;
  /// A stack whose guards hold whenever the thread runs at an equation.
  std::map<cps::EquationId, cps::ContextId> open_;
};

} // namespace slc::codegen
