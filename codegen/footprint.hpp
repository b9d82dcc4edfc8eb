// The memory that a machine takes, in the words of `--report`. slc does not know the target, so it speaks of
// each.
#pragma once

#include "codegen/machine_code.hpp"
#include "cps/core.hpp"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace slc::codegen {

/// Processors that lay data out alike. Each aligns a value to its size, but to no more than its own width.
struct Target {
  unsigned bits;

  unsigned aligned(unsigned bytes) const { return std::min(bytes, bits / 8); }
  unsigned pointerBytes() const { return std::max(bits / 8, 2U); }
  /// Of `sl::Word`.
  unsigned wordBytes() const { return std::max(bits / 8, 4U); }
};

constexpr Target widestTarget{64};

/// "4 bytes" where all targets agree, and otherwise "40 bytes (28 on 32-bit, 26 on 16-bit, 25 on 8-bit
/// targets)".
std::string describeBytes(llvm::function_ref<std::uint64_t(Target)> bytesOn);

/// The sizes of what the scheduler allocates, a line each, if the largest frame has so many slots.
std::string describeCells(std::uint32_t slots, bool areWide);

/// The lines under "state". For the scheduler, the first says whether its threads and signals have a bound.
std::vector<std::string> describeState(const MachineCode& code, const cps::Program& program,
                                       const Sources& sources);

} // namespace slc::codegen
