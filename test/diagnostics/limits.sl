output many[16777217]; // expect: limit
def row() { par x in 0..5000 { pause; } }
def main() {
  par i in 0..16777217 { pause; } // expect: limit
  for y in 0..5000 { thread row(); } // expect: limit
  for i in 0..2000000000 { thread { pause; } pause; }
}
