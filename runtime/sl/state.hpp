// Everything that a scheduled machine keeps between instants.
#ifndef SL_STATE_HPP
#define SL_STATE_HPP

#include "heap.hpp"
#include "parcels.hpp"
#include "timers.hpp"

namespace sl {

/// `Program` is generated. It gives the sizes and tables named here, and two functions: `run` takes a thread
/// from its point until it blocks or ends, and `decide` says at the end of an instant where it will resume.
template <class Program>
struct alignas(Signal) State {
  static constexpr std::size_t poolCount = sizeof(Program::shapes) / sizeof(Shape);

  explicit State(const Memory& source) : memory(source) {}
  static void* operator new(std::size_t /*bytes*/, void* place) { return place; }

  Instant now = 0;
  /// The threads that run in the next instant.
  Cell* next = nullptr;
  /// The threads that must look at the end of this one.
  Cell* ending = nullptr;
  /// The parcels to settle when it is over.
  Cell* unsettled = nullptr;
  /// The free lists of the thread that calls `step`.
  Cell* free[poolCount] = {};

  /// Something rare wants seeing to after this instant: a failure, a fault or a collection.
  bool needsCare = false;
  bool failed = false;
  bool collectionDue = false;
  /// Some of the next instant's threads are still with the crew.
  bool wide = false;
  /// The number of the program's check that has failed, from 1.
  unsigned fault = 0;

  /// Bytes handed to workers since the last collection, and how many may be before the next.
  std::size_t handedOut = 0;
  std::size_t allowance = 0;
  Usage usage;
  Memory memory;
  Pool pools[poolCount];
  Timers<Program::timerLevels> timers;

  /// The parcels of the global signals follow the state in memory, and then the signals: inputs, outputs, the
  /// rest.
  void* parcels() { return this + 1; }
  Signal* globals() {
    return reinterpret_cast<Signal*>(static_cast<char*>(parcels()) + Program::parcelBytes);
  }

  template <class Sharing>
  SL_COLD void noteFault(unsigned check) {
    Sharing::exchangeIf(fault, 0U, check);
    Sharing::store(needsCare, true);
  }

  SL_INLINE void settle() {
    while (unsettled != nullptr) {
      auto& parcel = static_cast<Parcel&>(*replace(unsettled, unsettled->next));
      parcel.claimed = 0;
      if (parcel.settle != nullptr) parcel.settle(parcel);
    }
  }

  template <class Sharing>
  SL_COLD void raise(bool& flag) {
    Sharing::store(flag, true);
    Sharing::store(needsCare, true);
  }

  template <class Sharing>
  SL_APART Cell* refill(std::uint8_t pool) {
    if (Sharing::load(failed)) return nullptr;
    std::size_t bytes = 0;
    Cell* cells = pools[pool].template refill<Sharing>(memory, Sharing::load(handedOut),
                                                       Program::shapes[pool], pool, bytes);
    if (cells == nullptr) raise<Sharing>(failed);
    if (Sharing::add(handedOut, bytes) > allowance) raise<Sharing>(collectionDue);
    return cells;
  }

  /// Threads that are aborted leave tickets, signals and branches behind. In an arena those should be gone
  /// before the next burst needs their room, even if nothing is allocated until then.
  template <class Sharing>
  SL_APART void expectGarbage(std::size_t threads) {
    constexpr std::size_t bytesEach = 64;
    if (Sharing::add(handedOut, threads * bytesEach) > allowance) raise<Sharing>(collectionDue);
  }

  /// Lets garbage grow to the size of what is alive, so that collecting costs a constant for each allocation.
  /// A page never leaves its pool, so in an arena garbage may claim only a little of what is left for all.
  void setAllowance(std::size_t liveBytes, std::size_t freeBytes) {
    const std::size_t least = memory.isArena() ? 1024 : clampedSize(std::uint64_t{192} * 1024);
    allowance = least + (liveBytes > freeBytes / 4 ? liveBytes : freeBytes / 4);
    const std::size_t room = memory.isArena() ? memory.left() / 16 + freeBytes / 4 : allowance;
    if (allowance > room) allowance = room;
    handedOut = 0;
    collectionDue = false;
  }
};

} // namespace sl

#endif
