input a;
output o;
def main() { loop { await a; thread { pause 1000000000; emit o; } pause; } } // expect: limit
