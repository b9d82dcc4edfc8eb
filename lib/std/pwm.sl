// Emits pin in the first ?duty of every n instants; duty is read as each cycle starts.
def pwm(input duty: u8, output pin, const n) {
  loop {
    let high = ?duty;
    for step in 0..n { if step < high { emit pin; } pause; }
  }
}
