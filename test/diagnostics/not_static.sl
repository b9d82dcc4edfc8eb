input a;
output o;
def pass(old) { signal new; emit new; present old { emit o; } pause; pass(new); } // expect: not-static
def main() {
  thread pass(a);
  thread { loop { thread { { await a; } || { pause; } emit o; } pause; } } // expect: not-static
  loop {
    signal s; // expect: not-static
    thread { await s; emit o; }
    pause;
    emit s;
  }
}
