// never: held and not level
// never: gone and level
import "std/debounce.sl";
input raw;
output level;
signal held, gone;
def main() {
  thread debounce(raw, level, 3);
  thread { loop { watch not raw { pause 3; loop { emit held; pause; } } } }
  loop { watch raw { pause 3; loop { emit gone; pause; } } }
}
