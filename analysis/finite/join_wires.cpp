#include "analysis/finite/join_wires.hpp"

namespace slc {

JoinWires::Arrival& JoinWires::arrival(BlockId join, const Branch& branch) {
  Arrival& entry = arrivals_[{join.index, branch.thread}];
  if (!entry.wire) entry.wire = net_.add(Netlist::Gate::Any, branch.label.part(blocks_[join].label.job));
  return entry;
}

WireId JoinWires::alive(const Branch& branch, std::uint32_t instant) {
  WireId& wire = alive_[{branch.thread, instant}];
  if (!wire) wire = net_.add(Netlist::Gate::Any, branch.label);
  return wire;
}

void JoinWires::spawn(BlockId join, const Branch& branch, bool first) {
  if (first) branches_[blocks_[join].lineage.index].push_back(branch);
  net_.drive(blocks_[join].first, arrival(join, branch).wire);
  ++unarrived_[join.index];
}

void JoinWires::arrive(BlockId join, const Branch& branch, WireId go) {
  Arrival& entry = arrival(join, branch);
  net_.drive(entry.wire, go);
  if (!std::exchange(entry.possible, true) && blocks_[join].young) --unarrived_[join.index];
}

void JoinWires::finish() {
  for (const BlockId id : blocks_.ids()) {
    const auto listed = branches_.find(blocks_[id].lineage.index);
    if (blocks_[id].young || listed == branches_.end()) continue;
    for (const Branch& branch : listed->second) {
      const WireId over = arrival(id, branch).wire;
      net_.drive(over, net_.add(Netlist::Gate::Not, branch.label, alive(branch, blocks_[id].instant)));
      net_.drive(blocks_[id].first, over);
    }
  }
}

} // namespace slc
