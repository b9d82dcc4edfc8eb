// How the threads of a program lie in the scheduler's memory. Decided here, printed in scheduler_code.cpp.
#pragma once

#include "codegen/scheduler/adaptation.hpp"
#include "codegen/scheduler/slots.hpp"
#include "codegen/value_code.hpp"
#include "cps/aliases.hpp"
#include "cps/liveness.hpp"

namespace slc::codegen {

class FramePlan {
public:
  /// The places within one equation at which a thread can be taken up.
  enum Stage : std::uint8_t {
    Start,
    /// At a join after arriving, in a sleep after setting the alarm, or dozing in a poll.
    Blocked,
    /// In a sleep under a `when`, waiting for its guards.
    Frozen,
  };
  struct Point {
    cps::EquationId equation;
    Stage stage;
  };
  /// Equations that share a C++ function. Large programs have many, which keeps the C++ compiler linear.
  struct Part {
    std::vector<cps::EquationId> equations;
    std::uint32_t firstPoint = 0;
    std::uint32_t endPoint = 0;
  };
  struct Pool {
    enum Kind : std::uint8_t { Tickets, Frames, Signals, Joins, Arrays };
    Kind kind;
    std::uint32_t size; ///< In slots or signals.
    friend bool operator<(Pool a, Pool b) { return std::tie(a.kind, a.size) < std::tie(b.kind, b.size); }
  };

  FramePlan(const Adaptation& adaptation, const ValueCode& values);

  /// Then slots have eight bytes on every target.
  bool hasValues() const { return hasValues_; }
  cps::VariableId dependsOn(cps::EquationId id) const { return dependsOn_[id]; }

  const cps::Liveness& liveness() const { return liveness_; }
  /// Whether the program is too long for the runtime's operations to be copied into every place of use.
  bool isLong() const;
  const std::vector<Part>& parts() const { return parts_; }
  std::uint32_t partOf(cps::EquationId id) const { return partOf_[id]; }

  /// Entry 0 stands for no point.
  const std::vector<Point>& points() const { return points_; }
  /// 0 if the thread is never taken up there.
  std::uint32_t point(cps::EquationId id, Stage stage = Start) const { return pointsOf_[id][stage]; }
  /// Whether a `Present` comes back to itself when none of its signals is there, and so can wait for them.
  bool dozes(cps::EquationId id) const {
    return program_[id].as<cps::Present>() != nullptr && point(id, Blocked) != 0;
  }
  /// A spawned thread's arguments go straight into its frame, so it starts after them.
  cps::EquationId startOf(const cps::Spawn& spawn) const;

  const Slots& slots() const { return *slots_; }

  const std::vector<Pool>& pools() const { return pools_; }
  std::uint32_t framePool(cps::EquationId start) const {
    return firstPoolFor({Pool::Frames, slots_->neededFrom(start)});
  }
  /// For an array, the smallest pool that it may need.
  std::uint32_t signalPool(const cps::Fresh& fresh) const;

  /// For the values that several workers put aside; 0 if there are none.
  std::uint32_t latePool() const { return lateSlots_ == 0 ? 0 : firstPoolFor({Pool::Frames, lateSlots_}); }
  /// Whether `?s` may be read of the signal.
  bool isHeld(const cps::SignalRef& ref) const { return held_[classOf_[ref]]; }

  /// The global declarations other than inputs, and which of them may yet be emitted from an equation on.
  const std::vector<cps::Global>& declarations() const { return declarations_; }
  std::uint32_t emittedFrom(cps::EquationId id) const { return emittedFrom_[id.index]; }
  unsigned timerLevels() const { return timerLevels_; }

private:
  void divideIntoParts();
  void numberPoints(const ValueCode& values);
  /// What the signals of an array take with their values, in signals.
  std::uint32_t sizeWithValues(cps::VariableId id, std::uint64_t length) const;
  bool isArrayInMemory(const cps::Fresh& fresh) const;
  bool pollsInSilence(cps::EquationId id) const;
  void assignSlots();
  void choosePools();
  void traceGlobalEmissions();
  std::uint32_t firstPoolFor(Pool wanted) const;

  const cps::Program& program_;
  const Store<cps::EquationId, cps::VariableId>& dependsOn_;
  const bool hasValues_;
  const cps::AliasClasses classOf_;
  llvm::BitVector held_;
  const cps::Liveness liveness_;
  const std::vector<cps::EquationId> order_;
  std::vector<Part> parts_;
  Store<cps::EquationId, std::uint32_t> partOf_;
  std::vector<Point> points_;
  Store<cps::EquationId, std::array<std::uint32_t, 3>> pointsOf_;
  std::optional<Slots> slots_;
  std::vector<Pool> pools_;
  std::vector<cps::Global> declarations_;
  std::vector<std::uint32_t> emittedFrom_;
  unsigned timerLevels_ = 0;
  std::uint32_t lateSlots_ = 0;
};

/// Whether a thread that is blocked at this term may have something to read at the end of an instant.
bool looksAtEndOfInstant(const cps::Program& program, const cps::Term& term);

/// The conditions and outcomes of the `Ite`s that a thread reads when it goes on at `later`, in order.
void forEachChoice(const cps::Program& program, cps::EquationId later,
                   llvm::function_ref<void(cps::CondId)> cond,
                   llvm::function_ref<void(cps::EquationId)> outcome);

} // namespace slc::codegen
