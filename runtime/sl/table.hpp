// Builds the table of an automaton at compile time. The states of a count follow each other, so a column of
// such a table is a few arithmetic progressions, however long the count is. Freestanding.
#ifndef SL_TABLE_HPP
#define SL_TABLE_HPP

#include "machine.hpp"

namespace sl {

/// The entries for one letter in `count` states from `state` on, each `step` more than the one before.
struct Column {
  std::int64_t letter, state, count, entry, step;
};

template <class Entry, std::uint32_t Size>
struct Table {
  Entry entries[Size];

  constexpr Entry operator[](std::uint32_t index) const { return entries[index]; }
};

template <class Entry, std::uint32_t States, std::uint32_t Letters, std::size_t Count>
constexpr Table<Entry, States * Letters> tableOf(const Column (&columns)[Count]) {
  Table<Entry, States * Letters> table{};
  for (const Column& column : columns)
    for (std::int64_t i = 0; i < column.count; ++i)
      table.entries[(column.state + i) * std::int64_t{Letters} + column.letter] =
          static_cast<Entry>(column.entry + i * column.step);
  return table;
}

} // namespace sl

#endif
