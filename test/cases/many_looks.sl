// A chain makes the signals present one by one, and the threads that wait for all look again after each.
const N = 48;
input go;
output first, last;
signal s[N];

def main() {
  thread { await all(s); emit first; }
  for i in 1..N { thread { await s[i - 1]; emit s[i]; } }
  thread { await all(s); emit last; }
  thread { await go; emit s[0]; }
}
