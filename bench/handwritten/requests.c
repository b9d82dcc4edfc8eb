/* requests.sl as one record a live job, polled in every instant. */
#include <stdint.h>

#ifndef N
#define N 16
#endif

static struct { uint8_t age, ready, limit, slot; } table[N * 24];
static uint32_t count, failing;

uint32_t step(uint32_t in) {
  uint32_t out = failing, kept = 0;
  failing = 0;
  if (in & 1)
    for (int i = 0; i < N; ++i, ++count) {
      table[count].age = 0;
      table[count].ready = (uint8_t)(2 + i % 3);
      table[count].limit = (uint8_t)(4 + i % 16);
      table[count].slot = (uint8_t)(i % 8);
    }
  for (uint32_t at = 0; at < count; ++at) {
    const uint32_t slot = table[at].slot, age = table[at].age++;
    if (age >= table[at].ready && (in >> (1 + slot % 4) & 1))
      out |= 1u << slot;
    else if (age == table[at].limit)
      failing |= 1u << (8 + slot);
    else
      table[kept++] = table[at];
  }
  count = kept;
  return out;
}
