#include <stdint.h>
enum { OVER = 16 };
enum { RX_VALID = 1 << 8, FRAME_ERROR = 1 << 9, TX = 1 << 10, TX_READY = 1 << 11 };
enum { WAIT_IDLE, IDLE, START, DATA, STOP, GOOD, BAD };
static struct {
  uint8_t state, ticks, bits, byte, tx_ticks;
  uint16_t tx_shift;
} u;

uint32_t step(uint32_t in) {
  const uint32_t rx = in & 1;
  uint32_t out = 0;
  switch (u.state) {
  case WAIT_IDLE:
    if (rx) u.state = IDLE;
    break;
  case IDLE:
    if (!rx) {
      u.state = START;
      u.ticks = OVER / 2;
    }
    break;
  case START:
    if (!--u.ticks) {
      u.state = rx ? WAIT_IDLE : DATA;
      u.ticks = OVER;
      u.bits = 8;
    }
    break;
  case DATA:
    if (!--u.ticks) {
      u.byte = u.byte >> 1 | rx << 7;
      u.ticks = OVER;
      if (!--u.bits) u.state = STOP;
    }
    break;
  case STOP:
    if (!--u.ticks) u.state = rx ? GOOD : BAD;
    break;
  case GOOD:
    out = RX_VALID | u.byte;
    u.state = WAIT_IDLE;
    break;
  case BAD:
    out = FRAME_ERROR;
    u.state = WAIT_IDLE;
    break;
  }
  if (u.tx_shift) {
    if (u.tx_shift & 1) out |= TX;
    if (!--u.tx_ticks) {
      u.tx_shift >>= 1;
      u.tx_ticks = OVER;
    }
  } else {
    out |= TX | TX_READY;
    if (in & 2) {
      u.tx_shift = 0x200 | (in >> 2 & 0xff) << 1;
      u.tx_ticks = OVER;
    }
  }
  return out;
}
