// A two-counter machine, the paper's proof that SL can compute anything. It follows Collatz's sequence from N:
// halve an even number, triple an odd one and add 1, and stop at 1. Each def is a state of the machine.
//
//   slc run examples/collatz.sl -D N=6 --random 3000 | grep -v '^/$'
import "counter.sl";

const N = 6;
output halved, tripled, done;

// The number is in a, and b is 0.
def start(a[PORT], b[PORT]) {
  decrement(a);
  present a[ZERO] { emit done; } else { increment(a); even(a, b); }
}

// These two move half of a to b, and remember the remainder by which of them finds a empty.
def even(a[PORT], b[PORT]) {
  present a[ZERO] { emit halved; pause; refill(a, b, 1); } else { decrement(a); odd(a, b); }
}

def odd(a[PORT], b[PORT]) {
  present a[ZERO] {
    emit tripled; // 3 (2 b + 1) + 1 = 6 b + 4
    repeat 4 { increment(a); }
    refill(a, b, 6);
  } else {
    decrement(a);
    increment(b);
    even(a, b);
  }
}

def refill(a[PORT], b[PORT], const times) {
  present b[ZERO] { pause; start(a, b); }
  else { decrement(b); repeat times { increment(a); } refill(a, b, times); }
}

def main() {
  signal a[PORT], b[PORT];
  thread counter(a);
  thread counter(b);
  repeat N { increment(a); }
  start(a, b);
}
