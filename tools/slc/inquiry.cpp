#include "tools/slc/inquiry.hpp"

#include "analysis/proof/strategy.hpp"
#include "runtime/runner/descriptors.hpp"

#include <llvm/Support/Process.h>

namespace slc {
namespace {

using Decision = Findings::Decision;

/// One line on standard error that rewrites itself, at a terminal and only once a run has proved long.
class Progress {
public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (shown_) llvm::errs() << "\r\x1B[K";
  }

  void update(llvm::StringRef method, std::uint32_t depth) {
    if (!atTerminal_ || Clock::now() < next_) return;
    next_ = Clock::now() + std::chrono::milliseconds(200);
    shown_ = true;
    llvm::errs() << "\r\x1B[K"
                 << std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - start_).count() << " s, "
                 << method << (depth == 0 ? "" : ": nothing in " + counted(depth, "instant"));
  }

private:
  const bool atTerminal_ = llvm::sys::Process::StandardErrIsDisplayed();
  const Clock::time_point start_ = Clock::now();
  Clock::time_point next_ = start_ + std::chrono::seconds(1);
  bool shown_ = false;
};

/// Empty if no option helps.
std::string adviceFor(Limit limit, const Options& options) {
  switch (limit) {
  case Limit::Time: return "a longer --timeout may settle it";
  case Limit::Memory: return "more --memory than " + std::to_string(options.megabytes) + " may settle it";
  case Limit::Depth: return "a --depth above " + std::to_string(options.depth) + " searches further";
  case Limit::SystemMemory:
  case Limit::Killed: return "with a smaller --memory the engines stay within what the system has";
  default: return "";
  }
}

} // namespace

Inquiry::Inquiry(Session& session)
    : session_(session), options_(session.options),
      deadline_(Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                   std::chrono::duration<double>(options_.seconds))) {}

void Inquiry::addProgram(const Compilation& compilation, const cps::Program& core) {
  compilations_.push_back(&compilation);
  programs_.push_back({compilation.program(), core});
}

Budget Inquiry::budget() const {
  return {deadline_, options_.megabytes << 20, options_.depth, [](llvm::StringRef, std::uint32_t) {}};
}

std::vector<Verdict> Inquiry::decide(llvm::ArrayRef<Question> questions) const {
  if (options_.format == Format::Text) session_.printWarnings();
  Progress progress;
  Budget shown = budget();
  shown.progress = [&](llvm::StringRef method, std::uint32_t depth) { progress.update(method, depth); };
  return decideAll(questions, shown);
}

std::optional<Replay> Inquiry::confirm(Verdict& verdict, Sought sought) const {
  if (verdict.kind != Verdict::Refuted) return std::nullopt;
  Replay replayed = replay(programs_, sought, verdict.run, deadline_);
  const bool needsUnknown = verdict.obstacle.kind == Obstacle::Unknown;
  if (replayed.outcome == Replay::GoesWrong && !(needsUnknown && replayed.calledExternFn)) return replayed;
  if (replayed.outcome != Replay::OutOfTime && !needsUnknown)
    throw std::logic_error("a replay does not confirm the run that was found");

  const std::uint64_t length = lengthOf(verdict.run);
  const std::string run = "a run that seems to go wrong in instant " + std::to_string(length);
  const Obstacle obstacle = verdict.obstacle;
  verdict = Verdict::safeFor(verdict.isShortest ? static_cast<std::uint32_t>(length - 1) : 0, Limit::Time);
  verdict.reason = "confirming " + run + " ran out of time (--timeout)";
  if (replayed.outcome == Replay::OutOfTime) return std::nullopt;
  verdict.reason = run + (replayed.calledExternFn ? " cannot be replayed without the host"
                                                  : " goes well when it is replayed");
  verdict.limit = Limit::BuiltIn;
  verdict.obstacle = obstacle;
  return std::nullopt;
}

Findings::Remark Inquiry::remark(Location where, const llvm::Twine& text, std::size_t program) const {
  return {Findings::locate(where, compilations_[program]->sources()), text.str()};
}

Findings::Remark Inquiry::remark(const Fault& fault, std::size_t program) const {
  return remark(fault.where,
                llvm::Twine(sl::runner::messageOf(fault.kind)) + " [" + sl::describe(fault.kind) + "]",
                program);
}

Decision Inquiry::begin(Decision::Kind kind, const Verdict& verdict, const llvm::Twine& known,
                        const llvm::Twine& sought) const {
  const ast::Program& program = programs_[0].source;
  Decision decision{kind, verdict.kind == Verdict::Proved ? Decision::Proved : Decision::Refuted,
                    remark(program.defs[program.main].name.where, "")};
  decision.isShortest = verdict.isShortest;
  if (verdict.kind != Verdict::Undecided) return decision;

  decision.outcome = Decision::Undecided;
  decision.depth = verdict.depth;
  if (verdict.depth > 0)
    decision.main.message = ("undecided: " + known + " up to depth " + llvm::Twine(verdict.depth) +
                             " (in instants), but " + verdict.reason)
                                .str();
  else if (verdict.obstacle.kind == Obstacle::Unknown)
    decision.main.message = ("undecided: " + sought + " is not ruled out, but " + verdict.reason).str();
  else
    decision.main.message =
        ("undecided: " + sought + " is not ruled out for even one instant (depth 0), and " + verdict.reason)
            .str();
  const Obstacle& obstacle = verdict.obstacle;
  if (obstacle.kind != Obstacle::None)
    decision.notes = {remark(obstacle.where, obstacle.cause(), obstacle.program),
                      remark({}, obstacle.cure())};
  if (const std::string advice = adviceFor(verdict.limit, options_); !advice.empty())
    decision.notes.push_back(remark({}, advice));
  return decision;
}

ExitStatus Inquiry::conclude(llvm::ArrayRef<Decision> decisions) const {
  const auto any = [&](Decision::Outcome outcome) {
    return llvm::any_of(decisions, [&](const Decision& each) { return each.outcome == outcome; });
  };
  const auto* shown = llvm::find_if(decisions, [](const Decision& each) { return each.hasCounterexample(); });
  for (const Decision& decision : decisions) {
    if (&decision == shown && options_.format == Format::Text) writeStandardOutput(decision.trace);
    session_.report(decision);
  }
  session_.printDiagnostics();
  if (shown != decisions.end() && options_.format == Format::Github) writeStandardOutput(shown->trace);
  if (any(Decision::Refuted)) return sl::runner::refused;
  return any(Decision::Undecided) ? sl::runner::undecided : sl::runner::success;
}

} // namespace slc
