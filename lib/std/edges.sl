// Emits edge in the first instant of each stretch in which level is present.
def rising(input level, output edge) {
  loop { await level; emit edge; watch not level { halt; } }
}

// Emits edge in the instant after the first one without level, when its absence is known.
def falling(input level, output edge) {
  loop { await level; watch not level { halt; } emit edge; }
}
