// Replays a recording on an ATmega1284P, in C++11. For each instant it writes a line to the serial port: `!`
// for a fault, or else `=` and a digest of the outputs and of the calls of the host.
#include "digest.hpp"
#include "host.hpp"
#include "replay.hpp" // The machine, its `stepFlat`, and the inputs with their sizes.

#include <avr/io.h>

namespace {

void put(char character) {
  while ((UCSR0A & 1 << UDRE0) == 0) {
  }
  UDR0 = static_cast<uint8_t>(character);
}

slc::test::Notes notes;
machine::Machine instance;
sl::flat::Scalar given[inputScalars + 1];
sl::flat::Scalar results[outputScalars + 1];

const uint64_t* next = recordedInputs;
uint64_t read() {
  uint64_t number = 0;
  memcpy_P(&number, next++, sizeof number);
  return number;
}

void step() {
  uint32_t inputs[machine::Inputs::wordCount];
  uint32_t outputs[machine::Outputs::wordCount];
  for (uint32_t& word : inputs) word = static_cast<uint32_t>(read());
  for (size_t i = 0; i != inputScalars; ++i) given[i] = read();
  for (sl::flat::Scalar& scalar : results) scalar = 0;
  if (machine::stepFlat(instance, inputs, outputs, given, results) != sl::Status::ok) return put('!');

  slc::test::Digest digest;
  for (const uint32_t word : outputs) digest.add(word);
  for (size_t i = 0; i != outputScalars; ++i) digest.add(results[i]);
  digest.add(callsHost ? notes.take() : 0);
  put('=');
  for (int shift = 28; shift >= 0; shift -= 4) put("0123456789abcdef"[digest.value >> shift & 15]);
}

} // namespace

extern "C" uint16_t scramble(uint8_t key, int64_t x) { return slc::test::scrambled(key, x); }
extern "C" void note(uint8_t channel, int64_t x) { notes.add(channel, x); }

int main() {
  UCSR0B = 1 << TXEN0;
  for (uint32_t instant = 0; instant < instants; ++instant) {
    step();
    put('\n');
  }
  __asm__ volatile("cli\nsleep"); // Ends the simulation.
  return 0;
}
