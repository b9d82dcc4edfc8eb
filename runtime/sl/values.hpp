// What the interface of a machine with values is made of. Freestanding.
#ifndef SL_VALUES_HPP
#define SL_VALUES_HPP

#include "machine.hpp"

namespace sl {

/// Laid out as a C array, but copied like any value.
template <class Element, std::size_t Length>
struct Array {
  Element at[Length];

  Element& operator[](std::size_t index) { return at[index]; }
  constexpr const Element& operator[](std::size_t index) const { return at[index]; }
};

} // namespace sl

#endif
