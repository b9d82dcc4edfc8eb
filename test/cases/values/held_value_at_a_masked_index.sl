// At -Os both calls share the code of `give`. So the values of `one` and `pair` lie in one array, where
// `pair` does not come first, and the whole index must be added to its place there.
input at: u8;
output got: u8;
signal one: u8 = 1, pair[2]: u8;

def give(output s: u8) { { emit s(u8(?s + 10)); } or { halt; } }

def main() {
  thread { loop { emit got(?pair[?at & 1]); pause; } }
  loop { give(one); give(pair[1]); }
}
