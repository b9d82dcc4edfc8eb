// Pauses that end at and beside the turns of each level of the timer wheel.
output a, b, c;
def main() {
  thread { pause 31; emit a; pause 32; emit a; pause 33; emit a; }
  thread { pause 1023; emit b; pause 1025; emit b; }
  watch c { pause 1024; emit c; pause 5; emit a; }
}
