// Nothing follows the outer `||` of each def, so nothing waits for its branches. The branches within them
// must still assign the one variable that is read after their own join.
input a: u8;
output joined: u8, raced: u8, started;

def join() {
  var v: u8 = 0;
  { { let early = ?a; pause; v = early; } || { pause; } emit joined(v); } || { emit started; }
}

def race() {
  var v: u8 = 1;
  { { var n = ?a; loop { n += 1; pause; v = n; } } or { pause 2; } emit raced(v); } || { emit started; }
}

def neverRead() {
  var v: u8 = 0;
  { v = u8(v ^ 1); { pause; } or { v = u8(v + ?a); emit started; } } || { emit started; }
}

def main() { thread join(); thread race(); neverRead(); }
