#include "waveform.hpp"

#include <utility>

namespace sl::runner {
namespace {

/// Letters only, so that no code can be taken for a keyword or a time.
std::string codeOf(std::size_t number) {
  std::string code;
  do code.push_back(static_cast<char>((number % 52 < 26 ? 'a' : 'A') + number % 26));
  while ((number /= 52) != 0);
  return code;
}

/// As many as it takes to number its members, for an enum.
std::uint32_t widthOf(const Shape& scalar) {
  if (scalar.kind == Type::Kind::boolean) return 1;
  if (scalar.kind != Type::Kind::enumeration) return scalar.bits;
  std::uint32_t width = 1;
  while (scalar.count > std::uint64_t{1} << width) ++width;
  return width;
}

std::string declarationOf(const Shape& scalar, std::size_t code, const std::string& name) {
  if (scalar.kind == Type::Kind::real) return "$var real 64 " + codeOf(code) + " " + name + " $end\n";
  const std::uint32_t width = widthOf(scalar);
  // With a range, an index at the end of the name cannot be taken for the number of a bit.
  const std::string range = width == 1 ? "" : " [" + std::to_string(width - 1) + ":0]";
  return "$var wire " + std::to_string(width) + " " + codeOf(code) + " " + name + range + " $end\n";
}

std::string changeOf(const Shape& scalar, std::size_t code, Scalar value) {
  if (scalar.kind == Type::Kind::real) return "r" + spell(scalar, &value) + " " + codeOf(code) + "\n";
  std::string digits;
  for (std::uint32_t bit = widthOf(scalar); bit-- > 0;) digits += (value >> bit & 1) != 0 ? '1' : '0';
  return (digits.size() == 1 ? digits : "b" + digits + " ") + codeOf(code) + "\n";
}

/// A real has no way to be unknown.
std::string unknown(const Shape& scalar, std::size_t code) {
  if (scalar.kind == Type::Kind::real) return "";
  return (widthOf(scalar) == 1 ? "x" : "bx ") + codeOf(code) + "\n";
}

} // namespace

Waveform::Side::Side(const Signals& all, std::size_t code)
    : signals(all), firstCode(code), present(all.none()), everPresent(all.none()), values(all.zeros()) {}

Waveform::Waveform(const Options& options, const std::string& module, std::chrono::nanoseconds period,
                   const Signals& inputs, const Signals& outputs, const Shown* shown)
    : file_(options, options.vcd), inputs_(inputs, 0),
      outputs_(outputs, inputs_.codeOfScalar(inputs_.values.size())), shown_(shown),
      ticksPerInstant_(static_cast<std::uint64_t>(period.count())) {
  const char* unit = "ns";
  for (const char* larger : {"us", "ms", "s"}) {
    if (ticksPerInstant_ % 1000 != 0) break;
    ticksPerInstant_ /= 1000;
    unit = larger;
  }
  file_.write("$version slc $end\n$timescale 1 " + std::string(unit) + " $end\n$scope module " + module +
              " $end\n");
  declare("inputs", inputs_);
  declare("outputs", outputs_);
  if (shown != nullptr && shown->signals.count() > 0)
    declare("shown", inside_.emplace(shown->signals, outputs_.codeOfScalar(outputs_.values.size())));
  file_.write("$upscope $end\n$enddefinitions $end\n");
}

void Waveform::declare(const char* scope, Side& side) {
  file_.write("$scope module " + std::string(scope) + " $end\n");
  for (std::uint32_t bit = 0; bit < side.signals.count(); ++bit) {
    const Shape* shape = side.signals.portOf(bit).shape.get();
    const std::string name = side.signals.name(bit);
    file_.write("$var wire 1 " + codeOf(side.firstCode + bit) + " " + name + (shape ? ".present" : "") +
                " $end\n");
    if (shape == nullptr) continue;
    forEachScalar(*shape, name, [&](const Shape& scalar, const std::string& path) {
      file_.write(declarationOf(scalar, side.codeOfScalar(side.shapes.size()), path));
      side.shapes.push_back(&scalar);
    });
  }
  file_.write("$upscope $end\n");
}

void Waveform::appendPresence(Side& side, const Words& now, std::string& text) const {
  Words& changed = side.present;
  for (std::size_t word = 0; word < changed.size(); ++word) changed[word] ^= now[word];
  if (instants_ == 0) changed.assign(changed.size(), ~0U); // The first instant gives the value of every wire.
  forEachBit(changed, [&](std::uint32_t bit) {
    if (bit < side.signals.count())
      text += (test(now, bit) ? "1" : "0") + codeOf(side.firstCode + bit) + "\n";
  });
  side.present = now;
}

void Waveform::appendValues(Side& side, const Scalars& now, std::string& text) const {
  if (now.empty()) return;
  forEachBit(instants_ == 0 ? Words(side.present.size(), ~0U) : side.present, [&](std::uint32_t bit) {
    const Signals::Declared& port = side.signals.portOf(bit);
    if (bit >= side.signals.count() || !port.shape) return;
    const bool present = test(side.present, bit);
    for (std::size_t i = port.scalarOf(bit); i < port.scalarOf(bit + 1); ++i) {
      if (!present)
        text += unknown(*side.shapes[i], side.codeOfScalar(i));
      else if (std::exchange(side.values[i], now[i]) != now[i] || !test(side.everPresent, bit))
        text += changeOf(*side.shapes[i], side.codeOfScalar(i), now[i]);
    }
    if (present) set(side.everPresent, bit);
  });
}

void Waveform::record(const Words& inputs, const Scalars& given, const Words& outputs,
                      const Scalars& results) {
  std::string changes;
  appendPresence(inputs_, inputs, changes);
  appendValues(inputs_, given, changes);
  appendPresence(outputs_, outputs, changes);
  appendValues(outputs_, results, changes);
  if (inside_) {
    appendPresence(*inside_, shown_->present, changes);
    appendValues(*inside_, shown_->values, changes);
  }
  if (instants_ == 0) changes = "$dumpvars\n" + changes + "$end\n";
  if (!changes.empty()) file_.write("#" + std::to_string(instants_ * ticksPerInstant_) + "\n" + changes);
  ++instants_;
}

bool Waveform::repeat(std::uint64_t instants) {
  instants_ += instants;
  return instants_ <= INT64_MAX / ticksPerInstant_;
}

void Waveform::finish() {
  file_.write("#" + std::to_string(instants_ * ticksPerInstant_) + "\n");
  file_.commit();
}

} // namespace sl::runner
