// Values as flat lists of scalars, in which code that does not know their C++ types can pass them on.
#ifndef SL_FLAT_HPP
#define SL_FLAT_HPP

#include "values.hpp"

namespace sl {
namespace flat {

/// An integer is extended to 64 bits by its sign, a float is its IEEE bits, a `bool` is 0 or 1 and an enum is
/// the position of its member. Every NaN has the same bits. A struct or an array is its parts in order.
using Scalar = uint64_t;

/// Moves a value from or to the scalars at a place, and returns the place after them. This one is for
/// integers, enums and `bool`; generated code adds one for each struct.
template <class Value>
struct Layout {
  static const Scalar* load(Value& value, const Scalar* from) {
    value = static_cast<Value>(*from);
    return from + 1;
  }
  static Scalar* store(Value value, Scalar* to) {
    *to = static_cast<Scalar>(value);
    return to + 1;
  }
};

template <class Value>
const Scalar* load(Value& value, const Scalar* from) {
  return Layout<Value>::load(value, from);
}

template <class Value>
Scalar* store(const Value& value, Scalar* to) {
  return Layout<Value>::store(value, to);
}

template <class Value>
Value valueOf(const Scalar* from) {
  Value value{};
  Layout<Value>::load(value, from);
  return value;
}

template <class Real, class Bits, Bits Infinite>
struct RealLayout {
  static const Scalar* load(Real& value, const Scalar* from) {
    const Bits bits = static_cast<Bits>(*from);
    __builtin_memcpy(&value, &bits, sizeof value);
    return from + 1;
  }
  static Scalar* store(Real value, Scalar* to) {
    Bits bits = 0;
    __builtin_memcpy(&bits, &value, sizeof value);
    const bool isNan = (bits & ~Bits{0} >> 1) > Infinite;
    *to = isNan ? Infinite | Infinite >> 1 : bits;
    return to + 1;
  }
};
template <>
struct Layout<float> : RealLayout<float, uint32_t, 0x7F800000> {};
template <>
struct Layout<double> : RealLayout<double, uint64_t, 0x7FF0000000000000> {};

template <class Element, size_t Length>
struct Layout<Array<Element, Length>> {
  static const Scalar* load(Array<Element, Length>& value, const Scalar* from) {
    for (Element& element : value.at) from = Layout<Element>::load(element, from);
    return from;
  }
  static Scalar* store(const Array<Element, Length>& value, Scalar* to) {
    for (const Element& element : value.at) to = Layout<Element>::store(element, to);
    return to;
  }
};

} // namespace flat
} // namespace sl

#endif
