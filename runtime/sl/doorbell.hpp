// How workers pass the time when there is nothing to do. Hosted.
#ifndef SL_DOORBELL_HPP
#define SL_DOORBELL_HPP

#include <pthread.h>
#include <sched.h>

#include <ctime>

namespace sl {

/// Spins for about as long as going to sleep and being woken would take.
class Backoff {
public:
  bool tired() const { return spins_ >= patience; }

  void spin() {
    if (++spins_ % 64 == 0) sched_yield(); // There may be more workers than cores.
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
  }

  static void nap() {
    const timespec length{0, 200000};
    nanosleep(&length, nullptr);
  }

private:
  static constexpr unsigned patience = 4096;
  unsigned spins_ = 0;
};

/// Lets idle workers sleep between instants. The mutex is touched only where one of them does.
class Doorbell {
public:
  Doorbell() = default;
  Doorbell(const Doorbell&) = delete;
  Doorbell& operator=(const Doorbell&) = delete;
  ~Doorbell() {
    pthread_cond_destroy(&rung_);
    pthread_mutex_destroy(&mutex_);
  }

  /// `unchanged` must read, with sequential consistency, what the ringer writes before it rings.
  template <class Test>
  void sleepWhile(Test unchanged) {
    pthread_mutex_lock(&mutex_);
    // Sequentially consistent, as in `ring`: either the ringer sees a sleeper or the sleeper sees the change.
    __atomic_add_fetch(&sleepers_, 1, __ATOMIC_SEQ_CST);
    if (unchanged()) pthread_cond_wait(&rung_, &mutex_);
    __atomic_sub_fetch(&sleepers_, 1, __ATOMIC_RELAXED); // A late decrement costs only a needless ring.
    pthread_mutex_unlock(&mutex_);
  }

  void ring() {
    if (__atomic_load_n(&sleepers_, __ATOMIC_SEQ_CST) == 0) return;
    pthread_mutex_lock(&mutex_);
    pthread_cond_broadcast(&rung_);
    pthread_mutex_unlock(&mutex_);
  }

private:
  pthread_mutex_t mutex_ = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t rung_ = PTHREAD_COND_INITIALIZER;
  unsigned sleepers_ = 0;
};

} // namespace sl

#endif
