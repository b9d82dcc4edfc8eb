// Hands each input back, so that a host can see what the program was given.
period 10ms;

enum Mode { idle, moving, stuck }
struct Point { x: i16, y: i16 }
struct Report { mode: Mode, trail: Point[2], gain: f32, armed: bool }

input go, speed: i16, order: Mode, status: Report, frame: u8[3], wheel[2]: u64, ratio: f64, divisor: i32;
output gone, speed_seen: i16, position: u8, status_seen: Report, frame_seen: u8[3], wheel_seen[2]: u64,
       ratio_seen: f64, share: i32;

def main() {
  thread { loop { await go; emit gone; pause; } }
  thread { loop { await speed(v); emit speed_seen(v); pause; } }
  thread { loop { await order(v); emit position(u8(v)); pause; } }
  thread { loop { await status(v); emit status_seen(v); pause; } }
  thread { loop { await frame(v); emit frame_seen(v); pause; } }
  for i in 0..2 { thread { loop { await wheel[i](v); emit wheel_seen[i](v); pause; } } }
  thread { loop { await ratio(v); emit ratio_seen(v); pause; } }
  loop { await divisor(v); emit share(100 / v); pause; }
}
