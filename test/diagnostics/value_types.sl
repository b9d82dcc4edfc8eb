enum Mode { idle, busy }
struct Point { x: i16, y: i16 }
input go, byte: u8, word: i32, wide: u64, real: f32, many[2]: u8;
output o: u8, pure;
fn twice(x: i32): i32 { return 2 * x; }

def widening() {
  emit o(?word); // expect: type
  emit o(256); // expect: type
  emit o(-1); // expect: type
  emit o(0.5); // expect: type
  emit o(true); // expect: type
  emit o(Mode.idle); // expect: type
  let _a: f32 = ?word; // expect: type
  let _b: i32 = 0xFFFFFFFF; // expect: type
  let _c: Mode = 0; // expect: type
  let _d = 1e39; // expect: type
  let _e: f64 = 1e309; // expect: range
  let _f: u8[3] = [1, 2]; // expect: type
  let _g = [[1], [2]]; // expect: type
  let _h = [true, 1]; // expect: type
  let _i = bool(?byte); // expect: type
  let _j = u8(Point(1, 2)); // expect: type
  let _k = Mode(1); // expect: type
  let _l = 18446744073709551616; // expect: range
  if ?byte {} // expect: type
}

def operators() {
  let _a = ?wide + ?word; // expect: type
  let _b = ?wide + -1; // expect: type
  let _c = ?real * ?word; // expect: type
  let _d = ?real % 2; // expect: type
  let _e = ~?real; // expect: type
  let _f = -true; // expect: type
  let _g = true & false; // expect: type
  let _h = Mode.idle < Mode.busy; // expect: type
  let _i = Mode.idle == 0; // expect: type
  let _j = not 1; // expect: type
  let _k = ?byte and true; // expect: type
  let _l = 1 << 31; // expect: range
  let _m = abs(-2147483648); // expect: range
  let _n = ?byte / 0; // expect: range
}

def parts() {
  var p = Point(1, 2);
  var row: u8[4];
  let _a = p.z; // expect: name
  let _b = Mode.bussy; // expect: name
  let _c = idle; // expect: name
  let _d = row.x; // expect: type
  let _e = p[0]; // expect: type
  let _f = row[0.5]; // expect: type
  let _g = row[4]; // expect: range
  let _h = Point(1); // expect: type
  let _i = twice(1,5); // expect: type
  let _j = twice; // expect: type
  let _k = p(1); // expect: type
  let _l = row[0](1); // expect: type
  let _m = twise(1); // expect: name
  let _n = assert(true); // expect: type
  let _o: int = 1; // expect: name
  let _p: go = 1; // expect: type
  var _q: u8[0]; // expect: range
  var _r: u8[?byte]; // expect: type
  var _s; // expect: type
  // What is in error raises no more errors.
  emit o(_a + _o + _q[0] + _s);
}

def signals() {
  emit o; // expect: type
  emit pure(1); // expect: type
  emit o(byte); // expect: type
  emit o(?go); // expect: type
  emit o(?many); // expect: type
  emit o(?nowhere); // expect: name
  if any(many) {} // expect: type
  signal _a: f32 by sum; // expect: type
  signal _b: u8 by product; // expect: name
  signal _c: u8 = 300; // expect: type
}

def assignments(fixed: u8) {
  var n: u8;
  var x = 0.5;
  let known = 1;
  known = 2; // expect: type
  fixed = 2; // expect: type
  o = 2; // expect: type
  unknown = 2; // expect: name
  n = n + 1; // expect: type
  n += 0.5; // expect: type
  x += f64(1); // expect: type
  for i in 0..3 { i = 1; } // expect: type
}

def counts() {
  pause ?wide; // expect: type
  pause ?real; // expect: type
  repeat ?real {} // expect: type
  for _i in ?word..?wide {} // expect: type
  par _i in 0..?byte {} // expect: type
  signal _s[3000000000]; // expect: range
}
