// Only the mailbox orders the poster and the taker in the first half, so ThreadSanitizer sees if they meet in
// a slot.
#include "expect.h"
#include "series.hpp"

#include <atomic>
#include <thread>

int main() {
  constexpr std::uint32_t half = 200000;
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
  return 0;
}
