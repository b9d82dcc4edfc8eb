input a;
def spin() { await a; thread spin(); } // expect: non-reactive
def deepen() { pause; when a { deepen(); } } // expect: unbounded-context
def main() {
  for i in 0..3 { thread { loop { pause 2 - i; } } } // expect: non-reactive
  halt;
  loop { now { await a; } } // expect: non-reactive
}
