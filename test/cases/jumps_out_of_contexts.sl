// A `break` or `return` leaves its `watch` before that can fire, and needs its `when` like any other move.
input a, go, stop;
output left, aborted, returned;

def wait() { watch stop { loop { present a { return; } } } else { emit aborted; } }

def main() {
  loop {
    loop { watch stop { when go { await a; break; } } else { emit aborted; } }
    emit left;
    pause;
    wait();
    emit returned;
    pause;
  }
}
