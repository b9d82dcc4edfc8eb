// The inputs or the outputs of a device, by name and by bit.
#pragma once

#include "values.hpp"

#include <string>
#include <vector>

namespace sl::runner {

using Words = std::vector<std::uint32_t>;

inline bool test(const Words& words, std::uint32_t bit) { return (words[bit / 32] >> bit % 32 & 1) != 0; }
inline void set(Words& words, std::uint32_t bit) { words[bit / 32] |= std::uint32_t{1} << bit % 32; }

/// Calls `visit` with the number of each bit that is set, lowest first.
template <class Visit>
void forEachBit(const Words& words, Visit visit) {
  for (std::uint32_t word = 0; word < words.size(); ++word)
    for (std::uint32_t bits = words[word]; bits != 0; bits &= bits - 1)
      visit(word * 32 + static_cast<std::uint32_t>(__builtin_ctz(bits)));
}

class Signals {
public:
  struct Declared {
    std::string name;
    std::uint32_t arraySize;
    std::uint32_t first;
    std::shared_ptr<const Shape> shape; ///< None for a pure signal.
    std::size_t firstScalar;

    /// Where the value of one of its signals starts.
    std::size_t scalarOf(std::uint32_t bit) const {
      return firstScalar + std::size_t{bit - first} * shape->scalars;
    }
  };

  explicit Signals(const Port* ports);

  const std::vector<Declared>& declared() const { return declared_; }
  std::uint32_t count() const { return count_; }
  Words none() const { return Words(count_ == 0 ? 1 : (count_ + 31) / 32); }
  /// Room for the values of all.
  Scalars zeros() const { return Scalars(scalars_); }
  const Declared& portOf(std::uint32_t bit) const;
  /// "go" or "key[2]".
  std::string name(std::uint32_t bit) const;
  /// The names of the signals in the set, in declaration order, parted by spaces.
  std::string names(const Words& words) const;
  /// The same, with "=" and the value after each that has one and is in `withValue`.
  std::string names(const Words& words, const Scalars& values, const Words& withValue) const;
  std::string names(const Words& words, const Scalars& values) const { return names(words, values, words); }

private:
  std::vector<Declared> declared_;
  std::uint32_t count_ = 0;
  std::size_t scalars_ = 0;
};

/// An instant as it is printed, from lists of names.
std::string traceLine(const std::string& inputs, const std::string& givenOutputs, const std::string& outputs);

} // namespace sl::runner
