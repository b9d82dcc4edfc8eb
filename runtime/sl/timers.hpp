// Sleeping threads, sorted just enough to find those that wake now.
#ifndef SL_TIMERS_HPP
#define SL_TIMERS_HPP

#include "sharing.hpp"

namespace sl {

/// A hierarchical timing wheel (Varghese and Lauck, 1987). Level l holds the sleeps of 32^l instants and
/// more, and passes each down when its time comes near, so a sleep costs at most `Levels` moves however long
/// it is.
template <unsigned Levels>
struct Timers {
  static constexpr unsigned bits = 5;
  static constexpr std::uint32_t size = 1U << bits;

  Cell* slots[Levels == 0 ? 1 : Levels * size] = {};

  template <class Sharing>
  SL_INLINE void add(Link* sleeper, std::uint32_t time, std::uint32_t now) {
    unsigned level = 0;
    while (level + 1 < Levels && (time - now) >> (bits * (level + 1)) != 0) ++level;
    Sharing::template push<Cell>(slot(level, time), sleeper, sleeper->next);
  }

  /// To be called once in every instant.
  SL_INLINE Cell* takeDue(std::uint32_t now) {
    if (Levels > 1 && SL_RARELY(now % size == 0)) passDown(now);
    return Levels == 0 ? nullptr : replace(slot(0, now));
  }

  /// Shows the slots of each level in the order of their times, until `found` says true of one.
  template <class Found>
  void searchEachLevel(std::uint32_t now, Found found) {
    for (unsigned level = 0; level != Levels; ++level)
      for (std::uint32_t ahead = 1; ahead <= size; ++ahead)
        if (found(slot(level, now + (ahead << (bits * level))))) break;
  }

  /// In place of `takeDue` for so many instants after `now`: all that would have been due or passed down.
  Cell* takePassed(Instant now, std::uint32_t instants) {
    Cell* passed = nullptr;
    for (unsigned level = 0; level != Levels; ++level) {
      const unsigned shift = bits * level;
      const Instant turns = ((now + instants) >> shift) - (now >> shift);
      for (std::uint32_t ahead = 1; ahead <= size && ahead <= turns; ++ahead)
        for (Cell*& list = slot(level, static_cast<std::uint32_t>(now) + (ahead << shift)); list != nullptr;)
          pushFront(passed, replace(list, list->next));
    }
    return passed;
  }

private:
  Cell*& slot(unsigned level, std::uint32_t time) {
    return slots[level * size + (time >> (bits * level)) % size];
  }

  SL_COLD void passDown(std::uint32_t now) {
    for (unsigned level = 1; level < Levels && (now >> (bits * (level - 1))) % size == 0; ++level) {
      for (Cell* rest = replace(slot(level, now)); rest != nullptr;) {
        // A void ticket may find any time there, and comes out of the wheel then or in a collection.
        auto* sleeper = static_cast<Link*>(replace(rest, rest->next));
        add<Alone>(sleeper, frameOf(sleeper)->time, now);
      }
    }
  }
};

} // namespace sl

#endif
