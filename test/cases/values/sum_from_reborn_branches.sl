// The branches that finish and those that the loop then starts all count, and each turn has its own `part`.
input go: u8;
output total: u8 by sum, seen: u8;

def main() {
  loop {
    signal part: u8 by sum;
    { emit total(1); emit part(1); pause; await go(n); emit total(n); emit part(n); }
    || { emit total(1); emit part(2); next if part(p) { emit seen(p); } }
  }
}
