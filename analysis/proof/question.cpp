// # The order of the engines
//
// Finite programs become one circuit whose output says that something is wrong. The cheap engines get a
// moment each: enumerating the states if there are few inputs, and a SAT search for a short run. Induction
// then merges equal latches, and the outputs that can be proved equal on their own are merged too. Decision
// diagrams get most of the time, and SAT gets the rest. Every engine goes by rising length of the run, so
// whichever finds one has found a shortest.
//
// Other programs are searched to a depth: state by state, and unrolled for SAT. Which of the two gets
// further depends on the program, so both are tried.
#include "analysis/proof/question.hpp"

#include "analysis/finite/pack.hpp"
#include "analysis/proof/isolation.hpp"
#include "frontend/limits.hpp"

#include <llvm/ADT/StringMap.h>
#include <llvm/Support/ErrorHandling.h>

#include <numeric>

namespace slc {
namespace {

Literal evaluate(const ast::Cond& cond, CircuitBuilder& builder,
                 llvm::function_ref<Literal(const ast::Ref&)> signal) {
  if (cond.kind == ast::Cond::Signal) return signal(cond.signal);
  Literal result = evaluate(cond.operands[0], builder, signal);
  for (const ast::Cond& operand : llvm::drop_begin(cond.operands)) {
    const Literal next = evaluate(operand, builder, signal);
    switch (cond.kind) {
    case ast::Cond::And: result = builder.both(result, next); break;
    case ast::Cond::Or: result = builder.either(result, next); break;
    default: result = builder.differ(result, next);
    }
  }
  return result.invertedIf(cond.kind == ast::Cond::Not);
}

/// The most wires that a circuit may have, and what allows no more.
struct Room {
  std::uint32_t wires;
  Limit limit;
};

/// Building a circuit does not look at the clock, so its size is what has to fit the budget.
Room roomWithin(const Budget& budget) {
  constexpr double bytesForAWire = 400;
  constexpr double wiresInASecond = 200000;
  const auto [wires, limit] =
      std::min({std::pair(double{limits::flatCircuitWires}, Limit::BuiltIn),
                std::pair(static_cast<double>(budget.bytes) / bytesForAWire, Limit::Memory),
                std::pair(std::max(budget.secondsLeft(), 0.05) * wiresInASecond, Limit::Time)});
  return {static_cast<std::uint32_t>(wires), limit};
}

/// What an engine did, as the end of a sentence.
std::string howItEnded(Limit limit) {
  switch (limit) {
  case Limit::Time: return "ran out of time (--timeout)";
  case Limit::Memory: return "ran out of memory (--memory)";
  case Limit::Depth: return "ended at --depth";
  case Limit::BuiltIn: return "outgrew a limit that no option raises";
  case Limit::SystemMemory: return "ran out of memory (the system gave less than --memory)";
  case Limit::Killed: return "got killed from outside, perhaps for lack of memory";
  }
  llvm_unreachable("every limit is listed");
}

/// Tells whether the question is settled. If not, `best` has the greater depth and the later limit.
bool settles(Verdict found, Verdict& best) {
  found.depth = std::max(found.depth, best.depth);
  best = std::move(found);
  return best.kind != Verdict::Undecided;
}

/// Says why there was no proof, and what ended the search for a run. If more time might have helped either,
/// that is the limit.
Verdict explained(Verdict search, const std::string& whyNoProof, bool proofLackedTime = false) {
  if (search.kind != Verdict::Undecided) return search;
  search.reason = whyNoProof + "; the search " + howItEnded(search.limit);
  if (proofLackedTime) search.limit = Limit::Time;
  return search;
}

Verdict decideCircuit(Circuit circuit, const Budget& budget) {
  if (circuit.outputs[0].value == Literal::constant(false))
    return Verdict::proved("by the structure of the circuit");
  Verdict best;
  if (settles(enumerateStates(circuit, budget.share(0.02)), best)) return best;
  budget.progress("bounded search", best.depth);
  if (settles(checkBoundedRuns(circuit, best.depth, budget.share(0.005)), best)) return best;
  circuit = mergeCorrespondingLatches(circuit, budget.share(0.05));
  if (circuit.outputs[0].value == Literal::constant(false)) return Verdict::proved("by induction");
  circuit = mergeProvenParts(std::move(circuit), budget.share(0.4));
  if (circuit.outputs[0].value == Literal::constant(false))
    return Verdict::proved("part by part, over the reachable states of each");
  if (settles(reachSymbolically(circuit, budget.share(0.6)), best)) return best;
  const Limit ofProof = best.limit;
  settles(checkBoundedRuns(circuit, best.depth, budget), best);
  return explained(std::move(best), "the proof " + howItEnded(ofProof), ofProof == Limit::Time);
}

} // namespace

void Question::addSubject(const cps::Program& program) {
  subjects_.push_back({std::make_unique<Models>(program), {}});
  llvm::StringMap<std::uint32_t> firstOf;
  for (const cps::Global& global : program.interface.globals) firstOf[global.name] = global.first;
  for (const ast::Direction direction : {ast::Direction::Input, ast::Direction::Output})
    for (const cps::Global& global : interface().declared(direction))
      for (std::uint32_t element = 0; element < global.size; ++element)
        subjects_.back().numberOf.push_back(firstOf[global.name] + element);
}

Question Question::canHold(const cps::Program& program, const ast::Cond& cond) {
  Question question;
  question.addSubject(program);
  question.cond_ = &cond;
  return question;
}

Question Question::canDiffer(const cps::Program& first, const cps::Program& second) {
  Question question;
  question.addSubject(first);
  question.addSubject(second);
  return question;
}

Literal Question::goesWrong(CircuitBuilder& builder, llvm::function_ref<Literal(std::uint32_t)> isGiven,
                            llvm::function_ref<Literal(std::size_t, std::uint32_t)> isPresent) const {
  const cps::Interface& signals = interface();
  if (cond_ != nullptr) {
    return evaluate(*cond_, builder, [&](const ast::Ref& ref) {
      const std::uint32_t number =
          signals.globals[ref.global].first + (ref.subscript ? ast::evaluate(*ref.subscript, nullptr) : 0);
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

Circuit Question::combine(llvm::ArrayRef<Circuit> circuits, std::uint32_t instants) const {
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

Verdict Question::searchUnrolled(const Budget& budget) const {
  const Room room = roomWithin(budget);
  std::uint32_t depth = 0;
  while (depth < budget.depth && !budget.expired()) {
    const std::uint32_t instants = std::min(depth + 1 + depth / 3, budget.depth);
    std::vector<Circuit> circuits;
    for (const Subject& subject : subjects_) {
      const std::variant<Netlist, TooLarge> net =
          unrollInstants(subject.models->program(), subject.models->liveness(), instants, {room.wires});
      std::optional<Circuit> flat;
      if (const auto* wires = std::get_if<Netlist>(&net)) flat = flatten(*wires, room.wires);
      if (!flat) return Verdict::safeFor(depth, room.limit);
      circuits.push_back(std::move(*flat));
    }
    const Circuit run = combine(circuits, instants);
    for (Sat sat(run, budget.deadline); depth < instants; ++depth) {
      budget.progress("bounded search", depth);
      const Sat::Answer answer = sat.canBeTrue(run.outputs[depth].value);
      if (answer == Sat::OutOfTime) return Verdict::safeFor(depth, Limit::Time);
      if (answer == Sat::Yes) return Verdict::refuted(inputsOfRun(sat, run, depth + 1, given()));
    }
  }
  return Verdict::safeFor(depth, depth < budget.depth ? Limit::Time : Limit::Depth);
}

Verdict Question::searchToDepth(const Budget& budget) const {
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

std::optional<Circuit> Question::asCircuit(const Budget& budget, Diagnostics& obstacles) const {
  std::vector<Circuit> circuits;
  for (const Subject& subject : subjects_) {
    std::optional<Circuit> flat = subject.models->flatCircuit(roomWithin(budget).wires, obstacles);
    if (!flat) return std::nullopt;
    circuits.push_back(std::move(*flat));
  }
  return combine(circuits, 1);
}

Verdict Question::decide(const Budget& budget) const {
  budget.progress("building the circuit", 0);
  const Limit onSize = roomWithin(budget).limit;
  Diagnostics obstacles;
  if (std::optional<Circuit> circuit = asCircuit(budget, obstacles))
    return decideCircuit(std::move(*circuit), budget);
  if (obstacles.has(Code::NotStatic))
    return explained(searchToDepth(budget), "the program may not be finite ('slc check --static' says why)");
  return explained(searchToDepth(budget), "building the circuit " + howItEnded(onSize),
                   onSize == Limit::Time);
}

/// Each question gets an equal share of the time that is left. One that runs out of it gets another turn if
/// the others leave it much more than it had.
std::vector<Verdict> decideAll(llvm::ArrayRef<Question> questions, const Budget& budget) {
  constexpr double worthAnotherTurn = 1.5;
  std::vector<Verdict> verdicts(questions.size());
  std::vector<double> secondsHad(questions.size(), -1);
  std::vector<std::size_t> waiting(questions.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  while (!waiting.empty()) {
    const std::vector<std::size_t> round = std::exchange(waiting, {});
    for (std::size_t turn = 0; turn < round.size(); ++turn) {
      const std::size_t index = round[turn];
      const Budget share = budget.share(1.0 / static_cast<double>(round.size() - turn));
      if (share.secondsLeft() <= worthAnotherTurn * secondsHad[index]) continue;
      secondsHad[index] = share.secondsLeft();
      Verdict& verdict = verdicts[index];
      if (settles(runIsolated(share, [&](const Budget& own) { return questions[index].decide(own); }),
                  verdict))
        continue;
      if (verdict.reason.empty()) verdict.reason = "the search " + howItEnded(verdict.limit);
      if (verdict.limit == Limit::Time) waiting.push_back(index);
    }
  }
  return verdicts;
}

} // namespace slc
