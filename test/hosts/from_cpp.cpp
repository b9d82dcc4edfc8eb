// The C++ interface, and the mailbox between threads.
#include "abro.hpp"
#include "expect.h"
#include "keypad.hpp"
#include "unbounded_counter.hpp"

#include <atomic>
#include <thread>
#include <type_traits>
#include <vector>

static_assert(std::is_trivially_copyable_v<keypad::Machine> && sizeof(abro::Machine) == 1);
static_assert(!std::is_convertible_v<abro::Outputs::Signal, abro::Inputs::Signal>);
static_assert(keypad::in_key(3) == 3 && keypad::out_alarm == 17);

namespace {

void machinesAreIndependent() {
  std::vector<unbounded_counter::Machine> machines(1);
  unbounded_counter::Inputs in{};
  unbounded_counter::Outputs out{};
  in.set(unbounded_counter::in_up);
  EXPECT(machines[0].step(in, out) == sl::Status::ok && out.words[0] == 0);
  machines.resize(9);
  EXPECT(machines[8].step(in, out) == sl::Status::ok && out.words[0] == 0);
  EXPECT(machines[0].step(in, out) == sl::Status::ok && out.test(unbounded_counter::out_raised));
}

void anArenaOfAnySizeFailsCleanly() {
  for (std::size_t bytes = 1; bytes < 5000; bytes += 7) {
    std::vector<char> memory(bytes);
    unbounded_counter::Machine machine(memory.data(), bytes);
    const unbounded_counter::Inputs in{{1}};
    unbounded_counter::Outputs out{};
    while (machine.step(in, out) == sl::Status::ok) EXPECT(machine.highWater() <= bytes);
  }
}

/// Each poster waits for its signal to be taken before it posts again, so a lost post would hang it.
void noPostIsLost() {
  constexpr int posts = 2000;
  keypad::Mailbox mailbox;
  std::atomic<int> taken[3] = {};
  int payload[3] = {};
  std::thread posters[3];
  for (int key = 0; key < 3; ++key) {
    posters[key] = std::thread([&, key] {
      while (taken[key] < posts) {
        const int number = ++payload[key];
        mailbox.post(keypad::in_key(key));
        while (taken[key] < number) std::this_thread::yield();
      }
    });
  }
  while (taken[0] + taken[1] + taken[2] < 3 * posts) {
    const keypad::Inputs in = mailbox.take();
    for (int key = 0; key < 3; ++key) {
      if (!in.test(keypad::in_key(key))) continue;
      EXPECT(payload[key] == taken[key] + 1);
      ++taken[key];
    }
    std::this_thread::yield();
  }
  for (std::thread& poster : posters) poster.join();
  EXPECT(mailbox.take().words[0] == 0);
}

} // namespace

int main() {
  machinesAreIndependent();
  anArenaOfAnySizeFailsCleanly();
  noPostIsLost();
  return 0;
}
