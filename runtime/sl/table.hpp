// Builds the table of an automaton at compile time. The states of a count follow each other, so a column of
// such a table is a few arithmetic progressions, however long the count is. Freestanding.
#ifndef SL_TABLE_HPP
#define SL_TABLE_HPP

#include "indices.hpp"
#include "machine.hpp"

namespace sl {

/// The entries for one letter in `count` states from `state` on, each `step` more than the one before.
struct Column {
  int64_t letter, state, count, entry, step;
};

template <class Entry, uint32_t Size>
struct Table {
  Entry entries[Size];

  constexpr Entry operator[](uint32_t index) const { return entries[index]; }
};

#if SL_HAS_CONSTEXPR14
template <class Entry, uint32_t States, uint32_t Letters, size_t Count>
constexpr Table<Entry, States * Letters> tableOf(const Column (&columns)[Count]) {
  Table<Entry, States * Letters> table{};
  for (const Column& column : columns)
    for (int64_t i = 0; i < column.count; ++i)
      table.entries[(column.state + i) * int64_t{Letters} + column.letter] =
          static_cast<Entry>(column.entry + i * column.step);
  return table;
}
#else
// The same in C++11, where each entry searches for its column. They are sorted by letter, then by state.

constexpr bool startsAfter(const Column& column, int64_t letter, int64_t state) {
  return column.letter > letter || (column.letter == letter && column.state > state);
}
constexpr int64_t entryOf(const Column* columns, size_t count, int64_t letter, int64_t state) {
  return count == 1 ? columns->entry + (state - columns->state) * columns->step
         : startsAfter(columns[count / 2], letter, state)
             ? entryOf(columns, count / 2, letter, state)
             : entryOf(columns + count / 2, count - count / 2, letter, state);
}
template <class Entry, uint32_t Letters, uint32_t... Each>
constexpr Table<Entry, sizeof...(Each)> entriesOf(const Column* columns, size_t count,
                                                  Indices<Each...> /*all*/) {
  return {{static_cast<Entry>(entryOf(columns, count, Each % Letters, Each / Letters))...}};
}
template <class Entry, uint32_t States, uint32_t Letters, size_t Count>
constexpr Table<Entry, States * Letters> tableOf(const Column (&columns)[Count]) {
  return entriesOf<Entry, Letters>(columns, Count, typename IndicesBelow<States * Letters>::Result());
}
#endif

} // namespace sl

#endif
