// never: expired and answered
import "std/timeout.sl";
input reply;
output expired, over;
signal answered;
def main() {
  thread { await reply; pause; emit answered; }
  loop { timeout(reply, expired, 2); emit over; }
}
