// Runs what an engine has found on the programs themselves. No run counts until then.
#pragma once

#include "analysis/proof/verdict.hpp"
#include "frontend/semantics/evaluator.hpp"
#include "tools/slc/compilation.hpp"

namespace slc {

/// How the last instant of a replay went for one program.
struct Ending {
  /// Its kind is `none` if there is none.
  Fault fault;
  /// For each output that is present, and in an open run each input, its name and then "=" and its value.
  std::map<std::string, std::string> outputs = {};
  std::set<std::string> inputs = {};
  /// Of the property, if one was given.
  bool holds = false;
};

struct Replay {
  enum Outcome : std::uint8_t { GoesWrong, GoesWell, OutOfTime };
  Outcome outcome = GoesWell;
  /// Up to the first instant that goes wrong.
  std::uint64_t instants = 0;
  /// With the outputs of the first program.
  std::string trace;
  std::vector<Ending> endings;
  /// Each was taken to give zero, so the trace expects nothing from there on.
  bool calledExternFn = false;
};

struct Replayed {
  const ast::Program& source;
  const cps::Program& core;
};
/// As it was checked, and as it is in the core.
struct Sought {
  const ast::Property* property = nullptr;
  cps::CondId cond = {};
};

/// One program goes wrong if the property holds, or without one if it faults. Two go wrong if they differ.
Replay replay(llvm::ArrayRef<Replayed> programs, Sought sought, const Run& run, Clock::time_point deadline);

} // namespace slc
