// Each mistake is one error, and what it cuts short is not checked.
period 10; // expect: syntax
const GAIN: f32 = 0,5; // expect: syntax
input level: f32 = 1,5; // expect: syntax
output o: u8 by; // expect: syntax
enum Empty {} // expect: syntax
enum Gap { one, , two } // expect: syntax
struct Point { x i16 } // expect: syntax
extern tick(); // expect: syntax
fn broken(x: ): i32 { return x; } // expect: syntax

def idle() { halt; }
var global = 0; // expect: syntax

def number(): i32 {
  return broken(1 +); // expect: syntax
}

def main() {
  var n = 0;
  let p: Point = Point(GAIN);
  let a: bool = 0,25; // expect: syntax
  let b = .5; // expect: syntax
  let c = 1.2.3; // expect: syntax
  let d = 0x; // expect: syntax
  let e = 0 < n < 9; // expect: syntax
  let f = a == not e; // expect: syntax
  let g; // expect: syntax
  let h = [1, ; // expect: syntax
  let i = a ? 1 : 2; // expect: syntax
  n = b + c + d + g + h + i;
  n++; // expect: syntax
  n == 1; // expect: syntax
  pause 5 ms; // expect: syntax
  pause 10ms;
  idle() || idle() or idle(); // expect: syntax
  enum Inner { one } // expect: syntax
  retrun 1; // expect: syntax
  n = 1 // expect: syntax
  pause;
}

def open() {
fn after(): i32 { return 1; } // expect: syntax
