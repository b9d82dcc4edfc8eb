// Pools of equal cells, in pages from the caller's arena or from the system.
#ifndef SL_HEAP_HPP
#define SL_HEAP_HPP

#include "sharing.hpp"

namespace sl {

/// Where a machine's memory comes from. It only grows: cells are given back to their pools.
class Memory {
public:
  Memory(void* arena, std::size_t capacity) : arena_(static_cast<char*>(arena)), capacity_(capacity) {
    if (isArena()) used_ = -reinterpret_cast<std::uintptr_t>(arena) % alignment;
  }

  bool isArena() const { return arena_ != nullptr; }
  template <class Sharing = Alone>
  std::size_t used() const {
    return Sharing::load(used_);
  }
  /// Of an arena.
  std::size_t left() const { return capacity_ - used_; }

  template <class Sharing>
  void* take(std::size_t bytes) {
    bytes += -bytes % alignment;
    if (!isArena()) {
#if SL_HOSTED
      void* block = __builtin_malloc(bytes);
      if (block != nullptr) Sharing::add(used_, bytes);
      return block;
#else
      return nullptr;
#endif
    }
    for (;;) {
      const std::size_t start = Sharing::load(used_);
      if (start > capacity_ || bytes > capacity_ - start) return nullptr;
      if (Sharing::exchangeIf(used_, start, start + bytes)) return arena_ + start;
    }
  }

  void release([[maybe_unused]] void* block) const {
#if SL_HOSTED
    if (!isArena()) __builtin_free(block);
#endif
  }

private:
  static constexpr std::size_t alignment = 8;
  char* arena_;
  std::size_t capacity_;
  std::size_t used_ = 0;
};

struct alignas(8) Page {
  Page* next;
  Page* nextWithRoom;
  Cell* free;
  unsigned cells;
  unsigned freeCells;

  /// Makes the free list anew, in the order of memory, from the cells that are not kept.
  template <class Test>
  SL_INLINE void keepIf(const Shape shape, Test kept) {
    Cell* list = nullptr;
    unsigned count = cells;
    char* const first = reinterpret_cast<char*>(this + 1);
    for (char* end = first + cells * shape.bytes; end != first;) {
      auto* cell = static_cast<Cell*>(static_cast<void*>(end -= shape.bytes));
      if (kept(cell))
        --count;
      else
        pushFront(list, cell);
    }
    free = list;
    freeCells = count;
  }
};

/// Each worker allocates from free lists of its own, and comes here for a page's worth when one runs dry.
struct Pool {
  Page* pages = nullptr;
  /// Filled by the collector and only emptied during an instant, so popping has no ABA problem.
  Page* withRoom = nullptr;

  /// A list of free cells, or null if memory is full. `bytes` is set to their size.
  template <class Sharing>
  Cell* refill(Memory& memory, std::size_t handedOut, const Shape& shape, std::uint8_t index,
               std::size_t& bytes) {
    Page* page = Sharing::load(withRoom);
    while (page != nullptr && !Sharing::exchangeIf(withRoom, page, page->nextWithRoom))
      page = Sharing::load(withRoom);
    if (page == nullptr) page = grow<Sharing>(memory, handedOut, shape, index);
    if (page == nullptr) return nullptr;
    bytes = page->freeCells * shape.bytes;
    return page->free;
  }

private:
  /// Pages grow with the demand, so that a small program stays small and a large one seldom asks.
  template <class Sharing>
  Page* grow(Memory& memory, std::size_t handedOut, const Shape& shape, std::uint8_t index) {
    constexpr std::size_t smallest = 192;
    constexpr std::size_t largest = clampedSize(65536);
    // In an arena, what is spare in a page competes with the headers of many.
    const std::size_t extra = memory.isArena() ? memory.template used<Sharing>() / 128 : handedOut / 8;
    const std::size_t wanted = extra < largest ? smallest + extra : largest;
    std::size_t cells = 1; // Without a division, which is a large routine on a small processor.
    for (std::size_t left = wanted; left >= shape.bytes; left -= shape.bytes) ++cells;
    void* block = nullptr;
    while ((block = memory.take<Sharing>(sizeof(Page) + cells * shape.bytes)) == nullptr)
      if ((cells /= 2) == 0) return nullptr;

    auto* page = static_cast<Page*>(block);
    page->nextWithRoom = nullptr;
    page->cells = static_cast<unsigned>(cells);
    page->keepIf(shape, [&](Cell* cell) {
      switch (shape.kind) {
      case Shape::tickets: *static_cast<Link*>(cell) = {{nullptr}, 0, 0}; break;
      case Shape::frames: *static_cast<Frame*>(cell) = {{{nullptr}, 0, 0}, 0, index, 0, false}; break;
      case Shape::joins: static_cast<Join*>(cell)->missing = 0; break;
      default: static_cast<Signal*>(cell)->stamp = 0;
      }
      return false;
    });
    Sharing::push(pages, page, page->next);
    return page;
  }
};

} // namespace sl

#endif
