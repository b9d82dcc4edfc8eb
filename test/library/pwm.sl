// never: first and (pin xor ?duty > 0)
import "std/pwm.sl";
input duty: u8;
output pin;
signal first;
def main() {
  thread pwm(duty, pin, 4);
  loop { emit first; pause 4; }
}
