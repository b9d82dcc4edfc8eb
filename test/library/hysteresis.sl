// never: high and ?value <= -5
// never: not high and ?value >= 20
import "std/hysteresis.sl";
input value: i16;
output high;
def main() { hysteresis(value, high, -5, 20); }
