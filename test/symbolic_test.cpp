// The circuits that are made of programs with values do what the interpreter does.
#include "analysis/proof/symbolic_question.hpp"
#include "test/support/dice.hpp"
#include "test/support/inquiring.hpp"
#include "test/support/random_program.hpp"
#include "test/support/random_values.hpp"
#include "test/support/recording.hpp"
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

using namespace symbolic;

TEST(SymbolicWords, OperateAsTheInterpreterDoes) {
  const Types types;
  Dice dice(1);
  for (const TypeId id : {Types::i32, Types::u32, Types::i64, Types::u64, Types::f32, Types::f64}) {
    const Type& type = types[id];
    for (int round = 0; round < 2000; ++round) {
      const auto op = static_cast<Operation>(dice.below(static_cast<int>(Operation::GreaterOrEqual) + 1));
      const Scalar left = randomScalar(type, dice);
      const Scalar right = dice.chance(10) ? left : randomScalar(type, dice);
      const bool divides = op == Operation::Divide || op == Operation::Remainder;
      const bool suitsType = op != Operation::Not && (op != Operation::Complement || type.isInteger());
      if (!suitsType || (divides && right == 0)) continue;
      WordBuilder gates;
      const Word a = constantWord(types, id, left);
      const Word b = isUnary(op) ? Word{} : constantWord(types, id, right);
      const std::optional<Word> word = type.isInteger() ? gates.operate(op, type.kind == Type::Signed, a, b)
                                                        : gates.operateOnFloats(op, a, b);
      ASSERT_TRUE(word || !isComparison(op));
      if (!word) continue;
      EXPECT_EQ(scalarOf(types[isComparison(op) ? Types::boolean : id], valueOf(*word).value()),
                operate(op, type, left, right))
          << spell(types, id, left) << ' ' << symbol(op).str() << ' ' << spell(types, id, right);
    }
  }
}

/// The sequential circuit of a program on given inputs. Only what it leaves unknown is not constant.
class Driven {
public:
  explicit Driven(const ModelledQuestion& question) : question_(question), state_(circuit().nodes.size()) {}

  void step(const llvm::BitVector& given) {
    copies_ = copyNodes(circuit(), gates, [&](NodeId id, const auto&) -> std::optional<Literal> {
      const Circuit::Node& node = circuit().nodes[id];
      if (node.op == Circuit::Op::Latch) return state_[id];
      if (node.op != Circuit::Op::Input) return std::nullopt;
      const auto number = static_cast<std::uint32_t>(node.parameter);
      return number < given.size() ? Literal::constant(given[number]) : gates.newInputs(1)[0];
    });
    for (const Circuit::Update& latch : circuit().latches) state_[latch.node] = (*this)[latch.next];
  }
  Literal operator[](Literal literal) const { return lookUp(copies_, literal); }

  /// With the last instant of the recording.
  Literal agreesWith(const Recording& recording, const ast::Program& program) {
    Literal agrees = (*this)[question_.goesWrong].invertedIf(!recording.faults);
    if (recording.faults) return agrees;
    const auto words =
        llvm::makeArrayRef(recording.outputs.words).take_back(recording.outputs.wordsInInstant);
    auto scalars = llvm::makeArrayRef(recording.outputs.scalars).take_back(recording.outputs.types.size());
    std::uint32_t bit = 0;
    for (const ast::Global& global : program.globals) {
      for (int left = global.direction == Direction::Output ? global.size : 0; left > 0; --left, ++bit) {
        const bool isPresent = (words[bit / 32] >> bit % 32 & 1) != 0;
        agrees = gates.both(agrees, (*this)[question_.outputs[bit].present].invertedIf(!isPresent));
        if (!global.payload) continue;
        const std::uint32_t width = program.types[global.payload.type].scalars;
        Word value;
        for (const Literal each : question_.outputs[bit].value) value.push_back((*this)[each]);
        const Word expected = constantWord(program.types, global.payload.type, scalars.take_front(width));
        if (isPresent) agrees = gates.both(agrees, gates.equal(value, expected));
        scalars = scalars.drop_front(width);
      }
    }
    return agrees;
  }

  WordBuilder gates;

private:
  const Circuit& circuit() const { return question_.whole.circuit; }

  const ModelledQuestion& question_;
  Store<NodeId, Literal> state_;
  Store<NodeId, Literal> copies_;
};

/// How many instants were compared.
unsigned compareWithInterpreter(const Subject& subject, const ModelledQuestion& question,
                                std::uint64_t seed) {
  constexpr unsigned instants = 10;
  const Stimulus stimulus(subject.core.interface);
  Recorder recorder(subject.source);
  Driven driven(question);
  Dice dice(seed);
  Literal agrees = yes;
  Literal hadGap = no;
  while (recorder.recording().instants < instants && !recorder.recording().faults) {
    llvm::BitVector bits(stimulus.width());
    const int density = dice.any<int>({4, 50, 96});
    for (std::uint32_t bit = 0; bit < bits.size(); ++bit)
      bits[bit] = dice.chance(bit < subject.core.interface.inputs ? 50 : density);
    const Stimulus::Given given = stimulus.read(subject.core.interface, bits);
    recorder.step(given.inputs, given.values);
    driven.step(bits);
    for (const Gap& gap : question.gaps) hadGap = driven.gates.either(hadGap, driven[gap.happens]);
    if (hadGap == yes) break;
    agrees = driven.gates.both(
        agrees, driven.gates.either(hadGap, driven.agreesWith(recorder.recording(), subject.source)));
  }
  // Some results of the unknowns, namely the true ones, must give the run.
  EXPECT_EQ(Sat(driven.gates.circuit, Clock::time_point::max()).canBeTrue(agrees), Sat::Yes);
  return recorder.recording().instants;
}

class Circuits : public testing::TestWithParam<Flavour> {};

TEST_P(Circuits, HaveTheRunsOfTheInterpreter) {
  constexpr unsigned programs = 40;
  unsigned refusedByTheGates = 0;
  unsigned tooLarge = 0;
  unsigned instants = 0;
  for (unsigned seed = 0; seed < programs; ++seed) {
    const std::string text = randomProgram(seed, GetParam());
    SCOPED_TRACE(text);
    Compilation compilation({});
    if (!compilation.checkText("a.sl", text)) {
      ++refusedByTheGates;
      continue;
    }
    const Subject subject(compilation, {}, seed % 4 == 0 ? codegen::Goal::Plain : codegen::Goal::Speed);
    Budget budget = budgetTo(0);
    budget.bytes = 60U << 20;
    const auto modelled = model(Question::canFault(subject.core), budget);
    if (const auto* question = std::get_if<ModelledQuestion>(&modelled))
      instants += compareWithInterpreter(subject, *question, seed);
    else
      ++tooLarge;
  }
  std::cout << instants << " instants compared; " << refusedByTheGates << " programs refused by the gates, "
            << tooLarge << " too large\n";
  EXPECT_LT(refusedByTheGates + tooLarge, programs / 2);
}

INSTANTIATE_TEST_SUITE_P(OfRandomPrograms, Circuits,
                         testing::Values(Flavour::Finite, Flavour::Numbers, Flavour::FiniteValues,
                                         Flavour::Controller, Flavour::Variables, Flavour::Signals));

} // namespace
} // namespace slc::test
