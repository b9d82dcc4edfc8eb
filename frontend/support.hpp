// Two small tools that every layer uses: typed indices and variant matching.
#pragma once

#include <cassert>
#include <cstdint>
#include <utility>
#include <variant>
#include <vector>

namespace slc {

/// An index into a `Store`. Ids with different tags do not mix.
template <class Tag>
struct Id {
  static constexpr std::uint32_t none = UINT32_MAX;
  std::uint32_t index = none;

  explicit operator bool() const { return index != none; }
  friend bool operator==(Id a, Id b) { return a.index == b.index; }
  friend bool operator!=(Id a, Id b) { return a.index != b.index; }
  friend bool operator<(Id a, Id b) { return a.index < b.index; }
};

/// A vector that is indexed by one kind of id.
template <class Key, class Value>
class Store {
public:
  /// The ids of a store, in order, for a range-based `for`.
  struct Ids {
    std::uint32_t at;
    std::uint32_t size;
    Ids begin() const { return *this; }
    Ids end() const { return {size, size}; }
    Key operator*() const { return Key{at}; }
    void operator++() { ++at; }
    bool operator!=(const Ids& other) const { return at != other.at; }
  };

  Store() = default;
  explicit Store(std::uint32_t size, const Value& initial = {}) : values_(size, initial) {}

  Key add(Value value) {
    values_.push_back(std::move(value));
    return Key{size() - 1};
  }
  decltype(auto) operator[](Key key) {
    assert(key.index < size());
    return values_[key.index];
  }
  decltype(auto) operator[](Key key) const {
    assert(key.index < size());
    return values_[key.index];
  }
  std::uint32_t size() const { return static_cast<std::uint32_t>(values_.size()); }
  void resize(std::uint32_t size) { values_.resize(size); }
  Ids ids() const { return {0, size()}; }
  auto begin() { return values_.begin(); }
  auto end() { return values_.end(); }
  auto begin() const { return values_.begin(); }
  auto end() const { return values_.end(); }

private:
  std::vector<Value> values_;
};

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// Calls the one of `cases` that takes what `value` holds.
template <class Variant, class... Cases>
decltype(auto) match(Variant&& value, Cases... cases) {
  return std::visit(Overloaded{std::move(cases)...}, std::forward<Variant>(value));
}

template <class... Kinds, class Variant>
bool isOneOf(const Variant& value) {
  return (std::holds_alternative<Kinds>(value) || ...);
}

} // namespace slc
