#include "descriptors.hpp"
#include "random_inputs.hpp"
#include "trace.hpp"
#include "waveform.hpp"

#include <algorithm>
#include <cstdio>
#include <ctime>

namespace sl::runner {
namespace {

std::optional<std::chrono::nanoseconds> periodOf(const Device& device, const Options& options) {
  constexpr std::uint64_t longest = INT64_MAX / 2; // So that it can be added to the time of day.
  if (options.period || device.periodInNanoseconds == 0) return options.period;
  return std::chrono::nanoseconds(std::min(device.periodInNanoseconds, longest));
}

/// For a name without a folder, the path that the file was read by, unless two files have that name.
std::string pathOf(const std::string& file, const char* const* sources) {
  std::vector<std::string> fitting;
  for (; *sources != nullptr; ++sources)
    if (const std::string path = *sources; path.substr(path.rfind('/') + 1) == file) fitting.push_back(path);
  return fitting.size() == 1 ? fitting[0] : file;
}

class Run {
public:
  Run(const Device& device, const Options& options, Inspector* inspector)
      : device_(device), options_(options), inspector_(inspector), inputs_(device.inputs),
        outputs_(device.outputs), printed_(options, ""), period_(periodOf(device, options)),
        results_(outputs_.zeros()) {}

  /// A failed expectation or a fault still leaves its waveform, which is where one looks for the cause. So
  /// does an interrupt, even if it took the terminal or the reader of the output with it.
  void toTheEnd() {
    if (options_.randomInstants && !options_.trace.empty())
      throw options_.failure("--random makes up the inputs, so it takes no trace");
    if (options_.seed && !options_.randomInstants) throw options_.failure("--seed goes with --random");
    if (options_.hold && !options_.randomInstants) throw options_.failure("--hold goes with --random");
    if (options_.realtime && !period_)
      throw options_.failure(
          "--realtime needs a period; declare one, as in 'period 10ms;', or give --period");
    if (options_.workers > 1 && device_.setWorkers(device_.machine, options_.workers) != Status::ok)
      throw options_.failure("cannot start " + std::to_string(options_.workers) + " workers");
    try {
      if (options_.randomInstants)
        runRandom();
      else
        runTrace();
      printed_.flush();
    } catch (const Failure& failure) {
      if (interruption() == 0) {
        printed_.flush();
        if (failure.status() == refused) finishFiles(failure.what());
        throw;
      }
    }
    finishFiles("");
  }

private:
  void startFiles() {
    if (!options_.vcd.empty())
      waveform_.emplace(options_, device_.name, period_.value_or(std::chrono::milliseconds(1)), inputs_,
                        outputs_, inspector_ != nullptr ? &inspector_->shown() : nullptr);
    if (inspector_ != nullptr) inspector_->start();
  }

  void finishFiles(const std::string& failure) {
    if (inspector_ != nullptr) inspector_->finish(failure);
    if (waveform_) waveform_->finish();
  }

  void runRandom() {
    startFiles();
    RandomInputs random(inputs_, options_);
    TraceLine line{1, inputs_.none(), outputs_.none(), std::nullopt, {}, inputs_.zeros()};
    while (instant_ < *options_.randomInstants && awaitInstant()) {
      random.advance(line.inputs, line.given);
      step(line);
    }
  }

  void runTrace() {
    InputFile file(options_);
    for (const auto& [option, path] :
         {std::pair("--vcd", options_.vcd), {"--html", options_.html}, {"--coverage", options_.coverage}})
      if (file.isAlsoAt(path)) throw options_.failure(option + (" would overwrite the trace '" + path + "'"));
    startFiles();
    const auto answerThenRead = [&] {
      printed_.flush();
      return file.read();
    };
    TraceReader reader(inputs_, outputs_, answerThenRead, {file.name(), options_.open, file.isTerminal()});
    for (TraceLine line; readLine(reader, line, file.isTerminal());) {
      for (std::uint64_t left = line.instants; left > 0 && awaitInstant();) {
        step(line);
        if (line.expected && (*line.expected != result_ || !wrongValues(line).empty()))
          throw reader.failedExpectation(difference(line));
        for (const auto& [input, expected] : line.expectedInputs)
          if (device_.hadInput(device_.machine, input) != expected)
            throw reader.failedExpectation("instant " + std::to_string(instant_) + ": expected the input '" +
                                           inputs_.name(input) +
                                           (expected ? "' to be present" : "' to be absent"));
        --left;
        left -= skipSilence(line, left);
      }
    }
  }

  /// Follows an instant of the line, and tells how many of those that are `left` have passed unrun. They are
  /// like that instant, so they meet the expectation too.
  std::uint64_t skipSilence(const TraceLine& line, std::uint64_t left) {
    // Asking costs a few instants, so a machine that is seldom idle for long is asked ever less often.
    constexpr std::uint32_t worthAsking = 16;
    constexpr std::uint32_t longestWait = 1024;
    const auto isEmpty = [](const Words& words) {
      return std::all_of(words.begin(), words.end(), [](std::uint32_t word) { return word == 0; });
    };
    if (left < worthAsking || instant_ < nextAsking_ || !options_.quiet || isPaced()) return 0;
    if (!isEmpty(line.inputs) || !isEmpty(result_) || !line.expectedInputs.empty()) return 0;
    const std::uint32_t passed =
        device_.skip(device_.machine, static_cast<std::uint32_t>(std::min<std::uint64_t>(left, forever)));
    instant_ += passed;
    wait_ = passed >= 4 * worthAsking ? 0 : std::min(2 * wait_ + 1, longestWait);
    nextAsking_ = instant_ + wait_;
    if (waveform_ && !waveform_->repeat(passed))
      throw options_.failure("instant " + std::to_string(instant_) + " is too late for a waveform");
    return passed;
  }

  /// A slip of the fingers at a terminal does not cost the state of the run.
  static bool readLine(TraceReader& reader, TraceLine& line, bool forgiving) {
    constexpr int patience = 100;
    for (int slips = 0;; ++slips) {
      try {
        return reader.next(line) && interruption() == 0;
      } catch (const Failure& failure) {
        if (!forgiving || slips == patience || interruption() != 0) throw;
        writeStandardError(failure.what());
      }
    }
  }

  bool isPaced() const { return options_.period || options_.realtime; }

  /// False after an interrupt, so that no instant acts on the world before its time.
  bool awaitInstant() {
    if (isPaced()) waitForTick();
    return interruption() == 0;
  }

  void step(const TraceLine& line) {
    ++instant_;
    result_ = line.givenOutputs;
    // What the host prints in an instant comes just before the line of that instant.
    if (device_.callsHost) printed_.flush();
    const Status status =
        device_.step(device_.machine, line.inputs.data(), result_.data(), line.given.data(), results_.data());
    if (device_.callsHost) std::fflush(stdout);
    if (status == Status::fault) throw failureOf(device_.fault(device_.machine));
    if (status != Status::ok)
      throw options_.failure(std::string(describe(status)) + " in instant " + std::to_string(instant_));
    if (waveform_) waveform_->record(line.inputs, line.given, result_, results_);
    if (options_.quiet) return;
    std::string text = traceLine(inputs_.names(line.inputs, line.given), outputs_.names(line.givenOutputs),
                                 outputs_.names(result_, results_));
    if (inspector_ != nullptr && !inspector_->shown().comment.empty())
      text.insert(text.size() - 1, "  # " + inspector_->shown().comment);
    printed_.write(text);
  }

  Failure failureOf(const Fault& fault) const {
    const std::string place = pathOf(fault.file, device_.sources) + ":" + std::to_string(fault.line) + ":" +
                              std::to_string(fault.column);
    return {refused, text::printable(place) + ": fault: " + messageOf(fault.kind) + " in instant " +
                         std::to_string(instant_) + " [" + describe(fault.kind) + "]\n"};
  }

  /// Ticks keep to a grid, so that they do not drift. After a stall they do not rush to catch up.
  void waitForTick() {
    using std::chrono::steady_clock;
    printed_.flush();
    while (interruption() == 0 && steady_clock::now() < nextTick_) {
      const std::int64_t left =
          std::max<std::int64_t>(std::chrono::nanoseconds(nextTick_ - steady_clock::now()).count(), 0);
      const timespec length{static_cast<std::time_t>(left / 1000000000),
                            static_cast<long>(left % 1000000000)};
      nanosleep(&length, nullptr);
    }
    const steady_clock::time_point now = steady_clock::now();
    if (instant_ == 0 || now - nextTick_ > *period_) nextTick_ = now;
    nextTick_ += *period_;
  }

  /// Names each scalar that differs from the expected one, up to a few.
  std::string wrongValues(const TraceLine& line) const {
    constexpr std::size_t enough = 400;
    std::string text;
    forEachBit(line.expectedWithValue, [&](std::uint32_t bit) {
      const Signals::Declared& port = outputs_.portOf(bit);
      const Scalar* expected = &line.expectedValues[port.scalarOf(bit)];
      const Scalar* actual = &results_[port.scalarOf(bit)];
      if (!test(result_, bit) || std::equal(expected, expected + port.shape->scalars, actual)) return;
      forEachScalar(*port.shape, outputs_.name(bit), [&](const Shape& shape, const std::string& name) {
        if (*expected != *actual && text.size() < enough)
          text += "; " + name + " is " + spell(shape, actual) + ", not " + spell(shape, expected);
        ++expected;
        ++actual;
      });
    });
    return text;
  }

  std::string difference(const TraceLine& line) const {
    const Words& expected = *line.expected;
    const auto onlyIn = [&](Words a, const Words& b, const char* label) {
      for (std::size_t word = 0; word < a.size(); ++word) a[word] &= ~b[word];
      const std::string names = outputs_.names(a);
      return names.empty() ? names : label + names;
    };
    const auto shown = [](const std::string& names) {
      return names.empty() ? "no output" : "'" + names + "'";
    };
    return "instant " + std::to_string(instant_) + ": expected " +
           shown(outputs_.names(expected, line.expectedValues, line.expectedWithValue)) + ", but got " +
           shown(outputs_.names(result_, results_)) + onlyIn(expected, result_, "; missing: ") +
           onlyIn(result_, expected, "; unexpected: ") + wrongValues(line);
  }

  const Device& device_;
  const Options& options_;
  Inspector* const inspector_;
  const Signals inputs_;
  const Signals outputs_;
  OutputFile printed_;
  std::optional<Waveform> waveform_;
  const std::optional<std::chrono::nanoseconds> period_;
  Words result_;
  Scalars results_;
  std::uint64_t instant_ = 0;
  /// The instant from which the machine may be asked again whether it is idle, and how long that was put off.
  std::uint64_t nextAsking_ = 0;
  std::uint32_t wait_ = 0;
  std::chrono::steady_clock::time_point nextTick_;
};

} // namespace

const char* messageOf(Fault::Kind kind) {
  switch (kind) {
  case Fault::Kind::conflict: return "a signal is emitted with two different values";
  case Fault::Kind::division: return "an integer is divided by zero";
  case Fault::Kind::index: return "an index is out of range";
  default: return "an assertion does not hold";
  }
}

int run(const Device& device, const Options& options, Inspector* inspector) {
  ignoreWriteSignals();
  // A second Ctrl-C ends even a very long instant.
  const DeferredInterrupts interrupts(DeferredInterrupts::Repeat::endsTheProcess);
  try {
    Run(device, options, inspector).toTheEnd();
  } catch (const Failure& failure) {
    if (interruption() == 0) writeStandardError(failure.what());
    return failure.status();
  } catch (const std::bad_alloc&) {
    writeStandardError(options.program);
    writeStandardError(": error: out of memory\n");
    return misuse;
  }
  return success;
}

} // namespace sl::runner
