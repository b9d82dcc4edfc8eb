// What the scheduler keeps in its pools, and the tables by which a generated program describes itself.
#ifndef SL_CELLS_HPP
#define SL_CELLS_HPP

#include "machine.hpp"

namespace sl {

#ifdef __OPTIMIZE_SIZE__
constexpr bool favoursSize = true;
#else
constexpr bool favoursSize = false;
#endif

/// Instants count from 1. Sixty-four bits never wrap, so no stamp ever has to be cleared.
using Instant = std::uint64_t;
/// A place at which a thread can be taken up. 0 is none: the thread is over.
using Point = std::uint32_t;

/// Anything in a pool. While it is free, `next` links the free list.
struct Cell {
  Cell* next;
};

/// Present exactly if it is stamped with the current instant. `next` heads the list of those who wait for it.
struct Signal : Cell {
  alignas(8) Instant stamp;
};

/// A member of a list of threads: a frame itself, or a ticket that stands for one.
struct Link : Cell {
  /// In place of a ticket's point: whether its signal has the thread run, or only look at the end of the
  /// instant.
  static constexpr Point wakes = 0;
  static constexpr Point watches = Point{1} << 31;

  Point point;
  std::uint32_t epoch; ///< See `Ticket`.

  SL_INLINE bool isTicket() const { return (point & ~watches) == 0; }
};

/// Counts the branches of a `||` or a `par`, and their parent until it has started them all. It is also the
/// parent's ticket: `next` is that frame, once it waits.
///
/// Branches do not listen to the watches around their parent. When one fires, the parent marks the join, and
/// each branch ends when it is next taken up or met by the collector.
struct Join : Cell {
  static constexpr std::uint32_t aborted = std::uint32_t{1} << 31;
  static constexpr std::uint32_t marked = std::uint32_t{1} << 30;

  /// The join of which the parent is itself such a branch, if any.
  Join* outer;
  std::uint32_t epoch;
  /// The count, below the two flags.
  std::uint32_t missing;
};

union Slot {
  Signal* signal;
  Join* join;
  void* parcel;
  std::int32_t number;
};

/// A thread: where it is, followed in memory by its signals and variables. It has no stack.
struct Frame : Link {
  std::uint32_t time; ///< The instant at which a sleep ends; under a `when`, the instants that are left.
  std::uint8_t pool;
  std::uint8_t idle; ///< Instants in a row in which a polling thread found nothing to do.
  bool marked;

  Slot& operator[](std::uint32_t slot) { return reinterpret_cast<Slot*>(this + 1)[slot]; }
};

/// A program with values counts in slots of eight bytes that are aligned for any value, whatever a pointer
/// takes.
constexpr std::uint32_t wideSlot(std::uint32_t number) {
  return static_cast<std::uint32_t>((-sizeof(Frame) % 8 + std::uint64_t{8} * number) / sizeof(Slot));
}

/// A thread that waits for one thing is linked into that list itself. One that waits for several, as under a
/// `watch`, leaves a ticket in each. The first ticket to be redeemed raises the frame's epoch, which voids
/// the others where they lie, so nothing is ever unlinked from the middle of a list.
struct Ticket : Link {
  union {
    Frame* frame;
    Signal* signal; ///< Only while a `Wait` holds it back.
  };
};

SL_INLINE Frame* frameOf(Link* link) {
  return link->isTicket() ? static_cast<Ticket*>(link)->frame : static_cast<Frame*>(link);
}

/// Blocks a thread until the first of several things happens. It then runs from `point` and looks again, so
/// being woken without cause is harmless.
struct Wait {
  SL_INLINE Wait(Frame& waiter, Point point) : frame(waiter) { frame.point = point; }

  Frame& frame;
  /// The tickets that are not yet with their signals.
  Cell* heldBack = nullptr;
  Join* join = nullptr;
  /// It will look at the end of this instant, so nothing that takes effect later needs a ticket.
  bool decides = false;
};

SL_INLINE void pushFront(Cell*& list, Cell* cell) {
  cell->next = list;
  list = cell;
}

template <class Value>
SL_INLINE Value replace(Value& place, Value with = {}) {
  const Value old = place;
  place = with;
  return old;
}

/// Where `size_t` cannot count so far: more than any memory holds, with room to add the header of a page.
constexpr std::size_t clampedSize(std::uint64_t bytes) {
  constexpr std::size_t most = ~std::size_t{63};
  return bytes < most ? static_cast<std::size_t>(bytes) : most;
}

/// The cells of one pool. Pool 0 holds the tickets.
struct Shape {
  /// An array is a header, whose stamp is the length, followed by its signals.
  enum Kind : std::uint8_t { tickets, frames, signals, joins, arrays };
  Kind kind;
  std::size_t bytes;
};

constexpr Shape ticketShape{Shape::tickets, sizeof(Ticket)};
constexpr Shape signalShape{Shape::signals, sizeof(Signal)};
constexpr Shape joinShape{Shape::joins, sizeof(Join)};
constexpr Shape frameShape(std::uint32_t slots) {
  return {Shape::frames, clampedSize(sizeof(Frame) + std::uint64_t{slots} * sizeof(Slot))};
}
constexpr Shape arrayShape(std::uint32_t length) {
  return {Shape::arrays, clampedSize((std::uint64_t{length} + 1) * sizeof(Signal))};
}

/// A slot that holds a signal or a join which the thread may still use. They form lists, which share their
/// tails and end at the first of `Program::roots`.
struct Root {
  /// `dependsOn` comes first in its list: it is the join whose abortion ends the thread.
  enum Use : std::uint8_t { none, reads, emits, emitsArray, awaits, arrives, dependsOn };
  std::uint32_t slot = 0;
  Use use = none;
  std::uint32_t next = 0;
};

/// What a thread at some point can still do, for the collector.
struct Reach {
  std::uint32_t firstRoot;
  /// Bit i stands for the declarations i, i + 32, ... of `Program::declarations`.
  std::uint32_t emittedGlobals;
};

/// A global signal or array that is not an input.
struct Declaration {
  std::uint32_t first;
  std::uint32_t size;
};

} // namespace sl

#endif
