// A run as a value change dump (IEEE 1364, section 18).
#pragma once

#include "files.hpp"
#include "signals.hpp"

namespace sl::runner {

/// Each signal is a wire that is high for the whole of each instant in which it is present. An instant lasts
/// the period of the run, or else a millisecond.
class Waveform {
public:
  Waveform(const Options& options, const std::string& module, const Signals& inputs, const Signals& outputs);

  void record(const Words& inputs, const Words& outputs);
  void finish();

private:
  void declare(const char* scope, const Signals& signals, std::uint32_t firstCode);
  void appendChanges(Words& last, const Words& now, std::uint32_t count, std::uint32_t firstCode,
                     std::string& text) const;

  OutputFile file_;
  const Signals& inputs_;
  const Signals& outputs_;
  Words lastInputs_;
  Words lastOutputs_;
  std::uint64_t ticksPerInstant_ = 1;
  std::uint64_t instants_ = 0;
};

} // namespace sl::runner
