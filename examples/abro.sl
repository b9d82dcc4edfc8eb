// Emit o once both a and b have come; r starts over.
input a, b, r;
output o;

def main() {
  loop {
    watch r {
      { await a; } || { await b; }
      emit o;
      halt;
    }
  }
}
