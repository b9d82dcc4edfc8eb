#include "codegen/direct/stack_use.hpp"

#include "codegen/stack.hpp"

namespace slc::codegen {
namespace {

constexpr std::uint64_t wordBytes = 4;
/// The members of `Instant` that are no signals.
constexpr std::uint64_t wordsOfAnInstant = 6;

/// While the thread runs, without its branches.
std::uint64_t frameOf(const Plan& plan, ThreadId id) {
  // Its record, and for each lane a counter and a pointer.
  std::uint64_t bytes = wordBytes * (1 + 2 * plan.thread(id).ownLanes().size());
  for (const cps::VariableId local : plan[id].locals)
    bytes += llvm::alignTo(plan.program.types()[plan.homes.at(local).type].bytes, wordBytes);
  if (plan[id].isInWords) bytes += wordBytes * plan[id].states.all().size();
  return bytes;
}

} // namespace

std::uint64_t stackOfStep(const Plan& plan) {
  // Threads run one after another and share their space, but a branch runs within its parent.
  Store<ThreadId, std::uint64_t> nest(plan.unfolding.threads.size());
  std::uint64_t deepest = 0;
  for (const ThreadId id : plan.unfolding.threads.ids()) {
    const Thread& thread = plan.thread(id);
    nest[id] = frameOf(plan, id) + (thread.join ? nest[thread.parent] : 0);
    deepest = std::max(deepest, nest[id]);
  }
  // For each thread, GCC may keep an address or a word of signals from its run to the end of the instant.
  // In long code it also keeps constants and addresses that several steps share.
  constexpr std::uint64_t stepsForASpill = 16;
  const std::uint64_t spills =
      wordBytes * (plan.unfolding.threads.size() + plan.program.equations.size() / stepsForASpill);
  return stackForACall + wordBytes * wordsOfAnInstant + plan.signals.bytesOnTheStack() + deepest + spills +
         stackForValues(plan.program);
}

} // namespace slc::codegen
