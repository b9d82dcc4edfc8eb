// A look inside a machine as it runs, which only the interpreter can give.
#pragma once

#include "signals.hpp"

namespace sl::runner {

/// What is shown besides the inputs and the outputs, as it was in the last instant.
struct Shown {
  Signals signals;
  Words present;
  Scalars values;
  /// For the line of the trace.
  std::string comment;
};

class Inspector {
public:
  virtual ~Inspector() = default;

  virtual const Shown& shown() const = 0;
  /// Before the first instant. Both functions may throw a `Failure`.
  virtual void start() = 0;
  /// Whenever a waveform would be kept. `failure` is what ended the run, or empty.
  virtual void finish(const std::string& failure) = 0;
};

} // namespace sl::runner
