// Adds a byte to a CRC-8 with the polynomial 0x07, as SMBus has it; the first crc is 0.
fn crc8(crc: u8, byte: u8): u8 {
  var c = u8(crc ^ byte);
  repeat 8 { c = u8(c << 1 ^ (c >> 7) * 0x07); }
  return c;
}
