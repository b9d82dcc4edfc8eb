/* packet.sl as the usual byte-at-a-time state machine. */
#include <stdint.h>

enum { GOOD = 1, BAD = 2, LATE = 4, RESULT = 8 };
enum { IDLE, HEADER, PAYLOAD, CHECK };

static uint8_t state, age, length, at, crc, payload[8];

static uint8_t crc8(uint8_t c, uint8_t byte) {
  c ^= byte;
  for (int i = 0; i < 8; ++i) c = (uint8_t)(c << 1 ^ (c >> 7) * 7);
  return c;
}

uint32_t step(uint32_t in) {
  const uint8_t byte = (uint8_t)(in >> 16);
  uint32_t out = 0;
  if (state == IDLE) {
    if ((in & 1) && (byte & 0xC0) == 0x40) state = HEADER, age = 0;
    return 0;
  }
  if (in & 1) {
    switch (state) {
    case HEADER: length = byte % 8 + 1, at = 0, crc = crc8(0, byte), state = PAYLOAD; break;
    case PAYLOAD:
      payload[at] = byte, crc = crc8(crc, byte);
      if (++at == length) state = CHECK;
      break;
    default:
      out = (byte ^ crc) & 3 ? BAD : GOOD | RESULT | (uint32_t)(payload[0] << 8 | payload[length - 1]) << 16;
      state = IDLE;
    }
  }
  if (++age == 24) out |= LATE, state = IDLE;
  return out;
}
