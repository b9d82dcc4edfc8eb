// A dialogue within the instant: a binary counter with a thread for each bit, whose carry ripples through them.
const N = 48;
input tick;
output carried[3];

def bit(carry_in, carry_out) {
  loop { await carry_in; pause; await carry_in; emit carry_out; pause; }
}

def relay(from, to) {
  loop { await from; emit to; pause; }
}

def main() {
  signal carry[N + 1];
  for i in 0..N { thread bit(carry[i], carry[i + 1]); }
  thread relay(tick, carry[0]);
  thread relay(carry[3], carried[0]);
  thread relay(carry[11], carried[1]);
  thread relay(carry[N], carried[2]);
}
