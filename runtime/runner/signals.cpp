#include "signals.hpp"

#include <algorithm>

namespace sl::runner {

Signals::Signals(const Port* ports) {
  for (const Port* port = ports; port->name != nullptr; ++port) {
    declared_.push_back({port->name, port->arraySize, count_});
    count_ += std::max<std::uint32_t>(port->arraySize, 1);
  }
}

std::string Signals::name(std::uint32_t bit) const {
  const Declared& port = *(std::partition_point(declared_.begin(), declared_.end(),
                                                [&](const Declared& each) { return each.first <= bit; }) -
                           1);
  return port.arraySize == 0 ? port.name : port.name + "[" + std::to_string(bit - port.first) + "]";
}

std::string Signals::names(const Words& words) const {
  std::string text;
  forEachBit(words, [&](std::uint32_t bit) { text.append(text.empty() ? "" : " ").append(name(bit)); });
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
