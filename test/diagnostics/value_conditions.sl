const N = 2;
input go, key: u8, row: u8[4], line[4], levels[4]: u8;
signal total: u8 by sum;
fn big(x: u8): bool { return x > 9; }

def main() {
  let i = ?key;
  await big(?key); // expect: type
  await key(k) and big(k); // expect: type
  await ?key / i > 1; // expect: type
  await ?row[i] > 1; // expect: type
  await line[?key]; // expect: type
  await ?levels[?key] > 1; // expect: type
  await big(i) and line[i] and ?levels[i] > 9 / i and ?row[1] / N > 1;

  await ?key; // expect: type
  await N; // expect: type
  await go(_x); // expect: type
  await key(3); // expect: type
  await key(twin) and row(twin); // expect: name
  await kye(_x); // expect: name
  await any(go); // expect: type
  await all(line[0]); // expect: type
  await any(line, line); // expect: type
  await any(lien); // expect: name

  await go xor ?key > 1; // expect: absence
  await not any(line); // expect: absence
  when total(_t) {} // expect: absence
  await go and not (?key > 1 xor i > 1);
  present go {} else if total(t) and t > 1 {}

  await key(a) or go and a > 1; // expect: name
  await (key(b) and b > 1) or go;
  pause b; // expect: name
  watch key(c) { pause c; } // expect: name
  when key(d) { pause d; } // expect: name
  present key(e) {} else { pause e; } // expect: name
}
