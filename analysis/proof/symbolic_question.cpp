#include "analysis/proof/symbolic_question.hpp"

#include "analysis/symbolic/conditions.hpp"
#include "analysis/symbolic/latches.hpp"

#include <llvm/ADT/STLExtras.h>

#include <deque>

namespace slc {

using namespace symbolic;

namespace {

Workshop::Room roomFor(const Budget& budget) { return {budget.room().gates, budget.deadline}; }

/// The machines of a question, which get the same inputs.
class Subjects {
public:
  Subjects(const Question& question, Workshop& shop)
      : question_(question), stimulus_(question.interface()), shop_(shop) {
    for (const cps::Program* program : question.programs) machines.emplace_back(*program);
    if (question.cond) machines[0].conditions = {question.cond};
  }

  using React = llvm::function_ref<Reaction(std::size_t machine, llvm::ArrayRef<Occurrence> inputs)>;
  /// One instant, on new inputs.
  void react(React react) {
    given = shop_.newInputs(stimulus_.width());
    reactions.clear();
    for (std::size_t index = 0; index < machines.size(); ++index) {
      shop_.program = index;
      reactions.push_back(react(index, stimulus_.inputsOf(machines[index].program.interface, given, shop_)));
    }
  }

  Literal anyFaults() const { return shop_.either(reactions[0].fault, reactions.back().fault); }

  Literal goesWrong() const {
    const Reaction& first = reactions[0];
    if (question_.cond) return shop_.both(first.conditions[0], ~first.fault);
    if (reactions.size() == 1) return first.fault;
    const Literal differs = shop_.both(~anyFaults(), outputsDiffer());
    return shop_.either(differs, shop_.differ(first.fault, reactions[1].fault));
  }

  std::deque<Machine> machines;
  Word given;
  std::vector<Reaction> reactions;

private:
  Literal outputsDiffer() const {
    const cps::Interface& other = question_.programs[1]->interface;
    llvm::StringMap<std::uint32_t> firstInOther;
    for (const cps::Global& global : other.globals) firstInOther[global.name] = global.first - other.inputs;
    Literal differs = no;
    for (const cps::Global& global : question_.interface().declared(ast::Direction::Output)) {
      for (std::uint32_t element = 0; element < global.size; ++element) {
        const Occurrence& a = reactions[0].outputs[global.first - other.inputs + element];
        const Occurrence& b = reactions[1].outputs[firstInOther[global.name] + element];
        differs = shop_.either(differs, shop_.differ(a.present, b.present));
        differs = shop_.either(differs, shop_.both(a.present, ~shop_.equal(a.value, b.value)));
      }
    }
    return differs;
  }

  const Question& question_;
  const Stimulus stimulus_;
  Workshop& shop_;
};

Obstacle firstUnknownIn(const Circuit& cone, llvm::ArrayRef<Unknown> unknowns) {
  llvm::BitVector isRead(cone.inputs);
  for (const Circuit::Node& node : cone.nodes)
    if (node.op == Circuit::Op::Input) isRead.set(node.parameter);
  for (const Unknown& unknown : unknowns)
    if (isRead.find_first_in(unknown.firstInput, unknown.firstInput + unknown.result.size()) >= 0)
      return {Obstacle::Unknown, unknown.where, unknown.program};
  return {};
}

/// Whether the literal has held in an earlier instant.
Literal hasHeld(Literal literal, Workshop& shop, std::vector<Register>& registers) {
  if (!shop.mayHold(literal)) return no;
  const Literal latch = shop.stored(Circuit::Op::Latch, 1);
  shop.circuit.latches.push_back({latch.node(), shop.either(latch, literal)});
  registers.push_back({Register::Data, {latch.node()}, {}, 0, {}});
  return latch;
}

/// The signals of a condition, as free as can be.
class FreeSignals final : public Evaluation::Names {
public:
  FreeSignals(const cps::Program& program, Workshop& shop)
      : program_(program), shop_(shop), evaluation_(program, shop) {}

  Literal holds(cps::CondId id) {
    return symbolic::holds(program_.operands, id, shop_, [&](const cps::Cond& leaf) {
      return leaf.value ? evaluation_.value(leaf.value, *this, yes)[0]
                        : wordFor(Role::Presence, leaf.signal, {})[0];
    });
  }

  Word read(cps::VariableId /*variable*/) override { llvm_unreachable("a property has no variables"); }
  Word held(const cps::SignalRef& ref, const Word& offset) override {
    return wordFor(Role::Held, ref, offset);
  }
  Word current(const cps::SignalRef& ref) override { return wordFor(Role::Current, ref, {}); }

private:
  enum class Role : std::uint8_t { Presence, Current, Held };

  Word wordFor(Role role, const cps::SignalRef& ref, const Word& offset) {
    Word& word = words_[{role, ref, offset}];
    if (word.empty())
      word = shop_.newInputs(
          role == Role::Presence ? 1 : widthOf(program_.types(), program_.payloadOf(ref).type));
    return word;
  }

  const cps::Program& program_;
  Workshop& shop_;
  Evaluation evaluation_;
  std::map<std::tuple<Role, cps::SignalRef, Word>, Word> words_;
};

} // namespace

Obstacle ModelledQuestion::unknownIn(const Model& model) const {
  return firstUnknownIn(model.circuit, unknowns);
}

std::variant<ModelledQuestion, Obstacle> model(const Question& question, const Budget& budget) {
  Workshop shop(roomFor(budget));
  ModelledQuestion result;
  std::vector<Register>& registers = result.whole.registers;
  Subjects subjects(question, shop);
  try {
    subjects.react([&](std::size_t index, llvm::ArrayRef<Occurrence> inputs) {
      return reactInLatches(subjects.machines[index], inputs, shop, registers);
    });
  } catch (const TooLarge& tooLarge) {
    return Obstacle{Obstacle::Size, tooLarge.where, shop.program};
  }

  Literal isCutOff = no;
  for (const Reaction& reaction : subjects.reactions) {
    llvm::copy_if(reaction.gaps, std::back_inserter(result.gaps),
                  [&](const Gap& gap) { return shop.mayHold(gap.happens); });
    for (const Gap& gap : result.gaps)
      if (gap.kind == Gap::LongLoop) isCutOff = shop.either(isCutOff, gap.happens);
  }
  // A search for the first fault need not mind what comes after one.
  const bool seeksFault = !question.cond && question.programs.size() == 1;
  const Literal isOver =
      hasHeld(shop.either(isCutOff, seeksFault ? no : subjects.anyFaults()), shop, registers);
  result.goesWrong = shop.both(subjects.goesWrong(), ~shop.either(isOver, isCutOff));
  for (Gap& gap : result.gaps) gap.happens = shop.both(gap.happens, ~isOver);
  result.outputs = std::move(subjects.reactions[0].outputs);
  result.passed = std::move(subjects.reactions[0].passed);
  result.unknowns = std::move(shop.unknowns);
  result.whole.circuit = std::move(shop.circuit);
  return result;
}

Verdict searchUnrolled(const Question& question, const Budget& budget) {
  Workshop shop(roomFor(budget));
  Subjects subjects(question, shop);
  std::vector<State> states;
  for (const Machine& machine : subjects.machines) states.push_back(machine.start());
  Sat sat(shop.circuit, budget.deadline);
  std::vector<Word> given;
  Literal isOver = no;
  // Once a loop may have been cut off, a run still counts but the lack of one does not.
  Verdict safe;
  const auto stoppedBy = [&](Limit limit) {
    safe.limit = limit;
    return safe;
  };
  while (given.size() < budget.depth) {
    budget.progress("bounded search", safe.depth);
    if (sat.bytes() > budget.bytes) return stoppedBy(Limit::Memory);
    try {
      subjects.react([&](std::size_t index, llvm::ArrayRef<Occurrence> inputs) {
        return subjects.machines[index].react(states[index], inputs, shop);
      });
    } catch (const TooLarge&) {
      return stoppedBy(budget.expired() ? Limit::Time : budget.room().limit);
    }
    given.push_back(subjects.given);
    for (const Reaction& reaction : subjects.reactions) {
      for (const Gap& gap : reaction.gaps) {
        if (safe.obstacle.kind == Obstacle::None && sat.canBeTrue(shop.both(gap.happens, ~isOver)) != Sat::No)
          safe.obstacle = {Obstacle::LongLoop, gap.where, gap.program};
        isOver = shop.either(isOver, gap.happens);
      }
    }
    const Literal wrong = shop.both(subjects.goesWrong(), ~isOver);
    const Sat::Answer answer = sat.canBeTrue(wrong);
    if (answer == Sat::OutOfTime) return stoppedBy(Limit::Time);
    if (answer == Sat::Yes) {
      Verdict verdict = Verdict::refuted({});
      for (const Word& bits : given) {
        llvm::BitVector& inputs = verdict.run.emplace_back().inputs;
        for (const Literal bit : bits) inputs.push_back(sat.valueOf(bit));
      }
      verdict.isShortest = safe.obstacle.kind == Obstacle::None;
      verdict.obstacle = firstUnknownIn(coneOf(shop.circuit, {}, wrong).circuit, shop.unknowns);
      return verdict;
    }
    isOver = shop.either(isOver, subjects.anyFaults());
    if (safe.obstacle.kind == Obstacle::None) ++safe.depth;
  }
  return stoppedBy(Limit::Depth);
}

bool isFalseByItself(const cps::Program& program, cps::CondId cond, const Budget& budget) try {
  Workshop shop(roomFor(budget));
  return !shop.mayHold(FreeSignals(program, shop).holds(cond));
} catch (const TooLarge&) {
  return false;
}

} // namespace slc
