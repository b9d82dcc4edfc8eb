// A poster and a taker on two threads. ThreadSanitizer also sees if they meet in a slot.
#include "expect.h"
#include "series.hpp"
#include "sl/newest.hpp"

#include <atomic>
#include <thread>

namespace {

/// In the first half, nothing but the mailbox orders the threads.
void throughTheMailbox() {
  constexpr std::uint32_t half = 100000;
  std::atomic<std::uint32_t> finished{0};
  std::thread poster([&] {
    for (std::uint32_t number = 1; number <= 2 * half; ++number) {
      post(number);
      if (number > half) finished = number;
    }
  });
  Taker taker;
  while (taker.newest < 2 * half && !taker.failed) taker.take(finished);
  poster.join();
  EXPECT(!taker.failed);
}

/// Lets the other thread run in the middle of a copy, so that the two overlap even on one busy core.
struct Slow {
  unsigned first = 0;
  unsigned second = 0;

  void operator=(const Slow& other) { // NOLINT(misc-unconventional-assign-operator)
    first = other.first;
    if (first % 3 == 0) std::this_thread::sleep_for(std::chrono::microseconds(first % 200));
    second = other.second;
  }
};

void withSlowCopies() {
  constexpr unsigned posts = 3000;
  struct {
    std::uint8_t last, claimed, newer[2], unread[4];
    Slow values[4];
  } slots{};
  std::thread poster([&] {
    for (unsigned number = 1; number <= posts; ++number) sl::newest::post(slots, Slow{number, number});
  });
  Slow value;
  for (unsigned newest = 0; newest < posts; newest = value.first)
    if (sl::newest::take(slots, value)) EXPECT(value.first == value.second && value.first > newest);
  poster.join();
}

} // namespace

int main() {
  throughTheMailbox();
  withSlowCopies();
  return 0;
}
