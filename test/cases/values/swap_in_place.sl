// The right side is whole before the place changes.
struct Pair { x: i8, y: i8 }
input pick: u8;
output pair: Pair, row: u8[3];

fn turned(v: u8[3]): u8[3] { return [v[1], v[2], v[0]]; }

def main() {
  var p = Pair(1, 2);
  var v: u8[3] = [0, 1, 2];
  loop {
    await pick(i);
    p = Pair(p.y, p.x);
    v = turned(v);
    v[v[i] % 3] += 3;
    emit pair(p);
    emit row(v);
    pause;
  }
}
