// Aborts a wait and a long pause in every instant.
input a;
output o, late;
def main() {
  loop {
    signal stop;
    thread { watch stop { { await a; emit o; } || { pause 1000000000; emit late; } } }
    pause;
    emit stop;
  }
}
