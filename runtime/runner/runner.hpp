// Runs a program on a trace. `slc run` and every built executable are this, around different machines.
//
// Generated `main` functions include it, so it includes next to nothing itself.
#pragma once

#include "../sl/machine.hpp"

namespace sl::runner {

enum ExitStatus : int { success = 0, refused = 1, misuse = 2, undecided = 3 };

/// A declared input or output. A list of them ends with a null name.
struct Port {
  const char* name;
  std::uint32_t arraySize; ///< 0 for a single signal.
};

struct Device {
  const char* name;
  const Port* inputs;
  const Port* outputs;
  void* machine;
  /// On entry `outputs` holds those that the environment emits itself, which only an open run has.
  Status (*step)(void* machine, const std::uint32_t* inputs, std::uint32_t* outputs);
  Status (*setWorkers)(void* machine, unsigned workers);
  /// Whether an input was present in the last instant, given or emitted. Only an open run asks.
  bool (*hadInput)(void* machine, std::uint32_t input);
};

/// The whole of an executable: reads the command line, runs the trace, and returns the exit status.
int runExecutable(const Device& device, int argc, const char* const* argv);

} // namespace sl::runner
