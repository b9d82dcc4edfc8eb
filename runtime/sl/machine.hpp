// The types that every generated machine shares. Freestanding.
#ifndef SL_MACHINE_HPP
#define SL_MACHINE_HPP

#include "platform.hpp"

namespace sl {

/// What circuits compute in, and the widest value that workers change in one atomic operation.
#ifdef SL_NARROW_WORDS
using Word = uint32_t;
#else
using Word = uint64_t;
#endif

enum class Status : uint8_t {
  ok,
  /// The heap or the arena is full. The instant did not finish, and none will until `reset()`.
  out_of_memory,
  /// The system would not start as many threads as asked for. The machine goes on with one.
  no_workers,
  /// The program has faulted, and `Machine::fault()` says where. No instant will finish until `reset()`.
  fault,
};

/// What `Machine::idle()` says if only an input can make anything happen.
constexpr uint32_t forever = 0xFFFFFFFF;

/// What went wrong in a program, and where in its source.
struct Fault {
  enum class Kind : uint8_t { none, conflict, division, index, assertion };
  Kind kind;
  const char* file;
  uint32_t line;
  uint32_t column;
};

/// The same, for a file that includes X11's headers later: they make `Status` a macro.
using StepStatus = Status;

SL_CONSTEXPR14 inline const char* describe(Status status) {
  switch (status) {
  case Status::ok: return "ok";
  case Status::out_of_memory: return "out of memory";
  case Status::fault: return "fault";
  case Status::no_workers: break;
  }
  return "cannot start workers";
}

inline const char* describe(Fault::Kind kind) {
  switch (kind) {
  case Fault::Kind::conflict: return "conflict";
  case Fault::Kind::division: return "division";
  case Fault::Kind::index: return "index";
  case Fault::Kind::assertion: return "assertion";
  case Fault::Kind::none: break;
  }
  return "none";
}

/// The number of a signal. `Side` keeps inputs, outputs and programs apart; a plain number fits any.
template <class Side>
struct Index {
  uint32_t value;

  constexpr Index(uint32_t number) : value(number) {}
  constexpr operator uint32_t() const { return value; }
};

/// The inputs or outputs of one instant. Bit i is the i-th declared signal, with arrays laid out flat.
template <class Side, uint32_t Count>
struct SignalSet {
  using Signal = Index<Side>;
  static constexpr uint32_t count = Count;
  static constexpr uint32_t wordCount = Count == 0 ? 1 : (Count + 31) / 32;

  uint32_t words[wordCount];

  constexpr bool test(Signal signal) const { return (words[signal.value / 32] & bit(signal)) != 0; }
  SL_CONSTEXPR14 void set(Signal signal, bool present = true) {
    words[signal.value / 32] = (words[signal.value / 32] & ~bit(signal)) | (present ? bit(signal) : 0);
  }
  SL_CONSTEXPR14 void clear() {
    for (uint32_t& word : words) word = 0;
  }

private:
  static constexpr uint32_t bit(Signal signal) { return uint32_t{1} << signal.value % 32; }
};

#ifndef __cpp_inline_variables
template <class Side, uint32_t Count>
constexpr uint32_t SignalSet<Side, Count>::count;
template <class Side, uint32_t Count>
constexpr uint32_t SignalSet<Side, Count>::wordCount;
#endif

/// What a machine has used since it was made or reset. All zero for a static one.
struct Usage {
  size_t highWater = 0;   ///< Bytes of the arena or heap.
  size_t collections = 0; ///< Searches for stranded threads and unused signals.
  size_t steals = 0;      ///< Batches of threads that one worker took from another.
};

/// All that a scheduled machine holds itself. The rest is in its arena or on the heap, from its first step.
struct Storage {
  void* state = nullptr;
  void* arena = nullptr;
  size_t capacity = 0;
  void* crew = nullptr;
  Usage usageAtFailure;
  Status status = Status::ok;
};

} // namespace sl

#endif
