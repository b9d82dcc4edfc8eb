// never: missed
import "std/crc8.sl";
input byte: u8, flip: u8;
output crc: u8;
signal missed;
def main() {
  loop {
    await byte(b);
    if ?flip != 0 and crc8(?crc, u8(b ^ ?flip)) == crc8(?crc, b) { emit missed; }
    emit crc(crc8(?crc, b));
    pause;
  }
}
