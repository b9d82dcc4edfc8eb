// A branch that is aborted while it is frozen, two joins deep, keeps what it has assigned.
input go, stop;
output counts: i32[2], copy: i32;

def main() {
  var a = 0;
  var b = 0;
  loop {
    watch stop {
      { when go { { loop { a += 1; thread { pause 2; emit copy(a); } pause; } } || { halt; } } }
      || { loop { b += 10; pause; } }
    }
    emit counts([a, b]);
  }
}
