// What the generators of random programs share. The same seed gives the same choices on every machine.
#pragma once

#include <random>
#include <string>
#include <vector>

namespace slc::test {

using Text = std::string;

/// Joins its parts. A braced list is evaluated left to right, which `+` is not.
inline Text cat(std::initializer_list<Text> parts) {
  Text text;
  for (const Text& part : parts) text += part;
  return text;
}

class Dice {
public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  std::uint64_t bits() { return random_(); }
  int below(std::size_t bound) { return static_cast<int>(random_() % bound); }
  bool chance(int percent) { return below(100) < percent; }
  template <class Value>
  Value any(const std::vector<Value>& values) {
    return values[below(values.size())];
  }
  /// Leans to the last ones, which are the local ones.
  template <class Value>
  Value recent(const std::vector<Value>& values) {
    return chance(50) ? values[values.size() - 1 - below(std::min<std::size_t>(values.size(), 2))]
                      : any(values);
  }
  /// From one to `most` statements, and then `last`.
  template <class Statement>
  Text blockOf(std::size_t most, Statement statement, const Text& last = "") {
    Text text = "{ ";
    for (int left = 1 + below(most); left > 0; --left) text += statement() + " ";
    return text + last + "}";
  }
  Text fresh(const char* prefix) { return prefix + std::to_string(names_++); }

private:
  std::mt19937_64 random_;
  int names_ = 0;
};

} // namespace slc::test
