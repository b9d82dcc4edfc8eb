// Bounds are worked out once, and a loop may run up to the end of its type.
input from: u64;
output turns: u8 by sum, last: u64, spread: i32;

fn width(low: i8, high: i8): i32 {
  var n = 0;
  var end = high;
  for _i in low..end { n += 1; end = 0; }
  return n;
}

def main() {
  loop {
    await from(start);
    var seen: u64;
    for i in start..0xFFFFFFFFFFFFFFFF { emit turns(1); seen = i; }
    emit last(seen);
    emit spread(width(-128, i8(start + 129)));
    pause;
  }
}
