// equiv, verify, and the exchange formats.
#include "analysis/proof/engines.hpp"
#include "analysis/proof/pure_question.hpp"
#include "analysis/proof/strategy.hpp"
#include "codegen/export/exports.hpp"
#include "codegen/export/mealy_source.hpp"
#include "test/support/inquiring.hpp"
#include "test/support/random_program.hpp"
#include "test/support/testing.hpp"
#include "tools/interpreter/interpreter.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::test {
namespace {

using Proofs = InFolder;
using Letters = std::vector<std::uint32_t>;

/// The last instant of a run of a tiny program: two bits of inputs, then two of outputs, given or present.
std::uint32_t lastInstant(const ast::Program& program, const Letters& run, bool open) {
  Interpreter interpreter(program);
  std::uint32_t outputs = 0;
  for (const std::uint32_t letter : run) interpreter.step(&letter, &(outputs = letter >> 2));
  return outputs << 2 |
         (open ? std::uint32_t{interpreter.hadInput(0)} | std::uint32_t{interpreter.hadInput(1)} << 1
               : run.back());
}

/// The length of the shortest run that is wrong in its last instant, trying all up to `depth`; 0 if none is.
std::size_t shortestByExhaustion(std::uint32_t letters, std::size_t depth,
                                 llvm::function_ref<bool(const Letters&)> wrong) {
  for (Letters run{0}; run.size() <= depth;) {
    if (wrong(run)) return run.size();
    std::size_t place = 0;
    for (; place < run.size() && ++run[place] == letters; ++place) run[place] = 0;
    if (place == run.size()) run.push_back(0);
  }
  return 0;
}

/// Each engine on its own, and all together, against exhaustive search. Counts the verdicts.
void checkEngines(const Question& question, llvm::function_ref<bool(const Letters&)> wrong,
                  std::map<Verdict::Kind, int>& tally) {
  const PureQuestion pure(question);
  const std::uint32_t depth = pure.given() == 2 ? 5 : 2;
  const std::size_t shortest = shortestByExhaustion(1U << pure.given(), depth, wrong);
  std::vector<Verdict> verdicts{decide(question, budgetTo(depth)), searchExplicitly(pure, budgetTo(depth)),
                                pure.searchUnrolled(budgetTo(depth))};
  Diagnostics ignored;
  const Circuit circuit = pure.asCircuit(budgetTo(depth), ignored).value();
  for (const Circuit& each : {circuit, mergeCorrespondingLatches(circuit, budgetTo(depth)),
                              mergeProvenParts(circuit, budgetTo(depth))})
    verdicts.insert(verdicts.end(),
                    {enumerateStates(each, budgetTo(depth)), reachSymbolically(each, budgetTo(depth)),
                     checkBoundedRuns(each, 0, budgetTo(depth))});

  ++tally[verdicts[0].kind];
  for (const Verdict& verdict : verdicts) {
    SCOPED_TRACE(&verdict - verdicts.data());
    Letters run;
    for (const Stretch& each : verdict.run) run.insert(run.end(), each.instants, each.inputs.getData()[0]);
    EXPECT_TRUE(run.empty() || wrong(run));
    EXPECT_EQ(run.size() <= depth ? run.size() : 0, shortest);
    EXPECT_TRUE(verdict.kind == Verdict::Undecided
                    ? verdict.depth == depth
                    : verdict.kind == verdicts[0].kind && run.size() == lengthOf(verdicts[0].run));
  }
}

TEST(Equiv, AgreesWithExhaustiveSearchOnMutants) {
  std::map<Verdict::Kind, int> tally;
  for (unsigned seed = 0; seed < 150; ++seed) {
    const std::string original = randomProgram(seed, Flavour::Tiny);
    SCOPED_TRACE(original + mutant(original, seed));
    Compilation first({});
    Compilation second({});
    if (!first.checkText("a.sl", original) || !second.checkText("b.sl", mutant(original, seed))) continue;
    const bool open = seed % 3 == 0;
    const cps::Program a = first.lower(codegen::Goal::Speed, open).value();
    const cps::Program b = second.lower(codegen::Goal::Plain, open).value();
    const Question question = Question::canDiffer(a, b);
    checkEngines(
        question,
        [&](const Letters& run) {
          return lastInstant(first.program(), run, open) != lastInstant(second.program(), run, open);
        },
        tally);
  }
  EXPECT_GT(tally[Verdict::Proved], 10);
  EXPECT_GT(tally[Verdict::Refuted], 10);
}

TEST(Verify, AgreesWithExhaustiveSearch) {
  std::map<Verdict::Kind, int> tally;
  for (unsigned seed = 1000; seed < 1120; ++seed) {
    SCOPED_TRACE(randomProgram(seed, Flavour::Tiny));
    Compilation compilation({});
    if (!compilation.checkText("a.sl", randomProgram(seed, Flavour::Tiny))) continue;
    const Subject subject(compilation, {"o0 and not o1 and not i0"});
    checkEngines(
        subject.canHold(0),
        [&](const Letters& run) {
          return (lastInstant(compilation.program(), run, false) & 0b1101) == 0b0100;
        },
        tally);
  }
  EXPECT_GT(tally[Verdict::Proved], 10);
  EXPECT_GT(tally[Verdict::Refuted], 10);
}

TEST(Verify, DoesNotMakeAJoinWaitForAThreadThatABranchStarts) {
  Compilation compilation({});
  ASSERT_TRUE(compilation.checkText(
      "a.sl", "output o, p; def main() { { thread { loop { emit p; pause; } } } || { pause 2; } emit o; }"));
  const Subject subject(compilation, {"o"});
  EXPECT_EQ(lengthOf(PureQuestion(subject.canHold(0)).searchUnrolled(budgetTo(9)).run), 3U);
}

TEST(Verify, UnrollsProgramsThatAreNotFiniteAsTheyRun) {
  int refuted = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(randomProgram(seed, Flavour::Nested));
    Compilation compilation({});
    if (!compilation.checkText("a.sl", randomProgram(seed, Flavour::Nested))) continue;
    const Subject subject(compilation, {"o0 and o1 and not o2"});
    const PureQuestion question(subject.canHold(0));
    const std::uint64_t length = lengthOf(searchExplicitly(question, budgetTo(3)).run);
    EXPECT_EQ(lengthOf(question.searchUnrolled(budgetTo(3)).run), length);
    if (seed % 4 == 0) {
      EXPECT_EQ(lengthOf(searchUnrolled(subject.canHold(0), budgetTo(3)).run), length);
    }
    refuted += length > 1;
  }
  EXPECT_GT(refuted, 5);
}

TEST_F(Proofs, SettleTheWorkloads) {
  const std::string keypad = inSource("bench/programs/keypad.sl");
  EXPECT_TRUE(exits(0, slc({"verify", keypad, "--never", "press[0] and held[0]"})));
  EXPECT_TRUE(exits(0, slc({"verify", inSource("bench/programs/ring.sl"), "--never", "lap and half"})));
  const Outcome alarm = slc({"verify", keypad, "--never", "alarm"});
  EXPECT_TRUE(exits(1, alarm));
  EXPECT_EQ(countOf(alarm.out, "\n"), 96U);
  EXPECT_THAT(alarm.out, testing::EndsWith("alarm\n"));
  EXPECT_EQ(countOf(slc({"equiv", inSource("test/conformance/equiv/differ_late_a.sl"),
                         inSource("test/conformance/equiv/differ_late_b.sl")})
                        .out,
                    "\n"),
            301U);

  std::string refactored = readFile(keypad);
  refactored.replace(refactored.find("pause 10;"), 9, "pause 4; pause 6;");
  EXPECT_TRUE(exits(0, slc({"equiv", keypad, write("refactored.sl", refactored), "--timeout", "600"})));
}

TEST_F(Proofs, MatchSignalsByNameAndTakeThirtyInputs) {
  write("a.sl", "input k[30], r; output o, p; def main() { loop { watch r { par i in 0..30 { await k[i]; } "
                "emit o; halt; } emit p; } }");
  write("b.sl", "input r, k[30]; output p, o; def main() { loop { watch r { { await k[0]; } || { par i in "
                "1..30 { await k[i]; } } emit o; halt; } emit p; } }");
  EXPECT_TRUE(exits(0, slc({"equiv", "a.sl", "b.sl"})));
  EXPECT_EQ(countOf(slc({"verify", "a.sl", "--never", "o and p"}).out, "\n"), 2U);
}

TEST_F(Proofs, SeeAnEmittedInputOnlyWhenOpen) {
  write("a.sl", "input i; output o; def main() { emit o; }");
  write("b.sl", "input i; output o; def main() { emit o; emit i; }");
  EXPECT_TRUE(exits(0, slc({"equiv", "a.sl", "b.sl"})));
  for (const auto& [first, second] : {std::pair("a.sl", "b.sl"), std::pair("b.sl", "a.sl")}) {
    const std::string trace = slc({"equiv", "--open", first, second}).out;
    EXPECT_TRUE(exits(0, slc({"run", "--open", first}, trace)));
    EXPECT_TRUE(exits(1, slc({"run", "--open", second}, trace)));
  }
}

TEST_F(Proofs, ClaimNothingThatTheyHaveNotProved) {
  const std::string counter = inSource("examples/unbounded_counter.sl");
  const Outcome bounded = slc({"verify", counter, "--never", "raised and lowered", "--depth", "12"});
  EXPECT_TRUE(exits(3, bounded));
  EXPECT_THAT(bounded.err, HasSubstr("up to depth 12"));
  EXPECT_THAT(slc({"verify", counter, "--never", "lowered"}).out, testing::EndsWith("/ lowered\n"));
  EXPECT_EQ(
      countOf(slc({"verify", inSource("bench/programs/requests.sl"), "--never", "failed[7]"}).out, "\n"),
      13U);
  write("many.sl", "output o, p; def f() { emit p; pause; thread f(); f(); } def main() { thread f(); pause "
                   "90; emit o; }");
  EXPECT_EQ(countOf(slc({"verify", "many.sl", "--never", "o"}).out, "\n"), 91U);
  EXPECT_TRUE(exits(3, slc({"verify", inSource("bench/programs/keypad.sl"), "--never", "alarm", "--memory",
                            "1", "--depth", "5"})));
}

TEST_F(Proofs, AgreeWithAbc) {
  std::map<int, int> statuses;
  for (unsigned seed = 0; seed < 24; ++seed) {
    std::string text = randomProgram(seed, Flavour::Finite);
    if (!errorsIn(text).empty()) continue;
    write("p.sl", text);
    ASSERT_TRUE(exits(0, slc({"export", "p.sl", "--to", "aiger", "-o", "p.aig"})));
    const int output = static_cast<int>(seed % 5);
    const Outcome ours = slc({"verify", "p.sl", "--never", "o" + std::to_string(output)});
    const std::string abc =
        run({"berkeley-abc", "-c", "read p.aig; print_io; cone -s -a -O " + std::to_string(output) + "; pdr"})
            .out;
    EXPECT_THAT(abc, AllOf(HasSubstr("3=i3"), HasSubstr("4=o4")));
    if (countOf(abc, "Latches (0)") != 0) continue; // pdr refuses a circuit without state.
    EXPECT_THAT(abc, HasSubstr(ours.status == 0 ? "Property proved" : "was asserted in frame")) << text;
    ++statuses[ours.status];
  }
  EXPECT_THAT(statuses, ElementsAre(testing::Key(0), testing::Key(1)));
  EXPECT_THAT(slc({"export", inSource("examples/abro.sl"), "--to", "aiger", "--ascii"}).out,
              AllOf(testing::StartsWith("aag "), HasSubstr("\ni2 r\n")));
}

TEST(Kiss2, ExportThenImportIsEquivalent) {
  int compared = 0;
  for (unsigned seed = 0; seed < 200; ++seed) {
    // The same interface as an imported machine has, with the program's own names as parameters.
    std::string text = randomProgram(seed, Flavour::Tiny);
    text = "input x[2]; output y[2];" + text.substr(text.find("def "));
    for (const auto& [from, to] :
         {std::pair("i0", "x[0]"), std::pair("i1", "x[1]"), std::pair("o0", "y[0]"), std::pair("o1", "y[1]")})
      for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos;) text.replace(at, 2, to);
    if (!errorsIn(text).empty()) continue;
    SCOPED_TRACE(text);
    Compilation original({});
    const cps::Program core = coreOf(original, text);
    const Automaton automaton = Models(core).minimalAutomaton(original.diagnostics()).value();
    const std::uint32_t file = original.sources().add("m.kiss2", codegen::toKiss2(automaton, core.interface));
    const kiss2::Machine machine = kiss2::read(original.sources(), file, original.diagnostics()).value();

    Compilation imported({});
    const cps::Program back = coreOf(imported, codegen::mealySource(machine, "m.kiss2", false));
    EXPECT_EQ(decide(Question::canDiffer(core, back), budgetTo(10)).kind, Verdict::Proved);
    EXPECT_EQ(Models(back).minimalAutomaton(imported.diagnostics()).value().states(), automaton.states());
    ++compared;
  }
  EXPECT_GT(compared, 100);
}

TEST_F(Proofs, ExportTheMinimalMachineOrRefuse) {
  EXPECT_THAT(slc({"export", inSource("test/conformance/equiv/same_abro_b.sl"), "--to", "kiss2"}).out,
              HasSubstr(".i 3\n.o 1\n.p 17\n.s 4\n"));
  write("wide.sl", "input k[30]; output o; def main() { par i in 0..30 { await k[i]; } emit o; }");
  EXPECT_THAT(slc({"export", "wide.sl", "--to", "kiss2"}).err, HasSubstr("[limit]"));
  EXPECT_THAT(slc({"export", inSource("examples/collatz.sl"), "--to", "aiger"}).err,
              HasSubstr("[not-static]"));
}

TEST_F(Proofs, ImportKiss2AsItIsFound) {
  // No .r; a row for any state; overlapping rows; a row that names no next state; inputs that match no row.
  write("m.kiss2", ".i 2\n.o 2\n11 * * 01\n1- b a 10\n-1 b b 0-\n0- a b 00\n");
  const Outcome refused = slc({"import", write("n.kiss2", ".i 2\n.o 1\n-0 s s 1\n")});
  EXPECT_TRUE(exits(1, refused));
  EXPECT_THAT(
      refused.err,
      HasSubstr("in state 's', input 00 gives y[0], but the larger input 01 does not [not-monotonic]"));
  ASSERT_TRUE(exits(0, slc({"import", "m.kiss2", "-o", "m.sl"})));
  EXPECT_TRUE(exits(0, slc({"run", "m.sl", "--static"},
                           "/\nx[1] /\nx[0] x[1] / y[0] y[1]\nx[0] /\nx[0] x[1] / y[1]\n/\nx[0] / y[0]\n")));
  ASSERT_TRUE(exits(0, slc({"import", "n.kiss2", "--dual-rail", "-o", "n.sl"})));
  EXPECT_TRUE(exits(0, slc({"run", "n.sl", "--static"}, "x[0] not_x[1] / y[0]\nx[0] x[1] /\n")));

  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "1:1: error: the file has no rows"},
           {"0 a a 0", "1:1: error: expected '.i' and '.o'"},
           {".i x", "1:4: error: '.i' takes one whole number"},
           {".i 1\n.o 1\n01 a a 0", "3:1: error: this row has 2 inputs"},
           {".i 1\n.o 1\n0 a a 2", "3:7: error: an output column"},
           {".i 1\n.o 1\n0 a 1", "3:1: error: a row has"},
           {".i 1\n.o 1\n.r b\n0 a a 0", "3:4: error: no row has the start state"},
           {".i 1\n.o 1\n.p 2\n0 a a 0", "3:4: error: '.p' promises 2 rows"},
           {".x", "1:1: error: KISS2 has no directive"}})
    EXPECT_THAT(slc({"import", write("bad.kiss2", text)}).err, HasSubstr("bad.kiss2:" + message));
}

TEST_F(Proofs, DrawPicturesThatGraphvizTakes) {
  const std::string odd = write("a\"b\\N&lt;.sl", readFile(inSource("examples/abro.sl")));
  const auto picture = [&](const Words& arguments) {
    const Outcome drawn = run({"dot", "-Tsvg"}, slc(Words{"export", "--to", "dot"} + arguments).out);
    EXPECT_TRUE(exits(0, drawn));
    EXPECT_EQ(drawn.err, "");
    return drawn.out;
  };
  EXPECT_THAT(picture({odd}), AllOf(HasSubstr(">watch r<"), HasSubstr(">a&quot;b\\N&amp;lt;.sl<")));
  EXPECT_THAT(picture({odd, "--automaton"}), HasSubstr(">a and b and not r<"));
  for (const std::string& source : filesIn("test/conformance/run", ".sl"))
    EXPECT_THAT(picture({source}), HasSubstr(">emit "));
}

} // namespace
} // namespace slc::test
