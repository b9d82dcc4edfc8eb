// An error that is met in each copy of a def is reported once.
input level: u16;
def narrow(const n) {
  var copies: u8[n];
  var x: u8 = ?level; // expect: type
  let y = levle; // expect: name
}
def main() { narrow(1); narrow(2); }
