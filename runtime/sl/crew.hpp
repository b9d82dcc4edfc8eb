// Several workers on one instant. Hosted.
//
// # Phases
//
// SL is confluent, so any order of threads gives the same instant. A wide instant has two phases, running
// and deciding, and in each the workers drain one kind of deque. One word says which kind, and counts the
// workers that are at it. A worker leaves only when its own deque is empty and every other is either empty or
// its owner's to finish; and only those who are in add work. So the phase is over exactly when the count
// falls to zero. Helpers join while it is above zero and there is something to take; nobody waits for one
// that is asleep.
#ifndef SL_CREW_HPP
#define SL_CREW_HPP

#include "deque.hpp"
#include "doorbell.hpp"
#include "worker.hpp"

#include <new>

// Threads change hands this many at a time. Tests lower it, to make small programs steal.
#ifndef SL_BATCH_SIZE
#define SL_BATCH_SIZE 256
#endif

namespace sl {

template <class Program>
class Crew {
public:
  static constexpr unsigned batchSize = SL_BATCH_SIZE;

  /// The thread that calls `step` is one of the workers. Null if the others cannot be started.
  static SL_COLD Crew* hire(unsigned workers) {
    auto* crew = new (std::nothrow) Crew(workers);
    if (crew != nullptr && crew->startHelpers()) return crew;
    delete crew;
    return nullptr;
  }

  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  SL_COLD ~Crew() {
    announce(dismissed);
    for (unsigned i = 1; i <= started_; ++i) pthread_join(members_[i].thread, nullptr);
    delete[] members_;
  }

  /// Finishes the instant that the caller has begun alone.
  void finishInstant(State<Program>& state, Cell* ready) {
    state_ = &state;
    const auto handOver = [&](Cell* threads, unsigned queue) {
      while (threads != nullptr) push(members_[0].queues[queue], replace(threads, threads->next));
    };
    handOver(ready, readyQueue_);
    handOver(replace(state.next), readyQueue_ ^ 1);
    handOver(replace(state.ending), endingQueue);
    swapFreeLists(state);
    runPhase(readyQueue_);
    if constexpr (Program::hasParcels) gatherValues();
    runPhase(endingQueue);
    swapFreeLists(state);
    readyQueue_ ^= 1;

    for (unsigned i = 0; i < size_; ++i) state.usage.steals += replace(members_[i].steals);
    state.wide = waitingBatches(readyQueue_) > 2 * std::int64_t{size_};
    if (!state.wide)
      handBack(state);
    else if (wideInstants_++ % instantsBetweenDeals == 0)
      dealOut(state);
  }

  /// Moves the threads of the next instant to the list of the state.
  SL_APART void handBack(State<Program>& state) {
    state.wide = false;
    for (unsigned i = 0; i < size_; ++i) {
      while (Cell* batch = members_[i].queues[readyQueue_].deque.steal())
        while (batch != nullptr) pushFront(state.next, replace(batch, batch->next));
    }
  }

  void forgetFreeCells() {
    for (unsigned i = 0; i < size_; ++i)
      for (Cell*& list : members_[i].free) list = nullptr;
  }

private:
  /// Queues 0 and 1 take turns at holding this instant's threads and the next one's.
  static constexpr unsigned endingQueue = 2;
  static constexpr unsigned queueCount = 3;
  static constexpr unsigned instantsBetweenDeals = 128;

  /// The phase word: a serial number, the queue, and the count of workers in the lowest bits. The serial
  /// number may wrap: whoever finds the same queue and count again may as well join that phase.
  static constexpr unsigned queueShift = 16;
  static constexpr unsigned serialShift = 18;
  static constexpr Word dismissed = Word{queueCount} << queueShift;
  static unsigned workersIn(Word phase) { return static_cast<unsigned>(phase % (1U << queueShift)); }
  static unsigned queueOf(Word phase) { return static_cast<unsigned>(phase >> queueShift & 3); }

  /// A private list, which goes to the deque when it is about a batch long.
  struct Queue {
    Cell* filling = nullptr;
    unsigned count = 0;
    alignas(64) Deque deque;
  };

  struct alignas(64) Member {
    Queue queues[queueCount];
    Cell* free[State<Program>::poolCount] = {};
    Signal* emitted[batchSize] = {};
    unsigned emittedCount = 0;
    Cell* unsettled = nullptr;
    Cell* late = nullptr;
    std::size_t steals = 0;
    Crew* crew = nullptr;
    pthread_t thread{};
    alignas(64) bool atWork = false;
  };

  struct CrewQueues {
    using Sharing = Shared;

    Member& member;
    Queue& ready;
    Queue& next;

    SL_INLINE void runNow(Cell* thread) { member.crew->push(ready, thread); }
    SL_INLINE void runNext(Cell* thread) { member.crew->push(next, thread); }
    SL_INLINE void decideAtEnd(Cell* thread) { member.crew->push(member.queues[endingQueue], thread); }
    SL_INLINE Cell*& unsettled() { return member.unsettled; }
    SL_INLINE Cell*& late() { return member.late; }
    SL_INLINE Cell*& nextList() { return next.filling; }
    SL_INLINE void addedToNext(unsigned count) {
      if ((next.count += count) >= batchSize) member.crew->publish(next);
    }
    /// False if there is no room for another.
    SL_INLINE bool noteEmitted(Signal* signal) {
      member.emitted[member.emittedCount++] = signal;
      return member.emittedCount < batchSize;
    }
    SL_INLINE Signal* takeEmitted() {
      return member.emittedCount == 0 ? nullptr : member.emitted[--member.emittedCount];
    }
    SL_INLINE Cell*& freeList(std::uint8_t pool) { return member.free[pool]; }
  };

  explicit Crew(unsigned workers) : members_(new (std::nothrow) Member[workers]), size_(workers) {}

  bool startHelpers() {
    if (members_ == nullptr) return false;
    for (unsigned i = 0; i < size_; ++i) members_[i].crew = this;
    const auto help = [](void* member) -> void* {
      static_cast<Member*>(member)->crew->help(*static_cast<Member*>(member));
      return nullptr;
    };
    for (; started_ + 1 < size_; ++started_)
      if (pthread_create(&members_[started_ + 1].thread, nullptr, help, &members_[started_ + 1]) != 0)
        return false;
    return true;
  }

  void swapFreeLists(State<Program>& state) {
    for (std::size_t pool = 0; pool < State<Program>::poolCount; ++pool)
      state.free[pool] = replace(members_[0].free[pool], state.free[pool]);
  }

  /// Each late value goes back to the free list of the member that made it, which would run dry otherwise.
  void gatherValues() {
    for (unsigned i = 0; i < size_; ++i) {
      Member& member = members_[i];
      workerFor(member).mergeAll(replace(member.late));
      while (member.unsettled != nullptr)
        pushFront(state_->unsettled, replace(member.unsettled, member.unsettled->next));
    }
  }

  Worker<Program, CrewQueues> workerFor(Member& member) {
    return {*state_, {member, member.queues[readyQueue_], member.queues[readyQueue_ ^ 1]}};
  }

  SL_INLINE void push(Queue& queue, Cell* thread) {
    pushFront(queue.filling, thread);
    if (SL_RARELY(++queue.count >= 2 * batchSize)) publish(queue);
  }

  SL_APART void publish(Queue& queue) {
    queue.count = 0;
    if (queue.filling != nullptr && !queue.deque.push(replace(queue.filling)))
      state_->template raise<Shared>(state_->failed);
  }

  /// Threads that are neighbours in memory mostly share signals too, and the cache lines that those lie in.
  /// Waking and stealing scatter them over the workers, so now and then each gets one stretch of memory
  /// again.
  SL_COLD void dealOut(State<Program>& state) {
    handBack(state);
    std::size_t count = 0;
    for (unsigned shift = 12; shift <= 20; shift += 8) { // A radix sort by page.
      Cell first[256];
      Cell* last[256];
      for (unsigned digit = 0; digit < 256; ++digit) last[digit] = first + digit;
      for (count = 0; state.next != nullptr; ++count) {
        Cell* thread = replace(state.next, state.next->next);
        replace(last[(reinterpret_cast<std::uintptr_t>(thread) >> shift) % 256], thread)->next = thread;
      }
      for (unsigned digit = 256; digit-- > 0;) {
        last[digit]->next = state.next;
        state.next = first[digit].next;
      }
    }
    for (std::size_t dealt = 0; dealt < count; ++dealt) {
      Queue& queue = members_[dealt / (count / size_ + 1)].queues[readyQueue_];
      push(queue, replace(state.next, state.next->next));
      if (queue.count == batchSize) publish(queue);
    }
    for (unsigned i = 0; i < size_; ++i) publish(members_[i].queues[readyQueue_]);
    state.wide = true;
  }

  /// A stolen batch has to be fetched from another core's cache, which takes as long as running a few. So the
  /// last few are left to their owner, if it is at work.
  static bool isWorthRobbing(const Member& victim, unsigned queue) {
    constexpr std::int64_t lastFew = 3;
    // Relaxed: a worker that is seen at work empties its own deque before it leaves, and nothing else is
    // read.
    return victim.queues[queue].deque.size() > (Shared::load(victim.atWork) ? lastFew : 0);
  }

  std::int64_t waitingBatches(unsigned queue) const {
    std::int64_t total = 0;
    for (unsigned i = 0; i < size_; ++i) total += members_[i].queues[queue].deque.size();
    return total;
  }

  // Sequentially consistent: it acquires what `announce` and `work` released, and pairs with the doorbell.
  Word phase() const { return __atomic_load_n(&phase_, __ATOMIC_SEQ_CST); }

  void announce(Word word) {
    // Releases to the helpers all that the caller has done alone; sequentially consistent for the doorbell.
    __atomic_store_n(&phase_, word, __ATOMIC_SEQ_CST);
    doorbell_.ring();
  }

  SL_APART void runPhase(unsigned queue) {
    announce(++serial_ << serialShift | queue << queueShift | 1);
    work(members_[0], queue);
    Backoff backoff;
    for (Word seen = phase(); workersIn(seen) > 0; seen = phase())
      if (!tryToJoin(members_[0], seen)) backoff.spin();
  }

  SL_COLD void help(Member& member) {
    Backoff backoff;
    for (Word seen = phase(); seen != dismissed; seen = phase()) {
      if (tryToJoin(member, seen)) {
        backoff = {};
      } else if (!backoff.tired()) {
        backoff.spin();
      } else if (workersIn(seen) > 0) {
        Backoff::nap(); // Work may yet appear in this phase, and nobody will ring for it.
      } else {
        doorbell_.sleepWhile([&] { return phase() == seen; });
        backoff = {};
      }
    }
  }

  SL_APART bool tryToJoin(Member& member, Word seen) {
    bool found = false;
    for (unsigned i = 0; i < size_ && workersIn(seen) > 0; ++i)
      found |= isWorthRobbing(members_[i], queueOf(seen));
    if (!found) return false;
    // Acquires what `announce` released.
    if (!__atomic_compare_exchange_n(&phase_, &seen, seen + 1, false, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED))
      return false;
    work(member, queueOf(seen));
    return true;
  }

  SL_APART Cell* takeBatch(Member& member, unsigned queue) {
    Queue& own = member.queues[queue];
    own.count = 0;
    if (own.filling != nullptr) return replace(own.filling);
    if (Cell* batch = own.deque.pop()) return batch;
    for (unsigned i = 1; i < size_; ++i) {
      Member& victim = members_[(static_cast<unsigned>(&member - members_) + i) % size_];
      if (Cell* batch = isWorthRobbing(victim, queue) ? victim.queues[queue].deque.steal() : nullptr) {
        ++member.steals;
        return batch;
      }
    }
    return nullptr;
  }

  /// For a worker that is counted in the phase; it leaves the phase at the end.
  void work(Member& member, unsigned queue) {
    Worker<Program, CrewQueues> worker = workerFor(member);
    Shared::store(member.atWork, true);
    while (Cell* batch = takeBatch(member, queue)) {
      if (queue == endingQueue) worker.decideAll(replace(batch));
      while (batch != nullptr) worker.run(replace(batch, batch->next));
      if (member.emittedCount > 0) worker.wakeForEmitted();
      // What came as one batch goes on as one, and so stays close in memory.
      for (Queue& each : member.queues)
        if (2 * each.count >= batchSize) publish(each);
    }
    for (Queue& each : member.queues) publish(each);
    Shared::store(member.atWork, false);
    // Releases this worker's share of the phase to whoever reads the count as zero.
    __atomic_fetch_sub(&phase_, 1, __ATOMIC_RELEASE);
  }

  Member* members_;
  unsigned size_;
  unsigned started_ = 0;
  State<Program>* state_ = nullptr;
  unsigned readyQueue_ = 0;
  Word serial_ = 0;
  std::uint64_t wideInstants_ = 0;
  Doorbell doorbell_;
  alignas(64) Word phase_ = 0;
};

} // namespace sl

#endif
