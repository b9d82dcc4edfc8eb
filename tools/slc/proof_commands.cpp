// equiv and verify.
#include "analysis/question.hpp"
#include "runtime/runner/signals.hpp"
#include "runtime/text/line_reader.hpp"
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/commands.hpp"
#include "tools/slc/ports.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Process.h>

namespace slc {
namespace {

using sl::runner::Words;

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

Verdict decide(const Question& question, const Options& options, Clock::time_point start) {
  Progress progress;
  const auto time =
      std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(options.seconds));
  return question.decide(
      {start + time, options.megabytes << 20, options.depth,
       [&](llvm::StringRef method, std::uint32_t depth) { progress.update(method, depth); }});
}

/// A run that an engine has found, on the interpreter, which is what the user will check it with.
struct Replay {
  std::string trace;
  /// For each input and output, whether it is present in the last instant.
  llvm::BitVector last;

  Replay(const ast::Program& program, llvm::ArrayRef<llvm::BitVector> run,
         llvm::ArrayRef<std::uint32_t> numberOf) {
    const sl::runner::Signals inputs(Ports(program, ast::Direction::Input).list());
    const sl::runner::Signals outputs(Ports(program, ast::Direction::Output).list());
    Interpreter interpreter(program);
    Words emitted;
    for (const llvm::BitVector& given : run) {
      Words givenInputs = inputs.none();
      Words givenOutputs = outputs.none();
      for (const unsigned signal : given.set_bits())
        signal < inputs.count() ? sl::runner::set(givenInputs, numberOf[signal])
                                : sl::runner::set(givenOutputs, numberOf[signal] - inputs.count());
      emitted = givenOutputs;
      interpreter.step(givenInputs.data(), emitted.data());
      trace += sl::runner::traceLine(inputs.names(givenInputs), outputs.names(givenOutputs),
                                     outputs.names(emitted));
    }
    for (const std::uint32_t own : numberOf)
      last.push_back(own < inputs.count() ? interpreter.hadInput(own)
                                          : sl::runner::test(emitted, own - inputs.count()));
  }
};

void say(const llvm::Twine& sentence) { llvm::errs() << sl::text::printable(sentence.str()) << '\n'; }

ExitStatus sayUndecided(const Verdict& verdict, const llvm::Twine& known) {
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
  if (differing.none())
    throw std::logic_error("the interpreter does not confirm the difference that was found");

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

cps::Program coreOf(Session& session, Compilation& compilation) {
  cps::Program core = session.lower(compilation);
  if (session.options.asksOfBackend()) session.choose(compilation, core);
  return core;
}

} // namespace

ExitStatus equiv(Session& session) {
  const Clock::time_point start = Clock::now();
  const Options& options = session.options;
  const std::vector<Compilation*> both = session.loadAll();
  const cps::Program first = coreOf(session, *both[0]);
  const cps::Program second = coreOf(session, *both[1]);
  requireSameInterface(options, first.interface, second.interface);
  session.printWarnings();

  const Question question = Question::canDiffer(first, second);
  const Verdict verdict = decide(question, options, start);
  if (verdict.kind == Verdict::Undecided) return sayUndecided(verdict, "there is no difference");
  if (verdict.kind == Verdict::Proved) {
    say(llvm::Twine("equivalent") + (options.open ? " beside any threads" : "") + ": proved " +
        verdict.reason);
    return sl::runner::success;
  }
  return showDifference(
      options, first.interface, Replay(both[0]->program(), verdict.inputs, question.subjects()[0].numberOf),
      Replay(both[1]->program(), verdict.inputs, question.subjects()[1].numberOf), verdict.inputs.size());
}

ExitStatus verify(Session& session) {
  const Clock::time_point start = Clock::now();
  const Options& options = session.options;
  Compilation& compilation = session.load(options.files[0]);
  const cps::Program core = coreOf(session, compilation);
  const std::optional<ast::Cond> cond = compilation.readCondition("--never", options.never);
  if (!cond) return sl::runner::misuse;
  session.printWarnings();

  const Question question = Question::canHold(core, *cond);
  const Verdict verdict = decide(question, options, start);
  if (verdict.kind == Verdict::Undecided)
    return sayUndecided(verdict, quote(options.never) + " does not hold");
  if (verdict.kind == Verdict::Proved) {
    say(quote(options.never) + " never holds: proved " + verdict.reason);
    return sl::runner::success;
  }
  const Replay replay(compilation.program(), verdict.inputs, question.subjects()[0].numberOf);
  CircuitBuilder constants;
  if (question.goesWrong(
          constants,
          [&](std::uint32_t signal) { return Literal::constant(verdict.inputs.back().test(signal)); },
          [&](std::size_t, std::uint32_t signal) { return Literal::constant(replay.last.test(signal)); }) !=
      Literal::constant(true))
    throw std::logic_error("the interpreter does not confirm the run that was found");
  writeStandardOutput(replay.trace);
  say(quote(options.never) + " can hold: first in instant " + llvm::Twine(verdict.inputs.size()) +
      ", the last of this trace");
  return sl::runner::refused;
}

} // namespace slc
