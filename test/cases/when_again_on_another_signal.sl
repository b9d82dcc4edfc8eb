// The second turn comes under the same `when` in the instant in which the first ends, but with a condition
// that does not hold yet.
input go[2];
output entered[2];

def main() {
  for k in 0..2 {
    when go[k] { emit entered[k]; pause; }
  }
}
