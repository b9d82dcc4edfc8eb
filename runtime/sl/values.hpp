// What the interface of a machine with values is made of. Freestanding.
#ifndef SL_VALUES_HPP
#define SL_VALUES_HPP

#include "floats.hpp"
#include "machine.hpp"

#if SL_GNU
// After the declaration of a function: the C function that it stands for, whose name C++ cannot declare here.
// NOLINTNEXTLINE(bugprone-macro-parentheses): it is a string literal, joined to the one before.
#define SL_SYMBOL(name) __asm__(SL_EXPANDED_TEXT(__USER_LABEL_PREFIX__) name)
#define SL_EXPANDED_TEXT(macro) SL_TEXT(macro)
#define SL_TEXT(tokens) #tokens
#endif

namespace sl {

/// Laid out as a C array, but copied like any value.
template <class Element, size_t Length>
struct Array {
  Element at[Length];

  Element& operator[](size_t index) { return at[index]; }
  constexpr const Element& operator[](size_t index) const { return at[index]; }
};

/// The number of a signal with a value. Each declaration has a type of its own, named by the number of its
/// first signal, and so picks the `give`, `value` and `post` that take its type of value.
template <class Side, uint32_t First>
struct Valued : Index<Side> {
  constexpr explicit Valued(uint32_t element) : Index<Side>(First + element) {}
  constexpr uint32_t element() const { return this->value - First; }
};

/// Gives a value from the host bits that the program could have made itself: every NaN becomes the same one,
/// a `bool` 0 or 1, and what is no member of its enum the first. Generated code adds one for each enum and
/// struct.
template <class Value>
struct Mender {
  static void mend(Value& /*integer*/) {}
};

template <class Value>
void mend(Value& value) {
  Mender<Value>::mend(value);
}

template <>
struct Mender<bool> {
  static void mend(bool& value) { value = reinterpret_cast<const unsigned char&>(value) != 0; }
};

template <>
struct Mender<float> {
  static void mend(float& value) {
    if (isNan(value)) value = quietNan();
  }
};

template <>
struct Mender<double> {
  static void mend(double& value) {
    if (isNan(value)) value = static_cast<double>(quietNan());
  }
};

template <class Element, size_t Length>
struct Mender<Array<Element, Length>> {
  static void mend(Array<Element, Length>& value) {
    for (Element& element : value.at) sl::mend(element);
  }
};

template <class Enum, Enum Last>
struct EnumMender {
  static void mend(Enum& value) {
    if (value > Last) value = Enum();
  }
};

/// Copies a value from the host and mends it.
template <class Value>
void accept(Value& own, const Value& value) {
  own = value;
  sl::mend(own);
}

template <class Element, size_t Length>
void accept(Array<Element, Length>& own, const Element* value) {
#if SL_GNU
  __builtin_memmove(own.at, value, sizeof own.at);
#else
  for (size_t i = 0; i < Length; ++i) own.at[i] = value[i];
#endif
  sl::mend(own);
}

} // namespace sl

#endif
