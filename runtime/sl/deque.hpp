// A work-stealing deque of batches of threads. Hosted.
#ifndef SL_DEQUE_HPP
#define SL_DEQUE_HPP

#include "cells.hpp"

#include <type_traits>

namespace sl {

/// The deque of Chase and Lev (2005). Its owner pushes and pops at the bottom; anyone steals from the top.
/// Each operation moves a whole batch, so sequential consistency costs little and is used throughout: it
/// orders the owner's claim on `bottom_` against a thief's on `top_`, and publishes the batch and the ring.
class Deque {
public:
  Deque() = default;
  Deque(const Deque&) = delete;
  Deque& operator=(const Deque&) = delete;
  ~Deque() {
    while (ring_ != nullptr) __builtin_free(replace(ring_, ring_->smaller));
  }

  /// False if memory is full.
  bool push(Cell* batch) {
    const Word bottom = load(bottom_);
    if ((ring_ == nullptr || bottom - load(top_) >= ring_->size) && !grow(bottom)) return false;
    store(ring_->at(bottom), batch);
    store(bottom_, bottom + 1);
    return true;
  }

  Cell* pop() {
    if (size() <= 0) return nullptr;
    const Word last = load(bottom_) - 1;
    store(bottom_, last);
    const Word top = load(top_);
    if (distance(top, last) > 0) return load(ring_->at(last));
    const bool won = top == last && advanceTop(top);
    store(bottom_, last + 1);
    return won ? load(ring_->at(last)) : nullptr;
  }

  /// Null only if the deque was seen empty.
  Cell* steal() {
    for (;;) {
      const Word top = load(top_);
      if (distance(top, load(bottom_)) <= 0) return nullptr;
      Cell* batch = load(load(ring_)->at(top));
      if (advanceTop(top)) return batch;
    }
  }

  std::int64_t size() const {
    const Word bottom = load(bottom_);
    return distance(load(top_), bottom);
  }

private:
  /// Followed in memory by its places. Outgrown rings are kept, since a thief may still be reading one.
  struct Ring {
    Ring* smaller;
    Word size;
    Cell*& at(Word index) { return reinterpret_cast<Cell**>(this + 1)[index & (size - 1)]; }
  };

  /// Positions wrap, so only their differences mean anything.
  static std::make_signed_t<Word> distance(Word from, Word to) {
    return static_cast<std::make_signed_t<Word>>(to - from);
  }

  template <class Value>
  static Value load(const Value& place) {
    return __atomic_load_n(&place, __ATOMIC_SEQ_CST);
  }
  template <class Value>
  static void store(Value& place, Value value) {
    __atomic_store_n(&place, value, __ATOMIC_SEQ_CST);
  }
  bool advanceTop(Word top) {
    return __atomic_compare_exchange_n(&top_, &top, top + 1, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  }

  SL_COLD bool grow(Word bottom) {
    const Word places = ring_ == nullptr ? 64 : ring_->size * 2;
    auto* larger = static_cast<Ring*>(
        __builtin_calloc(1, sizeof(Ring) + static_cast<std::size_t>(places) * sizeof(void*)));
    if (larger == nullptr) return false;
    *larger = {ring_, places};
    for (Word index = load(top_); ring_ != nullptr && distance(index, bottom) > 0; ++index)
      larger->at(index) = load(ring_->at(index));
    store(ring_, larger);
    return true;
  }

  /// Just before the wrap, so that it is an everyday event and not one that no test reaches.
  static constexpr Word start = ~Word{3};

  Word top_ = start;
  Word bottom_ = start;
  Ring* ring_ = nullptr;
};

} // namespace sl

#endif
