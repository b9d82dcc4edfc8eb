#include "interrupts.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>
#include <utility>

namespace sl::runner {
namespace {

constexpr int fatalSignals[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT, SIGALRM,
                                SIGUSR1, SIGUSR2, SIGXCPU, SIGABRT};

std::atomic<bool> deferring{false};
std::atomic<bool> repeatEnds{false};
std::atomic<int> deferred{0};
std::atomic<unsigned> deferredAt{0};

/// It wraps around, so only differences count.
unsigned milliseconds() {
  timespec now = {};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return static_cast<unsigned>(now.tv_sec) * 1000 + static_cast<unsigned>(now.tv_nsec / 1000000);
}

bool defer(int number) {
  if (!deferring || (number != SIGINT && number != SIGTERM && number != SIGHUP)) return false;
  if (deferred == 0) {
    deferredAt = milliseconds();
    deferred = number;
  }
  // timeout(1) and a terminal that hangs up each deliver one request twice, in quick succession.
  constexpr unsigned echo = 250;
  return !repeatEnds || milliseconds() - deferredAt < echo;
}

void endBy(int number) {
  Provisional::removeAll();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

/// Without SA_RESTART, so that a deferred signal ends a wait for input or output.
void catchFatalSignals() {
  struct sigaction action = {};
  action.sa_handler = [](int number) {
    if (!defer(number)) endBy(number);
  };
  sigfillset(&action.sa_mask);
  for (const int number : fatalSignals) {
    struct sigaction before = {};
    if (sigaction(number, nullptr, &before) == 0 && before.sa_handler == SIG_DFL)
      sigaction(number, &action, nullptr);
  }
}

} // namespace

void ignoreWriteSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

DeferredInterrupts::DeferredInterrupts(Repeat repeat) {
  repeatEnds = repeat == Repeat::endsTheProcess;
  deferring = true;
  catchFatalSignals();
}

DeferredInterrupts::~DeferredInterrupts() {
  deferring = false;
  if (deferred != 0) endBy(deferred);
}

int interruption() { return deferred.load(std::memory_order_relaxed); }

Provisional::Provisional(std::string path) : path_(std::move(path)), older_(newest.load()) {
  catchFatalSignals();
  newest = this;
}

Provisional::~Provisional() {
  remove();
  std::atomic<Provisional*>* link = &newest;
  while (*link != this) link = &link->load()->older_;
  *link = older_.load();
}

void Provisional::remove() const {
  if (!kept_ && unlink(path_.c_str()) != 0) rmdir(path_.c_str());
}

void Provisional::removeAll() {
  for (const Provisional* each = newest; each != nullptr; each = each->older_) each->remove();
}

} // namespace sl::runner
