/* charger.sl as one function with a phase. */
#include <stdint.h>

enum { PACK = 1, MAINS = 2, WARM = 4, PULLED = 8, STOP = 16 };
enum { CHARGING = 1, FULL = 2, REJECTED = 4, ALARM = 8, FAN = 16, RESULT = 32 };
/* The phases from PROBE on need the mains, and can be stopped. */
enum { EMPTY, ALARMED, RESTING, PROBE, TRICKLE, SETTLE, RAMP, CHARGE, RELAX, CHECK, SHOW };
enum { FAST = 1000 };

static const uint8_t depth[3] = {7, 3, 15}, lasts[2] = {30, 36};
static struct {
  uint32_t sum;
  uint16_t current, spent;
  uint8_t score[3], run[2], fan, phase, t, stage, lamp, blinks;
} m;

static void enter(uint8_t phase) { m.phase = phase, m.t = 0, m.sum = 0; }
static void show(uint8_t phase, uint8_t lamp, uint8_t blinks) {
  enter(phase), m.lamp = lamp, m.blinks = blinks;
}

static uint32_t deliver(uint32_t reading) {
  m.sum += (reading >> 8) * m.current >> 8;
  ++m.spent;
  return CHARGING | RESULT | (uint32_t)m.current << 16;
}

static uint32_t finish(void) {
  show(SHOW, FULL, (uint8_t)(m.spent / 32 + 1));
  return RESULT | (uint32_t)m.spent << 16;
}

static uint32_t sequence(uint32_t levels, uint32_t reading) {
  for (uint32_t out = 0;;) {
    if (m.phase >= PROBE && !(levels & MAINS)) return out;
    switch (m.phase) {
    case EMPTY:
      if (!(levels & PACK)) return out;
      enter(PROBE);
      break;
    case PROBE:
      if (m.t++ < 4) return m.sum += reading, out;
      m.spent = 0, m.current = 100;
      if (m.sum < 4 * 8000)
        show(SHOW, REJECTED, 3);
      else
        enter(m.sum < 4 * 28000 ? TRICKLE : RAMP);
      break;
    case TRICKLE:
      if (m.sum < 700) return deliver(reading);
      enter(SETTLE);
      break;
    case SETTLE:
      if (m.t++ < 8) return out;
      enter(RAMP);
      break;
    case RAMP:
      if (m.current < FAST) {
        out = CHARGING | RESULT | (uint32_t)m.current << 16;
        return m.current += 75, out;
      }
      enter(CHARGE), m.stage = 0;
      break;
    case CHARGE:
      if (m.sum < (m.stage == 0 ? 16000U : 1500U)) return deliver(reading);
      if (++m.stage == 4)
        out = finish();
      else
        enter(RELAX);
      break;
    case RELAX:
      if (m.t++ < 5) return out;
      enter(CHECK);
      break;
    case CHECK:
      if (m.t++ < 2) return m.sum += reading, out;
      if (m.sum / 2 > 52000)
        out = finish();
      else
        enter(CHARGE), m.current = FAST >> m.stage;
      break;
    case SHOW:
    case ALARMED:
      if (m.t != 0) return --m.t, out;
      if (m.blinks != 0) return --m.blinks, m.t = 2, out | m.lamp;
      enter(RESTING);
      break;
    case RESTING:
      if (m.t++ < 10) return out;
      enter(EMPTY);
      break;
    }
  }
}

uint32_t step(uint32_t in) {
  uint32_t levels = 0;
  for (int i = 0; i < 3; ++i) {
    levels |= (uint32_t)(m.score[i] > depth[i] / 2) << i;
    m.score[i] += in >> i & 1 ? m.score[i] < depth[i] : -(m.score[i] > 0);
  }
  for (int i = 0; i < 2; ++i) {
    const int steady = m.run[i] == lasts[i];
    levels |= (uint32_t)steady * PULLED << i;
    m.run[i] = in & PULLED << i ? m.run[i] + !steady : 0;
  }
  uint32_t out = sequence(levels, in >> 16);
  if (m.phase >= PROBE && (levels & (PULLED | STOP))) show(ALARMED, ALARM, 5);
  if (m.fan == 0 && (levels & WARM) && (out & CHARGING)) m.fan = 16;
  if (m.fan != 0 && m.fan-- > 4) out |= FAN;
  return out;
}
