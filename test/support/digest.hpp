// Many numbers as one, for boards that have only a slow serial port to tell them by. C++11, with no library.
#pragma once

#include <stdint.h>

namespace slc {
namespace test {

/// FNV-1a.
struct Digest {
  uint32_t value = 0x811C9DC5;

  void add(uint64_t number) {
    for (int byte = 0; byte < 8; ++byte, number >>= 8)
      value = (value ^ static_cast<uint8_t>(number)) * 0x01000193;
  }
};

} // namespace test
} // namespace slc
