// Two threads post the same signal, one after the other, and then it is taken. Only the mailbox orders what
// they wrote, so ThreadSanitizer reports a race unless the take acquires both posts.
#include "expect.h"
#include "sl/mailbox.hpp"

#include <atomic>
#include <thread>

int main() {
  sl::Mailbox<sl::SignalSet<struct Side, 1>> mailbox;
  long payloads[2] = {};
  std::atomic<int> turn{0};
  const auto awaitTurn = [&](int wanted) {
    while (turn.load(std::memory_order_relaxed) != wanted) std::this_thread::yield();
  };
  const auto poster = [&](int number) {
    awaitTurn(number);
    payloads[number] = 7 + number;
    mailbox.post(0);
    turn.store(number + 1, std::memory_order_relaxed);
  };
  std::thread first(poster, 0);
  std::thread second(poster, 1);
  awaitTurn(2);
  while (!mailbox.take().test(0)) std::this_thread::yield();
  EXPECT(payloads[0] == 7 && payloads[1] == 8);
  first.join();
  second.join();
  return 0;
}
