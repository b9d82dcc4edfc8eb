#include "analysis/finite/netlist.hpp"

namespace slc {

Netlist::Netlist(std::uint32_t mostWires) : mostWires_(mostWires) {
  places.add({{}, SpaceId{0}, UINT32_MAX, 0});
}

void Netlist::expect(std::int64_t more, Location where) const {
  constexpr std::size_t operandsForAWire = 4;
  if (wires.size() + more > mostWires_ || operands.size() / operandsForAWire > mostWires_)
    throw TooLarge{where};
}

PlaceId Netlist::within(PlaceId outer, std::uint32_t axis, std::int32_t coordinate) {
  PlaceId& id = placeIds_[{outer.index, axis, coordinate}];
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
  expect(1, label.where);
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

} // namespace slc
