// A pedestrian crossing, with a button on each kerb. Times are in ticks of 100 ms.
const DEBOUNCE = 2;
const SHORTEST_GREEN = 50;
const AMBER = 20;
const ALL_RED = 10;
const WALK = 40;
const FLASHES = 4;

input button[2], fault;
output red, amber, green; // For the cars.
output walk, wait;        // For those on foot; wait acknowledges a button.

def show(lamp, const ticks) { repeat ticks { emit lamp; pause; } }

def keep(lamp) { loop { emit lamp; pause; } }

// One press for each time that the contact stays closed long enough.
def debounce(contact, pressed) {
  loop {
    await contact;
    watch not contact { pause DEBOUNCE; await contact; emit pressed; halt; }
  }
}

// The cars have green for a while, and then until somebody has asked to cross.
def cars(pressed) {
  signal asked, due;
  watch due {
    { keep(green); }
    || { await pressed; { keep(wait); } || { keep(asked); } }
    || { pause SHORTEST_GREEN; await asked; emit due; }
  }
  { show(amber, AMBER); show(red, ALL_RED); } || { show(wait, AMBER + ALL_RED); }
}

def pedestrians() {
  signal clear;
  watch clear {
    { keep(red); } || {
      show(walk, WALK);
      repeat FLASHES { pause 3; show(walk, 3); }
      pause ALL_RED;
      emit clear;
    }
  }
}

def main() {
  signal pressed;
  for kerb in 0..2 { thread debounce(button[kerb], pressed); }
  loop {
    watch fault { loop { cars(pressed); pedestrians(); } }
    // Flashing amber while the fault lasts, and time for the road to clear after it.
    watch not fault { loop { show(amber, 5); pause 5; } }
    show(red, ALL_RED);
  }
}
