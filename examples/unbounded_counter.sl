// Counts up and down without bound, which no finite machine does.
import "counter.sl";

input up, down;
output raised, lowered, empty;

def main() {
  signal port[PORT];
  thread counter(port);
  loop {
    next if up {
      emit port[INC];
      await port[ACK];
      emit raised;
    } else if down {
      present port[ZERO] { emit empty; } else { emit port[DEC]; await port[ACK]; emit lowered; }
    }
  }
}
