// Every replica is always running, which only its reachable states show; its neighbour then reads a constant.
output ring[5];
def main() { for i in 0..5 { thread { loop { { emit ring[(i - 1) % 5]; } || { pause; } } } } }
