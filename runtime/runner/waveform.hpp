// A run as a value change dump (IEEE 1364, section 18).
#pragma once

#include "files.hpp"
#include "inspector.hpp"

namespace sl::runner {

/// Each signal is a wire that is high for the whole of each instant in which it is present. If it has a
/// value, that wire is called NAME.present, and each scalar is a vector or a real that stays until the next
/// value.
class Waveform {
public:
  Waveform(const Options& options, const std::string& module, std::chrono::nanoseconds period,
           const Signals& inputs, const Signals& outputs, const Shown* shown);

  void record(const Words& inputs, const Scalars& given, const Words& outputs, const Scalars& results);
  /// So many more instants like the last. False if a time would be too large to write.
  bool repeat(std::uint64_t instants);
  void finish();

private:
  /// The inputs, the outputs or what else is shown. Their wires have the codes from `firstCode`, and then
  /// come their scalars.
  struct Side {
    Side(const Signals& all, std::size_t code);
    std::size_t codeOfScalar(std::size_t scalar) const { return firstCode + signals.count() + scalar; }

    const Signals& signals;
    std::size_t firstCode;
    Words present;
    Words everPresent;
    Scalars values;
    std::vector<const Shape*> shapes; ///< Of each scalar.
  };

  void declare(const char* scope, Side& side);
  void appendPresence(Side& side, const Words& now, std::string& text) const;
  void appendValues(Side& side, const Scalars& now, std::string& text) const;

  OutputFile file_;
  Side inputs_;
  Side outputs_;
  const Shown* shown_;
  std::optional<Side> inside_;
  std::uint64_t ticksPerInstant_ = 1;
  std::uint64_t instants_ = 0;
};

} // namespace sl::runner
