// The fixed parts of all conditions of a statement are worked out when it starts, which a `when` may put off.
input n: u8, go, a;
output o;

def main() {
  loop {
    await n(d);
    when go { present a { emit o; pause; } else if 10 / d > 1 { emit o; } } // fault: division
  }
}
