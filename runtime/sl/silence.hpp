// How static machines pass through instants without inputs, for `idle` and `skip`. Freestanding.
#ifndef SL_SILENCE_HPP
#define SL_SILENCE_HPP

#include "machine.hpp"

namespace sl {

/// One instant without inputs. False if it had an output.
template <class Inputs, class Outputs, class Machine>
bool stepSilently(Machine& machine) {
  const Inputs in = Inputs();
  Outputs out = Outputs();
  machine.step(in, out);
  uint32_t any = 0;
  for (const uint32_t word : out.words) any |= word;
  return any == 0;
}

} // namespace sl

#endif
