#include "analysis/proof/isolation.hpp"

#include <llvm/Support/Errno.h>

#include <csignal>
#include <cstring>
#include <list>
#include <new>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace slc {
namespace {

/// For an engine that has noticed the deadline to say what it knows.
constexpr std::chrono::milliseconds grace(400);

/// What the child writes to the pipe: this, then the text, then for each stretch its length and its inputs.
struct Header {
  enum Subject : std::uint8_t { Progress, Answer, OutOfMemory, Fault };
  Subject subject = Progress;
  Verdict::Kind kind = Verdict::Undecided;
  Limit limit = Limit::Time;
  std::uint32_t depth = 0;
  Obstacle obstacle = {};
  bool isShortest = false;
  std::size_t textBytes = 0;
  std::size_t stretches = 0;
  std::size_t inputs = 0;

  std::size_t stretchBytes() const { return sizeof(Stretch::instants) + (inputs + 7) / 8; }
  std::size_t runBytes() const { return stretches * stretchBytes(); }
};

std::string packRun(const Header& header, const Run& run) {
  std::string bytes(header.runBytes(), '\0');
  for (std::size_t index = 0; index < run.size(); ++index) {
    char* start = &bytes[index * header.stretchBytes()];
    std::memcpy(start, &run[index].instants, sizeof(Stretch::instants));
    for (const unsigned bit : run[index].inputs.set_bits())
      start[sizeof(Stretch::instants) + bit / 8] |= static_cast<char>(1 << bit % 8);
  }
  return bytes;
}

Run unpackRun(const Header& header, llvm::StringRef bytes) {
  Run run(header.stretches, {llvm::BitVector(header.inputs)});
  for (std::size_t index = 0; index < run.size(); ++index) {
    const char* start = bytes.data() + index * header.stretchBytes();
    std::memcpy(&run[index].instants, start, sizeof(Stretch::instants));
    for (std::size_t bit = 0; bit < header.inputs; ++bit)
      run[index].inputs[bit] = (start[sizeof(Stretch::instants) + bit / 8] >> bit % 8 & 1) != 0;
  }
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
    Header header{Header::Answer, verdict.kind,     verdict.limit,
                  verdict.depth,  verdict.obstacle, verdict.isShortest};
    header.stretches = verdict.run.size();
    for (const Stretch& stretch : verdict.run)
      header.inputs = std::max<std::size_t>(header.inputs, stretch.inputs.size());
    send(header, verdict.reason, packRun(header, verdict.run));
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
  Child(std::size_t number, pid_t id, int pipe) : engine(number), id_(id), pipe_(pipe) {}
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    if (!reaped_) {
      kill(id_, SIGKILL);
      reap();
    }
    close(pipe_);
  }

  pollfd watched() const { return {pipe_, POLLIN, 0}; }
  /// Once there is something to read.
  std::optional<Verdict> listen() { return receive() ? takeMessages() : verdictOnDeath(); }
  Verdict verdictIfLate() const { return Verdict::safeFor(depth_, Limit::Time); }
  void tellProgress(const Budget& budget) const {
    if (!method_.empty()) budget.progress(method_, depth_);
  }

  const std::size_t engine;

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
        return Verdict{header.kind,      header.depth, unpackRun(header, body.drop_front(header.textBytes)),
                       std::move(text),  header.limit, header.obstacle,
                       header.isShortest};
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
  bool reaped_ = false;
  std::string received_;
  std::string method_;
  std::uint32_t depth_ = 0;
};

/// False if the system allows no further process.
bool startChild(const Budget& budget, Engine engine, std::size_t number, std::list<Child>& children) {
  int ends[2];
  if (pipe(ends) != 0) return false;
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
  if (id < 0) {
    close(reading);
    return false;
  }
  children.emplace_back(number, id, reading);
  return true;
}

} // namespace

void race(const Budget& budget, llvm::ArrayRef<Engine> engines,
          llvm::function_ref<Clock::time_point(std::size_t, Verdict)> take) {
  constexpr int tickMilliseconds = 50;
  Clock::time_point end = budget.deadline + grace;
  const auto deliver = [&](std::size_t engine, Verdict verdict) {
    const Clock::time_point wanted = take(engine, std::move(verdict));
    if (wanted < budget.deadline) end = std::min(end, wanted);
  };
  std::list<Child> children;
  for (std::size_t engine = 0; engine < engines.size(); ++engine) {
    if (Clock::now() >= end)
      deliver(engine, Verdict::safeFor(0, Limit::Time));
    else if (!startChild(budget, engines[engine], engine, children))
      deliver(engine, engines[engine](budget.share(1.0 / static_cast<double>(engines.size() - engine))));
  }
  while (!children.empty() && Clock::now() < end) {
    std::vector<pollfd> watched;
    for (const Child& child : children) watched.push_back(child.watched());
    poll(watched.data(), watched.size(), tickMilliseconds);
    auto child = children.begin();
    for (const pollfd& pipe : watched) {
      std::optional<Verdict> verdict = pipe.revents != 0 ? child->listen() : std::nullopt;
      if (verdict) deliver(child->engine, std::move(*verdict));
      child = verdict ? children.erase(child) : std::next(child);
    }
    if (!children.empty()) children.front().tellProgress(budget);
  }
  for (const Child& child : children) deliver(child.engine, child.verdictIfLate());
}

Verdict runIsolated(const Budget& budget, Engine engine) {
  Verdict result;
  race(budget, engine, [&](std::size_t, Verdict verdict) {
    result = std::move(verdict);
    return budget.deadline;
  });
  return result;
}

} // namespace slc
