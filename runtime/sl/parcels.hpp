// The values that signals carry on the scheduler.
//
// # Emitting without a lock
//
// The first to emit a signal in an instant *claims* its parcel, writes the value and only then stamps the
// signal. A later value is merged in: combined, or compared for a conflict. One worker does that at once.
// Among several, each keeps its late values to itself, and they are merged when all threads have run. That is
// soon enough: a combined value is read only at the end of the instant, and a conflict ends the run wherever
// it is found.
#ifndef SL_PARCELS_HPP
#define SL_PARCELS_HPP

#include "arithmetic.hpp"
#include "cells.hpp"

namespace sl {

struct Parcel : Cell {
  using Settle = void (*)(Parcel&);
  /// What to do once the instant is over, if anything; set while the parcel is listed for that.
  Settle settle;
  /// Only among several workers. A word, since not every processor can exchange a byte.
  unsigned claimed;
};

template <class T>
struct ParcelOf : Parcel {
  T value;
  /// `?s`. It is kept up only where the program reads it.
  T held;

  static void hold(Parcel& parcel) {
    static_cast<ParcelOf&>(parcel).held = static_cast<ParcelOf&>(parcel).value;
  }
};

/// False for a conflict.
using Merge = bool (*)(void* into, const void* value);

/// A value that waits to be merged; it follows in memory. It takes the place of a frame, whose `point` is the
/// number of its check.
struct alignas(8) Late : Frame {
  void* into;
  Merge merge;

  void* value() { return this + 1; }
};

/// Whether `?s` may be read of a signal.
enum class Held : bool { no, yes };

/// For a signal that is emitted at most once in an instant.
template <Held IsHeld, class Worker, class T>
SL_INLINE void emitOnce(Worker& worker, Signal* signal, ParcelOf<T>& parcel,
                        const decltype(parcel.value)& value) {
  parcel.value = value;
  if (IsHeld == Held::yes) worker.settleLater(parcel, ParcelOf<T>::hold);
  worker.emit(signal);
}

/// False, for the caller to return, if the machine has failed.
template <class Rule, Held IsHeld, class Worker, class T>
SL_INLINE bool emit(Worker& worker, Signal* signal, ParcelOf<T>& parcel, const decltype(parcel.value)& value,
                    unsigned check = 0) {
  if (worker.claim(signal, parcel, IsHeld == Held::yes ? ParcelOf<T>::hold : nullptr)) {
    parcel.value = value;
    worker.emit(signal);
    return true;
  }
  const Merge merge = [](void* into, const void* late) {
    return Rule::merge(*static_cast<T*>(into), *static_cast<const T*>(late));
  };
  return worker.merge(merge, &parcel.value, &value, sizeof value, check);
}

/// Local signals with values are an array, whose parcels follow its signals. Null if memory is full.
template <class Worker, class T>
SL_INLINE Signal* newSignals(Worker& worker, std::uint8_t pool, std::int32_t length, const T& initial,
                             Slot* slots) {
  Signal* signals = worker.newArray(pool, length, sizeof(ParcelOf<T>));
  if (signals == nullptr) return nullptr;
  auto* parcels = static_cast<ParcelOf<T>*>(static_cast<void*>(signals + length));
  for (std::int32_t i = 0; i < length; ++i) {
    parcels[i].claimed = 0;
    parcels[i].held = initial;
  }
  slots[1].parcel = parcels;
  return slots[0].signal = signals;
}

template <class T>
SL_INLINE ParcelOf<T>* parcelsAt(Slot& slot) {
  return static_cast<ParcelOf<T>*>(slot.parcel);
}

/// Slots and cells are used for one type after another.
template <class T>
struct [[gnu::may_alias]] Data {
  T value;
};
template <class T>
SL_INLINE Data<T>& dataAt(Slot& slot) {
  return reinterpret_cast<Data<T>&>(slot);
}
/// A variable that branches share follows a signal that is never emitted, by which the collector knows it.
template <class T>
SL_INLINE Data<T>& cellAt(Slot& slot) {
  return *reinterpret_cast<Data<T>*>(slot.signal + 1);
}

} // namespace sl

#endif
