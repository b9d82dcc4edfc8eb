#include "analysis/proof/abstraction.hpp"

#include "analysis/finite/simulation.hpp"
#include "analysis/proof/engines.hpp"
#include "analysis/proof/unrolling.hpp"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace slc {

using symbolic::Register;

Circuit Abstraction::abstracted() const {
  Circuit circuit = model_.circuit;
  for (std::size_t index = 0; index < model_.registers.size(); ++index) {
    if (isKept_[index]) continue;
    for (const NodeId bit : model_.registers[index].bits)
      circuit.nodes[bit] = {Circuit::Op::Input, 1, {}, {}, static_cast<std::int32_t>(circuit.inputs++)};
  }
  llvm::erase_if(circuit.latches, [&](const Circuit::Update& latch) {
    return circuit.nodes[latch.node].op != Circuit::Op::Latch;
  });
  return circuit;
}

std::optional<Verdict> Abstraction::explain(const Budget& budget) {
  constexpr std::uint64_t bytesForAGate = 700;
  if (suspect_.size() * model_.circuit.nodes.size() * bytesForAGate > budget.bytes)
    return Verdict::safeFor(0, Limit::Memory);
  Unrolling run(model_.circuit);
  const auto freeBit = [&] { return run.gates.stored(Circuit::Op::Feedback, 1); };
  std::map<Literal, std::size_t> switches;
  for (std::size_t index = 0; index < model_.registers.size(); ++index)
    if (!isKept_[index]) switches[freeBit()] = index;
  const Circuit abstract = abstracted();
  Simulation suspect(abstract);
  Literal followsSuspect = symbolic::yes;
  std::vector<Literal> wrong;
  for (const Stretch& instant : suspect_) {
    if (budget.expired()) return Verdict::safeFor(0, Limit::Time);
    for (const auto& [isOn, index] : switches)
      for (const NodeId bit : model_.registers[index].bits)
        run.state[bit] = run.gates.choose(isOn, run.state[bit], freeBit());
    for (const unsigned index : isKept_.set_bits()) {
      if (model_.registers[index].kind > Register::ShortCount) continue;
      for (const NodeId bit : model_.registers[index].bits) {
        const bool isSet = suspect[bit] != 0;
        followsSuspect = run.gates.both(followsSuspect, run.state[bit].invertedIf(!isSet));
        run.state[bit] = Literal::constant(isSet);
      }
    }
    run.addInstant();
    wrong.push_back(run.gates.both(followsSuspect, run[model_.circuit.outputs[0].value]));
    suspect.give(instant.inputs);
    suspect.settle();
    suspect.clock();
  }

  Sat sat(run.gates.circuit, budget.deadline);
  sat.require(wrong);
  std::vector<Literal> on;
  Sat::Answer answer = sat.canAllBeTrue(on);
  for (int kind = 0; kind <= Register::LongCount && answer == Sat::Yes; ++kind) {
    for (const auto& [isOn, index] : switches)
      if (model_.registers[index].kind == kind) on.push_back(isOn);
    answer = sat.canAllBeTrue(on);
  }
  if (answer == Sat::OutOfTime) return Verdict::safeFor(0, Limit::Time);
  if (answer == Sat::Yes) {
    const auto first = llvm::find_if(wrong, [&](Literal each) { return sat.valueOf(each); }) - wrong.begin();
    return Verdict::refuted(inputsOfRun(sat, run.gates.circuit, first + 1, model_.circuit.inputs));
  }

  // The solver's reasons are seldom the fewest. The dearest are the last, and are tried first.
  constexpr int mostConflicts = 1000;
  const auto keepNeeded = [&] { llvm::erase_if(on, [&](Literal each) { return !sat.wasNeeded(each); }); };
  keepNeeded();
  for (const Literal doubtful : std::vector(on.rbegin(), on.rend())) {
    std::vector<Literal> others = on;
    llvm::erase_value(others, doubtful);
    if (others.size() == on.size() || sat.canAllBeTrue(others, {}, mostConflicts) != Sat::No) continue;
    on = others;
    keepNeeded();
  }
  if (on.empty()) throw std::logic_error("a run of an abstraction cannot be found again");
  for (const Literal isOn : on) isKept_.set(switches.at(isOn));
  return std::nullopt;
}

Verdict Abstraction::conclude(Verdict verdict) const {
  const Register* dearest = nullptr;
  bool leavesOutCounts = false;
  for (std::size_t index = 0; index < model_.registers.size(); ++index) {
    const Register& each = model_.registers[index];
    leavesOutCounts |= !isKept_[index] && each.kind == Register::LongCount;
    const auto cost = [](const Register& of) { return std::pair(of.kind, of.bits.size()); };
    if (isKept_[index] && (dearest == nullptr || cost(*dearest) < cost(each))) dearest = &each;
  }
  const Register::Kind kind = dearest != nullptr ? dearest->kind : Register::Control;
  if (verdict.kind == Verdict::Proved && leavesOutCounts && kind != Register::LongCount)
    verdict.reason += ", however long its counts are";
  if (verdict.kind == Verdict::Undecided && kind >= Register::Data)
    verdict.obstacle = {kind == Register::Data ? Obstacle::Data : Obstacle::Count, dearest->where,
                        dearest->program};
  verdict.depth = 0;
  return verdict;
}

Verdict Abstraction::refine(const Budget& whole) {
  // How far an abstraction is safe says nothing that a user could use.
  Budget budget = whole;
  budget.progress = [&](llvm::StringRef, std::uint32_t) { whole.progress("abstraction", 0); };
  for (;; suspect_.clear()) {
    if (suspect_.empty()) {
      const Circuit circuit = tidy(abstracted());
      Verdict verdict = searchForInvariant(circuit, budget.share(0.6));
      if (verdict.kind == Verdict::Undecided) verdict = reachSymbolically(circuit, budget);
      if (verdict.kind != Verdict::Refuted || isKept_.all()) return conclude(std::move(verdict));
      suspect_ = std::move(verdict.run);
    }
    if (std::optional<Verdict> verdict = explain(budget)) return conclude(std::move(*verdict));
  }
}

} // namespace slc
