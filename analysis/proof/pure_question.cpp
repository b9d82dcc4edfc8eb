#include "analysis/proof/pure_question.hpp"

#include "analysis/finite/pack.hpp"
#include "analysis/proof/engines.hpp"
#include "analysis/symbolic/conditions.hpp"

#include <llvm/ADT/StringMap.h>

namespace slc {

PureQuestion::PureQuestion(const Question& question) : question_(question) {
  for (const cps::Program* program : question.programs) {
    subjects_.push_back({std::make_unique<Models>(*program), {}});
    llvm::StringMap<std::uint32_t> firstOf;
    for (const cps::Global& global : program->interface.globals) firstOf[global.name] = global.first;
    for (const ast::Direction direction : {ast::Direction::Input, ast::Direction::Output})
      for (const cps::Global& global : interface().declared(direction))
        for (std::uint32_t element = 0; element < global.size; ++element)
          subjects_.back().numberOf.push_back(firstOf[global.name] + element);
  }
}

Literal PureQuestion::goesWrong(CircuitBuilder& builder, llvm::function_ref<Literal(std::uint32_t)> isGiven,
                                llvm::function_ref<Literal(std::size_t, std::uint32_t)> isPresent) const {
  const cps::Interface& signals = interface();
  if (question_.cond) {
    const cps::Operands& operands = question_.programs[0]->operands;
    return symbolic::holds(operands, question_.cond, builder, [&](const cps::Cond& leaf) {
      const std::uint32_t number = signals.globals[leaf.signal.global].first +
                                   (leaf.signal.index ? *operands.constant(leaf.signal.index) : 0);
      return number < signals.inputs ? isGiven(number) : isPresent(0, number);
    });
  }
  Literal differs = Literal::constant(false);
  for (std::uint32_t number = signals.open ? 0 : signals.inputs; number < signals.inputs + signals.outputs;
       ++number)
    differs = builder.either(
        differs, builder.differ(isPresent(0, number), isPresent(1, subjects_[1].numberOf[number])));
  return differs;
}

Circuit PureQuestion::combine(llvm::ArrayRef<Circuit> circuits, std::uint32_t instants) const {
  CircuitBuilder builder;
  builder.circuit.inputs = given() * instants;
  std::vector<Store<NodeId, Literal>> copies;
  for (std::size_t subject = 0; subject < circuits.size(); ++subject) {
    std::vector<std::uint32_t> common(given());
    for (std::uint32_t number = 0; number < given(); ++number)
      common[subjects_[subject].numberOf[number]] = number;
    copies.push_back(
        copyNodes(circuits[subject], builder, [&](NodeId id, const auto&) -> std::optional<Literal> {
          const Circuit::Node& node = circuits[subject].nodes[id];
          if (node.op != Circuit::Op::Input) return std::nullopt;
          return builder.input(node.parameter / given() * given() + common[node.parameter % given()]);
        }));
    for (const Circuit::Update& latch : circuits[subject].latches)
      builder.circuit.latches.push_back(
          {copies.back()[latch.node].node(), lookUp(copies.back(), latch.next)});
  }
  const std::uint32_t unseen = interface().open ? 0 : interface().inputs;
  const std::uint32_t seen = interface().inputs + interface().outputs - unseen;
  for (std::uint32_t instant = 0; instant < instants; ++instant) {
    builder.circuit.outputs.push_back({goesWrong(
        builder, [&](std::uint32_t number) { return builder.input(instant * given() + number); },
        [&](std::size_t subject, std::uint32_t own) {
          return lookUp(copies[subject], circuits[subject].outputs[instant * seen + own - unseen].value);
        })});
  }
  return tidy(std::move(builder.circuit));
}

Verdict PureQuestion::searchUnrolled(const Budget& budget) const {
  const Budget::Room room = budget.room();
  std::uint32_t depth = 0;
  while (depth < budget.depth && !budget.expired()) {
    const std::uint32_t instants = std::min(depth + 1 + depth / 3, budget.depth);
    std::vector<Circuit> circuits;
    for (const Subject& subject : subjects_) {
      const std::variant<Netlist, TooLarge> net =
          unrollInstants(subject.models->program(), subject.models->liveness(), instants, {room.gates});
      std::optional<Circuit> flat;
      if (const auto* wires = std::get_if<Netlist>(&net)) flat = flatten(*wires, room.gates);
      if (!flat) return Verdict::safeFor(depth, room.limit);
      circuits.push_back(std::move(*flat));
    }
    const Circuit run = combine(circuits, instants);
    for (Sat sat(run, budget.deadline); depth < instants; ++depth) {
      budget.progress("bounded search", depth);
      const Sat::Answer answer = sat.canBeTrue(run.outputs[depth].value);
      if (answer == Sat::OutOfTime) return Verdict::safeFor(depth, Limit::Time);
      if (answer == Sat::Yes) return Verdict::refutedAtBest(inputsOfRun(sat, run, depth + 1, given()));
    }
  }
  return Verdict::safeFor(depth, depth < budget.depth ? Limit::Time : Limit::Depth);
}

Verdict PureQuestion::searchToDepth(const Budget& budget) const {
  constexpr std::uint32_t mostInputsToTry = 16;
  if (given() > mostInputsToTry) return searchUnrolled(budget);
  Verdict best;
  const auto ends = [&](Verdict found) {
    return settles(std::move(found), best) || best.depth >= budget.depth;
  };
  if (!ends(searchExplicitly(*this, budget.share(0.03))) && !ends(searchUnrolled(budget.share(0.6))))
    ends(searchExplicitly(*this, budget));
  return best;
}

std::optional<Circuit> PureQuestion::asCircuit(const Budget& budget, Diagnostics& obstacles) const {
  std::vector<Circuit> circuits;
  for (const Subject& subject : subjects_) {
    std::optional<Circuit> flat = subject.models->flatCircuit(budget.room().gates, obstacles);
    if (!flat) return std::nullopt;
    circuits.push_back(std::move(*flat));
  }
  return combine(circuits, 1);
}

} // namespace slc
