#include "descriptors.hpp"
#include "trace.hpp"
#include "waveform.hpp"

#include <algorithm>
#include <ctime>
#include <random>

namespace sl::runner {
namespace {

class Run {
public:
  Run(const Device& device, const Options& options)
      : device_(device), options_(options), inputs_(device.inputs), outputs_(device.outputs),
        printed_(options, "") {}

  /// A failed expectation still leaves its waveform, which is where one looks for the cause. So does an
  /// interrupt, even if it took the terminal or the reader of the output with it.
  void toTheEnd() {
    if (options_.randomInstants && !options_.trace.empty())
      throw options_.failure("--random makes up the inputs, so it takes no trace");
    if (options_.seed && !options_.randomInstants) throw options_.failure("--seed goes with --random");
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
        if (waveform_ && failure.status() == refused) waveform_->finish();
        throw;
      }
    }
    if (waveform_) waveform_->finish();
  }

private:
  void startWaveform() {
    if (!options_.vcd.empty()) waveform_.emplace(options_, device_.name, inputs_, outputs_);
  }

  void runRandom() {
    startWaveform();
    std::mt19937_64 random(options_.seed.value_or(1));
    TraceLine line{1, inputs_.none(), outputs_.none(), std::nullopt, {}};
    while (instant_ < *options_.randomInstants && interruption() == 0) {
      for (std::uint32_t& word : line.inputs) word = static_cast<std::uint32_t>(random());
      if (inputs_.count() % 32 != 0 || inputs_.count() == 0)
        line.inputs.back() &= ~(~0U << inputs_.count() % 32);
      step(line);
    }
  }

  void runTrace() {
    InputFile file(options_);
    if (file.isAlsoAt(options_.vcd))
      throw options_.failure("--vcd would overwrite the trace '" + options_.vcd + "'");
    startWaveform();
    const auto answerThenRead = [&] {
      printed_.flush();
      return file.read();
    };
    TraceReader reader(inputs_, outputs_, answerThenRead, {file.name(), options_.open, file.isTerminal()});
    for (TraceLine line; readLine(reader, line, file.isTerminal());) {
      for (std::uint64_t left = line.instants; left > 0 && interruption() == 0; --left) {
        step(line);
        if (line.expected && *line.expected != result_)
          throw reader.failedExpectation(difference(*line.expected));
        for (const auto& [input, expected] : line.expectedInputs)
          if (device_.hadInput(device_.machine, input) != expected)
            throw reader.failedExpectation("instant " + std::to_string(instant_) + ": expected the input '" +
                                           inputs_.name(input) +
                                           (expected ? "' to be present" : "' to be absent"));
      }
    }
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

  void step(const TraceLine& line) {
    if (options_.period) waitForTick();
    ++instant_;
    result_ = line.givenOutputs;
    const Status status = device_.step(device_.machine, line.inputs.data(), result_.data());
    if (status != Status::ok)
      throw options_.failure(std::string(describe(status)) + " in instant " + std::to_string(instant_));
    if (waveform_) waveform_->record(line.inputs, result_);
    if (!options_.quiet)
      printed_.write(
          traceLine(inputs_.names(line.inputs), outputs_.names(line.givenOutputs), outputs_.names(result_)));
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
    if (instant_ == 0 || now - nextTick_ > *options_.period) nextTick_ = now;
    nextTick_ += *options_.period;
  }

  std::string difference(const Words& expected) const {
    const auto onlyIn = [&](Words a, const Words& b, const char* label) {
      for (std::size_t word = 0; word < a.size(); ++word) a[word] &= ~b[word];
      const std::string names = outputs_.names(a);
      return names.empty() ? names : label + names;
    };
    const auto shown = [&](const Words& words) {
      const std::string names = outputs_.names(words);
      return names.empty() ? "no output" : "'" + names + "'";
    };
    return "instant " + std::to_string(instant_) + ": expected " + shown(expected) + ", but got " +
           shown(result_) + onlyIn(expected, result_, "; missing: ") +
           onlyIn(result_, expected, "; unexpected: ");
  }

  const Device& device_;
  const Options& options_;
  const Signals inputs_;
  const Signals outputs_;
  OutputFile printed_;
  std::optional<Waveform> waveform_;
  Words result_;
  std::uint64_t instant_ = 0;
  std::chrono::steady_clock::time_point nextTick_;
};

} // namespace

int run(const Device& device, const Options& options) {
  ignoreWriteSignals();
  // A second Ctrl-C ends even a very long instant.
  const DeferredInterrupts interrupts(DeferredInterrupts::Repeat::endsTheProcess);
  try {
    Run(device, options).toTheEnd();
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
