// Emits lamp for on instants and not for off instants, over and over.
def blink(output lamp, const on, const off) {
  loop { repeat on { emit lamp; pause; } pause off; }
}
