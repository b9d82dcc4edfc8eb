// never: y(v) and (v < -3 or v > 7)
// never: x(u) and y(v) and u >= -3 and u <= 7 and u != v
import "std/clamp.sl";
input x: i32;
output y: i32;
def main() { loop { await x(v); emit y(clamp(v, -3, 7)); pause; } }
