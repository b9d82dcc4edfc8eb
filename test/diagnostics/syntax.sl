// Each mistake is one error, and the names that it hides are not missed afterwards.
input a b; // expect: syntax
output o // expect: syntax
const N = ; // expect: syntax

def one() {
  emit o // expect: syntax
  Emit o; // expect: syntax
  await a && b; // expect: syntax
  loop { pause 10sec; } // expect: syntax
  signal s[N, t; // expect: syntax
  emit t;
  if a = 1 { emit o; } else { emit o; } // expect: syntax
  while !a { pause; } // expect: syntax
  watch a { halt; } else emit o; // expect: syntax
  wacth a { halt; } // expect: syntax
  emit nowhere; // expect: name
}

def two(x y) { emit x; } // expect: syntax

def three() {
  two(o, o);
  emit größe; // expect: syntax
  await größe;
  loop { pause;

def four() { loop { emit o; } } // expect: syntax non-reactive
/* never closed // expect: syntax
