// Sustains high from when ?value is at least upper until it is at most lower.
def hysteresis(input value: i16, output high, lower: i16, upper: i16) {
  loop {
    await ?value >= upper;
    loop { emit high; pause; if ?value <= lower { break; } }
  }
}
