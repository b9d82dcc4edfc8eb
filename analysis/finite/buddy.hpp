// BuDDy's table of decision diagrams, for as long as a scope lasts.
#pragma once

#include <bdd.h>

#include <cstdint>
#include <functional>

namespace slc {

/// BuDDy keeps one table for the process, so there is one of these at a time, and every `bdd` must die first.
class Buddy {
public:
  /// Is thrown out of the constructor or any operation.
  struct Exhausted {
    enum Cause : std::uint8_t { GivenUp, TableFull, NoMemory };
    Cause cause = GivenUp;
  };

  /// `giveUp` is asked whenever the table is full, which is the only chance to stop a long operation.
  Buddy(int variables, std::uint64_t bytes, std::function<bool()> giveUp);
  Buddy(const Buddy&) = delete;
  Buddy& operator=(const Buddy&) = delete;
  ~Buddy();
};

} // namespace slc
