// The first replica moves with a counter that depends on two others. There are still only a few.
output o[4];

def main() {
  for i in 0..2 {
    for j in 0..i + 1 {
      for k in 0..j + 1 {
        par n in 2 - k..4 - j { emit o[n]; }
        pause;
      }
    }
  }
}
