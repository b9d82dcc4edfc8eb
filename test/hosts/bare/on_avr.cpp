// Steps a machine on an ATmega1284P, and writes its outputs to the serial port: a line of hexadecimal words
// for each instant. recording.hpp has the words of the inputs.
#include "machine.hpp"
#include "recording.hpp"

#include <avr/io.h>

namespace {

void put(char character) {
  while ((UCSR0A & 1 << UDRE0) == 0) {
  }
  UDR0 = static_cast<std::uint8_t>(character);
}

unsigned char arena[6000];

} // namespace

int main() {
  UCSR0B = 1 << TXEN0;
  machine::Machine instance(arena, sizeof arena);
  machine::Outputs out{};
  for (const auto& in : recordedInputs) {
    put(instance.step(in, out) == sl::Status::ok ? '=' : '!');
    for (const std::uint32_t word : out.words)
      for (int shift = 28; shift >= 0; shift -= 4) put("0123456789abcdef"[word >> shift & 15]);
    put('\n');
  }
  __asm__ volatile("cli\nsleep"); // Ends the simulation.
  return 0;
}
