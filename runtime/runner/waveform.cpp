#include "waveform.hpp"

namespace sl::runner {
namespace {

/// Letters only, so that no code can be taken for a keyword or a time.
std::string codeOf(std::uint32_t number) {
  std::string code;
  do code.push_back(static_cast<char>((number % 52 < 26 ? 'a' : 'A') + number % 26));
  while ((number /= 52) != 0);
  return code;
}

} // namespace

Waveform::Waveform(const Options& options, const std::string& module, const Signals& inputs,
                   const Signals& outputs)
    : file_(options, options.vcd), inputs_(inputs), outputs_(outputs), lastInputs_(inputs.none()),
      lastOutputs_(outputs.none()) {
  ticksPerInstant_ =
      static_cast<std::uint64_t>(options.period.value_or(std::chrono::milliseconds(1)).count());
  const char* unit = "ns";
  for (const char* larger : {"us", "ms", "s"}) {
    if (ticksPerInstant_ % 1000 != 0) break;
    ticksPerInstant_ /= 1000;
    unit = larger;
  }
  file_.write("$version slc $end\n$timescale 1 " + std::string(unit) + " $end\n$scope module " + module +
              " $end\n");
  declare("inputs", inputs, 0);
  declare("outputs", outputs, inputs.count());
  file_.write("$upscope $end\n$enddefinitions $end\n");
}

void Waveform::declare(const char* scope, const Signals& signals, std::uint32_t firstCode) {
  file_.write("$scope module " + std::string(scope) + " $end\n");
  for (std::uint32_t bit = 0; bit < signals.count(); ++bit)
    file_.write("$var wire 1 " + codeOf(firstCode + bit) + " " + signals.name(bit) + " $end\n");
  file_.write("$upscope $end\n");
}

void Waveform::appendChanges(Words& last, const Words& now, std::uint32_t count, std::uint32_t firstCode,
                             std::string& text) const {
  for (std::size_t word = 0; word < last.size(); ++word) last[word] ^= now[word];
  if (instants_ == 0) last.assign(last.size(), ~0U); // The first instant gives the value of every wire.
  forEachBit(last, [&](std::uint32_t bit) {
    if (bit < count) text += (test(now, bit) ? "1" : "0") + codeOf(firstCode + bit) + "\n";
  });
  last = now;
}

void Waveform::record(const Words& inputs, const Words& outputs) {
  std::string changes;
  appendChanges(lastInputs_, inputs, inputs_.count(), 0, changes);
  appendChanges(lastOutputs_, outputs, outputs_.count(), inputs_.count(), changes);
  if (instants_ == 0) changes = "$dumpvars\n" + changes + "$end\n";
  if (!changes.empty()) file_.write("#" + std::to_string(instants_ * ticksPerInstant_) + "\n" + changes);
  ++instants_;
}

void Waveform::finish() {
  file_.write("#" + std::to_string(instants_ * ticksPerInstant_) + "\n");
  file_.commit();
}

} // namespace sl::runner
