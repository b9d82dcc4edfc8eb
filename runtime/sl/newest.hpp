// Hands the newest of a series of values from one poster to one taker. Freestanding.
//
// Simpson's four slots. The slots are two pairs. The poster keeps to the pair that the taker has not claimed,
// and there to the slot that is not the newer; the taker claims the pair that was written last and reads its
// newer slot. So they never meet in a slot, and neither waits or tries again, whichever interrupts the other.
// It takes only loads and stores of single bytes, in one order for both, which every processor has.
#ifndef SL_NEWEST_HPP
#define SL_NEWEST_HPP

#include "mailbox.hpp"
#include "values.hpp"

namespace sl {
namespace newest {

#if SL_ATOMIC_BYTES
inline unsigned load(const uint8_t& bit) { return __atomic_load_n(&bit, __ATOMIC_SEQ_CST); }
inline void store(uint8_t& bit, unsigned value) {
  __atomic_store_n(&bit, static_cast<uint8_t>(value), __ATOMIC_SEQ_CST);
}
#else
inline unsigned load(const volatile uint8_t& bit) {
  const unsigned value = bit;
  fence();
  return value;
}
inline void store(volatile uint8_t& bit, unsigned value) {
  fence();
  bit = static_cast<uint8_t>(value);
  fence();
}
#endif

/// `Slots` is a struct of the C header, all zero when empty.
template <class Slots, class Value>
void post(Slots& slots, const Value& value) {
  const unsigned pair = 1 - load(slots.claimed);
  const unsigned half = 1 - load(slots.newer[pair]);
  sl::accept(slots.values[2 * pair + half], value);
  slots.unread[2 * pair + half] = 1;
  store(slots.newer[pair], half);
  store(slots.last, pair);
}

/// False if the newest value has been taken before.
template <class Slots, class Value>
bool take(Slots& slots, Value& value) {
  const unsigned pair = load(slots.last);
  store(slots.claimed, pair);
  const unsigned slot = 2 * pair + load(slots.newer[pair]);
  if (slots.unread[slot] == 0) return false;
  slots.unread[slot] = 0;
  value = slots.values[slot];
  return true;
}

/// Takes the values of the `count` inputs from `first` whose flags were up, and drops those that have none. A
/// flag goes up after its value is posted, so an earlier take may have had the value already.
template <class Slots, class Value>
void takeAll(Slots* slots, Value* values, uint32_t first, uint32_t count, uint32_t* words) {
  for (uint32_t i = 0; i < count; ++i) {
    uint32_t& word = words[(first + i) / 32];
    const uint32_t bit = uint32_t{1} << (first + i) % 32;
    if ((word & bit) != 0 && !newest::take(slots[i], values[i])) word &= ~bit;
  }
}

} // namespace newest
} // namespace sl

#endif
