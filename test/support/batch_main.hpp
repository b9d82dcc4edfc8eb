// The half of batch.cpp that runs inside the compiled batch, which defines WORKERS and ARENA.
#pragma once

#include "host.hpp"
#include "sl/machine.hpp"

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

inline sl::Usage batchUsage;
inline std::size_t batchSkipped;
inline unsigned char batchArena[ARENA + 1];
inline slc::test::Notes batchNotes;

// NOLINTBEGIN(misc-definitions-in-headers): a batch is one file.
extern "C" std::uint16_t scramble(std::uint8_t key, std::int64_t x) { return slc::test::scrambled(key, x); }
extern "C" void note(std::uint8_t channel, std::int64_t x) { batchNotes.add(channel, x); }
// NOLINTEND(misc-definitions-in-headers)

/// The recording of a machine, from its start.
class Tape {
public:
  explicit Tape(unsigned machine) {
    char path[32];
    std::snprintf(path, sizeof path, "p%u.data", machine);
    file_ = std::fopen(path, "rb");
    if (file_ == nullptr) std::abort();
  }
  Tape(const Tape&) = delete;
  Tape& operator=(const Tape&) = delete;
  ~Tape() { std::fclose(file_); }

  std::uint64_t next() {
    std::uint64_t number = 0;
    if (std::fread(&number, sizeof number, 1, file_) != 1) std::abort();
    return number;
  }

private:
  std::FILE* file_;
};

/// The inputs or the outputs of one instant.
struct Side {
  std::size_t wordCount;
  std::size_t scalarCount;
  std::uint32_t words[64] = {};
  std::uint64_t scalars[8192] = {};

  explicit Side(Tape& tape) : wordCount(tape.next()), scalarCount(tape.next()) {
    if (wordCount > 64 || scalarCount > 8192) std::abort();
  }

  void read(Tape& tape) {
    for (std::size_t i = 0; i < wordCount; ++i) words[i] = static_cast<std::uint32_t>(tape.next());
    for (std::size_t i = 0; i < scalarCount; ++i) scalars[i] = tape.next();
  }
  bool isEmpty() const {
    for (std::size_t i = 0; i < wordCount; ++i)
      if (words[i] != 0) return false;
    return true;
  }
};

struct Device {
  void* machine;
  sl::Status (*step)(void*, const Side& inputs, Side& outputs);
  sl::Fault (*fault)(void*);
  std::uint32_t (*idle)(void*);
  void (*skip)(void*, std::uint32_t);
};

/// Collects instants without inputs for as long as the machine has said that it is idle, and then skips them.
class Sleeper {
public:
  explicit Sleeper(const Device& device) : device_(device) {}

  /// Whether the instant is left to a skip. If not, the machine is ready for its step.
  bool sleepsThrough(const Side& inputs) {
    if (inputs.isEmpty() && slept_ < idle_) {
      ++slept_;
      return true;
    }
    // It must clamp what is too much.
    device_.skip(device_.machine, slept_ == idle_ ? sl::forever : slept_);
    batchSkipped += slept_;
    slept_ = 0;
    return false;
  }
  /// At the start, and after each step.
  std::uint32_t ask() { return idle_ = device_.idle(device_.machine); }

private:
  const Device& device_;
  std::uint32_t idle_ = 0;
  std::uint32_t slept_ = 0;
};

/// What differs in one instant; null for nothing.
inline const char* compareInstant(const Device& device, const Side& inputs, const Side& expected,
                                  sl::Status expectedStatus, std::uint64_t notes) {
  Side outputs = expected;
  std::memset(outputs.words, 0x5A, sizeof outputs.words);
  std::memset(outputs.scalars, 0, outputs.scalarCount * sizeof *outputs.scalars);
  const sl::Status status = device.step(device.machine, inputs, outputs);
  const bool sameNotes = batchNotes.take() == notes;
  if (status != expectedStatus) return sl::describe(status);
  if (std::memcmp(outputs.words, expected.words, outputs.wordCount * sizeof *outputs.words) != 0)
    return "presence";
  if (std::memcmp(outputs.scalars, expected.scalars, outputs.scalarCount * sizeof *outputs.scalars) != 0)
    return "values";
  // How far the instant of a fault gets depends on the order of the threads.
  return sameNotes || status == sl::Status::fault ? nullptr : "calls of the host";
}

/// `marks` is "LINE:KIND" for each fault that may be named, or empty for any.
inline bool isAllowed(const sl::Fault& fault, const char* marks) {
  char mark[40];
  std::snprintf(mark, sizeof mark, "%u:%s", static_cast<unsigned>(fault.line), sl::describe(fault.kind));
  const char* found = std::strstr(marks, mark);
  const bool marked = found != nullptr && (found == marks || found[-1] == ' ');
  return fault.kind != sl::Fault::Kind::none && fault.line > 0 && (*marks == 0 || marked);
}

inline void replay(unsigned number, const Device& device, const char* marks, unsigned workers, bool skips) {
  Tape tape(number);
  const std::size_t instants = tape.next();
  const bool faults = tape.next() != 0;
  Side inputs(tape);
  Side outputs(tape);
  const auto differs = [&](std::size_t instant, const char* what) {
    if (what != nullptr)
      std::printf("instant %zu differs with %u workers%s (%s)\n", instant, workers, skips ? " and skips" : "",
                  what);
    return what != nullptr;
  };
  if (device.fault(device.machine).kind != sl::Fault::Kind::none) differs(0, "a fault at the start");
  Sleeper sleeper(device);
  if (skips) sleeper.ask();
  for (std::size_t instant = 1; instant <= instants; ++instant) {
    inputs.read(tape);
    outputs.read(tape);
    const sl::Status status = faults && instant == instants ? sl::Status::fault : sl::Status::ok;
    const std::uint64_t notes = tape.next();
    const std::uint64_t leastIdle = tape.next();
    if (skips && sleeper.sleepsThrough(inputs)) {
      const bool idle = outputs.isEmpty() && status == sl::Status::ok && notes == slc::test::Notes().take();
      if (differs(instant, idle ? nullptr : "it is not idle")) return;
      continue;
    }
    if (differs(instant, compareInstant(device, inputs, outputs, status, notes))) return;
    if (skips && differs(instant, sleeper.ask() >= leastIdle ? nullptr : "idle() says too little")) return;
  }
  if (!faults) return;
  if (device.idle(device.machine) != 0) differs(instants, "idle after a fault");
  if (!isAllowed(device.fault(device.machine), marks)) differs(instants, "the fault that is named");
  differs(instants + 1, compareInstant(device, inputs, outputs, sl::Status::fault, 0));
}

/// Every run but the first follows a `reset` in the middle of a computation, or after a fault, and skips
/// what it can.
template <class Machine, auto StepFlat>
void check(unsigned number, const char* marks) {
  std::printf("start %u\n", number);
  std::fflush(stdout);
  Machine machine(ARENA == 0 ? nullptr : batchArena + 1, ARENA);
  const Device device{
      &machine,
      [](void* self, const Side& in, Side& out) {
        return StepFlat(*static_cast<Machine*>(self), in.words, out.words, in.scalars, out.scalars);
      },
      [](void* self) { return static_cast<Machine*>(self)->fault(); },
      [](void* self) { return static_cast<Machine*>(self)->idle(); },
      [](void* self, std::uint32_t instants) { static_cast<Machine*>(self)->skip(instants); }};
  const unsigned counts[] = {WORKERS 1};
  for (const unsigned& workers : counts) {
    if (machine.setWorkers(workers) != sl::Status::ok) std::printf("no workers\n");
    replay(number, device, marks, workers, &workers != counts);
    batchUsage.steals += machine.usage().steals;
    batchUsage.collections += machine.usage().collections;
    machine.reset();
  }
}

inline int report() {
  std::printf("steals %zu\ncollections %zu\nskipped %zu\n", batchUsage.steals, batchUsage.collections,
              batchSkipped);
  return 0;
}
