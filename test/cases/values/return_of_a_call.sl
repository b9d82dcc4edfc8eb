// `return f()` under a `watch` is still watched; outside, it is a tail call, even from a loop.
input key: u8, stop;
output result: i32[2];

def add(total: i32): i32 {
  repeat 2 {
    await key(k);
    if k == 0 { break; }
    pause;
    return add(total + k);
  }
  return total;
}

def guarded(): i32 {
  watch stop { return add(0); }
  return -1;
}

def main() {
  var results: i32[2];
  loop {
    // The place is found after the call.
    results[?key % 2] = guarded();
    emit result(results);
    pause;
  }
}
