#include "analysis/netlist.hpp"

#include <llvm/Support/MathExtras.h>

namespace slc {

unsigned Netlist::Counter::bits() const {
  std::uint32_t all = 0;
  for (const auto& load : loads) all |= load.first;
  return 32 - llvm::countLeadingZeros(all);
}

Netlist::Netlist() { places.add({{}, SpaceId{0}, UINT32_MAX, 0}); }

PlaceId Netlist::within(PlaceId outer, std::uint32_t axis, std::int32_t coordinate) {
  PlaceId& id = placeIds_[{std::uint64_t{outer.index} << 32 | axis, coordinate}];
  if (!id) {
    const SpaceId space =
        spaceIds_.try_emplace({places[outer].space.index, axis}, SpaceId{spaceIds_.size() + 1}).first->second;
    id = places.add({outer, space, axis, coordinate});
  }
  return id;
}

bool Netlist::hasAxis(PlaceId place, std::uint32_t axis) const {
  while (place != origin && places[place].axis != axis) place = places[place].outer;
  return place != origin;
}

WireId Netlist::add(Gate gate, const Label& label, llvm::ArrayRef<WireId> sources) {
  const SpaceId space = places[label.place].space;
  FamilyId family;
  if (label.place == origin) {
    family = families.add({gate, space, label.name, label.where});
  } else {
    Kin& kin = kin_[{label.job, std::uint64_t{space.index} << 8 | static_cast<std::uint8_t>(gate)}];
    const std::uint32_t ordinal = kin.taken[label.place.index]++;
    if (ordinal == kin.families.size())
      kin.families.push_back(families.add({gate, space, label.name, label.where}));
    family = kin.families[ordinal];
  }
  const WireId wire = wires.add({family, label.place});
  const bool positional = gate == Gate::And || gate == Gate::Xor;
  for (std::size_t i = 0; i < sources.size(); ++i)
    operands.push_back({wire, sources[i], static_cast<std::uint8_t>(positional ? i : 0)});
  return wire;
}

void Netlist::spellOut(const Counter& counter, const Label& label, unsigned bits) {
  std::uint64_t parts = 0;
  const auto gate = [&](Gate kind, llvm::ArrayRef<WireId> sources) {
    return add(kind, label.part(++parts), sources);
  };
  WireId borrow = gate(Gate::Not, counter.hold);
  WireId zeroSoFar;
  for (unsigned bit = 0; bit < bits; ++bit) {
    const WireId latch = gate(Gate::Latch, {});
    const WireId clear = gate(Gate::Not, latch);
    drive(latch, gate(Gate::And, {counter.keep, gate(Gate::Xor, {latch, borrow})}));
    for (const auto& [value, load] : counter.loads)
      if ((value >> bit & 1) != 0) drive(latch, load);
    borrow = gate(Gate::And, {borrow, clear});
    zeroSoFar = zeroSoFar ? gate(Gate::And, {zeroSoFar, clear}) : clear;
  }
  drive(counter.isZero, zeroSoFar ? zeroSoFar : gate(Gate::All, {}));
}

} // namespace slc
