// Numbers within values are checked for every turn of their loops, in fns too.
const THREE = 3;
input n: u8, level[2]: u8;
output o: u8 by sum, lamp[4];

fn total(v: u8[3]): i32 {
  var sum = 0;
  for i in 0..3 { sum += v[(i + 1) % 3] / (i + 1); }
  for i in 0..4 { sum += v[i]; } // expect: range
  for i in 0..4 { sum += v[0] / (i - 2); } // expect: range
  for i in 0..4 { sum += i * 1000000000; } // expect: range
  return sum;
}

def show(const k) { emit o(k); } // expect: type

def main() {
  var v: u8[3];
  for i in 0..256 { emit o(i); }
  for i in 0..257 { emit o(i); } // expect: type
  for i in 0..3 { emit o(?level[i]); } // expect: range
  v[THREE] = 1; // expect: range
  emit o(u8(?n % (THREE - 3))); // expect: range
  emit lamp[?n];
  show(255);
  show(-1);
}
