// A call that is not in tail position, on a cycle of defs that no cycle of const arguments follows.
output tick, deep;
def f(const n) { emit tick; pause; repeat n / 5 { for i in 0..2 { f(i); emit deep; } } }
def main() { f(5); }
