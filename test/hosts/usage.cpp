// Runs a machine on silence and prints, after each of the given numbers of instants, what it has used.
#include "expect.h"
#include "machine.hpp"

int main(int argc, char** argv) {
  static machine::Machine instance;
  const machine::Inputs in{};
  machine::Outputs out{};
  EXPECT(instance.setWorkers(static_cast<unsigned>(atoi(argv[1]))) == sl::Status::ok);
  long instant = 0;
  for (int i = 2; i < argc; ++i) {
    for (; instant < atol(argv[i]); ++instant) EXPECT(instance.step(in, out) == sl::Status::ok);
    printf("%zu %zu\n", instance.highWater(), instance.usage().steals);
  }
  return 0;
}
