// The scheduler's C++ for the equations themselves: each is a label, and a thread resumes by a switch.
#pragma once

#include "codegen/scheduler/fragments.hpp"
#include "codegen/scheduler/wait_code.hpp"

namespace slc::codegen {

class ThreadCode {
public:
  ThreadCode(const cps::Program& program, const FramePlan& plan, const WaitCode& waits,
             const Sources& sources);

  /// The functions that put a new thread to wait, if that is the first thing that it does.
  void defineBeginnings(Writer& out);
  /// The body of the function that takes a thread from its point until it blocks or ends.
  void writeRun(Writer& out, std::uint32_t part);
  /// The functions that the above have called to leave tickets.
  void defineParkings(Writer& out) const;

  /// The parameters and the body of each, and the places that call it.
  using Parkings = Fragments<std::pair<std::string, std::string>, Location>;

private:
  const cps::Program& program_;
  const FramePlan& plan_;
  const WaitCode& waits_;
  const Sources& sources_;
  Parkings parkings_;
};

} // namespace slc::codegen
