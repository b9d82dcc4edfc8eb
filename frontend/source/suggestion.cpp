#include "frontend/source/suggestion.hpp"

#include <algorithm>

namespace slc {
namespace {
constexpr std::size_t longestComparedName = 64;
}

Suggestion::Suggestion(llvm::StringRef misspelt)
    : lowered_(misspelt.lower()), distance_(std::min(static_cast<unsigned>(misspelt.size() + 1) / 3, 3U)) {}

void Suggestion::consider(llvm::StringRef candidate) {
  const std::size_t longer = std::max(candidate.size(), lowered_.size());
  if (longer > longestComparedName || longer - std::min(candidate.size(), lowered_.size()) > distance_)
    return;
  const std::string other = candidate.lower();
  unsigned distance = llvm::StringRef(lowered_).edit_distance(other, true, distance_ + 1);
  // Two swapped letters are one slip of the fingers.
  if (distance == 2 && std::is_permutation(other.begin(), other.end(), lowered_.begin(), lowered_.end()))
    distance = 1;
  if (distance < distance_ || (distance == distance_ && (best_.empty() || candidate < best_))) {
    best_ = candidate;
    distance_ = distance;
  }
}

void Suggestion::addTo(Diagnostic& diagnostic) const {
  if (!best_.empty()) diagnostic.advise("did you mean " + quote(best_) + "?").offer(diagnostic.where, best_);
}

} // namespace slc
