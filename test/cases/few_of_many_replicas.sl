// Only every twentieth replica does more, so those steps get a vector of their own.
input go;
output all, some;
def main() {
  signal mark[100];
  par i in 0..100 { await go; repeat (i % 20) / 19 { pause; emit mark[i]; pause 3; await mark[i] or go; emit some; } }
  emit all;
}
