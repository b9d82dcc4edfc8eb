// Two-dimensional, with a count in every thread: a torus of cells that fire after a neighbour, and then rest.
const W = 64;
const H = 64;
input spark[2];
output probe[2];

def cell(me, north, south, west, east) {
  loop { await north or south or west or east; pause; emit me; pause 3; }
}

def relay(from, to) {
  loop { await from; emit to; pause; }
}

def main() {
  signal fire[W * H];
  for y in 0..H {
    for x in 0..W {
      thread cell(fire[y * W + x], fire[(y - 1) % H * W + x], fire[(y + 1) % H * W + x],
                  fire[y * W + (x - 1) % W], fire[y * W + (x + 1) % W]);
    }
  }
  thread relay(spark[0], fire[0]);
  thread relay(spark[1], fire[20 * W + 30]);
  thread relay(fire[5 * W + 9], probe[0]);
  thread relay(fire[40 * W + 50], probe[1]);
}
