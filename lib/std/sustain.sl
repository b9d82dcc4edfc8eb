// Emits s in this instant and in every later one.
def sustain(output s) { loop { emit s; pause; } }
