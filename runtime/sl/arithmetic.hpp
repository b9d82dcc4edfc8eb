// The operators of SL that those of C++ cannot stand for. None is undefined for any operand. Freestanding.
#ifndef SL_ARITHMETIC_HPP
#define SL_ARITHMETIC_HPP

#include "floats.hpp"
#include "machine.hpp"

// For generated functions, of which not all may be called.
#define SL_SPARE SL_MAYBE_UNUSED inline

// The value of a signal is read only if it is present, which GCC cannot follow. Old ones say so here.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

namespace sl {

// Arithmetic is done in these four types.
constexpr uint32_t bitsOf(int32_t x) { return static_cast<uint32_t>(x); }
constexpr uint32_t bitsOf(uint32_t x) { return x; }
constexpr uint64_t bitsOf(int64_t x) { return static_cast<uint64_t>(x); }
constexpr uint64_t bitsOf(uint64_t x) { return x; }

template <class T>
constexpr bool isNegative(T x) {
  return T(-1) < T(1) && x < T(1) && x != 0; // Compilers warn of `x < 0` for an unsigned type.
}

template <class T>
constexpr T add(T a, T b) {
  return static_cast<T>(bitsOf(a) + bitsOf(b));
}
template <class T>
constexpr T subtract(T a, T b) {
  return static_cast<T>(bitsOf(a) - bitsOf(b));
}
template <class T>
constexpr T multiply(T a, T b) {
  return static_cast<T>(bitsOf(a) * bitsOf(b));
}
template <class T>
constexpr T negate(T x) {
  return subtract<T>(0, x);
}
template <class T>
constexpr T magnitude(T x) {
  return isNegative(x) ? negate(x) : x;
}
template <class T, class Count>
constexpr T shiftLeft(T x, Count count) {
  return static_cast<T>(bitsOf(x) << static_cast<unsigned>(count) % (8 * sizeof(T)));
}
template <class T, class Count>
constexpr T shiftRight(T x, Count count) {
  return x >> static_cast<unsigned>(count) % (8 * sizeof(T));
}
template <class T>
constexpr T least(T a, T b) {
  return b < a ? b : a;
}
template <class T>
constexpr T greatest(T a, T b) {
  return a < b ? b : a;
}

/// Rounds down. The divisor is not zero.
template <class T>
SL_INLINE T divide(T a, T b) {
  if (!isNegative(b)) return isNegative(a) ? ~(~a / b) : a / b;
  if (b == T(-1)) return negate(a);
  return a / b - (a > 0 && a % b != 0);
}
/// Has the sign of the divisor, which is not zero.
template <class T>
SL_INLINE T modulo(T a, T b) {
  if (!isNegative(b) && (b & (b - 1)) == 0) return a & (b - 1);
  if (!isNegative(b) && !isNegative(a)) return static_cast<T>(bitsOf(a) % bitsOf(b));
  if (b == T(-1)) return 0;
  return a % b + (a % b != 0 && isNegative(a) != isNegative(b) ? b : 0);
}

/// Keeps the C++ compiler from fusing an operation with the next, or from keeping more digits than the type
/// has.
template <class Float>
SL_INLINE Float rounded(Float x) {
#if defined(__GNUC__) && defined(__SSE2_MATH__)
  __asm__("" : "+x"(x));
  return x;
#elif defined(__GNUC__) && defined(__aarch64__)
  __asm__("" : "+w"(x));
  return x;
#elif defined(__SOFTFP__) || defined(__AVR__)
  return x;
#else
  const volatile Float stored = x;
  return stored;
#endif
}

SL_INLINE float magnitude(float x) { return x > 0 ? x : 0 - x; }
SL_INLINE double magnitude(double x) { return x > 0 ? x : 0 - x; }

/// Truncates. NaN is 0, and what is out of range is the nearer end.
template <class T, class Float>
SL_INLINE T saturate(Float x) {
  constexpr bool isSigned = T(-1) < T(1);
  constexpr T half = T(T(1) << (8 * sizeof(T) - (isSigned ? 2 : 1)));
  constexpr T largest = T(half - 1 + half);
  constexpr T smallest = T(~largest);
  if (x >= Float(half) * 2) return largest;
  if (x <= Float(smallest)) return smallest;
  return isNan(x) ? T(0) : static_cast<T>(x);
}

// Generated code adds the next three for its structs and arrays.

template <class T>
constexpr bool equal(T a, T b) {
  return a == b;
}

/// Whether two emissions agree: by their bits, but all NaNs are one.
template <class T>
constexpr bool same(T a, T b) {
  return a == b;
}
template <class Float>
SL_INLINE bool sameFloat(Float a, Float b) {
  return isNan(a) ? isNan(b) : a == b && (a != 0 || (1 / a < 0) == (1 / b < 0));
}
SL_INLINE bool same(float a, float b) { return sameFloat(a, b); }
SL_INLINE bool same(double a, double b) { return sameFloat(a, b); }

/// What the host gets to see. Processors differ in the NaN that they make.
template <class T>
constexpr T canonical(T x) {
  return x;
}
SL_INLINE float canonical(float x) { return isNan(x) ? quietNan() : x; }
SL_INLINE double canonical(double x) { return isNan(x) ? static_cast<double>(quietNan()) : x; }

// How the values of a combined signal are merged. The scheduler's code adds a rule that is false for a
// conflict.

struct Sum {
  template <class T>
  static bool merge(T& into, T value) {
    into = static_cast<T>(static_cast<uint64_t>(into) + static_cast<uint64_t>(value));
    return true;
  }
};
struct Min {
  template <class T>
  static bool merge(T& into, T value) {
    into = least(into, value);
    return true;
  }
};
struct Max {
  template <class T>
  static bool merge(T& into, T value) {
    into = greatest(into, value);
    return true;
  }
};
struct Or {
  template <class T>
  static bool merge(T& into, T value) {
    into = static_cast<T>(into | value);
    return true;
  }
};
struct And {
  template <class T>
  static bool merge(T& into, T value) {
    into = static_cast<T>(into & value);
    return true;
  }
};
struct Xor {
  template <class T>
  static bool merge(T& into, T value) {
    into = static_cast<T>(into ^ value);
    return true;
  }
};

/// The first check that has failed in a step, by its number from 1. A check that fails gives a harmless
/// value, so that an expression can be finished before anybody looks.
struct Check {
  unsigned failed = 0;

  void fail(unsigned number) {
    if (failed == 0) failed = number;
  }
  template <class T>
  SL_INLINE int32_t index(T x, int32_t size, unsigned number) {
    if (!SL_RARELY(bitsOf(x) >= bitsOf(static_cast<T>(size)))) return static_cast<int32_t>(x);
    fail(number);
    return 0;
  }
  template <class T>
  SL_INLINE T divisor(T x, unsigned number) {
    if (!SL_RARELY(x == 0)) return x;
    fail(number);
    return 1;
  }
  SL_INLINE void that(bool holds, unsigned number) {
    if (SL_RARELY(!holds)) fail(number);
  }
  /// Keeps such a value from a function, which might take very long over it.
  template <class Result, class... Parameters, class... Arguments>
  SL_INLINE Result call(Result (*function)(Parameters...), Arguments&&... arguments) const {
    return SL_RARELY(failed != 0) ? Result() : function(arguments...);
  }
};

} // namespace sl

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif

#endif
