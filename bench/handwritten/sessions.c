#include <stdbool.h>
#include <stdint.h>
enum { CHANNELS = 4, TRIES = 4, REPLY = 6, DEADLINE = 120 };
enum { SEND = 0, OK = 4, GAVE_UP = 8, TIMED_OUT = 12, CANCELLED = 16 };
enum { WAIT_BUS, WAIT_REPLY, BACK_OFF, FAILED };
typedef struct {
  uint8_t ch, state, tries, timer, age;
} session;
static session pool[CHANNELS * (DEADLINE + 1)]; /* the worst case */
static uint32_t live, cancelled;

uint32_t step(uint32_t in) {
  const uint32_t acks = (in >> 11 & 3) == 3 ? in >> 7 & 15 : 0;
  const bool bus_free = (in >> 13 & 3) == 3, cancel = (in >> 15 & 255) == 255;
  uint32_t out = cancelled << CANCELLED;
  cancelled = 0;
  if ((in >> 4 & 7) == 7)
    for (uint8_t ch = 0; ch < (uint8_t)CHANNELS; ++ch)
      if (in >> ch & 1) pool[live++] = (session){.ch = ch};
  for (uint32_t i = 0; i < live;) {
    session* s = &pool[i];
    const uint32_t bit = 1u << s->ch;
    bool over = false;
    switch (s->state) {
    case WAIT_BUS:
      if (bus_free) {
        out |= bit << SEND;
        s->state = WAIT_REPLY;
        s->timer = REPLY + 1;
      }
      break;
    case WAIT_REPLY:
      if (acks & bit) {
        out |= bit << OK;
        over = true;
      } else if (!--s->timer) {
        ++s->tries;
        s->state = BACK_OFF;
        s->timer = 2 * s->tries * s->tries;
      }
      break;
    case BACK_OFF:
      if (!--s->timer) s->state = s->tries == TRIES ? FAILED : WAIT_BUS;
      break;
    case FAILED:
      out |= bit << GAVE_UP;
      over = true;
      break;
    }
    if (s->age++ == DEADLINE) {
      out |= bit << TIMED_OUT;
      over = true;
    }
    if (cancel) {
      cancelled |= bit;
      over = true;
    }
    if (over)
      *s = pool[--live];
    else
      ++i;
  }
  return out;
}
