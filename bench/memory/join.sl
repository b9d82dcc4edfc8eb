// Forks and joins in every instant.
input a;
output o;
def main() { loop { par i in 0..3 { now { await a; } } { pause; } || { emit o; } } }
