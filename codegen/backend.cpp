#include "codegen/backend.hpp"

#include "codegen/scheduler_code.hpp"

namespace slc::codegen {

llvm::StringRef nameOf(Backend backend) {
  static constexpr llvm::StringLiteral names[] = {"auto", "table", "circuit", "scheduler"};
  return names[static_cast<int>(backend)];
}

std::optional<Choice> chooseBackend(const cps::Program& program, const Sources& sources,
                                    const Request& /*request*/, Diagnostics& /*diagnostics*/) {
  return Choice{Backend::Scheduler, {"it takes every program"}, schedulerCode(program, sources)};
}

} // namespace slc::codegen
