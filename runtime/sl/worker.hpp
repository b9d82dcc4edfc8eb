// What generated code does to threads and signals during an instant.
#ifndef SL_WORKER_HPP
#define SL_WORKER_HPP

#include "any_worker.hpp"
#include "state.hpp"

namespace sl {

/// The lists of a worker that has an instant to itself. `CrewQueues` is its twin for several.
template <class Program>
struct OwnQueues {
  using Sharing = Alone;

  State<Program>& state;
  Cell* ready;

  SL_INLINE void runNow(Cell* thread) { pushFront(ready, thread); }
  SL_INLINE void runNext(Cell* thread) { pushFront(state.next, thread); }
  SL_INLINE void decideAtEnd(Cell* thread) { pushFront(state.ending, thread); }
  SL_INLINE Cell*& nextList() { return state.next; }
  SL_INLINE void addedToNext(unsigned /*count*/) {}
  SL_INLINE Cell*& unsettled() { return state.unsettled; }
  SL_INLINE Cell*& freeList(std::uint8_t pool) { return state.free[pool]; }
};

/// A frame belongs to the worker that runs it, until that worker hands it to a list; from then on another
/// may be running it. An allocation that returns null has failed the machine, and the caller just returns.
template <class Program, class Queues>
class Worker : public View<typename Queues::Sharing> {
  using Sharing = typename Queues::Sharing;
  using View<Sharing>::now_;

public:
  using View<Sharing>::clock;
  using View<Sharing>::has;

  Worker(State<Program>& state, Queues own)
      : View<Sharing>(state.globals(), state.now), queues(own), state_(state) {}

  // Signals

  SL_INLINE void emit(Signal* signal) {
    if constexpr (Sharing::shared) {
      if (has(signal)) return;
      Sharing::template store<__ATOMIC_RELEASE>(signal->stamp, now_); // For the acquire in `has`.
      if (SL_RARELY(!queues.noteEmitted(signal))) wakeForEmitted();
    } else {
      signal->stamp = now_;
      if (signal->next != nullptr) runAllNow(replace(signal->next));
    }
  }

  SL_INLINE Signal* newSignal(std::uint8_t pool) {
    auto* signal = static_cast<Signal*>(allocate(pool));
    if (signal != nullptr) *signal = {{nullptr}, 0};
    return signal;
  }

  /// Each signal has so many bytes to go with it, after the last.
  Signal* newArray(std::uint8_t pool, std::int32_t length, std::size_t bytesEach) {
    const std::uint64_t bytes =
        sizeof(Signal) + static_cast<std::uint64_t>(length) * (sizeof(Signal) + bytesEach);
    for (; Program::shapes[pool].bytes < bytes; ++pool) {
      if (pool + 1U < State<Program>::poolCount) continue;
      state_.template raise<Sharing>(state_.failed);
      return nullptr;
    }
    Signal* header = newSignal(pool);
    if (header == nullptr) return nullptr;
    header->stamp = static_cast<Instant>(length);
    for (std::int32_t i = 1; i <= length; ++i) header[i] = {{nullptr}, 0};
    return header + 1;
  }

  // Values; parcels.hpp says how these work together

  SL_INLINE bool claim(Signal* signal, Parcel& parcel, Parcel::Settle settle) {
    if (has(signal) || (Sharing::shared && !Sharing::exchangeIf(parcel.claimed, 0U, 1U))) return false;
    if (Sharing::shared || settle != nullptr) settleLater(parcel, settle);
    return true;
  }
  SL_INLINE void settleLater(Parcel& parcel, Parcel::Settle settle) {
    parcel.settle = settle;
    pushFront(queues.unsettled(), &parcel);
  }
  /// False if the machine has failed.
  SL_INLINE bool merge(Merge rule, void* into, const void* value, [[maybe_unused]] std::size_t bytes,
                       unsigned check) {
    if constexpr (Sharing::shared && Program::latePool != 0)
      return postpone(rule, into, value, bytes, check);
    else
      return mergeNow(rule, into, value, check);
  }
  SL_INLINE void fault(unsigned check) { state_.template noteFault<Sharing>(check); }

  // Joins

  SL_INLINE Join* newJoin(std::uint8_t pool, Join* outer) {
    auto* join = static_cast<Join*>(allocate(pool));
    if (join != nullptr) *join = {{nullptr}, outer, 0, 1};
    return join;
  }
  SL_INLINE void expect(Join* join) { Sharing::add(join->missing, std::uint32_t{1}); }
  /// Sequentially consistent, like `awaitBranches`: either the last to arrive sees the parent, or that sees
  /// it.
  SL_INLINE void arrive(Join* join) {
    if (Sharing::template add<__ATOMIC_SEQ_CST>(join->missing, ~std::uint32_t{0}) == 0) wakeParent(*join);
  }

  // Threads

  SL_INLINE Frame* newFrame(std::uint8_t pool) { return static_cast<Frame*>(allocate(pool)); }
  SL_INLINE void stop(Frame& frame) { pushFront(queues.freeList(frame.pool), &frame); }
  SL_INLINE void start(Frame& frame, Point point) { queues.runNow(at(frame, point)); }
  SL_INLINE void pause(Frame& frame, Point point) { queues.runNext(at(frame, point)); }
  SL_INLINE void pauseAndDecide(Frame& frame, Point point) { queues.decideAtEnd(at(frame, point)); }
  SL_INLINE void await(Frame& frame, Point point, Signal* signal) { enlist(at(frame, point), signal); }

  SL_INLINE void sleep(Frame& frame, Point point) {
    state_.timers.template add<Sharing>(at(frame, point), frame.time, clock());
  }

  // Waiting for several things

  /// The signal must be absent, as far as the caller has seen.
  SL_INLINE void on(Wait& wait, Signal* signal) { leaveTicket(wait, signal, Link::wakes); }
  /// For a signal that is read at the end of the instant.
  SL_INLINE void watch(Wait& wait, Signal* signal) { lookAfter(wait, signal, Link::watches); }
  /// For a signal whose value is read: the thread looks again when it comes, and in the instant after.
  SL_INLINE void follow(Wait& wait, Signal* signal) { lookAfter(wait, signal, Link::wakes); }
  SL_INLINE void atEnd(Wait& wait) {
    if (replace(wait.decides, true)) return;
    if (Ticket* ticket = issue(wait.frame)) queues.decideAtEnd(ticket);
  }
  SL_INLINE void onAlarm(Wait& wait) {
    Ticket* ticket = wait.decides ? nullptr : issue(wait.frame);
    if (ticket == nullptr) return;
    state_.timers.template add<Sharing>(ticket, wait.frame.time, clock());
  }
  /// Only now can another worker wake the thread, so the caller has been free to read the frame.
  SL_INLINE void commit(Wait& wait) {
    // The join comes first: once a ticket is out, the thread may be back and wait for it with a later epoch.
    if (wait.join != nullptr) awaitBranches(*wait.join, wait.frame);
    if constexpr (Sharing::shared) enlistAll(wait.heldBack, wait.frame);
  }

  // For the scheduler

  SL_INLINE void runAllNow(Cell* threads) {
    while (threads != nullptr) {
      Cell* thread = replace(threads, threads->next);
      if (Program::decides && static_cast<Link*>(thread)->point == Link::watches)
        passToEnd(*static_cast<Ticket*>(thread));
      else if (Frame* frame = redeem(thread))
        queues.runNow(frame);
    }
  }

  SL_INLINE void run(Cell* frame) {
    if constexpr (hidesItsKind) {
      AnyWorker::Of<Worker> self(*this, now_);
      Program::run(static_cast<AnyWorker&>(self), *static_cast<Frame*>(frame));
    } else {
      Program::run(*this, *static_cast<Frame*>(frame));
    }
  }

  /// Past the first few, this also sorts the threads by where they resume, so that the processor foresees the
  /// jumps of the next instant. It sorts only among neighbours in memory, so that a long list stays kind to
  /// the cache.
  SL_INLINE void decideAll(Cell* threads) {
    constexpr unsigned heaps = 4;
    constexpr unsigned fewestSorted = 64;
    constexpr unsigned mostUnsorted = 128;
    std::size_t disturbed = 0;
    for (unsigned seen = 0; threads != nullptr && (favoursSize || (!Sharing::shared && seen < mostUnsorted));
         ++seen)
      if (Frame* frame = decide(replace(threads, threads->next), disturbed)) queues.runNext(frame);
    const auto region = [](const Cell* cell) { return reinterpret_cast<std::uintptr_t>(cell) >> 14; };
    while (!favoursSize && threads != nullptr) {
      Cell first[heaps];
      Cell* last[heaps] = {first, first + 1, first + 2, first + 3};
      unsigned count = 0;
      for (bool more = true; more;) {
        Cell* thread = replace(threads, threads->next);
        more = threads != nullptr && (region(threads) == region(thread) || count < fewestSorted);
        Frame* frame = decide(thread, disturbed);
        if (frame == nullptr) continue;
        replace<Cell*>(last[frame->point % heaps], frame)->next = frame;
        ++count;
      }
      for (unsigned heap = 0; heap < heaps; ++heap) {
        last[heap]->next = queues.nextList();
        queues.nextList() = first[heap].next;
      }
      queues.addedToNext(count);
    }
    if (disturbed != 0 && state_.memory.isArena()) state_.template expectGarbage<Sharing>(disturbed);
  }

  /// With several workers an emission only stamps its signal, and one fence serves a whole run of them. With
  /// the two steps of `enlistShared` it makes sure that either this sees the waiter or the waiter sees the
  /// stamp.
  SL_APART void wakeForEmitted() {
    Shared::fence();
    while (Signal* signal = queues.takeEmitted())
      if (Sharing::load(signal->next) != nullptr) wakeShared(signal);
  }

  /// For the thread that calls `step`, between the two phases of a wide instant.
  void mergeAll(Cell* values) {
    while (values != nullptr) {
      auto& late = static_cast<Late&>(*replace(values, values->next));
      mergeNow(late.merge, late.into, late.value(), late.point);
      stop(late);
    }
  }

  Queues queues;

private:
  static constexpr bool hidesItsKind = SL_HOSTED != 0 && Program::isLong;

  static SL_INLINE Frame* at(Frame& frame, Point point) {
    frame.point = point;
    return &frame;
  }

  /// The frame, if the thread goes on. `disturbed` counts those that were waiting for something else too.
  SL_INLINE Frame* decide(Cell* thread, std::size_t& disturbed) {
    Frame* frame = redeem(thread);
    if (frame == nullptr) return nullptr;
    if (Program::issuesTickets) disturbed += frame != thread;
    View<Alone> view(state_.globals(), now_); // Nothing is emitted any more.
    const Point point = Program::decide(view, *frame);
    if (point != 0) return at(*frame, point);
    stop(*frame);
    return nullptr;
  }

  SL_INLINE Cell* allocate(std::uint8_t pool) {
    Cell* cell = queues.freeList(pool);
    if (SL_RARELY(cell == nullptr) && (cell = state_.template refill<Sharing>(pool)) == nullptr)
      return nullptr;
    queues.freeList(pool) = cell->next;
    return cell;
  }

  SL_INLINE bool mergeNow(Merge rule, void* into, const void* value, unsigned check) {
    if (rule(into, value)) return true;
    fault(check);
    return false;
  }

  /// Many threads mostly emit the same few signals, so most late values can be merged with one another.
  SL_APART bool postpone(Merge rule, void* into, const void* value, std::size_t bytes, unsigned check) {
    unsigned mostLookedAt = 8;
    for (Cell* each = queues.late(); each != nullptr && mostLookedAt-- > 0; each = each->next)
      if (static_cast<Late*>(each)->into == into)
        return mergeNow(rule, static_cast<Late*>(each)->value(), value, check);
    auto* late = static_cast<Late*>(allocate(Program::latePool));
    if (late == nullptr) return false;
    late->point = check;
    late->into = into;
    late->merge = rule;
    __builtin_memcpy(late->value(), value, bytes);
    pushFront(queues.late(), late);
    return true;
  }

  SL_INLINE void awaitBranches(Join& join, Frame& parent) {
    const std::uint32_t epoch = Sharing::load(parent.epoch);
    Sharing::template store<__ATOMIC_SEQ_CST, Cell*>(join.next, &parent);
    Sharing::template store<__ATOMIC_SEQ_CST>(join.epoch, epoch);
    if (Sharing::shared && this->hasEnded(&join)) wakeParent(join);
  }

  SL_INLINE void wakeParent(Join& join) {
    auto* parent = static_cast<Frame*>(Sharing::template load<__ATOMIC_SEQ_CST>(join.next));
    if (parent != nullptr && takeUp(*parent, Sharing::template load<__ATOMIC_SEQ_CST>(join.epoch)))
      queues.runNow(parent);
  }

  /// Voids the tickets of that epoch. False if they were void already.
  SL_INLINE bool takeUp(Frame& frame, std::uint32_t epoch) {
    if (!Sharing::exchangeIf(frame.epoch, epoch, epoch + 1)) return false;
    // A collection drops all void tickets, long before an epoch could come round to one of them again.
    if (SL_RARELY((epoch + 1) << 1 == 0)) state_.template raise<Sharing>(state_.collectionDue);
    return true;
  }

  SL_INLINE void passToEnd(Ticket& ticket) {
    if constexpr (Sharing::shared)
      queues.decideAtEnd(&ticket);
    else // Whether it is void cannot be foreseen, so this has no branch.
      pushFront(*(ticket.frame->epoch == ticket.epoch ? &state_.ending : &queues.freeList(0)), &ticket);
  }

  SL_INLINE void lookAfter(Wait& wait, Signal* signal, Point kind) {
    if (wait.decides) return;
    if (has(signal))
      atEnd(wait);
    else
      leaveTicket(wait, signal, kind);
  }

  SL_INLINE void leaveTicket(Wait& wait, Signal* signal, Point kind) {
    Ticket* ticket = issue(wait.frame, kind);
    if (ticket == nullptr) return;
    if constexpr (Sharing::shared) {
      ticket->signal = signal;
      pushFront(wait.heldBack, ticket);
    } else {
      enlist(ticket, signal);
    }
  }

  SL_INLINE Ticket* issue(Frame& frame, Point kind = Link::wakes) {
    auto* ticket = static_cast<Ticket*>(allocate(0));
    if (ticket == nullptr) return nullptr;
    ticket->point = kind;
    ticket->epoch = Sharing::load(frame.epoch);
    ticket->frame = &frame;
    return ticket;
  }

  // With several workers these cost an atomic operation, beside which a call is nothing, and the C++ compiler
  // takes less time if they are out of line.

  SL_INLINE void enlist(Link* waiter, Signal* signal) {
    if constexpr (Sharing::shared)
      enlistShared(waiter, signal);
    else
      pushFront(signal->next, waiter);
  }

  SL_APART void enlistShared(Link* waiter, Signal* signal) {
    Sharing::template push<Cell>(signal->next, waiter, waiter->next);
    // Sequentially consistent, like the push; see `wakeForEmitted`.
    if (Shared::load<__ATOMIC_SEQ_CST>(signal->stamp) == now_) wakeShared(signal);
  }

  SL_APART void enlistAll(Cell* heldBack, Frame& frame) {
    while (heldBack != nullptr) {
      auto* ticket = static_cast<Ticket*>(replace(heldBack, heldBack->next));
      Signal* signal = ticket->signal;
      ticket->frame = &frame;
      enlistShared(ticket, signal);
    }
  }

  SL_APART void wakeShared(Signal* signal) {
    runAllNow(__atomic_exchange_n(&signal->next, nullptr, __ATOMIC_ACQUIRE)); // For the release in `push`.
  }

  /// The frame that a member of a list stands for; null for a void ticket.
  SL_INLINE Frame* redeem(Cell* thread) {
    if (!Program::issuesTickets || !static_cast<Link*>(thread)->isTicket())
      return static_cast<Frame*>(thread);
    auto* ticket = static_cast<Ticket*>(thread);
    Frame* frame = ticket->frame;
    const std::uint32_t epoch = ticket->epoch;
    pushFront(queues.freeList(0), thread);
    return takeUp(*frame, epoch) ? frame : nullptr;
  }

  State<Program>& state_;
};

} // namespace sl

#endif
