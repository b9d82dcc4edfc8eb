#include "analysis/proof/bit_circuit.hpp"

#include "analysis/proof/strategy.hpp"

namespace slc {

using namespace symbolic;

std::optional<NamedCircuit> bitCircuit(const cps::Program& program, Diagnostics& diagnostics) {
  const Budget budget{Clock::now() + std::chrono::minutes(1), 1U << 30, UINT32_MAX,
                      [](llvm::StringRef, std::uint32_t) {}};
  auto modelled = model(Question::canFault(program), budget);
  auto* question = std::get_if<ModelledQuestion>(&modelled);
  const Obstacle obstacle =
      question != nullptr ? firstOpenGap(*question, budget) : std::get<Obstacle>(modelled);
  if (obstacle.kind != Obstacle::None) {
    diagnostics
        .report(obstacle.kind == Obstacle::Overlap ? Code::NotStatic : Code::Limit,
                obstacle.where.known() ? obstacle.where : Location{0, 0, 0},
                "there is no circuit: " + obstacle.cause())
        .advise(obstacle.cure());
    return std::nullopt;
  }

  WordBuilder gates;
  gates.circuit = std::move(question->whole.circuit);
  const Literal hadFault = gates.stored(Circuit::Op::Latch, 1);
  gates.name(hadFault, "fault");
  const Literal hasFault = gates.either(hadFault, question->goesWrong);
  gates.circuit.latches.push_back({hadFault.node(), hasFault});
  Word presences;
  Word values;
  for (const Occurrence& output : question->outputs) {
    presences.push_back(gates.both(output.present, ~hasFault));
    llvm::append_range(values, gates.masked(presences.back(), output.value));
  }
  llvm::append_range(presences, values);
  presences.push_back(hasFault);

  NamedCircuit result{tidy(coneOf(gates.circuit, {}, presences).circuit),
                      bitNames(program.interface, ast::Direction::Input),
                      bitNames(program.interface, ast::Direction::Output)};
  for (std::size_t bit = 0; result.inputs.size() < result.circuit.inputs; ++bit)
    result.inputs.push_back("$unknown." + std::to_string(bit));
  result.outputs.emplace_back("$fault");
  return result;
}

} // namespace slc
