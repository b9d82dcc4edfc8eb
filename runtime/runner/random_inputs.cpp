#include "random_inputs.hpp"

#include <utility>

namespace sl::runner {

RandomInputs::RandomInputs(const Signals& inputs, const Options& options)
    : inputs_(inputs), hold_(options.hold), random_(options.seed.value_or(1)) {}

void RandomInputs::advance(Words& present, Scalars& values) {
  if (!std::exchange(started_, true) || !hold_) return drawAfresh(present, values);
  for (std::uint32_t bit = 0; bit < inputs_.count(); ++bit) {
    if (random_() % *hold_ != 0) continue;
    present[bit / 32] ^= std::uint32_t{1} << bit % 32;
    if (test(present, bit)) drawValueOf(bit, values);
  }
}

void RandomInputs::drawAfresh(Words& present, Scalars& values) {
  for (std::uint32_t& word : present) word = static_cast<std::uint32_t>(random_());
  if (inputs_.count() % 32 != 0 || inputs_.count() == 0) present.back() &= ~(~0U << inputs_.count() % 32);
  if (!values.empty()) forEachBit(present, [&](std::uint32_t bit) { drawValueOf(bit, values); });
}

void RandomInputs::drawValueOf(std::uint32_t bit, Scalars& values) {
  const Signals::Declared& port = inputs_.portOf(bit);
  if (port.shape) drawValue(*port.shape, random_, &values[port.scalarOf(bit)]);
}

} // namespace sl::runner
