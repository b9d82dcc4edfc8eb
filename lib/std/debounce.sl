// Sustains level from the instant after n in a row with raw, up to the last of n in a row without.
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
