// equiv and verify.
#include "analysis/finite/core_machine.hpp"
#include "analysis/proof/question.hpp"
#include "runtime/runner/signals.hpp"
#include "runtime/text/line_reader.hpp"
#include "tools/slc/commands.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Process.h>

namespace slc {
namespace {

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

Clock::time_point deadlineFromNow(const Options& options) {
  return Clock::now() +
         std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(options.seconds));
}

std::vector<Verdict> decide(llvm::ArrayRef<Question> questions, const Options& options,
                            Clock::time_point deadline) {
  Progress progress;
  return decideAll(questions,
                   {deadline, options.megabytes << 20, options.depth,
                    [&](llvm::StringRef method, std::uint32_t depth) { progress.update(method, depth); }});
}

/// A run that an engine has found, run again on the core itself.
struct Replay {
  std::string trace;
  /// For each input and output, whether it is present in the last instant.
  llvm::BitVector last;
};

/// Nothing if it cannot be finished soon after the deadline.
std::optional<Replay> replay(const Question::Subject& subject, llvm::ArrayRef<llvm::BitVector> run,
                             Clock::time_point deadline) {
  constexpr std::chrono::milliseconds grace(750);
  const cps::Interface& interface = subject.models->program().interface;
  const std::vector<std::string> inputs = interface.names(ast::Direction::Input);
  const std::vector<std::string> outputs = interface.names(ast::Direction::Output);
  const auto listed = [](const llvm::BitVector& signals, std::uint32_t first,
                         const std::vector<std::string>& names) {
    std::vector<llvm::StringRef> present;
    for (const unsigned signal : signals.set_bits())
      if (signal - first < names.size()) present.emplace_back(names[signal - first]);
    return llvm::join(present, " ");
  };

  Replay result;
  const CoreMachine machine(subject.models->program(), subject.models->liveness());
  CoreMachine::Reaction reaction{machine.start(), {}};
  for (const llvm::BitVector& common : run) {
    if (Clock::now() > deadline + grace) return std::nullopt;
    const llvm::BitVector given = subject.inOwnOrder(common);
    reaction = machine.react(reaction.next, given, UINT64_MAX).value();
    result.trace += sl::runner::traceLine(listed(given, 0, inputs), listed(given, interface.inputs, outputs),
                                          listed(reaction.present, interface.inputs, outputs));
  }
  for (const std::uint32_t own : subject.numberOf) result.last.push_back(reaction.present[own]);
  return result;
}

/// No run counts until it has been replayed.
Verdict unconfirmed(const Verdict& refutation) {
  Verdict verdict = Verdict::safeFor(static_cast<std::uint32_t>(refutation.inputs.size() - 1), Limit::Time);
  verdict.reason = "confirming a run that seems to go wrong in the next instant ran out of time (--timeout)";
  return verdict;
}

void say(const llvm::Twine& sentence) { llvm::errs() << sl::text::printable(sentence.str()) << '\n'; }

ExitStatus sayUndecided(const Verdict& verdict, const llvm::Twine& known, const llvm::Twine& sought) {
  if (verdict.depth == 0)
    say("undecided: not even one instant could be searched for " + sought + " (depth 0), and " +
        verdict.reason);
  else
    say("undecided: " + known + " up to depth " + llvm::Twine(verdict.depth) + " (in instants), but " +
        verdict.reason);
  return sl::runner::undecided;
}

void requireSameInterface(const Options& options, const cps::Interface& first, const cps::Interface& second) {
  const auto declarations = [](const cps::Interface& interface) {
    std::set<std::string> result;
    for (const cps::Global& global : interface.globals)
      if (global.direction != ast::Direction::Internal)
        result.insert((global.direction == ast::Direction::Input ? "input " : "output ") +
                      global.nameOf(global.size));
    return result;
  };
  const std::set<std::string> sides[] = {declarations(first), declarations(second)};
  std::string differences;
  for (const int side : {0, 1}) {
    std::vector<std::string> only;
    std::set_difference(sides[side].begin(), sides[side].end(), sides[1 - side].begin(),
                        sides[1 - side].end(), std::back_inserter(only));
    if (!only.empty())
      differences += "; only " + quote(options.files[side]) + " has " + llvm::join(only, ", ");
  }
  if (!differences.empty()) throw Misuse("the interfaces differ" + differences);
}

ExitStatus showDifference(const Options& options, const cps::Interface& interface, Replay first,
                          const Replay& second, std::size_t instants) {
  llvm::BitVector differing = first.last;
  differing ^= second.last;
  const bool outputsDiffer = differing.find_first_in(interface.inputs, differing.size()) >= 0;
  if (outputsDiffer || !interface.open) differing.reset(0, interface.inputs);
  if (differing.none()) throw std::logic_error("a replay does not confirm the difference that was found");

  std::vector<std::string> only[2];
  for (const unsigned signal : differing.set_bits()) {
    only[first.last[signal] ? 0 : 1].push_back(interface.nameOf(signal));
    if (!outputsDiffer)
      first.trace.insert(first.trace.size() - 1,
                         (first.last[signal] ? " " : " !") + interface.nameOf(signal));
  }
  writeStandardOutput(first.trace);
  say("different: the programs differ first in instant " + llvm::Twine(instants) +
      " of this trace, which has the outputs of " + quote(options.files[0]));
  for (const int side : {0, 1})
    if (!only[side].empty())
      say("  only " + quote(options.files[side]) + " emits " + llvm::join(only[side], " "));
  return sl::runner::refused;
}

/// The trace of a run in whose last instant the condition holds; nothing if time runs out.
std::optional<std::string> confirm(const Question& question, llvm::ArrayRef<llvm::BitVector> run,
                                   Clock::time_point deadline) {
  std::optional<Replay> replayed = replay(question.subjects()[0], run, deadline);
  if (!replayed) return std::nullopt;
  CircuitBuilder constants;
  if (question.goesWrong(
          constants, [&](std::uint32_t signal) { return Literal::constant(run.back().test(signal)); },
          [&](std::size_t, std::uint32_t signal) {
            return Literal::constant(replayed->last.test(signal));
          }) != Literal::constant(true))
    throw std::logic_error("a replay does not confirm the run that was found");
  return std::move(replayed->trace);
}

/// Says what became of each condition. `trace` is that of the first which can hold.
ExitStatus showVerdicts(llvm::ArrayRef<std::string> conditions, llvm::ArrayRef<Verdict> verdicts,
                        llvm::StringRef trace) {
  bool anyRefuted = false;
  bool anyUndecided = false;
  for (const auto& [condition, verdict] : llvm::zip(conditions, verdicts)) {
    const std::string name = quote(condition);
    switch (verdict.kind) {
    case Verdict::Proved: say(name + " never holds: proved " + verdict.reason); break;
    case Verdict::Undecided:
      sayUndecided(verdict, "no run reaches " + name, name);
      anyUndecided = true;
      break;
    case Verdict::Refuted:
      if (!anyRefuted) writeStandardOutput(trace);
      say(name + " can hold: first in instant " + llvm::Twine(verdict.inputs.size()) +
          (anyRefuted ? "; verify it alone for a trace" : ", the last of this trace"));
      anyRefuted = true;
    }
  }
  if (anyRefuted) return sl::runner::refused;
  return anyUndecided ? sl::runner::undecided : sl::runner::success;
}

} // namespace

ExitStatus equiv(Session& session) {
  const Options& options = session.options;
  const Clock::time_point deadline = deadlineFromNow(options);
  const std::vector<Compilation*> both = session.loadAll();
  const cps::Program first = session.lowerAndVet(*both[0]);
  const cps::Program second = session.lowerAndVet(*both[1]);
  if (!requirePure(first, "'equiv'", both[0]->diagnostics()) ||
      !requirePure(second, "'equiv'", both[1]->diagnostics()))
    throw Refusal{};
  requireSameInterface(options, first.interface, second.interface);
  session.printWarnings();

  const Question question = Question::canDiffer(first, second);
  Verdict verdict = std::move(decide(question, options, deadline)[0]);
  if (verdict.kind == Verdict::Proved) {
    say(llvm::Twine("equivalent") + (options.open ? " beside any threads" : "") + ": proved " +
        verdict.reason);
    return sl::runner::success;
  }
  if (verdict.kind == Verdict::Refuted) {
    std::optional<Replay> ofFirst = replay(question.subjects()[0], verdict.inputs, deadline);
    const std::optional<Replay> ofSecond = replay(question.subjects()[1], verdict.inputs, deadline);
    if (ofFirst && ofSecond)
      return showDifference(options, first.interface, std::move(*ofFirst), *ofSecond, verdict.inputs.size());
    verdict = unconfirmed(verdict);
  }
  return sayUndecided(verdict, "there is no difference", "a difference");
}

ExitStatus verify(Session& session) {
  const Options& options = session.options;
  const Clock::time_point deadline = deadlineFromNow(options);
  Compilation& compilation = session.load(options.files[0]);
  const cps::Program core = session.lowerAndVet(compilation);
  if (!requirePure(core, "'verify'", compilation.diagnostics())) throw Refusal{};
  std::vector<ast::Cond> conditions;
  for (const std::string& text : options.never)
    if (std::optional<ast::Cond> cond = compilation.readCondition("--never", text))
      conditions.push_back(std::move(*cond));
  if (conditions.size() < options.never.size()) return sl::runner::misuse;
  session.printWarnings();

  std::vector<Question> questions;
  questions.reserve(conditions.size());
  for (const ast::Cond& cond : conditions) questions.push_back(Question::canHold(core, cond));
  std::vector<Verdict> verdicts = decide(questions, options, deadline);
  std::optional<std::string> firstTrace;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    if (verdicts[i].kind != Verdict::Refuted) continue;
    std::optional<std::string> trace = confirm(questions[i], verdicts[i].inputs, deadline);
    if (!trace) verdicts[i] = unconfirmed(verdicts[i]);
    if (!firstTrace) firstTrace = std::move(trace);
  }
  return showVerdicts(options.never, verdicts, firstTrace.value_or(""));
}

} // namespace slc
