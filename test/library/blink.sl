// never: lamp xor expected
import "std/blink.sl";
output lamp;
signal expected;
def main() {
  thread blink(lamp, 2, 3);
  loop { for k in 0..5 { if k < 2 { emit expected; } pause; } }
}
