// The numbers below a count as a parameter pack, by which C++11 fills a constant array. Freestanding.
#ifndef SL_INDICES_HPP
#define SL_INDICES_HPP

#include "platform.hpp"

namespace sl {

template <uint32_t... Each>
struct Indices {};

template <class Half, bool Odd>
struct Doubled;
template <uint32_t... Each>
struct Doubled<Indices<Each...>, false> {
  using Result = Indices<Each..., (sizeof...(Each) + Each)...>;
};
template <uint32_t... Each>
struct Doubled<Indices<Each...>, true> {
  using Result = Indices<Each..., (sizeof...(Each) + Each)..., 2 * sizeof...(Each)>;
};

/// By halves, which keeps the depth of instantiation small.
template <uint32_t Count>
struct IndicesBelow : Doubled<typename IndicesBelow<Count / 2>::Result, Count % 2 != 0> {};
template <>
struct IndicesBelow<0> {
  using Result = Indices<>;
};

} // namespace sl

#endif
