// Bit vectors of more than 32 lanes, for circuits that run replicated threads a word at a time. Freestanding.
#ifndef SL_LANES_HPP
#define SL_LANES_HPP

#include "indices.hpp"
#include "machine.hpp"

namespace sl {

constexpr uint32_t wordBits = 8 * sizeof(Word);

SL_INLINE constexpr Word spread(uint32_t single) { return Word{0} - single; }
/// The lowest `count` lanes of a word, for 1 to `wordBits` of them.
SL_INLINE constexpr Word lowLanes(uint32_t count) { return ~Word{0} >> (wordBits - count); }

/// Lanes past the last are zero, and so is a word at each end, which lets a small shift read its neighbours
/// without a test.
template <uint32_t Count>
struct Lanes {
  static constexpr uint32_t words = (Count + wordBits - 1) / wordBits;

  Word padded[words + 2];

  SL_INLINE SL_CONSTEXPR14 Word& operator[](size_t word) { return padded[word + 1]; }
  SL_INLINE constexpr Word operator[](size_t word) const { return padded[word + 1]; }

  /// A word of the vector whose lane i is lane i + Offset of this one.
  template <int Offset>
  SL_INLINE Word shifted(size_t word) const {
    static_assert(Offset != 0 && Offset > -32 && Offset < 32, "It reads only the neighbouring words.");
    constexpr uint32_t right = static_cast<uint32_t>(Offset) % wordBits;
    const Word* low = padded + word + (Offset > 0 ? 1 : 0);
    return low[0] >> right | low[1] << (wordBits - right);
  }

  /// To be called once the words have been written.
  SL_INLINE SL_CONSTEXPR14 void trim() {
    if (Count % wordBits != 0) padded[words] &= lowLanes((Count - 1) % wordBits + 1);
  }

  SL_INLINE uint32_t lane(uint32_t index) const {
    return static_cast<uint32_t>(padded[index / wordBits + 1] >> index % wordBits & 1U);
  }
  /// To the lowest bit of `value`.
  void setLane(uint32_t index, uint32_t value) {
    padded[index / wordBits + 1] ^= Word((lane(index) ^ value) & 1) << index % wordBits;
  }
  /// Lanes 32 i to 32 i + 31.
  SL_INLINE uint32_t half(uint32_t index) const {
    return static_cast<uint32_t>(padded[index * 32 / wordBits + 1] >> index * 32 % wordBits & 0xFFFFFFFFU);
  }

  SL_INLINE uint32_t any() const {
    Word all = 0;
    for (size_t word = 0; word < words; ++word) all |= (*this)[word];
    return all != 0;
  }

  uint32_t differsFrom(const Lanes& other) const {
    Word changed = 0;
    for (size_t word = 0; word < words; ++word) changed |= (*this)[word] ^ other[word];
    return changed != 0;
  }

  /// Takes on the value of `next`, and tells whether that was a change.
  SL_INLINE bool update(const Lanes& next) {
    Word changed = 0;
    for (size_t word = 0; word < words; ++word) {
      changed |= (*this)[word] ^ next[word];
      (*this)[word] = next[word];
    }
    return changed != 0;
  }
};

/// A vector whose words are about to be written.
template <uint32_t Count>
struct Scratch : Lanes<Count> {
  SL_INLINE Scratch() { this->padded[0] = this->padded[Lanes<Count>::words + 1] = 0; }
};

template <uint32_t Count>
SL_INLINE Lanes<Count> widen(uint32_t lanes) {
  return {{0, lanes, 0}};
}

/// Lane i of `to` becomes lane i + Offset of `from`, or zero if there is none.
template <int32_t Offset, uint32_t Count, uint32_t FromCount>
SL_INLINE void shift(Lanes<Count>& to, const Lanes<FromCount>& from) {
  constexpr int32_t bits = wordBits;
  constexpr int32_t right = (Offset % bits + bits) % bits;
  constexpr int32_t skip = (Offset - right) / bits;
  // The words of `to` that overlap `from` or its padding.
  constexpr int32_t all = Lanes<Count>::words;
  constexpr int32_t first = skip < -1 ? -1 - skip : 0;
  constexpr int32_t limit = static_cast<int32_t>(Lanes<FromCount>::words) - skip;
  constexpr int32_t end = limit < all ? limit : all;
  for (int32_t word = 0; word < first; ++word) to.padded[word + 1] = 0;
  for (int32_t word = first; word < end; ++word)
    to.padded[word + 1] = from.padded[word + skip + 1] >> right | from.padded[word + skip + 2]
                                                                      << 1 << (bits - 1 - right);
  for (int32_t word = end; word < all; ++word) to.padded[word + 1] = 0;
  to.trim();
}

/// `repeats` runs of `length` pairs of numbers. Within a run each pair is a step on from the one before, and
/// each run starts a leap on from the one before.
struct Progression {
  int32_t to, from, length, toStep, fromStep, repeats, toLeap, fromLeap;
};

/// Each lane of `to` becomes the or of the lanes of `from` that are routed to it, one by one.
template <uint32_t Count, uint32_t FromCount, size_t Size>
void permute(Lanes<Count>& to, const Lanes<FromCount>& from, const Progression (&routes)[Size]) {
  for (size_t word = 0; word < Lanes<Count>::words; ++word) to[word] = 0;
  for (const Progression& route : routes) {
    for (int32_t run = 0; run < route.repeats; ++run) {
      for (int32_t i = 0; i < route.length; ++i) {
        const auto target = static_cast<uint32_t>(route.to + run * route.toLeap + i * route.toStep);
        const auto source = static_cast<uint32_t>(route.from + run * route.fromLeap + i * route.fromStep);
        to.padded[target / wordBits + 1] |= Word{from.lane(source)} << target % wordBits;
      }
    }
  }
}

/// `repeats` runs of `length` lanes, each a period on from the one before.
struct Stripe {
  uint32_t first, length, repeats, period;
};

#if SL_HAS_CONSTEXPR14
/// The lanes of some stripes. It takes a few steps for each word, which keeps large ones within what
/// compilers will evaluate as a constant.
template <uint32_t Count, size_t Size>
constexpr Lanes<Count> maskOf(const Stripe (&stripes)[Size]) {
  Lanes<Count> mask{};
  for (const Stripe& stripe : stripes) {
    const uint32_t end = stripe.first + (stripe.repeats - 1) * stripe.period + stripe.length;
    Word known[wordBits] =
        {}; // Below a word, the pattern depends only on where in its period the word starts.
    for (uint32_t lane = stripe.first; lane < end;) {
      const uint32_t phase = (lane - stripe.first) % stripe.period;
      const uint32_t room = wordBits - lane % wordBits < end - lane ? wordBits - lane % wordBits : end - lane;
      if (stripe.period < wordBits) {
        if (known[phase] == 0)
          for (uint32_t i = 0; i < wordBits; ++i)
            known[phase] |= Word{(phase + i) % stripe.period < stripe.length} << i;
        mask.padded[lane / wordBits + 1] |= (known[phase] & lowLanes(room)) << lane % wordBits;
        lane += room;
      } else if (phase < stripe.length) {
        const uint32_t taken = stripe.length - phase < room ? stripe.length - phase : room;
        mask.padded[lane / wordBits + 1] |= lowLanes(taken) << lane % wordBits;
        lane += taken;
      } else {
        lane += stripe.period - phase;
      }
    }
  }
  return mask;
}
#else
// The same in C++11, a lane at a time.

constexpr bool covers(const Stripe& stripe, uint32_t lane) {
  return lane >= stripe.first && (lane - stripe.first) / stripe.period < stripe.repeats &&
         (lane - stripe.first) % stripe.period < stripe.length;
}
constexpr Word lanesOf(const Stripe& stripe, uint32_t lane, uint32_t count) {
  return count == 0 ? 0 : Word{covers(stripe, lane)} | lanesOf(stripe, lane + 1, count - 1) << 1;
}
constexpr bool touches(const Stripe& stripe, uint32_t word) {
  return word >= stripe.first / wordBits &&
         word <= (stripe.first + (stripe.repeats - 1) * stripe.period + stripe.length) / wordBits;
}
constexpr Word wordOf(const Stripe* stripes, size_t count, uint32_t word) {
  return count > 1 ? wordOf(stripes, count / 2, word) | wordOf(stripes + count / 2, count - count / 2, word)
                   : lanesOf(*stripes, word * wordBits, touches(*stripes, word) ? wordBits : 0);
}
template <uint32_t Count, uint32_t... Each>
constexpr Lanes<Count> wordsOf(const Stripe* stripes, size_t count, Indices<Each...> /*words*/) {
  return {{0, wordOf(stripes, count, Each)..., 0}};
}
template <uint32_t Count, size_t Size>
constexpr Lanes<Count> maskOf(const Stripe (&stripes)[Size]) {
  return wordsOf<Count>(stripes, Size, typename IndicesBelow<Lanes<Count>::words>::Result());
}
#endif

/// Reads `Count` inputs, from number `First` on.
template <uint32_t First, uint32_t Count>
SL_INLINE void load(Lanes<Count>& to, const uint32_t* inputs) {
  const auto half = [inputs](uint32_t lane) -> Word {
    if (lane >= Count) return 0;
    const uint32_t word = (First + lane) / 32;
    const bool straddles = First % 32 != 0 && (word + 1) * 32 < First + Count;
    return inputs[word] >> First % 32 | (straddles ? inputs[word + 1] << (32 - First % 32) % 32 : 0);
  };
  for (uint32_t word = 0; word < Lanes<Count>::words; ++word)
    to.padded[word + 1] =
        half(word * wordBits) | (wordBits == 64 ? half(word * wordBits + 32) << 32 % wordBits : 0);
  to.trim();
}

/// Ors a vector into the outputs, from number `First` on.
template <uint32_t First, uint32_t Count>
SL_INLINE void store(uint32_t* outputs, const Lanes<Count>& from) {
  for (uint32_t half = 0; half * 32 < Count; ++half) {
    const uint32_t word = First / 32 + half;
    outputs[word] |= from.half(half) << First % 32;
    if (First % 32 != 0 && (word + 1) * 32 < First + Count)
      outputs[word + 1] |= from.half(half) >> (32 - First % 32) % 32;
  }
}

} // namespace sl

#endif
