// The scheduler's C++ for the equations themselves: each is a label, and a thread resumes by a switch.
#pragma once

#include "codegen/scheduler/wait_code.hpp"

namespace slc::codegen {

struct ThreadCode {
  const cps::Program& program;
  const FramePlan& plan;
  const WaitCode& waits;
  const Sources& sources;

  /// The functions that put a new thread to wait, if that is the first thing that it does.
  void defineBeginnings(Writer& out) const;
  /// The body of the function that takes a thread from its point until it blocks or ends.
  void writeRun(Writer& out, std::uint32_t part) const;
  /// The body of the function that says, at the end of an instant, at which point a thread resumes.
  void writeDecide(Writer& out, std::uint32_t part) const;
};

/// Whether a thread that is blocked at this term may have something to read at the end of an instant.
bool looksAtEndOfInstant(const cps::Program& program, const cps::Term& term);

} // namespace slc::codegen
