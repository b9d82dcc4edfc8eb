// Chooses a back end and runs it.
#pragma once

#include "codegen/machine_code.hpp"
#include "cps/core.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc::codegen {

enum class Backend : std::uint8_t { Auto, Table, Circuit, Direct, Scheduler };
/// `-O0`, `-O2` and `-Os`.
enum class Goal : std::uint8_t { Plain, Speed, Size };

llvm::StringRef nameOf(Backend backend);

struct Request {
  Backend backend = Backend::Auto;
  Goal goal = Goal::Speed;
  bool mustBeStatic = false;
  /// `-g`
  bool debug = false;
};

struct Choice {
  Backend backend;
  /// For `--report`: why this one, and not each of the others.
  std::vector<std::string> reasons;
  MachineCode code;
};

/// No result, and an error, if the back end that was asked for cannot take the program. `sharingCalls` may
/// give the same program with one copy of each def, from which the direct back end may make less code.
std::optional<Choice> chooseBackend(const cps::Program& program, const Sources& sources,
                                    const Request& request, Diagnostics& diagnostics,
                                    const cps::Program* sharingCalls = nullptr);

} // namespace slc::codegen
