// So many watches and whens that the scheduler shares the code that reads them.
input k[4], g[3];
output beat, left[4];
def main() {
  watch k[0] { when g[0] { watch k[1] { when g[1] { watch k[2] { when g[2] { watch k[3] {
    loop { emit beat; pause 2; }
  } emit left[3]; halt; } } emit left[2]; halt; } } emit left[1]; halt; } } emit left[0];
}
