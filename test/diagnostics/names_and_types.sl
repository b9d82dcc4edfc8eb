const A = B; // expect: name
const B = A + 1;
const N = 2;
input a, k[N];
output a; // expect: name
def f(x, v[n], const n) { emit x; emit v[0]; }
def g(x, x) {} // expect: name
def main() {
  pause A;
  emit k; // expect: type
  emit a[0]; // expect: type
  emit N; // expect: type
  pause a; // expect: type
  a(); // expect: type
  h(); // expect: name
  f(1, k, 2); // expect: type
  f(a, k[0], 2); // expect: type
  f(a, k, k[0]); // expect: type
  f(a, k, 3); // expect: type
  { signal s; }
  emit s; // expect: name
  for i in 0..i {} // expect: name
}
