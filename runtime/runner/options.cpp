#include "options.hpp"

#include "../text/line_reader.hpp"

#include <charconv>
#include <cstdio>

namespace sl::runner {
namespace {

constexpr unsigned mostWorkers = 1024;

std::optional<std::chrono::nanoseconds> parsePeriod(std::string_view text) {
  constexpr double day = 86400e9;
  double amount = 0;
  const auto [end, error] =
      std::from_chars(text.data(), text.data() + text.size(), amount, std::chars_format::fixed);
  std::string_view unit = text.substr(static_cast<std::size_t>(end - text.data()));
  if (unit.substr(0, 1) == " ") unit.remove_prefix(1);
  amount *= unit == "s"                         ? 1e9
            : unit == "ms"                      ? 1e6
            : unit == "us" || unit == "\u00B5s" ? 1e3
            : unit == "ns"                      ? 1
                                                : 0;
  if (error != std::errc() || !(amount >= 1 && amount <= day)) return std::nullopt;
  return std::chrono::nanoseconds(
      std::chrono::round<std::chrono::nanoseconds>(std::chrono::duration<double, std::nano>(amount)));
}

void printHelp(const Device& device, const std::string& program) {
  std::printf("Runs the SL program %s on a trace: one line an instant, as in 'a b / o'.\n\n"
              "usage: %s [TRACE] [options]\n\n"
              "  --quiet            print nothing; only check the expectations\n"
              "  --random INSTANTS  make up the inputs\n"
              "  --seed N           choose another random run\n"
              "  --vcd FILE         also write a waveform\n"
              "  --period TIME      run in real time, as in 10ms\n"
              "  --workers N        use up to N cores\n\n"
              "example: %s --random 100 > golden.trace\n\n",
              device.name, program.c_str(), program.c_str());
  for (const auto& [title, ports] :
       {std::pair("inputs: ", device.inputs), std::pair("outputs:", device.outputs)}) {
    std::printf("%s", title);
    for (const Port* port = ports; port->name != nullptr; ++port)
      port->arraySize > 0 ? std::printf(" %s[%u]", port->name, unsigned{port->arraySize})
                          : std::printf(" %s", port->name);
    std::printf("\n");
  }
}

/// False if the command line has been answered and nothing is to be run.
bool parseCommandLine(const Device& device, int argc, const char* const* argv, Options& options) {
  bool onlyFilesFollow = false;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    if (onlyFilesFollow || word.size() < 2 || word[0] != '-') {
      if (!options.trace.empty())
        throw options.failure("one trace at a time, but '" + word + "' is a second");
      options.trace = word;
    } else if (word == "--") {
      onlyFilesFollow = true;
    } else if (word == "--quiet" || word == "-q") {
      options.quiet = true;
    } else if (word == "--help" || word == "-h" || word == "--version") {
      word == "--version" ? void(std::printf("%s, built by slc\n", device.name))
                          : printHelp(device, options.program);
      return false;
    } else {
      const std::size_t equals = word.find('=');
      const std::string value = equals != std::string::npos ? word.substr(equals + 1)
                                : i + 1 < argc              ? argv[++i]
                                                            : "";
      if (!options.set(word.substr(0, equals), value))
        throw options.failure("there is no option '" + word + "'; try --help");
    }
  }
  return true;
}

} // namespace

std::optional<std::uint64_t> parseCount(std::string_view text) {
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(count) : std::nullopt;
}

Failure Options::failure(const std::string& message) const {
  return {misuse, text::printable(program + ": error: " + message) + "\n"};
}

bool Options::set(std::string_view name, std::string_view value) {
  const auto require = [&](bool valid, const std::string& wanted) {
    if (!valid) throw failure(std::string(name) + " takes " + wanted + ", not '" + std::string(value) + "'");
  };
  if (name == "--random") {
    require((randomInstants = parseCount(value)).has_value(), "a number of instants");
  } else if (name == "--seed") {
    require((seed = parseCount(value)).has_value(), "a whole number");
  } else if (name == "--vcd") {
    require(!(vcd = value).empty(), "a file name");
  } else if (name == "--period") {
    require((period = parsePeriod(value)).has_value(),
            "a time of up to a day in s, ms, us or ns, such as 10ms");
  } else if (name == "--workers") {
    const std::uint64_t count = parseCount(value).value_or(0);
    require(count >= 1 && count <= mostWorkers, "a number from 1 to " + std::to_string(mostWorkers));
    workers = static_cast<unsigned>(count);
  } else {
    return false;
  }
  return true;
}

int runExecutable(const Device& device, int argc, const char* const* argv) {
  Options options;
  options.program = argc > 0 ? argv[0] : device.name;
  try {
    if (parseCommandLine(device, argc, argv, options)) return run(device, options);
    return std::fflush(stdout) == 0 ? success : misuse;
  } catch (const Failure& failure) {
    std::fputs(failure.what(), stderr);
    return failure.status();
  }
}

} // namespace sl::runner
