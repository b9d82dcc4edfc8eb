// Strands threads in every instant: on a signal that goes out of use, on one that its maker keeps but no
// longer emits, on a global, under a watch, and on each other.
signal started;
output o;
def main() {
  signal once;
  emit once;
  emit started;
  loop {
    signal s, p, q;
    emit s;
    pause;
    thread { await s; emit o; }
    thread { await once or started; emit o; }
    thread { watch s { halt; } else { emit o; } }
    thread { await p; emit q; emit o; }
    thread { await q; emit p; }
  }
}
