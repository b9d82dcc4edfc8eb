// Starts a thread with a signal of its own in every instant.
output o;
def main() { loop { signal s; thread { await s; emit o; } thread { pause 3; emit s; } pause; } }
