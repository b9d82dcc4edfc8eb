// The few operations that differ between an instant on one worker and an instant on several.
#ifndef SL_SHARING_HPP
#define SL_SHARING_HPP

#include "cells.hpp"

namespace sl {

/// One worker: plain memory operations throughout.
struct Alone {
  static constexpr bool shared = false;

  template <int Order = 0, class Value>
  static SL_INLINE Value load(const Value& place) {
    return place;
  }
  template <int Order = 0, class Value>
  static SL_INLINE void store(Value& place, Value value) {
    place = value;
  }
  /// Returns the sum.
  template <int Order = 0, class Value>
  static SL_INLINE Value add(Value& place, Value amount) {
    return place += amount;
  }
  template <class Value>
  static SL_INLINE bool exchangeIf(Value& place, Value expected, Value desired) {
    if (place != expected) return false;
    place = desired;
    return true;
  }
  template <class Node>
  static SL_INLINE void push(Node*& list, Node* node, Node*& link) {
    link = replace(list, node);
  }
};

/// Several workers. The phases of an instant are ordered by `Crew`; within one, data is carried by
/// `push`, by stamps and by joins.
struct Shared {
  static constexpr bool shared = true;

  // Relaxed unless the caller says otherwise, like the next three.
  template <int Order = __ATOMIC_RELAXED, class Value>
  static SL_INLINE Value load(const Value& place) {
    return __atomic_load_n(&place, Order);
  }
  template <int Order = __ATOMIC_RELAXED, class Value>
  static SL_INLINE void store(Value& place, Value value) {
    __atomic_store_n(&place, value, Order);
  }
  template <int Order = __ATOMIC_RELAXED, class Value>
  static SL_INLINE Value add(Value& place, Value amount) {
    return __atomic_add_fetch(&place, amount, Order);
  }
  template <class Value>
  static SL_INLINE bool exchangeIf(Value& place, Value expected, Value desired) {
    return load(place) == expected &&
           __atomic_compare_exchange_n(&place, &expected, desired, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
  }
#ifdef SL_NARROW_WORDS
  // A stamp goes in halves, since many 32-bit processors would need a library and its locks for the whole.
  // Workers only ever write the current instant, and only compare with it. So a torn stamp either reads as
  // absent, like one read just before the emission, or as present, which it is about to be.
  using Half [[gnu::may_alias]] = std::uint32_t;
  static constexpr unsigned lowHalf = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

  template <int Order = __ATOMIC_RELAXED>
  static SL_INLINE Instant load(const Instant& stamp) {
    const Half* halves = reinterpret_cast<const Half*>(&stamp);
    return Instant{__atomic_load_n(halves + 1 - lowHalf, Order)} << 32 |
           __atomic_load_n(halves + lowHalf, Order);
  }
  template <int Order = __ATOMIC_RELAXED>
  static SL_INLINE void store(Instant& stamp, Instant now) {
    Half* halves = reinterpret_cast<Half*>(&stamp);
    __atomic_store_n(halves + 1 - lowHalf, static_cast<std::uint32_t>(now >> 32), Order);
    __atomic_store_n(halves + lowHalf, static_cast<std::uint32_t>(now), Order);
  }
#endif
  static SL_INLINE void fence() {
#if defined(__SANITIZE_THREAD__) && !defined(__clang__)
    __sync_synchronize(); // The same, but GCC does not warn that its sanitizer draws no conclusions from it.
#else
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
#endif
  }
  /// Lists are pushed to one by one but only ever emptied whole, so there is no ABA problem.
  template <class Node>
  static SL_INLINE void push(Node*& list, Node* node, Node*& link) {
    Node* head = load(list);
    do {
      link = head;
      // Releases the node to the exchange in `Worker::wakeShared`. Sequentially consistent for
      // `Worker::enlistShared`.
    } while (!__atomic_compare_exchange_n(&list, &head, node, true, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED));
  }
};

} // namespace sl

#endif
