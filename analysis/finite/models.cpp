#include "analysis/finite/models.hpp"

#include "analysis/finite/pack.hpp"
#include "frontend/limits.hpp"

namespace slc {
namespace {

void reportTooLarge(const Circuit& flat, const Exploration& exploration, const ExplorationBudget& budget,
                    Location where, Diagnostics& diagnostics) {
  const std::string row = "a transition for every combination of " + counted(flat.inputsRead(), "input");
  const std::string limit =
      "the limit is " + counted(static_cast<std::int64_t>(budget.transitions), "transition");
  if (exploration.statesFound == 0) {
    diagnostics.report(Code::Limit, where, "the automaton is too large: each state needs " + row)
        .advise(limit);
    return;
  }
  std::string size = "at least " + counted(static_cast<std::int64_t>(exploration.statesFound), "state");
  if (flat.inputsRead() > 0) size += ", each with " + row;
  if (exploration.end == Exploration::TooManyTransitions) {
    diagnostics
        .report(Code::Limit, where, "the automaton is too large: before it is minimised it has " + size)
        .advise(limit + ", which are states times combinations of inputs");
    return;
  }
  diagnostics
      .report(Code::Limit, where,
              "the automaton takes too long to work out: a circuit of " + counted(flat.nodes.size(), "gate") +
                  " must be evaluated for " + size)
      .advise(limit + " for a small circuit, and fewer for a large one");
}

} // namespace

bool requirePure(const cps::Program& program, const llvm::Twine& what, Diagnostics& diagnostics, Code code) {
  const std::optional<Location> value = cps::findValue(program);
  if (value)
    diagnostics.report(code, *value, what + " takes only programs of pure signals, but here is a value")
        .advise("the direct back end, the scheduler, closed proofs and AIGER take values");
  return !value;
}

Location Models::start() const {
  const Location where = program_[program_.entry].where;
  return where.known() ? where : Location{0, 0, 0};
}

bool Models::isFinite(Diagnostics& diagnostics) {
  if (!proof_) proof_ = proveFinite(program_, liveness_, diagnostics);
  return proof_.has_value();
}

std::optional<Netlist> Models::netlist(const UnrollOptions& options, Diagnostics& diagnostics) {
  if (!requirePure(program_, "a circuit or an automaton", diagnostics) || !isFinite(diagnostics))
    return std::nullopt;
  std::variant<Netlist, TooLarge> result = unroll(program_, liveness_, *proof_, options);
  if (auto* netlist = std::get_if<Netlist>(&result)) return std::move(*netlist);
  const Location where = std::get<TooLarge>(result).where;
  diagnostics
      .report(Code::Limit, where.known() ? where : start(),
              "the program is finite, but here its circuit grows past " + counted(options.mostWires, "wire"))
      .advise("each replica and array element takes wires of its own, and so does each instant of a count in "
              "threads that may overlap; the scheduler has no such limit");
  return std::nullopt;
}

std::optional<Circuit> Models::packedCircuit(std::uint32_t mostWires, Diagnostics& diagnostics) {
  const std::optional<Netlist> wires = netlist({mostWires, true}, diagnostics);
  if (!wires) return std::nullopt;
  return packIntoWords(*wires);
}

std::optional<Circuit> Models::flatCircuit(std::uint32_t mostWires, Diagnostics& diagnostics) {
  const std::optional<Netlist> wires = netlist({mostWires, false}, diagnostics);
  if (!wires) return std::nullopt;
  std::optional<Circuit> flat = flatten(*wires, mostWires);
  if (!flat)
    diagnostics.report(Code::Limit, start(),
                       "with its dialogues within an instant written out, the circuit grows past " +
                           counted(mostWires, "gate"));
  return flat;
}

std::optional<Automaton> Models::minimalAutomaton(std::uint32_t mostWires, const ExplorationBudget& budget,
                                                  Diagnostics& diagnostics) {
  const std::optional<Circuit> flat = flatCircuit(mostWires, diagnostics);
  if (!flat) return std::nullopt;
  const Exploration exploration = explore(*flat, budget);
  if (exploration.end == Exploration::Complete) return minimise(exploration.automaton);
  reportTooLarge(*flat, exploration, budget, start(), diagnostics);
  return std::nullopt;
}

std::optional<Automaton> Models::minimalAutomaton(Diagnostics& diagnostics) {
  return minimalAutomaton(limits::flatCircuitWires, {limits::automatonTransitions, limits::automatonWork},
                          diagnostics);
}

} // namespace slc
