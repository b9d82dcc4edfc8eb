// With each sample, emits the mean of the last n, rounded down. The first fills the window.
def moving_average(input sample: i16, output mean: i16, const n) {
  await sample(first);
  var window: i16[n];
  for k in 0..n { window[k] = first; }
  var total = first * n;
  loop {
    for k in 0..n {
      await sample(x);
      total += x - window[k];
      window[k] = x;
      emit mean(i16(total / n));
      pause;
    }
  }
}
