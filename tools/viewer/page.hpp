// One HTML file that shows a run, and needs nothing else. Its parts are in page/.
#pragma once

#include "tools/viewer/history.hpp"

namespace slc::viewer {

struct Page {
  const Sources& sources;
  const History& history;
  /// Of each statement.
  std::map<Location, std::uint64_t> runs;
  std::uint64_t instants;
  std::uint64_t periodInNanoseconds;
  /// What ended the run; or empty.
  std::string failure;
  Location fault;

  void write(llvm::function_ref<void(llvm::StringRef)> out) const;
};

} // namespace slc::viewer
