// `new (sl::Place{address}) T` does what <new> offers, which not every toolchain has. Freestanding.
#ifndef SL_PLACE_HPP
#define SL_PLACE_HPP

#include "platform.hpp"

namespace sl {

struct Place {
  void* address;
};

} // namespace sl

inline void* operator new(size_t /*bytes*/, sl::Place place) { return place.address; }

#endif
