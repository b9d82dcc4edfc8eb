#include <stdbool.h>
#include <stdint.h>
enum {
  VALVE = 1,
  HEATER = 2,
  PUMP = 4,
  CW = 8,
  CCW = 16,
  SPIN = 32,
  SOAP = 64,
  SOFTENER = 128,
  LOCK = 1 << 8,
  PHASE0 = 9,
  DONE = 1 << 13,
  ERROR_LAMP = 1 << 14,
  ERR_FILL = 1 << 15,
  ERR_HEAT = 1 << 16,
  ERR_DRAIN = 1 << 17,
  ERR_BALANCE = 1 << 18
};
enum { START = 1, CANCEL = 2, FULL = 4, HOT = 8, EMPTY = 16, SHAKING = 32 };
enum { FILL, HEAT, DRAIN, RUN, TUMBLE, SPIN_DRY, END };
enum { IDLE, RUNNING, CANCELLING, FAULT_DRAIN, FAULT_BLINK, UNLOCKING, REST };
static const struct { uint8_t bit, time; } filter[6] = {{0, 30}, {1, 78}, {5, 48}, {6, 52}, {7, 42}, {8, 52}};
static const struct {
  uint8_t op : 4, phase : 4, outputs;
  uint16_t n;
} programme[] = {{FILL, 0, VALVE, 25000},
                 {TUMBLE, 0, 0, 4},
                 {DRAIN, 0, PUMP, 30000},
                 {FILL, 1, VALVE, 25000},
                 {RUN, 1, SOAP, 1000},
                 {HEAT, 1, HEATER, 30000},
                 {TUMBLE, 1, 0, 15},
                 {DRAIN, 1, PUMP, 30000},
                 {FILL, 2, VALVE, 25000},
                 {TUMBLE, 2, 0, 3},
                 {DRAIN, 2, PUMP, 30000},
                 {SPIN_DRY, 2, SPIN | PUMP, 6000},
                 {FILL, 2, VALVE, 25000},
                 {TUMBLE, 2, 0, 3},
                 {DRAIN, 2, PUMP, 30000},
                 {SPIN_DRY, 2, SPIN | PUMP, 6000},
                 {FILL, 2, VALVE, 25000},
                 {RUN, 2, SOFTENER, 1000},
                 {TUMBLE, 2, 0, 3},
                 {DRAIN, 2, PUMP, 30000},
                 {SPIN_DRY, 3, SPIN | PUMP, 30000},
                 {RUN, 3, 0, 12000},
                 {END, 3, 0, 0}};
static struct {
  uint16_t t;
  uint8_t held[6], state, pc, count, lamps;
  bool spreading;
} m;

static void next(void) {
  ++m.pc;
  m.t = 0;
  m.count = 0;
  m.spreading = false;
}
static void enter(uint8_t state) {
  m.state = state;
  m.t = 0;
}
static bool tumble(uint32_t* out) { /* true at the end of a cycle */
  if (m.t < 1200)
    *out |= CW;
  else if (m.t >= 1500 && m.t < 2700)
    *out |= CCW;
  if (++m.t < 3000) return false;
  m.t = 0;
  ++m.count;
  return true;
}

static uint32_t sequence(uint32_t sensed) {
  const uint32_t op = programme[m.pc].op, n = programme[m.pc].n, outputs = programme[m.pc].outputs;
  uint32_t out = m.lamps << PHASE0;
  m.lamps = 1u << programme[m.pc].phase;
  out |= m.lamps << PHASE0;
  switch (op) {
  case FILL:
  case HEAT:
  case DRAIN:
    out |= m.t++ < n ? outputs : (uint32_t)ERR_FILL << op;
    if (sensed & FULL << op) next();
    break;
  case RUN:
    out |= outputs;
    if (++m.t == n) next();
    break;
  case TUMBLE:
    if (tumble(&out) && m.count == n) next();
    break;
  case SPIN_DRY:
    if (m.spreading)
      m.spreading = !tumble(&out);
    else if (m.count == 3)
      out |= ERR_BALANCE;
    else if (m.t++ == n)
      next();
    else {
      out |= outputs;
      if (sensed & SHAKING) {
        m.spreading = true;
        m.t = 0;
      }
    }
    break;
  case END: out |= DONE; break;
  }
  return out;
}

uint32_t step(uint32_t in) {
  uint32_t sensed = 0;
  for (int i = 0; i < 6; ++i) {
    const bool steady = m.held[i] == filter[i].time;
    sensed |= steady << i;
    m.held[i] = in >> filter[i].bit & 1 ? m.held[i] + !steady : 0;
  }
  uint32_t out = LOCK | m.lamps << PHASE0;
  switch (m.state) {
  case IDLE:
    if (!(sensed & START)) return 0;
    m.pc = 0xff;
    next();
    m.state = RUNNING; /* fall through */
  case RUNNING:
    if (in & 7 << 2) out |= sequence(sensed);
    if (out & DONE) {
      m.lamps = 0;
      enter(REST);
    } else if (out >= ERR_FILL)
      enter(FAULT_DRAIN);
    else if (sensed & CANCEL)
      enter(CANCELLING);
    break;
  case CANCELLING:
    out |= PUMP;
    if (++m.t == 5000) enter(UNLOCKING);
    break;
  case FAULT_DRAIN:
    out |= PUMP;
    if (++m.t == 5000) enter(FAULT_BLINK);
    break;
  case FAULT_BLINK:
    if (m.t < 50) out |= ERROR_LAMP;
    if (++m.t == 100) m.t = 0;
    if (sensed & START) enter(UNLOCKING);
    break;
  case UNLOCKING:
    m.lamps = 0;
    enter(REST);
    break;
  case REST:
    if (++m.t == 99) enter(IDLE);
    return 0;
  }
  return out;
}
