#include "analysis/proof/expedition.hpp"

#include "analysis/proof/engines.hpp"
#include "analysis/proof/leaps.hpp"
#include "analysis/proof/unrolling.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {

using symbolic::Register;

Expedition::Expedition(const symbolic::Model& model)
    : model_(model), leaping_(withLeaps(model)), stepper_(leaping_) {
  camps_.push_back({State(model.circuit.nodes.size()), 0, {}});
}

// What is new

/// Where a thread is and in which turn, and so too for those that wait for it.
std::vector<NodeId> Expedition::controlOf(const Register& counter, bool withSmallData) const {
  constexpr std::size_t widestSmall = 4;
  std::vector<NodeId> bits = counter.threads.empty() ? counter.bits : std::vector<NodeId>{};
  for (const Register& each : model_.registers) {
    const bool isSmall = each.kind == Register::Data && each.bits.size() <= widestSmall;
    if ((each.kind <= Register::ShortCount || (withSmallData && isSmall)) &&
        each.program == counter.program && !each.threads.empty() &&
        llvm::is_contained(counter.threads, each.threads[0]))
      llvm::append_range(bits, each.bits);
  }
  return bits;
}

void Expedition::addView(std::vector<NodeId> bits) {
  if (llvm::any_of(views_, [&](const View& view) { return view.bits == bits; })) return;
  views_.push_back({std::move(bits)});
  for (const Camp& camp : camps_) note(views_.back(), camp.state);
}

void Expedition::lookFurther() {
  constexpr std::uint32_t first = 4;
  constexpr std::size_t widestAlone = 8;
  constexpr std::size_t mostPaired = 24;
  horizon_ = std::max(2 * horizon_, first);
  std::vector<const Register*> counters;
  for (const Register& each : model_.registers) {
    if (each.kind == Register::Control) counters.push_back(&each);
    if (each.kind == Register::Data && each.bits.size() <= widestAlone && horizon_ == 4 * first)
      addView(each.bits);
  }
  for (const Register* counter : counters) {
    if (horizon_ == first || horizon_ == 4 * first) addView(controlOf(*counter, horizon_ != first));
    if (horizon_ != 8 * first || counters.size() > mostPaired) continue;
    for (const Register* other : counters) {
      std::vector<NodeId> bits = controlOf(*counter, false);
      llvm::append_range(bits, other->bits);
      if (other != counter) addView(std::move(bits));
    }
  }
  for (std::size_t camp = 0; camp < camps_.size(); ++camp) open_.push_back(camp);
}

bool Expedition::note(View& view, const State& state) {
  std::vector<bool> value;
  for (const NodeId bit : view.bits) value.push_back(state[bit.index]);
  return view.seen.insert(std::move(value)).second;
}

bool Expedition::pitch(Camp camp) {
  bool isNovel = false;
  for (View& view : views_) isNovel |= note(view, camp.state);
  if (!isNovel) return false;
  open_.push_back(camps_.size());
  camps_.push_back(std::move(camp));
  return true;
}

Literal Expedition::isNew(Unrolling& ahead) const {
  Literal any = symbolic::no;
  for (const View& view : views_) {
    Literal isSeen = symbolic::no;
    for (const std::vector<bool>& value : view.seen) {
      const auto agrees = [&](std::size_t bit) {
        return ahead.state[view.bits[bit]].invertedIf(!value[bit]);
      };
      std::size_t possible = 0;
      while (possible < value.size() && agrees(possible) != symbolic::no) ++possible;
      Literal isThis = Literal::constant(possible == value.size());
      for (std::size_t bit = 0; bit < value.size() && isThis != symbolic::no; ++bit)
        isThis = ahead.gates.both(isThis, agrees(bit));
      isSeen = ahead.gates.either(isSeen, isThis);
    }
    any = ahead.gates.either(any, ~isSeen);
  }
  return any;
}

// Leaps that the solver finds

Expedition::State Expedition::after(const State& state, const llvm::BitVector& inputs, std::uint64_t further,
                                    bool& leapt) {
  for (const NodeId id : leaping_.nodes.ids()) {
    const auto number = static_cast<std::uint32_t>(leaping_.nodes[id].parameter);
    if (leaping_.nodes[id].op == Circuit::Op::Latch) stepper_[id] = state[id.index];
    if (leaping_.nodes[id].op == Circuit::Op::Input)
      stepper_[id] = number < inputs.size() ? inputs[number] : further >> (number - inputs.size()) & 1;
  }
  stepper_.settle();
  leapt = (stepper_.valueOf(leaping_.outputs[1].value) & 1) != 0;
  State next(state.size());
  for (const Circuit::Update& latch : leaping_.latches)
    next[latch.node.index] = (stepper_.valueOf(latch.next) & 1) != 0;
  return next;
}

std::optional<Expedition::Camp> Expedition::follow(std::size_t from, Run steps) {
  State state = camps_[from].state;
  for (Stretch& step : steps) {
    std::uint64_t further = 0;
    for (const unsigned bit : step.inputs.set_bits())
      if (bit >= model_.circuit.inputs) further |= std::uint64_t{1} << (bit - model_.circuit.inputs);
    step.inputs.resize(model_.circuit.inputs);
    bool leapt = false;
    State next = after(state, step.inputs, further, leapt);
    if (leapt && further > 0) {
      // A count that starts afresh one below where it was only seems to go down.
      if (next != after(after(state, step.inputs, 0, leapt), step.inputs, further - 1, leapt))
        return std::nullopt;
      step.instants += further;
    }
    state = std::move(next);
  }
  return Camp{std::move(state), from, std::move(steps)};
}

Run Expedition::runTo(const Camp& camp) const {
  Run run;
  for (const Camp* each = &camp; each != camps_.data(); each = &camps_[each->from])
    run.insert(run.end(), each->way.rbegin(), each->way.rend());
  std::reverse(run.begin(), run.end());
  return run;
}

std::optional<Verdict> Expedition::lookAhead(std::size_t from, const Budget& budget) {
  Unrolling ahead(leaping_);
  for (const Circuit::Update& latch : leaping_.latches)
    ahead.state[latch.node] = Literal::constant(camps_[from].state[latch.node.index]);
  Sat sat(ahead.gates.circuit, budget.deadline);
  for (std::uint32_t steps = 1; steps <= horizon_; ++steps) {
    if (sat.bytes() + camps_.size() * leaping_.nodes.size() / 4 > budget.bytes)
      return Verdict::safeFor(0, Limit::Memory);
    ahead.addInstant();
    for (const bool isWrong : {true, false}) {
      const Sat::Answer answer = sat.canBeTrue(isWrong ? ahead[leaping_.outputs[0].value] : isNew(ahead));
      if (answer == Sat::No) continue;
      if (answer == Sat::OutOfTime) return Verdict{};
      std::optional<Camp> camp = follow(from, inputsOfRun(sat, ahead.gates.circuit, steps, leaping_.inputs));
      if (camp && isWrong) return Verdict::refuted(runTo(*camp));
      if (camp && pitch(std::move(*camp))) return Verdict{};
    }
  }
  return std::nullopt;
}

Verdict Expedition::solveAhead(const Budget& budget) {
  while (!budget.expired()) {
    budget.progress("long runs", 0);
    if (open_.empty()) lookFurther();
    std::optional<Verdict> verdict = lookAhead(open_.back(), budget);
    if (!verdict)
      open_.pop_back();
    else if (verdict->kind == Verdict::Refuted || verdict->limit == Limit::Memory)
      return std::move(*verdict);
  }
  return {};
}

// Simulation

/// 64 runs at once, whose inputs stay the same for stretches of every length.
std::optional<Run> Expedition::drift(std::size_t from, std::uint64_t instants, const Budget& budget) {
  constexpr std::size_t mostStretches = 256;
  constexpr std::uint64_t instantsBetweenLooks = 256;
  const Circuit& circuit = model_.circuit;
  Simulation runs(circuit);
  for (const Circuit::Update& latch : circuit.latches)
    runs[latch.node] = -std::uint64_t{camps_[from].state[latch.node.index]};
  std::vector<std::pair<std::vector<std::uint64_t>, std::uint64_t>> history;
  const auto campOf = [&](unsigned lane) {
    Camp camp{State(circuit.nodes.size()), from, {}};
    for (const Circuit::Update& latch : circuit.latches)
      camp.state[latch.node.index] = (runs[latch.node] >> lane & 1) != 0;
    for (const auto& [inputs, length] : history) {
      camp.way.push_back({llvm::BitVector(circuit.inputs), length});
      for (std::uint32_t bit = 0; bit < circuit.inputs; ++bit)
        camp.way.back().inputs[bit] = (inputs[bit] >> lane & 1) != 0;
    }
    return camp;
  };
  for (std::uint64_t passed = 0; passed < instants && history.size() < mostStretches;) {
    runs.randomiseInputs(random_);
    auto& [inputs, length] = history.emplace_back(std::vector<std::uint64_t>(circuit.inputs), 0);
    for (const NodeId id : circuit.nodes.ids())
      if (circuit.nodes[id].op == Circuit::Op::Input) inputs[circuit.nodes[id].parameter] = runs[id];
    for (const std::uint64_t wanted = std::uint64_t{1} << random_() % (llvm::Log2_64(instants) + 1);
         length < wanted;) {
      if (++passed % instantsBetweenLooks == 0 && budget.expired()) return std::nullopt;
      ++length;
      runs.settle();
      if (const std::uint64_t wrong = runs.valueOf(circuit.outputs[0].value))
        return runTo(campOf(llvm::countTrailingZeros(wrong)));
      runs.clock();
    }
  }
  for (unsigned lane = 0; lane < 64; ++lane) pitch(campOf(lane));
  return std::nullopt;
}

Verdict Expedition::simulate(const Budget& budget) {
  constexpr std::uint64_t shortest = 64;
  while (!budget.expired()) {
    budget.progress("simulation", 0);
    // Each length is twice the one before and half as frequent, so all get the same time.
    const std::uint64_t instants = shortest << llvm::countTrailingZeros(++drifts_);
    const std::size_t from = random_() % 2 == 0 ? camps_.size() - 1 : random_() % camps_.size();
    if (std::optional<Run> run = drift(from, instants, budget)) return Verdict::refuted(std::move(*run));
  }
  return {};
}

} // namespace slc
