// The host of the test programs, for the interpreter and for compiled batches alike. C++11, with no library.
#pragma once

#include <stdint.h>

namespace slc {
namespace test {

/// `extern fn scramble(key: u8, x: i64): u16;`
inline uint16_t scrambled(uint8_t key, int64_t x) {
  return static_cast<uint16_t>((static_cast<uint64_t>(x) + key) * 0x9E3779B97F4A7C15U >> 48);
}

/// The calls of `extern def note(channel: u8, x: i64);` in one instant. Their order counts within each
/// channel but channel 0. Nothing here is atomic, so ThreadSanitizer sees a call from a worker.
class Notes {
public:
  void add(uint8_t channel, int64_t x) {
    uint64_t& hash = channels_[channel];
    hash = channel == 0 ? hash + mixed(static_cast<uint64_t>(x)) : mixed(hash + static_cast<uint64_t>(x));
  }

  /// A hash of the calls since it was last taken; 0 for none.
  uint64_t take() {
    uint64_t all = 0;
    for (uint64_t& hash : channels_) {
      all = all * 31 + hash;
      hash = 0;
    }
    return all;
  }

private:
  static uint64_t mixed(uint64_t word) {
    word = (word + 1) * 0x9E3779B97F4A7C15U;
    return (word ^ word >> 29) * 0xBF58476D1CE4E5B9U + 1;
  }

  uint64_t channels_[256] = {};
};

} // namespace test
} // namespace slc
