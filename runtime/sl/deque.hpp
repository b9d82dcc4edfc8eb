// A work-stealing deque of batches of threads. Hosted.
#ifndef SL_DEQUE_HPP
#define SL_DEQUE_HPP

#include "cells.hpp"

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
    const std::int64_t bottom = load(bottom_);
    if ((ring_ == nullptr || bottom - load(top_) >= ring_->size) && !grow(bottom)) return false;
    store(ring_->at(bottom), batch);
    store(bottom_, bottom + 1);
    return true;
  }

  Cell* pop() {
    if (size() <= 0) return nullptr;
    const std::int64_t last = load(bottom_) - 1;
    store(bottom_, last);
    const std::int64_t top = load(top_);
    if (top < last) return load(ring_->at(last));
    const bool won = top == last && advanceTop(top);
    store(bottom_, last + 1);
    return won ? load(ring_->at(last)) : nullptr;
  }

  /// Null only if the deque was seen empty.
  Cell* steal() {
    for (;;) {
      const std::int64_t top = load(top_);
      if (top >= load(bottom_)) return nullptr;
      Cell* batch = load(load(ring_)->at(top));
      if (advanceTop(top)) return batch;
    }
  }

  std::int64_t size() const { return load(bottom_) - load(top_); }

private:
  /// Followed in memory by its places. Outgrown rings are kept, since a thief may still be reading one.
  struct Ring {
    Ring* smaller;
    std::int64_t size;
    Cell*& at(std::int64_t index) { return reinterpret_cast<Cell**>(this + 1)[index & (size - 1)]; }
  };

  template <class Value>
  static Value load(const Value& place) {
    return __atomic_load_n(&place, __ATOMIC_SEQ_CST);
  }
  template <class Value>
  static void store(Value& place, Value value) {
    __atomic_store_n(&place, value, __ATOMIC_SEQ_CST);
  }
  bool advanceTop(std::int64_t top) {
    return __atomic_compare_exchange_n(&top_, &top, top + 1, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  }

  SL_COLD bool grow(std::int64_t bottom) {
    const std::int64_t places = ring_ == nullptr ? 64 : ring_->size * 2;
    auto* larger = static_cast<Ring*>(
        __builtin_calloc(1, sizeof(Ring) + static_cast<std::size_t>(places) * sizeof(void*)));
    if (larger == nullptr) return false;
    *larger = {ring_, places};
    for (std::int64_t index = load(top_); ring_ != nullptr && index < bottom; ++index)
      larger->at(index) = load(ring_->at(index));
    store(ring_, larger);
    return true;
  }

  alignas(8) std::int64_t top_ = 0;
  alignas(8) std::int64_t bottom_ = 0;
  Ring* ring_ = nullptr;
};

} // namespace sl

#endif
