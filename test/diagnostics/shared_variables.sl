input go, line[2];
output o: i32;
def count(): i32 { pause; return 1; }
def show(x: i32) { emit o(x); }

def main() {
  var n = 0;
  var row: i32[2];
  { n = 1; } || { n = 2; } // expect: shared-variable
  show(n) or { n = count(); } // expect: shared-variable
  { row[0] = 1; } || { row[1] = 1; } // expect: shared-variable
  { thread show(n); } || { n = 1; } // expect: shared-variable
  { { n = 1; } || {} } || { await line[n]; } // expect: shared-variable
  par i in 0..2 { row[i] = 1; } // expect: shared-variable
  watch n > 1 { thread { n = 1; } } // expect: shared-variable
  when n > 1 { n = 0; } // expect: shared-variable
  watch line[n] { n = 0; } // expect: shared-variable

  show(n) || show(n);
  { var own = n; own += 1; } || { var own = n; own += 1; }
  par i in 0..2 { var own = row[i]; own += 1; }
  watch n > 1 { halt; } else { n = 0; }
  present n > 1 { n = 0; }
  thread show(n);
  n = 1;
}
