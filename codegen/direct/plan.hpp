// All that is decided about a program before the direct back end prints it.
#pragma once

#include "codegen/direct/lifetimes.hpp"
#include "codegen/direct/moves.hpp"
#include "cps/liveness.hpp"

#include <deque>

namespace slc::codegen {

/// Where a variable lies, and as what.
struct Home {
  /// A member of its thread's record if it lasts from one instant to the next; otherwise a local of a C++
  /// function.
  std::string name;
  bool isStored = false;
  /// The narrowest type that holds all that it is given.
  TypeId type;
};

struct ThreadPlan {
  States states;
  /// It has a word for each state, with a bit for each replica along its last lane.
  bool isInWords = false;
  /// It ends every instant in the one state that it has, so it needs no program counter, and its words do not
  /// change.
  bool isSteady = false;
  /// What a large processor looks up in place of running its steps.
  std::optional<Moves> moves = {};
  /// Of the program counter, or of such a word.
  TypeId counterType = {};
  /// In words, the bits of the longest sleep.
  unsigned timerBits = 0;
  TypeId timerType = {};
  Record record = {};
  /// Its variables that are not stored.
  std::vector<cps::VariableId> locals = {};
};

struct Plan {
  Plan(const Unfolding& unfolded, const Sources& files, bool forSize);

  const Unfolding& unfolding;
  const cps::Program& program;
  const Sources& sources;
  const bool favoursSize;
  const cps::Liveness liveness;
  const Schedule schedule;
  const Lifetimes lifetimes;
  ValueCode values;
  const SignalCode signals;
  std::deque<ThreadPlan> threads;
  std::map<cps::VariableId, Home> homes;
  /// For each join, the record of its branches.
  std::map<cps::VariableId, Record> joins;

  const Thread& thread(ThreadId id) const { return unfolding.threads[id]; }
  ThreadPlan& operator[](ThreadId id) { return threads[id.index]; }
  const ThreadPlan& operator[](ThreadId id) const { return threads[id.index]; }

  bool hasLaunch(ThreadId id) const { return schedule.launch.count(thread(id).start) != 0; }
  bool hasRetry(ThreadId id) const { return !schedule.retries[id].waits.empty(); }
  std::size_t lanesInWords(ThreadId id) const { return (*this)[id].isInWords ? 1 : 0; }
  /// The lanes that are the dimensions of its array and the parameters of its functions.
  llvm::ArrayRef<Lane> arrayLanes(ThreadId id) const {
    return thread(id).ownLanes().drop_back(lanesInWords(id));
  }
  llvm::ArrayRef<Lane> parameterLanes(ThreadId id) const {
    return llvm::makeArrayRef(thread(id).lanes).drop_back(lanesInWords(id));
  }
  /// The member of `State`, or of its join's record, that holds the thread's replicas.
  Record::Member memberFor(ThreadId id) const;
};

/// The narrowest integer type with all those values.
TypeId narrowestFor(Bounds bounds);

} // namespace slc::codegen
