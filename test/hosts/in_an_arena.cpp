// Runs a machine for 3,000,000 instants in an arena of 64 KiB and on the heap, on the inputs of
// bench/harness.c.
#include "machine.hpp"

#include <cstdio>
#include <vector>

int main() {
  std::vector<std::uint32_t> stimulus(std::size_t{1} << 20);
  std::uint32_t x = 2463534242U;
  const auto random = [&] {
    x ^= x << 13;
    x ^= x >> 17;
    return x ^= x << 5;
  };
  std::uint32_t level = 0;
  for (std::uint32_t& inputs : stimulus) {
    std::uint32_t flips = ~0U;
    for (int i = 0; i < 3; ++i) flips &= random();
    inputs = level ^= flips;
  }

  std::vector<char> arena(std::size_t{64} * 1024);
  machine::Machine confined(arena.data(), arena.size());
  machine::Machine free;
  for (std::size_t instant = 0; instant < 3000000; ++instant) {
    std::uint32_t outputs[2] = {};
    const std::uint32_t* inputs = &stimulus[instant % stimulus.size()];
    if (confined.step(inputs, outputs) == sl::Status::ok &&
        free.step(inputs, outputs + 1) == sl::Status::ok && outputs[0] == outputs[1])
      continue;
    std::printf("instant %zu fails\n", instant);
    return 1;
  }
  std::printf("%zu bytes at most\n", confined.highWater());
}
