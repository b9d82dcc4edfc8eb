// Division rounds down, and the remainder takes the sign of the divisor.
output q[8], r[8];
def show(const a, const b) { emit q[a / b + 4]; emit r[a % b + 4]; pause; }
def main() { for i in 0..2 { show(7 - 14 * i, 2); show(7 - 14 * i, -3); } }
