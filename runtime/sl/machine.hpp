// The types that every generated machine shares. Freestanding.
#ifndef SL_MACHINE_HPP
#define SL_MACHINE_HPP

#include <cstddef>
#include <cstdint>

#if defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#define SL_INLINE inline __attribute__((always_inline))
#else
#define SL_INLINE inline
#endif
#define SL_APART __attribute__((noinline))
#define SL_COLD __attribute__((noinline, cold))
#define SL_MAYBE_UNUSED __attribute__((unused))
#define SL_RARELY(condition) __builtin_expect(static_cast<bool>(condition), false)

// Whether there are a heap and threads. Define it as 0, for every file alike, to do without them.
#ifndef SL_HOSTED
#if __STDC_HOSTED__ && (defined(__unix__) || defined(__APPLE__))
#define SL_HOSTED 1
#else
#define SL_HOSTED 0
#endif
#endif

// Tests define this on any target, to run what small ones do.
#if __SIZEOF_POINTER__ < 8 && !defined(SL_NARROW_WORDS)
#define SL_NARROW_WORDS
#endif

namespace sl {

/// What circuits compute in, and the widest value that workers change in one atomic operation.
#ifdef SL_NARROW_WORDS
using Word = std::uint32_t;
#else
using Word = std::uint64_t;
#endif

enum class Status : std::uint8_t {
  ok,
  /// The heap or the arena is full. The instant did not finish, and none will until `reset()`.
  out_of_memory,
  /// The system would not start as many threads as asked for. The machine goes on with one.
  no_workers,
  /// The program has faulted, and `Machine::fault()` says where. No instant will finish until `reset()`.
  fault,
};

/// What `Machine::idle()` says if only an input can make anything happen.
constexpr std::uint32_t forever = 0xFFFFFFFF;

/// What went wrong in a program, and where in its source.
struct Fault {
  enum class Kind : std::uint8_t { none, conflict, division, index, assertion };
  Kind kind;
  const char* file;
  std::uint32_t line;
  std::uint32_t column;
};

/// The same, for a file that includes X11's headers later: they make `Status` a macro.
using StepStatus = Status;

constexpr const char* describe(Status status) {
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
  std::uint32_t value;

  constexpr Index(std::uint32_t number) : value(number) {}
  constexpr operator std::uint32_t() const { return value; }
};

/// The inputs or outputs of one instant. Bit i is the i-th declared signal, with arrays laid out flat.
template <class Side, std::uint32_t Count>
struct SignalSet {
  using Signal = Index<Side>;
  static constexpr std::uint32_t count = Count;
  static constexpr std::uint32_t wordCount = Count == 0 ? 1 : (Count + 31) / 32;

  std::uint32_t words[wordCount];

  constexpr bool test(Signal signal) const { return (words[signal.value / 32] & bit(signal)) != 0; }
  constexpr void set(Signal signal, bool present = true) {
    words[signal.value / 32] = (words[signal.value / 32] & ~bit(signal)) | (present ? bit(signal) : 0);
  }
  constexpr void clear() {
    for (std::uint32_t& word : words) word = 0;
  }

private:
  static constexpr std::uint32_t bit(Signal signal) { return std::uint32_t{1} << signal.value % 32; }
};

/// What a machine has used since it was made or reset. All zero for a static one.
struct Usage {
  std::size_t highWater = 0;   ///< Bytes of the arena or heap.
  std::size_t collections = 0; ///< Searches for stranded threads and unused signals.
  std::size_t steals = 0;      ///< Batches of threads that one worker took from another.
};

/// All that a scheduled machine holds itself. The rest is in its arena or on the heap, from its first step.
struct Storage {
  void* state = nullptr;
  void* arena = nullptr;
  std::size_t capacity = 0;
  void* crew = nullptr;
  Usage usageAtFailure;
  Status status = Status::ok;
};

} // namespace sl

#endif
