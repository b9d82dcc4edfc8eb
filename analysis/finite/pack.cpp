// # Packing
//
// The places of one space, in order, are the lanes of every family in it. A *group* is a family as a vector,
// or one wire on its own. Groups are sorted by what they read, and each is built from the vectors of those
// before it by `gather`, which is right for any wiring and fast for a regular one.
//
// Groups that read each other within an instant form a cycle: because threads talk back and forth, or merely
// because a replica reads its neighbour. Only and and or lie on such a cycle, since absence is not read
// during an instant, so starting from zero and going round until nothing changes gives the least fixed point.
#include "analysis/finite/pack.hpp"

#include "analysis/finite/gather.hpp"
#include "frontend/graph.hpp"

#include <llvm/ADT/DenseSet.h>

#include <map>
#include <numeric>

namespace slc {
namespace {

using Gate = Netlist::Gate;
using Op = Circuit::Op;
using GroupId = Id<struct GroupTag>;

class Packer {
public:
  Packer(const Netlist& net, bool vectors, std::uint32_t mostNodes)
      : net_(net), vectors_(vectors), mostNodes_(mostNodes) {}

  std::optional<Circuit> run() {
    skipMeets();
    numberLanes();
    formGroups();
    collectReads();
    if (!buildGroups()) return std::nullopt;
    buildState();
    listSlicedCounters();
    buildOutputs();
    return tidy(std::move(builder_.circuit));
  }

private:
  struct Group {
    FamilyId family;
    std::uint32_t lanes = 1;
    /// The lanes that have a wire; empty for a single wire.
    llvm::BitVector members;
    std::uint32_t firstInput = 0;
    Literal value;
    bool built = false;
  };
  struct Lane {
    GroupId group;
    std::uint32_t lane = 0;
  };
  struct Read {
    GroupId reader;
    std::uint8_t position;
    GroupId source;
    Circuit::Route route;
  };

  Gate gateOf(WireId wire) const { return net_.families[net_.wires[wire].family].gate; }
  Gate gateOf(GroupId group) const { return net_.families[groups_[group].family].gate; }
  bool isStored(GroupId group) const {
    return gateOf(group) == Gate::Latch || gateOf(group) == Gate::StartLatch;
  }

  /// A meeting of one path is that path. Its source was there first, except for a counter's test.
  void skipMeets() {
    Store<WireId, std::uint8_t> paths(net_.wires.size());
    standIn_ = Store<WireId, WireId>(net_.wires.size());
    for (const Netlist::Operand& operand : net_.operands) {
      paths[operand.of] = std::min(paths[operand.of] + 1, 2);
      standIn_[operand.of] = operand.source;
    }
    for (const WireId wire : net_.wires.ids())
      if (gateOf(wire) != Gate::Meet || paths[wire] != 1) standIn_[wire] = wire;
    for (const WireId wire : net_.wires.ids())
      while (standIn_[wire] != standIn_[standIn_[wire]]) standIn_[wire] = standIn_[standIn_[wire]];
  }

  void numberLanes() {
    laneOf_ = Store<PlaceId, std::uint32_t>(net_.places.size());
    std::map<SpaceId, std::vector<PlaceId>> spaces; // An outer space comes before those within it.
    for (const PlaceId id : net_.places.ids()) spaces[net_.places[id].space].push_back(id);
    for (auto& [space, places] : spaces) {
      const auto order = [&](PlaceId id) {
        return std::pair(id == Netlist::origin ? 0 : laneOf_[net_.places[id].outer],
                         net_.places[id].coordinate);
      };
      llvm::sort(places, [&](PlaceId a, PlaceId b) { return order(a) < order(b); });
      for (std::uint32_t lane = 0; lane < places.size(); ++lane) laneOf_[places[lane]] = lane;
      lanesIn_.add(static_cast<std::uint32_t>(places.size()));
    }
  }

  /// A few wires are no vector. Nor is an array whose elements are mostly wired one by one, each to code of
  /// its own.
  Store<FamilyId, bool> chooseVectors(const Store<FamilyId, std::uint32_t>& population) const {
    constexpr std::uint32_t fewest = 3;
    constexpr std::uint32_t fewNeighbours = 64;
    Store<FamilyId, bool> isVector(net_.families.size());
    if (!vectors_) return isVector;
    Store<FamilyId, std::uint32_t> neighbours(net_.families.size());
    llvm::DenseSet<std::pair<unsigned, unsigned>> met;
    for (const Netlist::Operand& operand : net_.operands) {
      const FamilyId reader = net_.wires[operand.of].family;
      const FamilyId source = net_.wires[standIn_[operand.source]].family;
      const auto [small, large] = std::minmax(
          {reader, source}, [&](FamilyId a, FamilyId b) { return population[a] < population[b]; });
      const bool piecemeal =
          population[large] > fewNeighbours && population[small] < population[large] / fewNeighbours;
      if (standIn_[operand.of] == operand.of && piecemeal && met.insert({small.index, large.index}).second)
        ++neighbours[large];
    }
    for (const FamilyId id : net_.families.ids())
      isVector[id] = population[id] >= fewest && neighbours[id] <= fewNeighbours + population[id] / 16;
    return isVector;
  }

  void formGroups() {
    Store<FamilyId, std::uint32_t> population(net_.families.size());
    for (const WireId wire : net_.wires.ids()) population[net_.wires[wire].family] += standIn_[wire] == wire;
    const Store<FamilyId, bool> isVector = chooseVectors(population);
    constexpr std::uint32_t sparsest = 16;
    Store<FamilyId, std::uint32_t> placed(net_.families.size());
    Store<FamilyId, GroupId> groupOf(net_.families.size());
    lanes_ = Store<WireId, Lane>(net_.wires.size());
    for (const WireId wire : net_.wires.ids()) {
      if (standIn_[wire] != wire) continue;
      const auto [family, place] = net_.wires[wire];
      if (!isVector[family]) {
        lanes_[wire] = {groups_.add({family, 1, {}, 0, {}}), 0};
        continue;
      }
      // A family that few of the replicas have would be mostly holes, so it gets lanes of its own.
      const bool sparse = population[family] < lanesIn_[net_.families[family].space] / sparsest;
      const std::uint32_t lanes = sparse ? population[family] : lanesIn_[net_.families[family].space];
      if (!groupOf[family]) groupOf[family] = groups_.add({family, lanes, llvm::BitVector(lanes), 0, {}});
      lanes_[wire] = {groupOf[family], sparse ? placed[family]++ : laneOf_[place]};
      groups_[groupOf[family]].members.set(lanes_[wire].lane);
    }
    for (std::uint32_t i = 0; i < net_.inputs.size(); ++i)
      groups_[lanes_[net_.inputs[i]].group].firstInput = i - lanes_[net_.inputs[i]].lane;
  }

  Lane laneOf(WireId wire) const { return lanes_[standIn_[wire]]; }

  /// A counting sort by reader.
  void collectReads() {
    firstRead_.assign(groups_.size() + 2, 0);
    for (const Netlist::Operand& operand : net_.operands)
      if (standIn_[operand.of] == operand.of) ++firstRead_[lanes_[operand.of].group.index + 2];
    std::partial_sum(firstRead_.begin(), firstRead_.end(), firstRead_.begin());
    reads_.resize(firstRead_.back());
    for (const Netlist::Operand& operand : net_.operands) {
      if (standIn_[operand.of] != operand.of) continue;
      const Lane reader = lanes_[operand.of];
      const Lane source = laneOf(operand.source);
      reads_[firstRead_[reader.group.index + 1]++] = {
          reader.group, operand.position, source.group, {reader.lane, source.lane}};
    }
  }

  llvm::ArrayRef<Read> readsOf(GroupId id) const {
    return llvm::makeArrayRef(reads_).slice(firstRead_[id.index],
                                            firstRead_[id.index + 1] - firstRead_[id.index]);
  }

  using RoutesBySource = std::map<GroupId, std::vector<Circuit::Route>>;

  /// In each of the `wanted` lanes, the or of what the routes lead to it, or of the complements.
  Literal anyAlong(RoutesBySource&& routes, const llvm::BitVector& wanted, bool complements = false) {
    llvm::SmallVector<Literal, 4> terms;
    for (auto& [source, list] : routes)
      gather(builder_, groups_[source].value.invertedIf(complements), groups_[source].lanes, std::move(list),
             wanted, terms);
    return builder_.anyOf(std::move(terms));
  }

  /// The or of what a group reads at a position, or of the complements.
  Literal operand(GroupId id, std::uint8_t position, bool complements = false) {
    RoutesBySource routes;
    for (const Read& read : readsOf(id))
      if (read.position == position) routes[read.source].push_back(read.route);
    return anyAlong(std::move(routes), groups_[id].lanes == 1 ? oneLane_ : groups_[id].members, complements);
  }

  Literal evaluate(GroupId id) {
    const Netlist::Family& family = net_.families[groups_[id].family];
    builder_.where = family.where;
    const auto binary = [&](Literal (CircuitBuilder::*combine)(Literal, Literal)) {
      const Literal first = operand(id, 0);
      return (builder_.*combine)(first, operand(id, 1));
    };
    switch (family.gate) {
    case Gate::Meet:
    case Gate::Any: return operand(id, 0);
    case Gate::All: return ~operand(id, 0, true);
    case Gate::Not: return ~operand(id, 0);
    case Gate::And: return binary(&CircuitBuilder::both);
    case Gate::Xor: return binary(&CircuitBuilder::differ);
    case Gate::Input: return builder_.input(groups_[id].firstInput, groups_[id].lanes);
    case Gate::CounterIsZero: return builder_.stored(Op::CounterIsZero, 1);
    default: return builder_.stored(Op::Latch, groups_[id].lanes).invertedIf(family.gate == Gate::StartLatch);
    }
  }

  void build(GroupId id) {
    groups_[id].value = evaluate(id);
    groups_[id].built = true;
    builder_.name(groups_[id].value, net_.families[groups_[id].family].name);
  }

  bool buildGroups() {
    Graph reads(groups_.size());
    for (const GroupId id : groups_.ids()) {
      if (isStored(id)) continue;
      GroupId last;
      for (const Read& read : readsOf(id))
        if (std::exchange(last, read.source) != read.source) reads.addEdge(id.index, read.source.index);
    }
    const Graph::Components components = reads.components();
    std::vector<Graph::Node> order = reads.postOrder(components.order);
    llvm::stable_sort(order,
                      [&](Graph::Node a, Graph::Node b) { return components.of[a] < components.of[b]; });
    for (llvm::ArrayRef<Graph::Node> rest = order; !rest.empty();) {
      const auto knot =
          rest.take_while([&](Graph::Node each) { return components.of[each] == components.of[rest[0]]; });
      if (components.cyclic[knot[0]])
        buildCycle(knot);
      else
        build(GroupId{knot[0]});
      if (builder_.circuit.nodes.size() > mostNodes_) return false;
      rest = rest.drop_front(knot.size());
    }
    return true;
  }

  void buildCycle(llvm::ArrayRef<Graph::Node> knot) {
    std::vector<GroupId> cuts;
    bool allSingle = true;
    for (const Graph::Node member : knot) {
      assert(gateOf(GroupId{member}) != Gate::Not && gateOf(GroupId{member}) != Gate::Xor &&
             "cycles are monotonic");
      allSingle &= groups_[GroupId{member}].lanes == 1;
      for (const Read& read : readsOf(GroupId{member}))
        if (!std::exchange(groups_[read.source].built, true)) cuts.push_back(read.source);
      groups_[GroupId{member}].built = true;
    }
    const auto pass = [&] {
      for (const Graph::Node member : knot) build(GroupId{member});
    };

    // Small cycles are written out: each pass but the last settles at least one more cut.
    constexpr std::size_t mostWrittenOut = 400;
    if (!vectors_ || (allSingle && knot.size() * cuts.size() <= mostWrittenOut)) {
      for (std::size_t passes = 0; passes <= cuts.size() && builder_.circuit.nodes.size() <= mostNodes_;
           ++passes) {
        const auto values = [&] {
          return llvm::to_vector<8>(llvm::map_range(cuts, [&](GroupId cut) { return groups_[cut].value; }));
        };
        const auto before = values();
        pass();
        if (values() == before) break;
      }
      return;
    }
    Circuit::Cycle cycle{builder_.circuit.nodes.size(), 0, {}};
    for (const GroupId cut : cuts)
      cycle.feedbacks.push_back(
          {(groups_[cut].value = builder_.stored(Op::Feedback, groups_[cut].lanes)).node(), {}});
    pass();
    for (std::size_t i = 0; i < cuts.size(); ++i) cycle.feedbacks[i].next = groups_[cuts[i]].value;
    cycle.end = builder_.circuit.nodes.size();
    builder_.circuit.cycles.push_back(std::move(cycle));
  }

  Literal single(WireId wire) { return builder_.pick(groups_[laneOf(wire).group].value, laneOf(wire).lane); }

  /// The or of single wires, of which those in one vector are read together.
  Literal anyOfWires(llvm::ArrayRef<WireId> wires) {
    RoutesBySource routes;
    for (const WireId wire : wires) routes[laneOf(wire).group].push_back({0, laneOf(wire).lane});
    return anyAlong(std::move(routes), oneLane_);
  }

  void buildState() {
    Circuit& circuit = builder_.circuit;
    circuit.inputs = static_cast<std::uint32_t>(net_.inputs.size());
    for (const GroupId id : groups_.ids()) {
      if (!isStored(id)) continue;
      builder_.where = net_.families[groups_[id].family].where;
      const Literal value = groups_[id].value;
      Literal next = operand(id, 0).invertedIf(value.inverted());
      // A hole may be given anything. It must not keep it, or a machine at rest would seem to move.
      if (!groups_[id].members.all()) next = builder_.both(next, builder_.mask(groups_[id].members));
      circuit.latches.push_back({value.node(), next});
    }
    llvm::sort(circuit.latches,
               [](const Circuit::Update& a, const Circuit::Update& b) { return a.node < b.node; });
    for (const Netlist::Counter& counter : net_.counters) {
      std::map<std::uint32_t, std::vector<WireId>> loads;
      for (const auto& [value, wire] : counter.loads) loads[value].push_back(wire);
      Circuit::Counter built{single(counter.isZero).node(), single(counter.keep), single(counter.hold), {}};
      for (const auto& [value, wires] : loads) built.loads.emplace_back(value, anyOfWires(wires));
      circuit.counters.push_back(std::move(built));
    }
  }

  /// Once for all replicas, and only if they have the same lane in each bit.
  void listSlicedCounters() {
    builder_.circuit.longestDelay = net_.longestDelay;
    std::map<GroupId, std::optional<Circuit::SlicedCounter>> byLowestBit;
    for (const Netlist::SlicedCounter& counter : net_.slicedCounters) {
      if (counter.bits.size() < Circuit::SlicedCounter::fewestBits) continue;
      const Lane lowest = laneOf(counter.bits[0]);
      const auto isAligned = [&](WireId bit) {
        return laneOf(bit).lane == lowest.lane &&
               groups_[laneOf(bit).group].lanes == groups_[lowest.group].lanes;
      };
      Circuit::SlicedCounter built{{}, groups_[laneOf(counter.isZero).group].value};
      for (const WireId bit : counter.bits) built.bits.push_back(groups_[laneOf(bit).group].value.node());
      auto& listed = byLowestBit.try_emplace(lowest.group, built).first->second;
      if (listed && (listed->bits != built.bits || !llvm::all_of(counter.bits, isAligned))) listed.reset();
    }
    for (auto& [group, counter] : byLowestBit)
      if (counter) builder_.circuit.slicedCounters.push_back(std::move(*counter));
  }

  void buildOutputs() {
    for (std::size_t i = 0; i < net_.outputs.size();) {
      const Group& group = groups_[laneOf(net_.outputs[i]).group];
      builder_.circuit.outputs.push_back({group.value, group.lanes});
      i += group.lanes;
    }
  }

  const Netlist& net_;
  const bool vectors_;
  const std::uint32_t mostNodes_;
  const llvm::BitVector oneLane_ = llvm::BitVector(1, true);
  Store<WireId, WireId> standIn_;
  Store<PlaceId, std::uint32_t> laneOf_;
  Store<SpaceId, std::uint32_t> lanesIn_;
  Store<GroupId, Group> groups_;
  Store<WireId, Lane> lanes_;
  std::vector<Read> reads_;
  std::vector<std::size_t> firstRead_;
  CircuitBuilder builder_;
};

} // namespace

Circuit packIntoWords(const Netlist& netlist) { return Packer(netlist, true, UINT32_MAX).run().value(); }

std::optional<Circuit> flatten(const Netlist& netlist, std::uint32_t mostNodes) {
  assert(netlist.counters.empty());
  return Packer(netlist, false, mostNodes).run();
}

} // namespace slc
