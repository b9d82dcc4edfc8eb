input sample: u8, line[3], pick: i8;
output mean: f64, total: u16 by sum, woken;
fn square(x: u8): u8 { var sum: u8; repeat x { sum += x; } return sum; }
const SQUARES: u8[3] = [square(1), square(2), square(3)];

def average(input s: u8, const n): f64 {
  var window: u8[n];
  for i in 0..n { await s(x); window[i] = min(x, n); if i > 0 { emit total(window[i - 1]); } pause; }
  return f64(window[0]) * 0.1 / n;
}
def wake(input v[n], const n) { await any(v) or all(v); emit woken; }

def main() {
  let first = average(sample, 2);
  var second = average(sample, 3);
  wake(line, 3) or { await pick(i); await line[i] and ?sample > SQUARES[i]; }
  next if total(t) and t > 1 { second += t; }
  emit mean(first + second);
}
