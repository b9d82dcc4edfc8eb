// The options that `slc run` and executables share.
#pragma once

#include "runner.hpp"

#include <chrono>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace sl::runner {

class Inspector;

/// Ends a run. `what()` is the whole text for standard error.
class Failure : public std::runtime_error {
public:
  Failure(ExitStatus status, const std::string& text) : std::runtime_error(text), status_(status) {}
  ExitStatus status() const { return status_; }

private:
  ExitStatus status_;
};

struct Options {
  std::string program = "slc"; ///< For messages.
  std::string trace;           ///< Empty or "-" for standard input.
  std::string vcd;
  /// These two are written by an `Inspector`.
  std::string html;
  std::string coverage;
  std::optional<std::uint64_t> randomInstants;
  std::optional<std::uint64_t> seed;
  std::optional<std::uint64_t> hold;
  std::optional<std::chrono::nanoseconds> period;
  bool realtime = false;
  unsigned workers = 1;
  bool quiet = false;
  bool open = false;

  /// Takes the value of `--random`, `--seed`, `--hold`, `--vcd`, `--period` or `--workers`; false for any
  /// other name.
  bool set(std::string_view name, std::string_view value);
  /// A failure that has no place in a file.
  Failure failure(const std::string& message) const;
};

/// A decimal number with nothing around it.
std::optional<std::uint64_t> parseCount(std::string_view text);

const char* messageOf(Fault::Kind kind);

/// Runs the device and returns the exit status. Whatever went wrong has been said on standard error.
int run(const Device& device, const Options& options, Inspector* inspector = nullptr);

} // namespace sl::runner
