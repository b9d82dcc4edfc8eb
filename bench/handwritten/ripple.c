/* ripple.sl as one addition. */
#include <stdint.h>

static uint64_t count;

uint32_t step(uint32_t in) {
  const uint64_t carries = (count + (in & 1)) ^ count;
  count += in & 1;
  return (uint32_t)((carries >> 3 & 1) | (carries >> 11 & 1) << 1 | (carries >> 48 & 1) << 2);
}
