// The inputs of one instant as a row of bits: first whether each is given, then the values of those that have
// one.
#pragma once

#include "analysis/symbolic/words.hpp"
#include "cps/core.hpp"

#include <llvm/ADT/StringMap.h>

namespace slc::symbolic {

/// One signal in one instant. The value means something only if it is present.
struct Occurrence {
  Literal present;
  Word value = {};
};

/// Other programs with the same signals may have them in any order.
class Stimulus {
public:
  explicit Stimulus(const cps::Interface& interface);

  std::uint32_t width() const { return width_; }
  /// For each input of `own`. Bits that are no member of an enum stand for its first, and all NaNs are one.
  std::vector<Occurrence> inputsOf(const cps::Interface& own, llvm::ArrayRef<Literal> bits,
                                   WordBuilder& gates) const;

  /// As the interpreter takes them. Outputs are given only to an open program.
  struct Given {
    std::vector<std::uint32_t> inputs;
    std::vector<std::uint32_t> outputs;
    std::vector<Scalar> values;
  };
  Given read(const cps::Interface& own, const llvm::BitVector& bits) const;

private:
  struct Place {
    std::uint32_t presence;
    std::uint32_t value;
  };

  llvm::StringMap<Place> places_;
  std::uint32_t width_;
};

/// "key[2]" for the presence of each signal of one direction, and then "at.x[0]" and its like for each bit of
/// their values.
std::vector<std::string> bitNames(const cps::Interface& interface, ast::Direction direction);

} // namespace slc::symbolic
