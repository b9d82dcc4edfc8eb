// A program as single wires, each labelled with the replica that it belongs to. Nothing is simplified yet:
// that would make replicas differ, and they are about to be packed into words.
#pragma once

#include "cps/core.hpp"

#include <llvm/ADT/DenseMap.h>

namespace slc {

using WireId = Id<struct WireTag>;
using FamilyId = Id<struct FamilyTag>;
using PlaceId = Id<struct PlaceTag>;
using SpaceId = Id<struct SpaceTag>;

/// Where a netlist outgrew its limit.
struct TooLarge {
  Location where;
};

class Netlist {
public:
  enum class Gate : std::uint8_t {
    /// An `Any` that is only a meeting of paths, and need not exist if there is just one.
    Meet,
    Any,
    All,
    /// These two read operands 0 and 1.
    And,
    Xor,
    Not,
    Input,
    /// What its operands, or-ed, were in the instant before.
    Latch,
    /// True in the first instant too.
    StartLatch,
    CounterIsZero,
  };

  /// Wires that do the same job in different places.
  struct Family {
    Gate gate;
    SpaceId space;
    llvm::StringRef name;
    Location where;
  };
  struct Wire {
    FamilyId family;
    PlaceId place;
  };
  struct Operand {
    WireId of;
    WireId source;
    std::uint8_t position;
  };

  /// The values of some loop counters or array indices, outermost first. Places with the same ones share a
  /// space.
  struct Place {
    PlaceId outer;
    SpaceId space;
    std::uint32_t axis;
    std::int32_t coordinate;
  };
  static constexpr PlaceId origin{0};

  /// A register that counts down. In an instant in which it is neither loaded nor kept, it returns to zero.
  struct Counter {
    WireId isZero;
    WireId keep;
    WireId hold; ///< It is kept, but does not count.
    std::vector<std::pair<std::uint32_t, WireId>> loads;
  };

  /// A counter that is spelt out in latches, the lowest bit first.
  struct SlicedCounter {
    std::vector<WireId> bits;
    WireId isZero;
  };

  /// What a new wire's family is known by. Wires with equal labels in one place go to successive families.
  struct Label {
    std::uint64_t job;
    PlaceId place;
    llvm::StringRef name;
    Location where;

    Label part(std::uint64_t number) const { return {llvm::hash_combine(job, number), place, name, where}; }
  };

  explicit Netlist(std::uint32_t mostWires);

  /// Throws `TooLarge` if there is no room for so many more wires, as `add` does for one.
  void expect(std::int64_t more, Location where) const;
  PlaceId within(PlaceId outer, std::uint32_t axis, std::int32_t coordinate);
  bool hasAxis(PlaceId place, std::uint32_t axis) const;
  WireId add(Gate gate, const Label& label, llvm::ArrayRef<WireId> sources = {});
  void drive(WireId wire, WireId source) { operands.push_back({wire, source, 0}); }

  Store<FamilyId, Family> families;
  Store<WireId, Wire> wires;
  Store<PlaceId, Place> places;
  std::vector<Operand> operands;
  std::vector<Counter> counters;
  std::vector<SlicedCounter> slicedCounters;
  /// The longest sleep that has a latch for each of its instants.
  std::uint32_t longestDelay = 0;
  /// Flat, as in the interface.
  std::vector<WireId> inputs;
  std::vector<WireId> outputs;

private:
  struct Kin {
    llvm::SmallVector<FamilyId, 1> families;
    /// For each place, how many of the families have their wire there.
    llvm::DenseMap<std::uint32_t, std::uint32_t> taken;
  };

  std::uint32_t mostWires_;
  llvm::DenseMap<std::tuple<std::uint32_t, std::uint32_t, std::int32_t>, PlaceId> placeIds_;
  llvm::DenseMap<std::pair<std::uint32_t, std::uint32_t>, SpaceId> spaceIds_;
  llvm::DenseMap<std::pair<std::uint64_t, std::uint64_t>, Kin> kin_;
};

} // namespace slc
