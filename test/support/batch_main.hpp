// The half of batch.cpp that runs inside the compiled batch, which defines WORKERS and ARENA.
#pragma once

#include "sl/machine.hpp"

#include <cstdio>
#include <cstring>

struct Case {
  unsigned number;
  unsigned instants;
  unsigned inputWords;
  unsigned outputWords;
  const std::uint32_t* inputs;
  const std::uint32_t* outputs;
};

inline sl::Usage batchUsage;
inline unsigned char batchArena[ARENA + 1];

using Step = sl::Status (*)(void*, const std::uint32_t*, std::uint32_t*);

inline void replay(const Case& run, void* machine, Step step, unsigned workers) {
  for (std::size_t instant = 0; instant < run.instants; ++instant) {
    std::uint32_t outputs[64];
    std::memset(outputs, 0x5A, sizeof outputs);
    const sl::Status status = step(machine, run.inputs + instant * run.inputWords, outputs);
    if (status == sl::Status::ok &&
        std::memcmp(outputs, run.outputs + instant * run.outputWords, std::size_t{4} * run.outputWords) == 0)
      continue;
    std::printf("instant %zu differs with %u workers (%s)\n", instant + 1, workers, sl::describe(status));
    return;
  }
}

/// Every run but the first follows a `reset` in the middle of a computation.
template <class Machine>
void check(const Case& run) {
  std::printf("start %u\n", run.number);
  std::fflush(stdout);
  Machine machine(ARENA == 0 ? nullptr : batchArena + 1, ARENA);
  const unsigned counts[] = {WORKERS 1};
  for (const unsigned workers : counts) {
    if (machine.setWorkers(workers) != sl::Status::ok) std::printf("no workers\n");
    replay(
        run, &machine,
        [](void* self, const std::uint32_t* in, std::uint32_t* out) {
          return static_cast<Machine*>(self)->step(in, out);
        },
        workers);
    batchUsage.steals += machine.usage().steals;
    batchUsage.collections += machine.usage().collections;
    machine.reset();
  }
}

inline int report() {
  std::printf("steals %zu\ncollections %zu\n", batchUsage.steals, batchUsage.collections);
  return 0;
}
