#include "codegen/footprint.hpp"

#include "analysis/finite/finiteness.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {
namespace {

/// Of `sl::Frame`: a pointer, three 32-bit numbers and three bytes.
std::uint64_t frameBytes(Target target) {
  return llvm::alignTo(target.pointerBytes() + 15, target.aligned(8));
}

std::string describeGrowth(const cps::Program& program, const Sources& sources) {
  const auto see = [&](Location where) { return where.known() ? " (" + sources.brief(where) + ")" : ""; };
  Diagnostics refusal;
  const std::optional<Finiteness> proof = proveFinite(program, cps::Liveness(program), refusal);
  if (!proof) return "no bound is known" + see(refusal.sorted().front().where);
  // The proof counts equal threads as one, which the scheduler does not.
  for (const cps::EquationId id : program.equations.ids()) {
    const auto* spawn = program[id].as<cps::Spawn>();
    if (spawn != nullptr && !spawn->join && proof->repeats[id.index])
      return "finite, but the scheduler keeps every living copy of a thread" + see(program[id].where);
  }
  return "bounded, since the program is finite";
}

} // namespace

std::string describeBytes(llvm::function_ref<std::uint64_t(Target)> bytesOn) {
  const std::uint64_t widest = bytesOn(widestTarget);
  const std::string text = counted(static_cast<std::int64_t>(widest), "byte");
  std::vector<std::string> others;
  bool differ = false;
  for (const Target target : {Target{32}, Target{16}, Target{8}}) {
    differ |= bytesOn(target) != widest;
    others.push_back(std::to_string(bytesOn(target)) + " on " + std::to_string(target.bits) + "-bit");
  }
  return differ ? text + " (" + llvm::join(others, ", ") + " targets)" : text;
}

std::string describeCells(std::uint32_t slots, bool areWide) {
  const auto frame = [&](Target target) {
    if (!areWide) return frameBytes(target) + std::uint64_t{slots} * target.wordBytes();
    return frameBytes(target) + llvm::alignDown(-frameBytes(target) % 8, target.wordBytes()) +
           std::uint64_t{slots} * 8;
  };
  const auto ticket = [](Target target) { return 2 * target.pointerBytes() + 8; };
  return "a signal takes 16 bytes\na thread at most " + describeBytes(frame) +
         "\neach further thing that it waits for " + describeBytes(ticket);
}

std::vector<std::string> describeState(const MachineCode& code, const cps::Program& program,
                                       const Sources& sources) {
  std::vector<std::string> lines;
  if (!code.isStatic) lines.push_back(describeGrowth(program, sources));
  for (const llvm::StringRef line : llvm::split(code.memory, '\n')) lines.push_back(line.str());
  return lines;
}

} // namespace slc::codegen
