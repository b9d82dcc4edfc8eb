input a, spare; // expect: unused-signal
output o, dark; // expect: output-never-emitted
def orphan() { orphan2(); } // expect: unused-def
def orphan2() {} // expect: unused-def
def forever(x) { emit x; pause; forever(x); }
def main() {
  signal idle; // expect: unused-signal
  signal silent; // expect: signal-never-emitted
  thread { await silent or dark; }
  thread { loop { await a; thread forever(o); pause; } } // expect: thread-pile-up
  thread { loop { thread { pause 3; } pause; } }
  thread { watch a { halt; } emit o; }
  forever(o);
  emit o; // expect: unreachable
}
