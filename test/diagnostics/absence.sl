input a, b;
def main() {
  await a xor b; // expect: absence
  when a or not b { pause; } // expect: absence
  present not not a {} else if not b {} // expect: absence
  watch not a xor b { halt; }
}
