// C++ ranks `<` above `&`, `^` and `|`, and SL below them.
output o[4], next_turn;

def main() {
  for i in 0..4 {
    for j in 0..i ^ 1 { emit o[j]; }
    pause;
  }
  for i in 1..3 {
    repeat i & 2 { emit o[i]; pause; }
    par j in i & 1..i | 2 { emit o[j]; }
    emit next_turn;
    pause;
  }
}
