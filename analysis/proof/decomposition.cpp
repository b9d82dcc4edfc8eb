// # Proof by parts
//
// Two controllers of eight buttons each have too many states together, but one button of each has few. Once
// an output is proved equal in both, whatever reads the second copy can read the first, the second's logic
// falls away, and the outputs that depend on it have become smaller questions in turn.
#include "analysis/proof/engines.hpp"

#include <set>

namespace slc {
namespace {

std::vector<Literal> termsOf(const Circuit& circuit) {
  std::set<Literal> seen;
  std::vector<Literal> terms;
  for (std::vector<Literal> pending{circuit.outputs[0].value}; !pending.empty();) {
    const Literal term = pending.back();
    pending.pop_back();
    if (term.isConstant() || !seen.insert(term).second) continue;
    if (term.inverted() && circuit[term].op == Circuit::Op::And)
      pending.insert(pending.end(), {~circuit[term].a, ~circuit[term].b});
    else
      terms.push_back(term);
  }
  return terms;
}

/// The circuit with only what the term depends on.
Circuit partFor(Circuit circuit, Literal term) {
  circuit.outputs = {{term}};
  return tidy(std::move(circuit));
}

bool isProved(const Circuit& part, Budget budget) {
  const auto report = budget.progress;
  budget.progress = [&](llvm::StringRef, std::uint32_t) { report("proof by parts", 0); };
  if (part.outputs[0].value.isConstant()) return !part.outputs[0].value.inverted();
  Verdict verdict = enumerateStates(part, budget.share(0.02));
  if (verdict.kind == Verdict::Undecided) verdict = reachSymbolically(part, budget);
  return verdict.kind == Verdict::Proved;
}

} // namespace

Circuit mergeProvenParts(Circuit circuit, const Budget& budget) {
  constexpr std::size_t mostCompared = 32;
  for (std::vector<Literal> terms = termsOf(circuit); terms.size() > 1 && !budget.expired();
       terms = termsOf(circuit)) {
    llvm::sort(terms); // Those that were built first tend to read the least.
    terms.resize(std::min(terms.size(), mostCompared));
    std::optional<std::pair<Literal, Circuit>> smallest;
    for (const Literal term : terms) {
      Circuit part = partFor(circuit, term);
      if (!smallest || part.nodes.size() < smallest->second.nodes.size())
        smallest.emplace(term, std::move(part));
      if (budget.expired()) return circuit;
    }
    const Literal term = smallest->first;
    if (!isProved(smallest->second, budget)) break;
    const Circuit::Node node = circuit[term];
    circuit = node.op == Circuit::Op::Xor
                  ? substitute(circuit, node.b.node(), node.a.invertedIf(term.inverted()))
                  : substitute(circuit, term.node(), Literal::constant(term.inverted()));
  }
  return circuit;
}

} // namespace slc
