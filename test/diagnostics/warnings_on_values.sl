input a, sensor: u8, unread: u8; // expect: unused-signal
output o: u8 by sum;
signal relay: u8, silent: u8; // expect: signal-never-emitted

def ofInput(input s: u8) { await s; emit o(?s); }
def ofAny(input s: u8) { await s; emit o(?s); } // expect: stale-value
def returns() { loop { present a { return; } } }

fn first(x: u8): u8 {
  return x;
  return 0; // expect: unreachable
}

def main() {
  await sensor;
  emit o(first(?sensor));
  emit relay(u8(?relay + ?silent));
  emit o(?relay); // expect: stale-value
  pause;
  emit o(?relay);
  await a and relay;
  if ?relay > 3 { pause; emit o(?relay); } // expect: stale-value
  await a or relay;
  emit o(?relay);
  await relay(x);
  emit o(u8(x - ?relay));
  ofInput(sensor) || ofAny(relay);
  returns();
  { halt; } or { loop { pause; } }
  loop { thread { halt; } next if a { break; } }
  repeat 2 { present a { break; } halt; }
  loop {
    if ?sensor > 0 { break; } else { return; }
    pause; // expect: unreachable
  }
  while ?sensor > 0 { halt; }
  emit o(1);
}
