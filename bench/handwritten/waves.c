/* waves.sl with a row of 64 cells in each word. */
#include <stdint.h>

enum { H = 64 };

static uint64_t firing[H], fired[H], resting[H];

uint32_t step(uint32_t in) {
  uint64_t lit[H + 2]; /* with the last row again before the first, and the first after the last */
  for (int y = 0; y < H; ++y) lit[y + 1] = firing[y];
  lit[1] |= in & 1;
  lit[21] |= (uint64_t)(in >> 1 & 1) << 30;
  lit[0] = lit[H];
  lit[H + 1] = lit[1];
  for (int y = 0; y < H; ++y) {
    const uint64_t row = lit[y + 1];
    const uint64_t near = lit[y] | lit[y + 2] | row << 1 | row >> 63 | row >> 1 | row << 63;
    const uint64_t busy = firing[y] | fired[y] | resting[y];
    resting[y] = fired[y];
    fired[y] = firing[y];
    firing[y] = near & ~busy;
  }
  return (uint32_t)((lit[6] >> 9 & 1) | (lit[41] >> 50 & 1) << 1);
}
