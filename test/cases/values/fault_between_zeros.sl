// A conflict is about bits: two NaNs agree, and the two zeros do not.
input x: f32;
output o: f32;

def main() {
  loop {
    await x(v);
    { emit o(v * 0.0); } || { emit o(-(v - v) * -1.0); } // fault: conflict
    pause;
  }
}
