// A counter with no upper bound, from the appendix of Amadio's paper: a chain of threads, one for each unit,
// joined by fresh signals. It is used through a port of five signals, one operation at a time.
const PORT = 5;
const INC = 0;
const DEC = 1;
const ZERO = 2; // Present while the count is 0.
const ACK = 3;
const ABORT = 4;

def counter(port[PORT]) { bottom(port); }

def increment(port[PORT]) { emit port[INC]; await port[ACK]; pause; }

// Only for a count above 0.
def decrement(port[PORT]) { emit port[DEC]; await port[ACK]; pause; }

// The end of the chain.
def bottom(p[PORT]) {
  watch p[ABORT] {
    emit p[ZERO];
    present p[INC] {
      emit p[ACK];
      pause;
      signal q[PORT];
      thread unit(p, q);
      thread bottom(q);
    } else {
      thread bottom(p);
    }
  }
}

// A link, with p towards the user and q towards the bottom.
def unit(p[PORT], q[PORT]) {
  thread { watch p[DEC] { await p[INC]; pause; thread split(p, q); } }
  thread { watch p[INC] { await p[DEC]; pause; thread outward(p, q); } }
}

def split(p[PORT], q[PORT]) {
  signal between[PORT];
  emit p[ACK];
  thread unit(p, between);
  thread unit(between, q);
}

// A decrement travels to the last link, which takes the bottom's place; then the answer travels back.
def outward(p[PORT], q[PORT]) {
  present q[ZERO] { emit q[ABORT]; pause; emit p[ACK]; bottom(p); }
  else { emit q[DEC]; inward(p, q); }
}

def inward(p[PORT], q[PORT]) { await q[ACK]; pause; emit p[ACK]; unit(p, q); }
