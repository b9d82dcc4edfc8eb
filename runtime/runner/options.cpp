#include "options.hpp"

#include "../text/line_reader.hpp"
#include "descriptors.hpp"
#include "files.hpp"

#include <charconv>

namespace sl::runner {
namespace {

constexpr unsigned mostWorkers = 1024;

/// 0 for what is no unit.
double nanosecondsIn(std::string_view unit) {
  constexpr std::pair<std::string_view, double> units[] = {
      {"s", 1e9}, {"ms", 1e6}, {"us", 1e3}, {"\u00B5s", 1e3}, {"ns", 1}};
  for (const auto& [name, nanoseconds] : units)
    if (name == unit) return nanoseconds;
  return 0;
}

std::optional<std::chrono::nanoseconds> parsePeriod(std::string_view text) {
  constexpr double day = 86400e9;
  double amount = 0;
  const auto [end, error] =
      std::from_chars(text.data(), text.data() + text.size(), amount, std::chars_format::fixed);
  std::string_view unit = text.substr(static_cast<std::size_t>(end - text.data()));
  if (unit.substr(0, 1) == " ") unit.remove_prefix(1);
  amount *= nanosecondsIn(unit);
  if (error != std::errc() || !(amount >= 1 && amount <= day)) return std::nullopt;
  return std::chrono::nanoseconds(
      std::chrono::round<std::chrono::nanoseconds>(std::chrono::duration<double, std::nano>(amount)));
}

std::string declarations(const Port* ports) {
  std::string text;
  for (const Port* port = ports; port->name != nullptr; ++port) {
    text.append(" ").append(port->name);
    if (port->arraySize > 0) text += "[" + std::to_string(port->arraySize) + "]";
    if (port->type != nullptr) text.append(":").append(port->type->name);
  }
  return text;
}

std::string help(const Device& device, const std::string& program) {
  std::string text = "Runs the SL program " + std::string(device.name);
  text += " on a trace: one line an instant, as in 'a b / o'.\n\n";
  text += "usage: " + program + " [TRACE] [options]\n\n";
  text += "  --quiet            print nothing; only check the expectations\n"
          "  --random INSTANTS  make up the inputs\n"
          "  --seed N           choose another random run\n"
          "  --hold K           keep each random input for K instants on average\n"
          "  --vcd FILE         also write a waveform\n"
          "  --period TIME      run in real time, as in 10ms\n"
          "  --realtime         run in real time, at the program's period\n"
          "  --workers N        use up to N cores\n\n";
  text += "example: " + program + " --random 100 > golden.trace\n\n";
  return text + "inputs: " + declarations(device.inputs) + "\noutputs:" + declarations(device.outputs) + "\n";
}

void answer(const Options& options, const std::string& text) {
  OutputFile printed(options, "");
  printed.write(text);
  printed.commit();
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
    } else if (word == "--realtime") {
      options.realtime = true;
    } else if (word == "--help" || word == "-h") {
      answer(options, help(device, options.program));
      return false;
    } else if (word == "--version") {
      answer(options, std::string(device.name) + ", built by slc\n");
      return false;
    } else {
      const std::size_t equals = word.find('=');
      std::string value;
      if (equals != std::string::npos)
        value = word.substr(equals + 1);
      else if (i + 1 < argc)
        value = argv[++i];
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
  } else if (name == "--hold") {
    require((hold = parseCount(value)).value_or(0) > 0, "a number of instants, from 1");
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
    return success;
  } catch (const Failure& failure) {
    writeStandardError(failure.what());
    return failure.status();
  }
}

} // namespace sl::runner
