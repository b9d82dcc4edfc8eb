// Emits o for n instants from each one that has trigger, and ignores the triggers meanwhile.
def pulse(input trigger, output o, const n) {
  loop { await trigger; repeat n { emit o; pause; } }
}
