// The loser of a race has the whole instant in which the winner finishes, and no more.
input a, v[2];
output beat, some, both, after;

def beats() { loop { emit beat; pause; } }
def until(s) { await s; }

def main() {
  loop {
    beats() or until(a) or { await any(v); emit some; await all(v); emit both; }
    emit after;
    pause;
  }
}
