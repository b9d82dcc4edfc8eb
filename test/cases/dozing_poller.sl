// A thread that polls goes to sleep on its signals after a while, and must wake as if it had polled.
input a, b, kill;
output hit, gone;
def main() { watch kill { loop { next if a xor b { emit hit; } } } emit gone; }
