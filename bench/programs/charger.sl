// A battery charger. `data` is its converter, and `result` its current or, at the end, the time it took.
input pack_raw, mains_raw, warm_raw, pulled_raw, stop_key, data: u16;
output charging, full, rejected, alarm, fan, result: u16;
signal pack, mains, warm, pulled, stop;

const FAST = 1000;

fn gain(reading: u16, current: u16): u32 { return u32((reading >> 8) * current >> 8); }

// Follows what raw has mostly been of late.
def majority(input raw, output level, depth: u8) {
  var score: u8;
  loop {
    if score > depth / 2 { emit level; }
    next if raw { if score < depth { score += 1; } } else { if score > 0 { score -= 1; } }
  }
}

def held(input raw, output level, const time) {
  loop { await raw; watch not raw { pause time; loop { emit level; pause; } } }
}

def cooling() {
  loop {
    await warm and charging;
    repeat 12 { emit fan; pause; }
    pause 4;
  }
}

def blink(output lamp, times: u8) { repeat times { emit lamp; pause 3; } }

def measure(const samples): u16 {
  var total: u32;
  repeat samples { total += ?data; pause; }
  return u16(total / samples);
}

def ramp(from: u16, to: u16, stride: u16) {
  var current = from;
  while current < to { emit charging; emit result(current); current += stride; pause; }
}

// Gives the number of instants that it took.
def charge(current: u16, goal: u32): u16 {
  var stored: u32;
  var taken: u16;
  while stored < goal {
    emit charging;
    emit result(current);
    stored += gain(?data, current);
    taken += 1;
    pause;
  }
  return taken;
}

def cycle() {
  let resting = measure(4);
  if resting < 8000 { blink(rejected, 3); return; }
  var spent: u16;
  if resting < 28000 { spent = charge(100, 700); pause 8; }
  ramp(100, FAST, 75);
  let bulk = charge(FAST, 16000);
  spent += bulk;
  for stage in 1..4 {
    pause 5;
    let reading = measure(2);
    if reading > 52000 { break; }
    let more = charge(u16(FAST >> stage), 1500);
    spent += more;
  }
  emit result(spent);
  blink(full, u8(spent / 32 + 1));
}

def main() {
  thread majority(pack_raw, pack, 7);
  thread majority(mains_raw, mains, 3);
  thread majority(warm_raw, warm, 15);
  thread held(pulled_raw, pulled, 30);
  thread held(stop_key, stop, 36);
  thread cooling();
  loop {
    await pack;
    watch pulled or stop { when mains { cycle(); } } else { blink(alarm, 5); }
    pause 10;
  }
}
