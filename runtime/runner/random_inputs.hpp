// The inputs that `--random` makes up.
#pragma once

#include "options.hpp"
#include "signals.hpp"

namespace sl::runner {

class RandomInputs {
public:
  RandomInputs(const Signals& inputs, const Options& options);

  /// Turns the inputs of one instant into those of the next.
  void advance(Words& present, Scalars& values);

private:
  void drawAfresh(Words& present, Scalars& values);
  void drawValueOf(std::uint32_t bit, Scalars& values);

  const Signals& inputs_;
  std::optional<std::uint64_t> hold_;
  std::mt19937_64 random_;
  bool started_ = false;
};

} // namespace sl::runner
