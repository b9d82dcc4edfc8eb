// What differs between compilers and targets. Static machines need only C++11, <stddef.h> and <stdint.h>.
#ifndef SL_PLATFORM_HPP
#define SL_PLATFORM_HPP

#include <stddef.h>
#include <stdint.h>

// For hosts alone, which may spell `std::uint32_t` with no include of their own.
#ifdef __has_include
#if __has_include(<cstddef>) && __has_include(<cstdint>)
#include <cstddef>
#include <cstdint>
#endif
#endif

// Whether the attributes and built-in functions of GCC are there.
#if defined(__GNUC__) || defined(__clang__)
#define SL_GNU 1
#else
#define SL_GNU 0
#endif

#if SL_GNU && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#define SL_INLINE inline __attribute__((always_inline))
#else
#define SL_INLINE inline
#endif

#if SL_GNU
#define SL_APART __attribute__((noinline))
#define SL_COLD __attribute__((noinline, cold))
#define SL_MAYBE_UNUSED __attribute__((unused))
#define SL_RARELY(condition) __builtin_expect(static_cast<bool>(condition), false)
#else
#define SL_APART
#define SL_COLD
#define SL_MAYBE_UNUSED
#define SL_RARELY(condition) static_cast<bool>(condition)
#endif

// In C++11 a `constexpr` function is one `return`, and changes nothing.
#if defined(__cpp_constexpr) && __cpp_constexpr >= 201304
#define SL_HAS_CONSTEXPR14 1
#define SL_CONSTEXPR14 constexpr
#else
#define SL_HAS_CONSTEXPR14 0
#define SL_CONSTEXPR14
#endif

// Whether there are a heap and threads. Define it as 0, for every file alike, to do without them.
#ifndef SL_HOSTED
#if __STDC_HOSTED__ && (defined(__unix__) || defined(__APPLE__))
#define SL_HOSTED 1
#else
#define SL_HOSTED 0
#endif
#endif

// Tests define this on any target, to run what small ones do.
#if SIZE_MAX <= 0xFFFFFFFF && !defined(SL_NARROW_WORDS)
#define SL_NARROW_WORDS
#endif

#endif
