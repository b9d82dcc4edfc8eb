// A `par` over an empty range takes no time, so the handler of a `watch` around it never runs. Neither may the
// variables that only such a handler uses trouble a back end.
input a, x: u8;
output o: u8, p: u8 by max;

def main() {
  await x(first);
  thread { watch a { par i in 0..0 { await a; } } else { emit p(first); } pause; emit p(1); }
  loop {
    await x(v);
    watch a { par i in 0..0 { await a; } } else {
      let twice = u8(2 * v);
      { pause; emit p(twice); } || { await a; }
    }
    emit o(v);
    pause;
  }
}
