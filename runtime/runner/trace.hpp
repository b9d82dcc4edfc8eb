// The lines of a trace; docs/traces.md gives the format.
#pragma once

#include "../text/line_reader.hpp"
#include "options.hpp"
#include "signals.hpp"

#include <unordered_map>

namespace sl::runner {

/// One line: so many instants alike.
struct TraceLine {
  std::uint64_t instants = 1;
  Words inputs;
  /// Outputs that the environment emits, in an open run.
  Words givenOutputs;
  std::optional<Words> expected;
  /// Inputs that an open run expects to be present or absent, since the program may emit them too.
  std::vector<std::pair<std::uint32_t, bool>> expectedInputs;
  /// The values of the inputs; only those that are present mean anything.
  Scalars given = {};
  /// The expected outputs whose values are expected too, and those values.
  Words expectedWithValue = {};
  Scalars expectedValues = {};
};

class TraceReader {
public:
  struct Settings {
    std::string path;
    bool open = false;
    /// At a terminal, Enter alone is an instant.
    bool blankLineIsInstant = false;
  };

  TraceReader(const Signals& inputs, const Signals& outputs, text::LineReader::Source source,
              Settings settings);

  /// False at the end. Throws a `Failure` for a line that cannot be read; reading may go on after it.
  bool next(TraceLine& result);
  /// A failure that points at the expectation of the last line.
  Failure failedExpectation(const std::string& message) const;

private:
  struct Named {
    const Signals::Declared* port;
    bool isInput;
  };

  bool parse(TraceLine& result);
  bool skipSeparators();
  void skipBlanks();
  std::string_view takeWhile(bool (*belongs)(char));
  bool take(char wanted);
  std::uint64_t parseRepetition();
  void parseSignal(TraceLine& result);
  bool takeEquals(const Signals::Declared& port);
  void parseValue(const Signals& signals, std::uint32_t bit, Words& withValue, Scalars& values);
  Named lookUp(const std::string& name, std::size_t start, bool inputWanted) const;
  std::uint32_t parseIndex(const Signals::Declared& port, std::size_t start);
  Failure failureAt(std::size_t offset, const std::string& message, ExitStatus status = misuse) const;

  const Signals& inputs_;
  const Signals& outputs_;
  text::LineReader lines_;
  Settings settings_;
  /// By lower-case name.
  std::unordered_map<std::string, std::vector<Named>> names_;
  std::string line_;
  std::size_t at_ = 0;
  std::size_t slashAt_ = 0;
  bool faultReported_ = false;
};

} // namespace sl::runner
