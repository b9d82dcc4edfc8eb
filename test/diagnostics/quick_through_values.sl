// Each way in which `if`, `while`, `break` and `return` make a loop quick or a call not last, and those that do not.
input a, n: u8;

def early(): u8 { present a { return 1; } return 2; }
def late(): u8 { next if a { return 1; } return 2; }
def relayed(): u8 { loop { return early(); } }

def last(): u8 { pause; loop { if ?n > 0 { return last(); } pause; } }
def lastInHandler(): u8 { watch a { halt; } else { return lastInHandler(); } }
def lastInIf() { pause; if ?n > 0 { lastInIf(); } else if ?n == 0 { lastInIf(); } }
def watched(): u8 { pause; watch a { return watched(); } return 0; } // expect: unbounded-context
def suspended(): u8 { pause; when a { return suspended(); } } // expect: unbounded-context
def taken(): u8 { pause; let x = taken(); return x; } // expect: unbounded-context
def afterBreak() { loop { present a { break; } } afterBreak(); } // expect: non-reactive
def afterLateBreak() { loop { next if a { break; } } afterLateBreak(); }

def main() {
  thread { loop { let _x = early(); } } // expect: non-reactive
  thread { loop { let _x = relayed(); } } // expect: non-reactive
  thread { loop { let _x = late(); } }
  thread { loop { if ?n > 0 { pause; } else if ?n > 1 { await a; } else { pause; } } } // expect: non-reactive
  thread { loop { if ?n > 0 { pause; } else { break; } } }
  thread { loop { while ?n > 0 { pause; } } } // expect: non-reactive
  thread { loop { pause ?n; } }
  thread { loop { repeat 2 { if ?n > 0 { break; } pause; } } } // expect: non-reactive
  thread { loop { repeat 2 { pause; if ?n > 0 { break; } } } }
  thread { loop { for i in 0..9 { pause i; present a { break; } } } } // expect: non-reactive
  thread { loop { for i in 0..9 { pause 8 - i; present a { break; } } } }
  thread { loop { loop { watch a { halt; } else { break; } } } }
  thread { loop { loop { loop { break; } pause; break; } } }
}
