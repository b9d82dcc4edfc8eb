/* leases.sl with a list of leases for each instant to come. */
#include <stdint.h>

enum { WHEEL = 256, MOST = 1024 };

typedef struct Lease {
  struct Lease* next;
  int32_t share;
} Lease;

static Lease pool[MOST], *unused, *ending[WHEEL];
static uint32_t made, now, changed, revoked;
static int32_t used;

static void end(Lease** list) {
  while (*list) {
    Lease* lease = *list;
    *list = lease->next;
    used -= lease->share, changed = 1;
    lease->next = unused, unused = lease;
  }
}

uint32_t step(uint32_t in) {
  const uint32_t word = in >> 16, out = changed ? 1 | (uint32_t)used << 16 : 0;
  changed = 0;
  if (revoked)
    for (int i = 0; i < WHEEL; ++i) end(&ending[i]);
  end(&ending[now % WHEEL]);
  for (int i = 0; (in & 1) && i < 4; ++i) {
    Lease *lease = unused ? unused : &pool[made++],
          **list = &ending[(now + (word >> 3 * i & 127) + 1) % WHEEL];
    unused = lease->next;
    lease->share = word >> 4 * i & 15, lease->next = *list, *list = lease;
    used += lease->share, changed = 1;
  }
  revoked = (in & 2) && (word & 0xFF) == 0;
  ++now;
  return out;
}
