#include "tools/slc/replay.hpp"

#include "analysis/finite/core_machine.hpp"
#include "analysis/symbolic/stimulus.hpp"
#include "runtime/runner/signals.hpp"
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/ports.hpp"
#include "tools/slc/sampling.hpp"

namespace slc {
namespace {

using Given = symbolic::Stimulus::Given;
using sl::runner::Signals;

/// One program, on the interpreter.
class Player {
public:
  explicit Player(const Replayed& program)
      : interface(program.source), program_(program),
        inputs_(Ports(program.source, ast::Direction::Input).list()),
        outputs_(Ports(program.source, ast::Direction::Output).list()), values_(outputs_.zeros()),
        interpreter_(program.source, absentHost(program.source, calledExternFn)) {
    interface.open = program.core.interface.open;
  }

  /// On the core instead, which runs equal threads as one. Only for pure signals.
  void mergeThreads() {
    machine_.emplace(program_.core, liveness_.emplace(program_.core));
    reaction_.next = machine_->start();
  }
  std::size_t threadCount() const { return interpreter_.threads().size(); }

  Ending step(const Given& given, Sought sought) {
    Ending ending;
    present_ = given.outputs;
    if (machine_)
      stepOnTheCore(given, sought, ending);
    else if (!interpreter_.step(given.inputs.data(), present_.data(), given.values.data(), values_.data()))
      return {interpreter_.fault()};
    sl::runner::forEachBit(present_, [&](std::uint32_t bit) {
      const Signals::Declared& port = outputs_.portOf(bit);
      ending.outputs[outputs_.name(bit)] =
          port.shape ? "=" + sl::runner::spell(*port.shape, &values_[port.scalarOf(bit)]) : "";
    });
    for (std::uint32_t bit = 0; interface.open && bit < interface.inputs; ++bit)
      if (machine_ ? reaction_.present.test(bit) : interpreter_.hadInput(bit))
        ending.inputs.insert(inputs_.name(bit));
    if (!machine_ && sought.property != nullptr)
      ending.holds = interpreter_.satisfies(*sought.property, given.inputs.data());
    return ending;
  }

  /// Of the last instant.
  std::string line(const Given& given) const {
    const std::string inputs = inputs_.names(given.inputs, given.values);
    if (calledExternFn || interpreter_.fault().kind != sl::Fault::Kind::none)
      return (inputs.empty() ? "-" : inputs) + "\n";
    return sl::runner::traceLine(inputs, outputs_.names(given.outputs), outputs_.names(present_, values_));
  }

  std::uint32_t idle() { return machine_ ? 0 : interpreter_.idle(); }
  void skip(std::uint32_t instants) { interpreter_.skip(instants); }

  /// As the source has it: in the core, the signals of a property are outputs.
  cps::Interface interface;
  bool calledExternFn = false;

private:
  void stepOnTheCore(const Given& given, Sought sought, Ending& ending) {
    const cps::Program& core = program_.core;
    llvm::BitVector signals(core.interface.total);
    sl::runner::forEachBit(given.inputs, [&](std::uint32_t bit) { signals.set(bit); });
    sl::runner::forEachBit(given.outputs, [&](std::uint32_t bit) { signals.set(interface.inputs + bit); });
    reaction_ = machine_->react(reaction_.next, signals, UINT64_MAX).value();
    for (const cps::GlobalId id : interface.globals.ids()) {
      const cps::Global& global = interface.globals[id];
      for (std::uint32_t i = 0; global.direction == Direction::Output && i < global.size; ++i)
        if (reaction_.present[core.interface.globals[id].first + i])
          sl::runner::set(present_, global.first - interface.inputs + i);
    }
    ending.holds = sought.cond && core.operands.holds(sought.cond, [&](const cps::SignalRef& ref) {
      const std::uint32_t bit =
          core.interface.globals[ref.global].first + (ref.index ? *core.operands.constant(ref.index) : 0);
      return (bit < interface.inputs ? signals : reaction_.present).test(bit);
    });
  }

  const Replayed program_;
  const Signals inputs_;
  const Signals outputs_;
  sl::runner::Words present_;
  sl::runner::Scalars values_;
  Interpreter interpreter_;
  std::optional<cps::Liveness> liveness_;
  std::optional<CoreMachine> machine_;
  CoreMachine::Reaction reaction_;
};

/// The lines of a trace, with those that repeat counted.
class Lines {
public:
  void add(const std::string& line, std::uint64_t times) {
    if (lines_.empty() || lines_.back().first != line) lines_.emplace_back(line, 0);
    lines_.back().second += times;
    instants += times;
  }

  /// A short trace has a line for each instant.
  std::string text() const {
    constexpr std::uint64_t longestSpeltOut = 1000;
    std::string text;
    for (const auto& [line, times] : lines_) {
      const bool isCounted = instants > longestSpeltOut && times > 1;
      if (isCounted) text += std::to_string(times) + " * ";
      for (std::uint64_t left = isCounted ? 1 : times; left > 0; --left) text += line;
    }
    return text;
  }

  std::uint64_t instants = 0;

private:
  std::vector<std::pair<std::string, std::uint64_t>> lines_;
};

bool hasFault(const Ending& ending) { return ending.fault.kind != sl::Fault::Kind::none; }

class Replayer {
public:
  Replayer(llvm::ArrayRef<Replayed> programs, Sought sought, bool mergesThreads, Clock::time_point deadline)
      : sought_(sought), deadline_(deadline) {
    for (const Replayed& program : programs) {
      players_.emplace_back(program);
      mayMerge_ &= !mergesThreads && !findValue(program.core);
      if (mergesThreads) players_.back().mergeThreads();
    }
  }

  /// None if there come to be so many threads that they had better be merged.
  std::optional<Replay> play(const Run& run) {
    const symbolic::Stimulus stimulus(players_[0].interface);
    for (auto stretch = run.begin(); stretch != run.end() && !isOver_; ++stretch) {
      std::vector<Given> given;
      for (const Player& player : players_) given.push_back(stimulus.read(player.interface, stretch->inputs));
      for (std::uint64_t left = stretch->instants; left > 0 && !isOver_;) {
        step(given);
        if (isCrowded()) return std::nullopt;
        if (--left > 1 && !isOver_) left -= skip(left - 1);
      }
    }
    result_.instants = lines_.instants;
    result_.trace = lines_.text();
    result_.calledExternFn = llvm::any_of(players_, [](const Player& each) { return each.calledExternFn; });
    return std::move(result_);
  }

private:
  bool goesWrong() const {
    const Ending& first = result_.endings[0];
    const Ending& last = result_.endings.back();
    if (players_.size() == 1) return sought_.property != nullptr ? first.holds : hasFault(first);
    return hasFault(first) != hasFault(last) || first.outputs != last.outputs || first.inputs != last.inputs;
  }

  void step(llvm::ArrayRef<Given> given) {
    result_.endings.clear();
    for (std::size_t index = 0; index < players_.size(); ++index)
      result_.endings.push_back(players_[index].step(given[index], sought_));
    line_ = players_[0].line(given[0]);
    lines_.add(line_, 1);
    if (goesWrong())
      result_.outcome = Replay::GoesWrong;
    else if (Clock::now() > deadline_)
      result_.outcome = Replay::OutOfTime;
    isOver_ = result_.outcome != Replay::GoesWell || hasFault(result_.endings[0]);
  }

  /// After an instant with no inputs and no outputs.
  std::uint64_t skip(std::uint64_t most) {
    if (line_ != "/\n" && line_ != "-\n") return 0;
    auto instants = static_cast<std::uint32_t>(std::min<std::uint64_t>(most, sl::forever - 1));
    for (Player& player : players_) instants = std::min(instants, player.idle());
    for (Player& player : players_) player.skip(instants);
    lines_.add(line_, instants);
    return instants;
  }

  bool isCrowded() {
    constexpr std::size_t mostNewThreads = 1U << 12;
    std::size_t threads = 0;
    for (const Player& player : players_) threads += player.threadCount();
    if (lines_.instants == 1) firstThreads_ = threads;
    return mayMerge_ && threads > 2 * firstThreads_ + mostNewThreads;
  }

  const Sought sought_;
  const Clock::time_point deadline_;
  std::deque<Player> players_;
  bool mayMerge_ = true;
  std::size_t firstThreads_ = 0;
  Replay result_;
  Lines lines_;
  std::string line_;
  bool isOver_ = false;
};

} // namespace

Replay replay(llvm::ArrayRef<Replayed> programs, Sought sought, const Run& run, Clock::time_point deadline) {
  constexpr std::chrono::milliseconds grace(750);
  std::optional<Replay> result = Replayer(programs, sought, false, deadline + grace).play(run);
  return result ? std::move(*result) : Replayer(programs, sought, true, deadline + grace).play(run).value();
}

} // namespace slc
