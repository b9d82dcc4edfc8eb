// "Did you mean ...?"
#pragma once

#include "frontend/source/diagnostic.hpp"

namespace slc {

/// Keeps the candidate that is nearest to a misspelt word, if any is near.
class Suggestion {
public:
  explicit Suggestion(llvm::StringRef misspelt);

  void consider(llvm::StringRef candidate);
  llvm::StringRef best() const { return best_; }
  /// The place of the diagnostic must be that of the word.
  void addTo(Diagnostic& diagnostic) const;

private:
  std::string lowered_;
  llvm::StringRef best_;
  unsigned distance_;
};

} // namespace slc
