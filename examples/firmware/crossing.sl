// A pedestrian crossing, with a button on each kerb. An input comes when its level changes, and an output is
// emitted when a lamp is to change, so nothing has to run in between.
period 100ms;

const DEBOUNCE = 200ms;
const SHORTEST_GREEN = 20s;
const AMBER = 3s;
const ALL_RED = 2s;
const WALK = 8s;
const FLASH = 500ms;

enum Lamp { dark, red, amber, green }

input button[2]: bool, fault: bool;
output cars: Lamp;
output walk: bool, wait: bool; // For those on foot; wait acknowledges a button.
output countdown: u8;          // The seconds that they have left.

// One press for each time that the contact stays closed long enough.
def debounce(input contact: bool, pressed) {
  loop {
    await contact(closed) and closed;
    watch contact(still) and not still { pause DEBOUNCE; emit pressed; halt; }
  }
}

// The cars have green for a while, and then until somebody has asked to cross.
def traffic(pressed) {
  emit cars(Lamp.green);
  { pause SHORTEST_GREEN; } || { await pressed; emit wait(true); }
  pause;
  emit cars(Lamp.amber);
  pause AMBER;
  emit cars(Lamp.red);
  pause ALL_RED;
}

def pedestrians() {
  emit wait(false);
  emit walk(true);
  pause WALK;
  emit walk(false);
  var seconds: u8 = 5;
  while seconds > 0 { emit countdown(seconds); seconds -= 1; pause 1s; }
  emit countdown(0);
  pause ALL_RED;
}

def outOfOrder() {
  emit walk(false);
  emit wait(false);
  emit countdown(0);
  loop { emit cars(Lamp.amber); pause FLASH; emit cars(Lamp.dark); pause FLASH; }
}

def main() {
  signal pressed;
  for kerb in 0..2 { thread debounce(button[kerb], pressed); }
  loop {
    watch fault(broken) and broken {
      emit cars(Lamp.red);
      pause ALL_RED;
      loop { traffic(pressed); pedestrians(); }
    }
    watch fault(broken) and not broken { outOfOrder(); }
  }
}
