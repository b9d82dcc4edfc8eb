// A sequential circuit whose wires are bit vectors, with one lane for each replica of a thread.
#pragma once

#include "frontend/graph.hpp"
#include "frontend/source/source.hpp"
#include "frontend/support.hpp"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

#include <optional>

namespace slc {

using NodeId = Id<struct NodeTag>;

/// A node or its complement. The two constants fit any number of lanes.
struct Literal {
  std::uint32_t code = 0;

  static Literal of(NodeId node) { return {node.index * 2}; }
  static Literal constant(bool value) { return {value ? 1U : 0U}; }
  NodeId node() const { return {code / 2}; }
  bool inverted() const { return code % 2 != 0; }
  bool isConstant() const { return code < 2; }
  Literal operator~() const { return {code ^ 1}; }
  Literal invertedIf(bool invert) const { return {code ^ (invert ? 1U : 0U)}; }
  friend bool operator==(Literal a, Literal b) { return a.code == b.code; }
  friend bool operator!=(Literal a, Literal b) { return a.code != b.code; }
  friend bool operator<(Literal a, Literal b) { return a.code < b.code; }
};

/// Operands come before the nodes that read them. Everything that is stored starts as zero.
struct Circuit {
  enum class Op : std::uint8_t {
    False,
    Input, ///< The inputs from number `parameter` on.
    Latch,
    CounterIsZero,
    /// Within a `Cycle`, the value that was found in the pass before.
    Feedback,
    And,
    Xor,
    // The rest occur only with more than one lane.
    Mask,    ///< `masks[parameter]`.
    Spread,  ///< The single lane of `a` in every lane.
    Pick,    ///< Lane `parameter` of `a`.
    Any,     ///< Whether any lane of `a` is set.
    Shift,   ///< Lane i is lane i + `parameter` of `a`, or zero if there is none.
    Permute, ///< Each lane is the or of the lanes of `a` that `routes[parameter]` leads to it.
  };

  struct Node {
    Op op = Op::False;
    std::uint32_t lanes = 1;
    Literal a;
    Literal b;
    std::int32_t parameter = 0;
    /// Of a shift. Its operand cannot tell, once it has been replaced by a constant.
    std::uint32_t fromLanes = 0;
  };
  struct Origin {
    llvm::StringRef name;
    Location where;
    bool namesComplement = false;
  };
  struct Route {
    std::uint32_t to;
    std::uint32_t from;
    friend bool operator<(Route x, Route y) { return std::tie(x.to, x.from) < std::tie(y.to, y.from); }
    friend bool operator==(Route x, Route y) { return x.to == y.to && x.from == y.from; }
  };
  /// A latch and its next value, or a feedback and its new one.
  struct Update {
    NodeId node;
    Literal next;
  };
  /// As `Netlist::Counter`.
  struct Counter {
    NodeId isZero;
    Literal keep;
    Literal hold;
    std::vector<std::pair<std::uint32_t, Literal>> loads;
  };
  /// The long counters of replicas, one in each lane of some latches. All that is not part of their counting
  /// reads them through `isZero`, so that a machine can skip a count without looking at each value.
  struct SlicedCounter {
    static constexpr unsigned fewestBits = 5;
    std::vector<NodeId> bits; ///< The lowest first.
    Literal isZero;
  };
  /// A run of nodes that is evaluated again and again until no feedback changes. Feedbacks start as zero
  /// and can only rise, so that takes at most one pass for each of their lanes, and one more.
  struct Cycle {
    std::uint32_t first = 0;
    std::uint32_t end = 0;
    std::vector<Update> feedbacks;
  };
  /// The next so many outputs.
  struct Output {
    Literal value;
    std::uint32_t lanes = 1;
  };

  Store<NodeId, Node> nodes{1};
  Store<NodeId, Origin> origins{1};
  std::vector<llvm::BitVector> masks;
  std::vector<std::vector<Route>> routes;
  std::uint32_t inputs = 0;
  std::vector<Update> latches;
  std::vector<Counter> counters;
  std::vector<SlicedCounter> slicedCounters;
  /// As in `Netlist`.
  std::uint32_t longestDelay = 0;
  std::vector<Cycle> cycles;
  std::vector<Output> outputs;

  const Node& operator[](Literal literal) const { return nodes[literal.node()]; }
  /// In a flat circuit, how many of the `inputs` have a node.
  std::uint32_t inputsRead() const {
    return static_cast<std::uint32_t>(
        llvm::count_if(nodes, [](const Node& node) { return node.op == Op::Input; }));
  }
};

/// Adds nodes to a circuit, folding constants and sharing equal gates.
class CircuitBuilder {
public:
  Circuit circuit;
  /// Is given to the nodes that are made from now on.
  Location where;

  Literal input(std::uint32_t first, std::uint32_t lanes = 1);
  /// A new latch, counter test or feedback; the caller lists it.
  Literal stored(Circuit::Op op, std::uint32_t lanes);
  Literal both(Literal a, Literal b);
  Literal either(Literal a, Literal b) { return ~both(~a, ~b); }
  Literal differ(Literal a, Literal b);
  /// The or of all terms, with common factors taken out.
  Literal anyOf(llvm::SmallVector<Literal, 4> terms);

  Literal mask(const llvm::BitVector& lanes);
  Literal spread(Literal single, std::uint32_t lanes);
  Literal pick(Literal vector, std::uint32_t lane);
  Literal anyLane(Literal vector);
  Literal shift(Literal vector, std::uint32_t fromLanes, std::int32_t offset, std::uint32_t lanes);
  Literal permute(Literal vector, std::vector<Circuit::Route> routes, std::uint32_t lanes);

  /// Gives the node a name from the source, if it has none.
  void name(Literal literal, llvm::StringRef text);

private:
  Literal intern(const Circuit::Node& node);
  std::optional<Literal> simplifyAnd(Literal simple, Literal compound);
  /// What a literal is in all lanes alike, if it is.
  std::optional<Literal> uniform(Literal vector) const;

  llvm::DenseMap<std::tuple<int, std::uint32_t, std::uint32_t, std::uint32_t, std::int32_t>, NodeId> known_;
  llvm::DenseMap<llvm::BitVector, std::int32_t> maskIds_;
};

/// Copies the nodes of `source` that `wanted` allows into `into`, and returns what each has become.
/// `replace` may give a node a value instead. Latches, counters and outputs are left to the caller to list.
Store<NodeId, Literal>
copyNodes(const Circuit& source, CircuitBuilder& into,
          llvm::function_ref<std::optional<Literal>(NodeId, const Store<NodeId, Literal>&)> replace);

inline Literal lookUp(const Store<NodeId, Literal>& copies, Literal literal) {
  return copies[literal.node()].invertedIf(literal.inverted());
}

/// Visits every place at which a value is read.
void forEachLiteral(Circuit& circuit, llvm::function_ref<void(Literal&)> visit);
/// From each node to its two operands, and then to all that its next value reads if it is stored.
Graph dependencies(const Circuit& circuit);
/// The nodes that the outputs depend on, each after its operands, and the constant first.
std::vector<NodeId> evaluationOrder(const Circuit& circuit);

/// The circuit with a node replaced by an earlier literal, which the caller knows to be always equal to it.
Circuit substitute(const Circuit& circuit, NodeId node, Literal equal);

/// Drops all that no output depends on, and merges latches that are constant or equal.
Circuit tidy(Circuit circuit);

} // namespace slc
