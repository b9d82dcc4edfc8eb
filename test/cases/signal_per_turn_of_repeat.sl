// Each turn's signal outlives the turn, but there are only three turns.
input x;
output o;
def main() { repeat 3 { signal s; thread { pause 2; emit s; } thread { await s and x; emit o; } pause; } }
