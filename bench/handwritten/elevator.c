#include <stdbool.h>
#include <stdint.h>
enum { FLOORS = 8, DEBOUNCE = 40, TRAVEL = 60, DOOR_MOVE = 15, DWELL = 80 };
enum { MOTOR_UP = 1 << 16, MOTOR_DOWN = 1 << 17, O_OPENING = 1 << 18, O_OPEN = 1 << 19, O_CLOSING = 1 << 20 };
enum { DECIDE, MOVING, ARRIVED, OPENING, OPEN, CLOSING };
static struct {
  uint8_t held[2 * FLOORS], calls, floor, state, timer;
  bool down;
} e;

static void enter(uint8_t state, uint8_t time) {
  e.state = state;
  e.timer = time;
}

uint32_t step(uint32_t in) {
  for (int i = 0; i < 2 * FLOORS; ++i) {
    if (e.held[i] == DEBOUNCE) e.calls |= 1u << i % FLOORS;
    e.held[i] = (e.held[i] + (e.held[i] <= DEBOUNCE)) & -(in >> i & 1);
  }
  const uint32_t at = 1u << e.floor;
  uint32_t out = at | e.calls << 8;
  switch (e.state) {
  case DECIDE: {
    const bool above = e.calls >> (e.floor + 1), below = e.calls & (at - 1);
    if (e.calls & at)
      enter(OPENING, DOOR_MOVE);
    else if (e.down ? below : above)
      enter(MOVING, TRAVEL);
    else if (above || below)
      e.down = !e.down;
    break;
  }
  case MOVING:
    out |= e.down ? MOTOR_DOWN : MOTOR_UP;
    if (!--e.timer) e.state = ARRIVED;
    break;
  case ARRIVED:
    e.floor += e.down ? -1 : 1;
    e.state = DECIDE;
    break;
  case OPENING:
    out |= O_OPENING;
    if (!--e.timer) enter(OPEN, DWELL);
    break;
  case OPEN:
    out |= O_OPEN;
    e.calls &= ~at;
    if (!--e.timer) enter(CLOSING, DOOR_MOVE);
    break;
  case CLOSING:
    out |= O_CLOSING;
    if ((in >> 16 & 15) == 15)
      enter(OPENING, DOOR_MOVE);
    else if (!--e.timer)
      e.state = DECIDE;
    break;
  }
  return out;
}
