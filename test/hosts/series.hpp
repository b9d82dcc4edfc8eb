// A series of posts, each of which shows whether it is torn, and a taker that checks them.
#pragma once

#include "rover.hpp"

inline rover::Mailbox mailbox;

inline std::uint64_t twice(std::uint32_t number) { return std::uint64_t{number} << 32 | number; }

inline void post(std::uint32_t number) { mailbox.post(rover::in_wheel(1), twice(number)); }

struct Taker {
  std::uint32_t newest = 0;
  std::uint32_t taken = 0;
  bool failed = false;

  /// Posts up to `finished` have returned, so none before that one may be the newest.
  void take(std::uint32_t finished) {
    const rover::Inputs in = mailbox.take();
    if (in.test(rover::in_wheel(1))) {
      const std::uint64_t value = in.value(rover::in_wheel(1));
      const auto number = static_cast<std::uint32_t>(value);
      failed |= value != twice(number) || number <= newest;
      newest = number;
      ++taken;
    }
    failed |= newest < finished;
  }
};
