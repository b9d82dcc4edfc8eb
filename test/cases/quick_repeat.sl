// A turn that begins and ends in one instant is followed by all the rest; slow turns are counted one by one.
input a;
output done;
def main() { loop { repeat 3 { now { await a; } } emit done; pause; } }
