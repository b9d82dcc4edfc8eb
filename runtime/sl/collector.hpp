// Finds the threads that nothing can wake and the signals that nothing holds.
//
// # Liveness by who can emit
//
// A thread that ends gives its frame back at once. For the rest, between instants and only after enough has
// been allocated: a thread is alive if it runs in the next instant, sleeps, or waits for a live branch or a
// signal that is alive; a signal is alive if it is an input or a live thread can still emit it. Whatever that
// does not reach is freed, threads that wait only for each other included. Nothing is counted while threads
// run, so workers share no reference counts.
//
// No signal is present between instants, so the stamps are free to hold the marks and the list of signals
// still to be scanned. The collector needs no memory and no recursion.
#ifndef SL_COLLECTOR_HPP
#define SL_COLLECTOR_HPP

#include "any_worker.hpp"
#include "state.hpp"

namespace sl {

template <class Program>
class Collector {
public:
  explicit Collector(State<Program>& state) : state_(state) {}

  /// The free lists of all workers are void afterwards.
  void collect() {
    mark();
    sweep(state_.globals(), globals);
    liveBytes_ = globals * sizeof(Signal);
    for (std::size_t pool = 0; pool < State<Program>::poolCount; ++pool) {
      sweep(state_.pools[pool], Program::shapes[pool]);
      state_.free[pool] = nullptr;
    }
    state_.setAllowance(liveBytes_, freeBytes_);
    ++state_.usage.collections;
  }

private:
  static constexpr auto globals = static_cast<std::size_t>(Program::globals);
  /// These spare a program the code for what it does not have.
  static constexpr bool hasPool(Shape::Kind kind) {
    bool found = false;
    for (const Shape& shape : Program::shapes) found |= shape.kind == kind;
    return found;
  }
  static constexpr bool hasArrays = hasPool(Shape::arrays);
  static constexpr bool hasJoins = hasPool(Shape::joins);
  /// A live thread holds the signal.
  static constexpr Instant held = Instant{1} << 63;
  /// It can also be emitted. The low bits then link the signals that are still to be scanned.
  static constexpr Instant alive = held | Instant{1} << 62;

  /// In a ticket's point, from when it is met until it is swept.
  static constexpr Point markedTicket = 1;

  void mark() {
    markThreads(state_.next);
    for (Cell*& slot : state_.timers.slots) markThreads(slot);
    markAlive(state_.globals(), static_cast<std::size_t>(Program::inputs));
    while (unscanned_ != nullptr) {
      Signal* signal = unscanned_;
      // NOLINTNEXTLINE(performance-no-int-to-ptr): the stamp holds the pointer that `markAlive` put there.
      unscanned_ = reinterpret_cast<Signal*>(static_cast<std::uintptr_t>(signal->stamp & ~alive) << 2);
      markThreads(signal->next);
    }
  }

  /// Drops the void tickets and the aborted branches of a list on the way.
  void markThreads(Cell*& list) {
    for (Cell** place = &list; *place != nullptr;) {
      auto* link = static_cast<Link*>(*place);
      Frame* frame = frameOf(link);
      if (frame->epoch != link->epoch || isAborted(*frame)) {
        *place = link->next;
        continue;
      }
      if (link != frame) link->point |= markedTicket;
      while (frame != nullptr && !replace(frame->marked, true)) frame = markRootsOf(*frame);
      place = &link->next;
    }
  }

  static bool isAborted(Frame& frame) {
    const Root& first = Program::roots[Program::reach[frame.point].firstRoot];
    return hasJoins && first.use == Root::dependsOn && View<Alone>::isAborted(frame[first.slot].join);
  }

  /// Returns the parent that waits for the thread, if there is one.
  Frame* markRootsOf(Frame& frame) {
    const Reach& reach = Program::reach[frame.point];
    markGlobals(reach.emittedGlobals);
    Frame* parent = nullptr;
    for (const Root* root = &Program::roots[reach.firstRoot]; root->use != Root::none;
         root = &Program::roots[root->next]) {
      const Slot slot = frame[root->slot];
      switch (root->use) {
      case Root::reads: slot.signal->stamp |= held; break;
      case Root::emits: markAlive(slot.signal, 1); break;
      case Root::emitsArray: markArrayAlive(slot.signal); break;
      case Root::arrives: parent = hasJoins ? static_cast<Frame*>(slot.join->next) : nullptr; [[fallthrough]];
      default:
        for (Join* join = slot.join; hasJoins && join != nullptr && (join->missing & Join::marked) == 0;
             join = join->outer)
          join->missing |= Join::marked;
      }
    }
    return parent;
  }

  void markAlive(Signal* first, std::size_t count) {
    for (Signal* signal = first; signal != first + count; ++signal) {
      if ((signal->stamp & alive) == alive) continue;
      signal->stamp = alive | reinterpret_cast<std::uintptr_t>(replace(unscanned_, signal)) >> 2;
    }
  }

  void markArrayAlive(Signal* first) {
    const std::uintptr_t offset =
        reinterpret_cast<std::uintptr_t>(first) - reinterpret_cast<std::uintptr_t>(state_.globals());
    if (offset >= globals * sizeof(Signal)) {
      Signal* header = first - 1;
      if ((header->stamp & held) == 0)
        markAlive(first, static_cast<std::size_t>(replace(header->stamp, header->stamp | held)));
      return;
    }
    for (std::uint32_t i = 0; Program::declarations[i].size != 0; ++i)
      if (state_.globals() + Program::declarations[i].first == first) markGlobals(std::uint32_t{1} << i % 32);
  }

  void markGlobals(std::uint32_t declarations) {
    const std::uint32_t fresh = declarations & ~markedGlobals_;
    markedGlobals_ |= fresh;
    for (std::uint32_t i = 0; fresh != 0 && Program::declarations[i].size != 0; ++i)
      if ((fresh >> i % 32 & 1) != 0)
        markAlive(state_.globals() + Program::declarations[i].first,
                  static_cast<std::size_t>(Program::declarations[i].size));
  }

  /// Clears the marks, and tells whether there were any. Nobody need stay listed on a signal that is not
  /// alive.
  static SL_INLINE bool sweep(Signal* first, std::size_t count) {
    Instant marks = 0;
    for (Signal* signal = first; signal != first + count; ++signal) {
      if ((signal->stamp & alive) != alive) signal->next = nullptr;
      marks |= replace(signal->stamp);
    }
    return (marks & held) != 0;
  }

  static bool sweepArray(Signal* header) {
    const Instant length = header->stamp & ~held;
    const bool kept = sweep(header + 1, static_cast<std::size_t>(length));
    header->stamp = kept ? length : 0;
    return kept;
  }

  /// Clears the marks of a cell, and tells whether there were any.
  static SL_INLINE bool isKept(Cell* cell, Shape::Kind kind) {
    const auto unmark = [](std::uint32_t& word, std::uint32_t mark) {
      return (replace(word, word & ~mark) & mark) != 0;
    };
    switch (kind) {
    case Shape::tickets: return unmark(static_cast<Link*>(cell)->point, markedTicket);
    case Shape::frames: return replace(static_cast<Frame*>(cell)->marked);
    case Shape::joins: return hasJoins && unmark(static_cast<Join*>(cell)->missing, Join::marked);
    case Shape::signals:
      return static_cast<Signal*>(cell)->stamp >= held && sweep(static_cast<Signal*>(cell), 1);
    case Shape::arrays: break;
    }
    return hasArrays && sweepArray(static_cast<Signal*>(cell));
  }

  static void sweep(Page& page, const Shape shape) {
    // Most garbage is signals, so they get a loop of their own.
    if (!favoursSize && shape.kind == Shape::signals)
      return page.keepIf(shape, [](Cell* cell) { return isKept(cell, Shape::signals); });
    page.keepIf(shape, [&](Cell* cell) { return isKept(cell, shape.kind); });
  }

  void sweep(Pool& pool, const Shape shape) {
    pool.withRoom = nullptr;
    for (Page* page = pool.pages; page != nullptr; page = page->next) {
      sweep(*page, shape);
      if (page->free != nullptr) page->nextWithRoom = replace(pool.withRoom, page);
      freeBytes_ += page->freeCells * shape.bytes;
      liveBytes_ += (page->cells - page->freeCells) * shape.bytes;
    }
  }

  State<Program>& state_;
  Signal* unscanned_ = nullptr;
  std::uint32_t markedGlobals_ = 0;
  std::size_t liveBytes_ = 0;
  std::size_t freeBytes_ = 0;
};

} // namespace sl

#endif
