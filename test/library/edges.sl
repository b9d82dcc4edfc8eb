// never: up and not level
// never: up and was
// never: level and not was and not up
// never: down and was
import "std/edges.sl";
input level;
output up, down;
signal was;
def main() {
  thread rising(level, up);
  thread falling(level, down);
  loop { await level; pause; emit was; }
}
