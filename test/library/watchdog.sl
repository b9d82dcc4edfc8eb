// never: expired and kicked
import "std/watchdog.sl";
input kick;
output expired;
signal kicked;
def main() {
  thread watchdog(kick, expired, 2);
  loop { await kick; pause; emit kicked; }
}
