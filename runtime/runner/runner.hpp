// Runs a program on a trace. `slc run` and every built executable are this, around different machines.
//
// Generated `main` functions include it, so it includes next to nothing itself.
#pragma once

#include "../sl/flat.hpp"

namespace sl::runner {

enum ExitStatus : int { success = 0, refused = 1, misuse = 2, undecided = 3 };

using flat::Scalar;

/// The type of a signal's value.
struct Type {
  enum class Kind : std::uint8_t {
    boolean,
    signedInteger,
    unsignedInteger,
    real,
    enumeration,
    structure,
    array
  };
  struct Part {
    const char* name;
    const Type* type;
  };

  Kind kind;
  const char* name;
  std::uint32_t bits;  ///< Of a scalar.
  std::uint32_t count; ///< Of members, fields or elements.
  const Part* parts;   ///< The members or the fields. An array has one, for all its elements.
};

/// A declared input or output. A list of them ends with a null name.
struct Port {
  const char* name;
  std::uint32_t arraySize; ///< 0 for a single signal.
  const Type* type = nullptr;
};

struct Device {
  const char* name;
  const Port* inputs;
  const Port* outputs;
  void* machine;
  /// On entry `outputs` holds those that the environment emits itself, which only an open run has. `given`
  /// and `results` have room for the values of all inputs, and all outputs, in the order of their
  /// declarations.
  Status (*step)(void* machine, const std::uint32_t* inputs, std::uint32_t* outputs, const Scalar* given,
                 Scalar* results);
  /// Lets up to `most` idle instants pass, and tells how many did.
  std::uint32_t (*skip)(void* machine, std::uint32_t most);
  Fault (*fault)(void* machine);
  Status (*setWorkers)(void* machine, unsigned workers);
  /// Whether an input was present in the last instant, given or emitted. Only an open run asks.
  bool (*hadInput)(void* machine, std::uint32_t input);
  /// The paths of the program's files, then a null. A `Fault` may have only the name of its file.
  const char* const* sources;
  std::uint64_t periodInNanoseconds; ///< 0 if the program has none.
  /// Then `step` may print.
  bool callsHost;
};

/// The whole of an executable: reads the command line, runs the trace, and returns the exit status.
int runExecutable(const Device& device, int argc, const char* const* argv);

} // namespace sl::runner
