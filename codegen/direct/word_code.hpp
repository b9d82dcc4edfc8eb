// Replicas as the bits of words: a word for each state, and all replicas moved by a few operations.
//
// That suits up to 32 replicas of a short thread that has no variables, starts nothing, and whose signals are
// either common to all or lie side by side. The timers of their sleeps are sliced into one word for each bit.
#pragma once

#include "codegen/direct/thread_scope.hpp"

namespace slc::codegen {

bool fitsInWords(const Plan& plan, ThreadId id);
/// Whether replicas come to the state by a pause, and must be kept from it until the instant ends.
bool isEnteredLater(const Plan& plan, ThreadId id, std::uint32_t state);

/// `run_NAME`, `end_NAME` if it has an ending, and `rest_NAME`.
void defineWords(Writer& out, Plan& plan, ThreadId id);
/// The statement that puts one replica into a state.
std::string startInWords(const Plan& plan, ThreadId id, const std::string& record, const std::string& lane,
                         std::uint32_t state);
/// The same for those from `lane` on that are below `bound`, and at least the first.
std::string startInWords(const Plan& plan, ThreadId id, const std::string& record, const std::string& lane,
                         const std::string& bound, std::uint32_t state);
/// The replicas that have not ended.
std::string anyInWords(const Plan& plan, ThreadId id, const std::string& record);

} // namespace slc::codegen
