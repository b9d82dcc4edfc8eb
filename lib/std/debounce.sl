// Sustains level from when raw has been present for n instants until it has been absent for n.
def debounce(input raw, output level, const n) {
  signal quiet;
  loop {
    loop { await raw; watch not raw { pause n; break; } }
    watch quiet and not raw {
      { loop { emit level; pause; } } ||
      { loop { watch raw { pause n - 1; loop { emit quiet; pause; } } } }
    }
  }
}
