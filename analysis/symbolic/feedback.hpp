// Closes the loops that signals make within an instant.
//
// # Least fixed points
//
// Threads read a signal before all its emitters are known, so they read stand-ins. Afterwards each stand-in
// is replaced by its definition. Where definitions read one another, all start absent and are worked out
// again and again: a round either brings a further signal or is the last, so as many rounds as signals are
// enough. A value is kept from the round that brought it, so that a conflict cannot take back what has
// happened.
#pragma once

#include "analysis/symbolic/workshop.hpp"

namespace slc::symbolic {

class Feedback {
public:
  /// All that is made from now on may read stand-ins.
  explicit Feedback(Workshop& shop) : shop_(shop), first_(shop.circuit.nodes.size()) {}

  Word standIns(std::size_t width);
  /// Where a definition can be part of a loop, its first bit is a presence and the rest is a value.
  void define(Word standIns, Word meaning) {
    definitions_.push_back({std::move(standIns), std::move(meaning)});
  }
  /// Once every stand-in is defined.
  void close();
  /// After that: makes a literal free of stand-ins.
  void resolve(Literal& literal) const;
  void resolve(Word& word) const {
    for (Literal& bit : word) resolve(bit);
  }

private:
  struct Definition {
    Word standIns;
    Word meaning;
    Word resolved = {};
  };

  Graph dependencies() const;
  Definition* definitionAt(Graph::Node node);
  void copy(Graph::Node node);
  void adopt(Definition& definition, Word resolved);
  void iterate(std::vector<Graph::Node> loop);

  Workshop& shop_;
  const std::uint32_t first_;
  std::vector<Definition> definitions_;
  /// For the nodes from `first_` on. In the graph, the definitions come after them.
  std::vector<Literal> copies_;
};

} // namespace slc::symbolic
