// never: on xor odd
import "std/toggle.sl";
input press;
output on;
signal odd;
def main() {
  thread toggle(press, on);
  var presses: u8;
  loop { if presses % 2 == 1 { emit odd; } next if press { presses += 1; } }
}
