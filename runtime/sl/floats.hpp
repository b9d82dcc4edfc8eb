// The floats that have no literal. Freestanding.
#ifndef SL_FLOATS_HPP
#define SL_FLOATS_HPP

#include "platform.hpp"

namespace sl {

// `quietNan` is the one NaN that a host gets to see. As a `double` it is the same NaN of that type.
#if SL_GNU
constexpr float quietNan() { return __builtin_nanf(""); }
constexpr float infinity() { return __builtin_inff(); }
#else
inline float floatOf(uint32_t bits) {
  float value = 0;
  for (size_t i = 0; i < sizeof value; ++i)
    reinterpret_cast<unsigned char*>(&value)[i] = reinterpret_cast<const unsigned char*>(&bits)[i];
  return value;
}
inline float quietNan() { return floatOf(0x7FC00000); }
inline float infinity() { return floatOf(0x7F800000); }
#endif

template <class Float>
constexpr bool isNan(Float x) {
#if SL_GNU
  return __builtin_isnan(x);
#else
  return !(x <= x); // NOLINT(misc-redundant-expression)
#endif
}

} // namespace sl

#endif
