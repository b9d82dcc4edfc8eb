#include "runtime/runner/trace.hpp"
#include "test/fuzz/targets.hpp"

#include <utility>

namespace slc::fuzz {
namespace {

using sl::runner::Port;
using sl::runner::Type;
using Kind = Type::Kind;

constexpr Type truth{Kind::boolean, "bool", 8, 0, nullptr};
constexpr Type i8{Kind::signedInteger, "i8", 8, 0, nullptr};
constexpr Type i64{Kind::signedInteger, "i64", 64, 0, nullptr};
constexpr Type u64{Kind::unsignedInteger, "u64", 64, 0, nullptr};
constexpr Type f32{Kind::real, "f32", 32, 0, nullptr};
constexpr Type f64{Kind::real, "f64", 64, 0, nullptr};
constexpr Type::Part members[] = {{"idle", nullptr}, {"on", nullptr}, {"On", nullptr}};
constexpr Type mode{Kind::enumeration, "Mode", 8, 3, members};
constexpr Type::Part element{"", &f32};
constexpr Type pair{Kind::array, "f32[2]", 0, 2, &element};
constexpr Type::Part fields[] = {{"mode", &mode}, {"at", &pair}, {"armed", &truth}};
constexpr Type report{Kind::structure, "Report", 0, 3, fields};

constexpr Port inputPorts[] = {
    {"a", 0},       {"A", 0},       {"key", 40},    {"Tick", 0},       {"n", 2, &i8},
    {"w", 0, &i64}, {"u", 0, &u64}, {"x", 0, &f64}, {"r", 0, &report}, {}};
constexpr Port outputPorts[] = {{"o", 0}, {"led", 3}, {"y", 2, &f32}, {"s", 0, &report}, {}};

/// The lines as they were understood, up to and with the first error.
std::string transcript(sl::text::LineReader::Source bytes, bool open) {
  const sl::runner::Signals inputs(inputPorts);
  const sl::runner::Signals outputs(outputPorts);
  sl::runner::TraceReader reader(inputs, outputs, std::move(bytes), {"fuzz.trace", open, false});
  std::string text;
  try {
    for (sl::runner::TraceLine line; reader.next(line);) {
      text += std::to_string(line.instants) + " * " + inputs.names(line.inputs, line.given) + " " +
              outputs.names(line.givenOutputs);
      if (line.expected)
        text += " / " + outputs.names(*line.expected, line.expectedValues, line.expectedWithValue);
      text += "\n";
    }
  } catch (const sl::runner::Failure& failure) {
    text += failure.what();
  }
  return text;
}

std::string transcriptOfWhole(std::string_view bytes, bool open) {
  return transcript([bytes]() mutable { return std::exchange(bytes, {}); }, open);
}

} // namespace

bool trace(llvm::StringRef bytes) {
  const bool open = bytes.size() % 2 == 1;
  const std::string whole = transcriptOfWhole(bytes, open);
  const std::string piecemeal = transcript(
      [rest = bytes]() mutable { return std::string_view(std::exchange(rest, rest.substr(1)).take_front()); },
      open);
  // A lone first line feed is answered at once, before a second byte could show the text to be UTF-16.
  if (whole != piecemeal && !bytes.startswith("\n"))
    throw std::logic_error("a trace reads differently through a pipe");
  const bool accepted = whole.find(": error: ") == std::string::npos;
  if (accepted && transcriptOfWhole(whole, open) != whole)
    throw std::logic_error("a printed trace reads differently");
  return accepted;
}

} // namespace slc::fuzz
