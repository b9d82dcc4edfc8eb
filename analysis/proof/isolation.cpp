#include "analysis/proof/isolation.hpp"

#include <llvm/Support/Errno.h>

#include <csignal>
#include <cstring>
#include <new>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace slc {
namespace {

using Engine = llvm::function_ref<Verdict(const Budget&)>;

/// For an engine that has noticed the deadline to say what it knows.
constexpr std::chrono::milliseconds grace(400);

/// What the child writes to the pipe: this, then the text, then a bit for each signal of each instant.
struct Header {
  enum Subject : std::uint8_t { Progress, Answer, OutOfMemory, Fault };
  Subject subject = Progress;
  Verdict::Kind kind = Verdict::Undecided;
  Limit limit = Limit::Time;
  std::uint32_t depth = 0;
  std::size_t textBytes = 0;
  std::size_t instants = 0;
  std::size_t signals = 0;

  std::size_t runBytes() const { return (instants * signals + 7) / 8; }
};

std::string packRun(const Header& header, llvm::ArrayRef<llvm::BitVector> run) {
  std::string bytes(header.runBytes(), '\0');
  for (std::size_t instant = 0; instant < run.size(); ++instant) {
    for (const unsigned signal : run[instant].set_bits()) {
      const std::size_t bit = instant * header.signals + signal;
      bytes[bit / 8] |= static_cast<char>(1 << bit % 8);
    }
  }
  return bytes;
}

std::vector<llvm::BitVector> unpackRun(const Header& header, llvm::StringRef bytes) {
  std::vector<llvm::BitVector> run(header.instants, llvm::BitVector(header.signals));
  for (std::size_t bit = 0; bit < header.instants * header.signals; ++bit)
    if ((bytes[bit / 8] >> bit % 8 & 1) != 0) run[bit / header.signals].set(bit % header.signals);
  return run;
}

// The child

/// The handler for a failed `new` takes no argument.
int toParent = -1;

/// Allocates nothing.
void send(Header header, llvm::StringRef text = "", llvm::StringRef run = "") {
  header.textBytes = text.size();
  for (llvm::StringRef rest : {llvm::StringRef(reinterpret_cast<char*>(&header), sizeof header), text, run}) {
    while (!rest.empty()) {
      const ssize_t written = llvm::sys::RetryAfterSignal(-1, ::write, toParent, rest.data(), rest.size());
      if (written < 0) _exit(0); // Nobody is listening.
      rest = rest.drop_front(written);
    }
  }
}

[[noreturn]] void endForLackOfMemory() {
  send({Header::OutOfMemory});
  _exit(0);
}

void dieWith(pid_t parent, [[maybe_unused]] const Budget& budget) {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#else
  // The next word of progress ends an orphan; this ends one that says nothing.
  std::signal(SIGALRM, SIG_DFL);
  alarm(static_cast<unsigned>(budget.secondsLeft()) + 2);
#endif
  if (getppid() != parent) _exit(0);
}

/// Ends by `_exit`, since the buffers, files and destructors are the parent's.
[[noreturn]] void serve(Budget budget, Engine engine) noexcept {
  // Not by unwinding, which the solvers are not written to survive.
  std::set_new_handler(endForLackOfMemory);
  try {
    std::string lastMethod;
    std::uint32_t lastDepth = 0;
    budget.progress = [&](llvm::StringRef method, std::uint32_t depth) {
      if (method == lastMethod && depth <= lastDepth + lastDepth / 256) return;
      lastMethod = method.str();
      lastDepth = depth;
      send({Header::Progress, Verdict::Undecided, Limit::Time, depth}, method);
    };
    const Verdict verdict = engine(budget);
    Header header{Header::Answer, verdict.kind, verdict.limit, verdict.depth};
    header.instants = verdict.inputs.size();
    header.signals = verdict.inputs.empty() ? 0 : verdict.inputs[0].size();
    send(header, verdict.reason, packRun(header, verdict.inputs));
  } catch (const std::bad_alloc&) {
    endForLackOfMemory();
  } catch (const std::exception& fault) {
    send({Header::Fault}, fault.what());
  }
  _exit(0);
}

// The parent

class Child {
public:
  Child(pid_t id, int pipe, const Budget& budget) : id_(id), pipe_(pipe), budget_(budget) {}
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (!reaped_) {
      kill(id_, SIGKILL);
      reap();
    }
    close(pipe_);
  }

  Verdict awaitVerdict() {
    constexpr int tickMilliseconds = 50;
    while (Clock::now() < budget_.deadline + grace) {
      pollfd watched{pipe_, POLLIN, 0};
      if (poll(&watched, 1, tickMilliseconds) > 0 && !receive()) return verdictOnDeath();
      if (std::optional<Verdict> verdict = takeMessages()) return std::move(*verdict);
      if (!method_.empty()) budget_.progress(method_, depth_);
    }
    return Verdict::safeFor(depth_, Limit::Time);
  }

private:
  /// False at the end of the pipe.
  bool receive() {
    char buffer[1 << 14];
    const ssize_t count = llvm::sys::RetryAfterSignal(-1, ::read, pipe_, &buffer, sizeof buffer);
    if (count > 0) received_.append(buffer, count);
    return count > 0;
  }

  std::optional<Verdict> takeMessages() {
    while (received_.size() >= sizeof(Header)) {
      Header header;
      std::memcpy(&header, received_.data(), sizeof header);
      const llvm::StringRef body = llvm::StringRef(received_).drop_front(sizeof header);
      if (body.size() < header.textBytes + header.runBytes()) break;
      std::string text = body.take_front(header.textBytes).str();
      switch (header.subject) {
      case Header::Answer:
        return Verdict{header.kind, header.depth, unpackRun(header, body.drop_front(header.textBytes)),
                       std::move(text), header.limit};
      case Header::OutOfMemory: return Verdict::safeFor(depth_, Limit::SystemMemory);
      case Header::Fault: throw std::logic_error(text);
      case Header::Progress:
        method_ = std::move(text);
        depth_ = std::max(depth_, header.depth);
        received_.erase(0, sizeof header + header.textBytes);
      }
    }
    return std::nullopt;
  }

  Verdict verdictOnDeath() {
    const int status = reap();
    if (!WIFSIGNALED(status)) throw std::logic_error("a proof engine ended without an answer");
    // That is how the system ends a process when memory runs out.
    if (WTERMSIG(status) == SIGKILL) return Verdict::safeFor(depth_, Limit::Killed);
    throw std::logic_error(std::string("a proof engine was ended by a signal: ") +
                           strsignal(WTERMSIG(status)));
  }

  int reap() {
    int status = 0;
    llvm::sys::RetryAfterSignal(-1, ::waitpid, id_, &status, 0);
    reaped_ = true;
    return status;
  }

  const pid_t id_;
  const int pipe_;
  const Budget& budget_;
  bool reaped_ = false;
  std::string received_;
  std::string method_;
  std::uint32_t depth_ = 0;
};

} // namespace

Verdict runIsolated(const Budget& budget, Engine engine) {
  if (Clock::now() >= budget.deadline + grace) return Verdict::safeFor(0, Limit::Time);
  int ends[2];
  if (pipe(ends) != 0) return engine(budget);
  const auto [reading, writing] = ends;
  const pid_t parent = getpid();
  const pid_t id = fork();
  if (id == 0) {
    dieWith(parent, budget);
    close(reading);
    if (toParent >= 0) close(toParent); // That one leads to the grandparent.
    toParent = writing;
    serve(budget, engine);
  }
  close(writing);
  if (id > 0) return Child(id, reading, budget).awaitVerdict();
  close(reading);
  return engine(budget);
}

} // namespace slc
