#include "signals.hpp"

#include <algorithm>

namespace sl::runner {

Signals::Signals(const Port* ports) {
  Shape::Known shapes;
  for (const Port* port = ports; port->name != nullptr; ++port) {
    declared_.push_back({port->name, port->arraySize, count_, Shape::of(port->type, shapes), scalars_});
    count_ += std::max<std::uint32_t>(port->arraySize, 1);
    if (port->type != nullptr) scalars_ = declared_.back().scalarOf(count_);
  }
}

const Signals::Declared& Signals::portOf(std::uint32_t bit) const {
  const auto startsInTime = [&](const Declared& each) { return each.first <= bit; };
  return *(std::partition_point(declared_.begin(), declared_.end(), startsInTime) - 1);
}

std::string Signals::name(std::uint32_t bit) const {
  const Declared& port = portOf(bit);
  return port.arraySize == 0 ? port.name : port.name + "[" + std::to_string(bit - port.first) + "]";
}

std::string Signals::names(const Words& words) const { return names(words, {}); }

std::string Signals::names(const Words& words, const Scalars& values, const Words& withValue) const {
  std::string text;
  forEachBit(words, [&](std::uint32_t bit) {
    text.append(text.empty() ? "" : " ").append(name(bit));
    if (values.empty() || !test(withValue, bit)) return;
    if (const Declared& port = portOf(bit); port.shape)
      appendValue(*port.shape, &values[port.scalarOf(bit)], text.append("="));
  });
  return text;
}

std::string traceLine(const std::string& inputs, const std::string& givenOutputs,
                      const std::string& outputs) {
  std::string line;
  for (const std::string* given : {&inputs, &givenOutputs})
    if (!given->empty()) line.append(*given).push_back(' ');
  return line.append(outputs.empty() ? "/" : "/ ").append(outputs).append("\n");
}

} // namespace sl::runner
