// So many signals in one block that they are made together, anew at each turn.
input x;
output first, last, stale;
def relay(from, to) { now { await from; emit to; } }
def main() {
  loop {
    signal s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12, s13;
    signal s14, s15, s16, s17, s18, s19, s20, s21, s22, s23, s24, s25, s26, s27;
    signal s28, s29, s30, s31, s32, s33, s34, s35, s36, s37, s38, s39, s40, s41;
    signal s42, s43, s44, s45, s46, s47, s48, s49, s50, s51, s52, s53, s54, s55;
    signal s56, s57, s58, s59, s60, s61, s62, s63, s64, s65, s66, s67, s68, s69;
    { relay(s69, stale); } || { relay(x, s0); } || { relay(s0, first); } || { pause; emit s69; relay(s69, last); }
  }
}
