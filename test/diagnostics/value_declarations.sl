period 10ms;
period 20ms; // expect: name
const SHORT = 1ms; // expect: range
const LONG = 9000h; // expect: range
const FINE = 0.5ns; // expect: range
const ENDLESS = 9999999h; // expect: range
const HALF = 0.5; // expect: type
const MASK = 0xFFFFFFFF; // expect: range
const BYTE: u8 = 256; // expect: type
const HELD: u8 = ?level; // expect: type
const PRESENT: bool = level; // expect: type
input level: u8 = 300; // expect: type

enum Twice { one, one } // expect: name
struct Same { x: u8, x: u8 } // expect: name
struct List { rest: List } // expect: type
struct Hen { egg: Egg } // expect: type
struct Egg { hens: Hen[2] }
struct Huge { a: u8[65536], b: u8 } // expect: limit
const ROW: u16[32769] = [1]; // expect: limit
signal frames[257]: u8[65536]; // expect: limit
signal crowd[65537];

fn even(n: u8): bool { return n == 0 or odd(u8(n - 1)); } // expect: type
fn odd(n: u8): bool { return n != 0 and even(u8(n - 1)); }
fn noResult(x: u8) { return x; } // expect: type
fn noType(x): u8 { return 1; } // expect: type
fn noReturn(x: u8): u8 { if x > 1 { return x; } } // expect: type
fn waits(): u8 { pause; return 1; } // expect: type
fn spins(): u8 { while true {} return 1; } // expect: type
fn reads(): u8 { return ?level; } // expect: type
fn acts(): u8 { log(1); return 1; } // expect: type
extern def log(x: u8);
extern def asks(): u8; // expect: type
extern fn table(x: u8): u8;

fn ratio(x: i32): i32 { assert(x != 1); return 100 / x; }
fn slow(n: u32): u32 { var sum: u32; for i in 0..n { sum += i; } return sum; }
fn usesLoop(): i32 { return LOOP; }
const LOOP: i32 = usesLoop(); // expect: name
const DIVIDED: i32 = ratio(0); // expect: range
const ASSERTED: i32 = ratio(1); // expect: range
const PAIR: u8[2] = [1, 2];
const OUTSIDE: u8 = PAIR[2]; // expect: range
const HOSTED: u8 = table(1); // expect: type
const SLOW: u32 = slow(4000000000); // expect: limit

def main(): u8 { // expect: type
  await any(crowd); // expect: limit
  return BYTE;
}
