input go, level: u8, line[4];
output o: u8, sum: u8 by sum;
extern def log(x: u8);
fn one(): u8 { return 1; }

def pure(s) { emit s; }
def writes(output s: u8) { emit s(1); }
def reads(input s: u8) { emit s(1); } // expect: type
def passes(input s) { pure(s); } // expect: type
def values(input s) { emit o(?s); } // expect: type
def shaped(v[2]: u8) {} // expect: type
def takes(x: u8, const n) {}
def byte(): u8 { pause; return 1; }

def arguments() {
  pure(o); // expect: type
  writes(go); // expect: type
  writes(sum); // expect: type
  writes(?level); // expect: type
  takes(level, 1); // expect: type
  takes(1, ?level); // expect: type
  log(300); // expect: type
  log(); // expect: type
}

def results() {
  byte(); // expect: type
  one(); // expect: type
  emit o(byte()); // expect: type
  let _a = byte() + 1; // expect: type
  let _b = pure(go); // expect: type
  let _c: i8 = byte(); // expect: type
  let _d = log(1); // expect: type
  assert(1); // expect: type
  asert(true); // expect: name
}

def exits() {
  break; // expect: type
  return 1; // expect: type
  loop { thread { break; } pause; } // expect: type
  loop { par _i in 0..2 { break; } pause; } // expect: type
  { return; } or { pause; } // expect: type
}
def bare(): u8 { return; } // expect: type
def broken(): u8 { loop { await go; break; } } // expect: type
def counted(): u8 { repeat ?level { return 1; } } // expect: type
def endless(): u8 { loop { present go { return 1; } } }
def either(): u8 { if ?level > 1 { return 1; } else { halt; } }

def window(const n) { var _w: u8[n] = [1, 2]; } // expect: type
def through(const n) { window(n + 1); }
def sizes() {
  through(1);
  through(2);
  for i in 1..3 { through(i); } // expect: type
  for i in 1..3 { var _w: u8[i]; } // expect: type
  for i in 1..3 { signal s[i]; await any(s); } // expect: type
}
