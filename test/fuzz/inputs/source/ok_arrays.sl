const N = 3;
input a, k[N];
output o;
def f(x[n], const n) { par i in 0..n { await x[i]; } }
def main() { loop { watch not a { f(k, N); emit o; } pause 2; } }
