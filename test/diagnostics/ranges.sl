const BIG = 2147483647 + 1; // expect: range
const HUGE = 99999999999999999999; // expect: range
const NONE = 1 / 0; // expect: range
output none[0]; // expect: range
output led[4];
def f(const n) { pause n - 3; } // expect: range
def g(const n) { for i in 0..n { pause; thread g(i); } } // expect: range
def main() {
  pause BIG + NONE;
  for i in 0..1000000000 { emit led[i / 249999999]; } // expect: range
  for i in 0..4 { pause 6 / (i - 2) + 6; } // expect: range
  for i in 0..4 { for j in 0..i { emit led[i + j]; } } // expect: range
  signal s[1 - 1]; // expect: range
  f(3);
  f(2);
}
