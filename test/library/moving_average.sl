// never: sample xor mean
import "std/moving_average.sl";
input sample: i16;
output mean: i16;
def main() { moving_average(sample, mean, 3); }
