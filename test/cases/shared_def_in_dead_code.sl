// At -Os the calls of `beat` may share its code, which then has a way back into a loop that never starts.
input go[3];
output o[3], late;

def beat(s) { emit s; pause; await go[0]; }
def forever(s) { beat(s); forever(s); }

def main() {
  for r in 0..3 {
    thread { await go[r]; forever(o[r]); repeat r + 1 { beat(late); } }
  }
}
