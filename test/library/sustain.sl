// never: o xor on
import "std/sustain.sl";
input start;
output o;
signal on;
def main() {
  await start;
  thread sustain(o);
  loop { emit on; pause; }
}
