#include "trace.hpp"

#include "value_reader.hpp"

#include <algorithm>
#include <utility>

namespace sl::runner {
namespace {

/// Room for every signal that a program can have, under a short name.
constexpr std::size_t longestLine = std::size_t{1} << 29;

bool isUpper(char c) { return c >= 'A' && c <= 'Z'; }
bool isInName(char c) { return isDigit(c) || isUpper(c) || (c >= 'a' && c <= 'z') || c == '_'; }
bool continuesCharacter(char c) { return text::isContinuation(c); }

std::string listOf(const Signals& signals) {
  constexpr std::size_t enough = 200;
  std::string text;
  for (const Signals::Declared& port : signals.declared()) {
    if (text.size() > enough) return text + ", ...";
    text += (text.empty() ? "" : ", ") + port.name;
    if (port.arraySize > 0) text += "[0] to " + port.name + "[" + std::to_string(port.arraySize - 1) + "]";
  }
  return text.empty() ? "none" : text;
}

} // namespace

TraceReader::TraceReader(const Signals& inputs, const Signals& outputs, text::LineReader::Source source,
                         Settings settings)
    : inputs_(inputs), outputs_(outputs), lines_(std::move(source), longestLine),
      settings_(std::move(settings)) {
  for (const Signals::Declared& port : inputs.declared()) names_[lowered(port.name)].push_back({&port, true});
  for (const Signals::Declared& port : outputs.declared())
    names_[lowered(port.name)].push_back({&port, false});
}

Failure TraceReader::failureAt(std::size_t offset, const std::string& message, ExitStatus status) const {
  constexpr std::size_t longestShown = 400;
  const std::string_view before = std::string_view(line_).substr(0, offset);
  std::string report =
      text::printable(settings_.path + ":" + std::to_string(lines_.lineNumber()) + ":" +
                      std::to_string(text::characterCount(before) + 1) + ": error: " + message) +
      "\n";
  if (!line_.empty() && line_.size() <= longestShown) {
    report += text::printable(line_) + "\n";
    for (const char c : before)
      if (!continuesCharacter(c)) report.push_back(c == '\t' ? '\t' : ' ');
    report += "^\n";
  }
  return {status, report};
}

Failure TraceReader::failedExpectation(const std::string& message) const {
  return failureAt(slashAt_, message, refused);
}

bool TraceReader::next(TraceLine& result) {
  while (lines_.next(line_))
    if (parse(result)) return true;
  if (!lines_.fault().empty() && !std::exchange(faultReported_, true))
    throw failureAt(line_.size(), lines_.fault());
  return false;
}

void TraceReader::skipBlanks() {
  while (const std::size_t length = text::blankLength(std::string_view(line_).substr(at_))) at_ += length;
}

/// Tells whether the line goes on.
bool TraceReader::skipSeparators() {
  do skipBlanks();
  while (take(',') || take(';'));
  return at_ < line_.size() && line_[at_] != '#';
}

bool TraceReader::take(char wanted) {
  const bool found = at_ < line_.size() && line_[at_] == wanted;
  at_ += found;
  return found;
}

std::string_view TraceReader::takeWhile(bool (*belongs)(char)) {
  const std::size_t start = at_;
  while (at_ < line_.size() && belongs(line_[at_])) ++at_;
  return std::string_view(line_).substr(start, at_ - start);
}

bool TraceReader::parse(TraceLine& result) {
  at_ = 0;
  if (!skipSeparators() && !(settings_.blankLineIsInstant && at_ == line_.size())) return false;
  result.instants = isDigit(line_[at_]) ? parseRepetition() : 1;
  result.inputs = inputs_.none();
  result.givenOutputs = outputs_.none();
  result.expected.reset();
  result.expectedInputs.clear();
  result.expectedWithValue = outputs_.none();
  if (result.given.empty()) result.given = inputs_.zeros();
  if (result.expectedValues.empty()) result.expectedValues = outputs_.zeros();
  while (skipSeparators()) {
    if (take('/')) {
      if (result.expected) throw failureAt(at_ - 1, "a line has at most one '/'; comments start with '#'");
      result.expected = outputs_.none();
      slashAt_ = at_ - 1;
    } else if (!take('-')) {
      parseSignal(result);
    } else if (isInName(line_[at_]) || (at_ > 1 && isInName(line_[at_ - 2]))) {
      throw failureAt(at_ - 1, "'-' stands alone, for no signals; to make a signal absent, leave it out");
    }
  }
  return true;
}

std::uint64_t TraceReader::parseRepetition() {
  const std::size_t start = at_;
  const std::optional<std::uint64_t> count = parseCount(takeWhile(isDigit));
  skipSeparators();
  if (!take('*'))
    throw failureAt(start, "a number at the start of a line repeats it, and needs a '*', as in '500 * tick'");
  if (!count) throw failureAt(start, "this count is too large");
  return *count;
}

TraceReader::Named TraceReader::lookUp(const std::string& name, std::size_t start, bool inputWanted) const {
  const auto alike = names_.find(lowered(name));
  const std::string side = inputWanted ? "input" : "output";
  if (alike == names_.end())
    throw failureAt(start, "there is no " + side + " " + quote(name) + "; the " + side +
                               "s are: " + listOf(inputWanted ? inputs_ : outputs_));
  std::vector<Named> fitting;
  for (const Named& each : alike->second) {
    if (each.port->name == name) return each;
    if (each.isInput == inputWanted || (inputWanted && settings_.open)) fitting.push_back(each);
  }
  if (fitting.size() > 1)
    throw failureAt(start, quote(name) + " could be " + quote(fitting[0].port->name) + " or " +
                               quote(fitting[1].port->name));
  return fitting.empty() ? alike->second[0] : fitting[0];
}

std::uint32_t TraceReader::parseIndex(const Signals::Declared& port, std::size_t start) {
  skipBlanks();
  if (!take('[')) {
    if (port.arraySize == 0) return 0;
    throw failureAt(start, quote(port.name) + " is an array; name one of its signals, as in " +
                               quote(port.name + "[0]"));
  }
  if (port.arraySize == 0)
    throw failureAt(start, quote(port.name) + " is a single signal and takes no index");
  skipBlanks();
  const std::size_t indexAt = at_;
  const std::uint64_t index = parseCount(takeWhile(isDigit)).value_or(port.arraySize);
  if (index >= port.arraySize)
    throw failureAt(indexAt, "the index of " + quote(port.name) + " is a number from 0 to " +
                                 std::to_string(port.arraySize - 1));
  skipBlanks();
  if (!take(']')) throw failureAt(at_, "expected ']'");
  return static_cast<std::uint32_t>(index);
}

bool TraceReader::takeEquals(const Signals::Declared& port) {
  skipBlanks();
  if (port.shape && (line_[at_] == '(' || line_[at_] == ':'))
    throw failureAt(at_, "a value follows a '=', as in " + quote(port.name + "=..."));
  if (!take('=')) return false;
  if (!port.shape)
    throw failureAt(at_ - 1,
                    quote(port.name) + " is a pure signal and takes no value; name it to make it present");
  return true;
}

void TraceReader::parseValue(const Signals& signals, std::uint32_t bit, Words& withValue, Scalars& values) {
  const Signals::Declared& port = signals.portOf(bit);
  Scalar* const place = &values[port.scalarOf(bit)];
  Scalars value(port.shape->scalars);
  skipBlanks();
  const std::size_t start = at_;
  try {
    at_ = readValue(line_, at_, signals.name(bit), *port.shape, value.data());
  } catch (const BadValue& bad) {
    throw failureAt(bad.offset, bad.message);
  }
  if (test(withValue, bit) && !std::equal(value.begin(), value.end(), place))
    throw failureAt(start, quote(signals.name(bit)) + " has another value on this line already");
  std::copy(value.begin(), value.end(), place);
  set(withValue, bit);
}

void TraceReader::parseSignal(TraceLine& result) {
  const bool absent = settings_.open && result.expected && take('!');
  const std::size_t start = at_;
  const std::string name(takeWhile(isInName));
  const bool foreign =
      (line_[at_] & 0x80) != 0 && text::blankLength(std::string_view(line_).substr(at_)) == 0;
  if (name.empty() && at_ == line_.size()) throw failureAt(at_, "expected the name of an input");
  if (line_.compare(at_, 2, "\x1B[") == 0)
    throw failureAt(at_, "this is a terminal's colour code; save the trace without colours");
  if (name.empty() || foreign) {
    const std::size_t odd = at_++;
    takeWhile(continuesCharacter);
    throw failureAt(odd, std::string(foreign ? "the non-ASCII character " : "the character ") +
                             quote(line_.substr(odd, at_ - odd)) + " is no part of a signal's name");
  }

  const bool given = !result.expected;
  const Named named = lookUp(name, start, given);
  if (given && !named.isInput && !settings_.open)
    throw failureAt(start, quote(named.port->name) +
                               " is an output, not an input; to expect it, put it after a '/'");
  if (!given && named.isInput && settings_.open) {
    result.expectedInputs.emplace_back(named.port->first + parseIndex(*named.port, start), !absent);
    return;
  }
  if (absent) throw failureAt(start - 1, "to expect an output to be absent, leave it out");
  if (!given && named.isInput)
    throw failureAt(start, quote(named.port->name) +
                               " is an input, not an output; to give it, put it before the '/'");
  const std::uint32_t bit = named.port->first + parseIndex(*named.port, start);
  if (given && !named.isInput && named.port->shape)
    throw failureAt(start, "an open run can give only pure outputs, and " + quote(named.port->name) +
                               " has a value");
  const bool hasValue = takeEquals(*named.port);
  if (!named.isInput) {
    set(given ? result.givenOutputs : *result.expected, bit);
    if (hasValue) parseValue(outputs_, bit, result.expectedWithValue, result.expectedValues);
  } else if (hasValue) {
    parseValue(inputs_, bit, result.inputs, result.given);
  } else if (const Shape* shape = named.port->shape.get()) {
    const std::string example = inputs_.name(bit) + "=" + spell(*shape, Scalars(shape->scalars).data());
    throw failureAt(start, quote(inputs_.name(bit)) + " needs a value of type " + shape->name + ", as in " +
                               quote(example));
  } else {
    set(result.inputs, bit);
  }
}

} // namespace sl::runner
