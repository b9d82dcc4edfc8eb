// Signals that end the process, and what is put in order before they do.
//
// A signal that was ignored when the process started, as under nohup, stays ignored. All of this is for the
// main thread only.
#pragma once

#include <atomic>
#include <string>

namespace sl::runner {

/// Turns a closed pipe and a file-size limit into write errors, which are reported like any other.
void ignoreWriteSignals();

/// While it lives, Ctrl-C, SIGTERM and SIGHUP only set `interruption()`. They take their course when it ends.
class DeferredInterrupts {
public:
  /// What a signal does that comes well after the first.
  enum class Repeat { waits, endsTheProcess };

  explicit DeferredInterrupts(Repeat repeat);
  DeferredInterrupts(const DeferredInterrupts&) = delete;
  DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;
  ~DeferredInterrupts();
};

/// The signal that has been deferred, or 0.
int interruption();

/// A file or an empty folder that is removed with this object, or by a signal that ends the process first.
class Provisional {
public:
  explicit Provisional(std::string path);
  Provisional(const Provisional&) = delete;
  Provisional& operator=(const Provisional&) = delete;
  ~Provisional();

  const std::string& path() const { return path_; }
  void keep() { kept_ = true; }
  /// Newest first, so that a folder goes after its files. Safe in a signal handler.
  static void removeAll();

private:
  void remove() const;

  static inline std::atomic<Provisional*> newest{nullptr};

  const std::string path_;
  std::atomic<Provisional*> older_;
  std::atomic<bool> kept_{false};
};

} // namespace sl::runner
