// never: trigger and not o
// never: o and idle and not trigger
import "std/pulse.sl";
input trigger;
output o;
signal idle;
def main() {
  thread pulse(trigger, o, 3);
  loop { watch trigger { pause 2; loop { emit idle; pause; } } }
}
