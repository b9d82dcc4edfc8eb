// An oven: heats to 800 degrees, holds that for half a minute, and stops at once if told to or too hot.
period 10ms;
input start, stop, temperature: i16;
output heater: u8, finished;

def regulate(target: i16) {
  loop { await temperature(t); emit heater(u8(min(max(4 * (target - t), 0), 255))); pause; }
}

def main() {
  loop {
    await start;
    watch stop or ?temperature > 950 {
      regulate(800) or { await ?temperature >= 790; pause 30s; }
      emit finished;
    }
    emit heater(0);
    pause;
  }
}
