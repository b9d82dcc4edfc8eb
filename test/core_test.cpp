// The core, its passes, and the choice among the back ends.
#include "analysis/finite/models.hpp"
#include "cps/print.hpp"
#include "cps/verify.hpp"
#include "test/support/random_program.hpp"
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

using codegen::Backend;
using codegen::Goal;

/// The equations, without the declarations and the comments.
Words equationsOf(const std::string& text) {
  Compilation compilation({});
  std::string printed;
  llvm::raw_string_ostream out(printed);
  cps::print(coreOf(compilation, text), compilation.sources(), out);
  llvm::SmallVector<llvm::StringRef> lines;
  llvm::StringRef(printed).split("\n\n").second.split(lines, '\n', -1, false);
  Words equations;
  for (const llvm::StringRef line : lines) equations.push_back(line.split("//").first.rtrim().str());
  return equations;
}

Words equationsOfMain(const std::string& body, const std::string& defs = "") {
  return equationsOf("input a, b; output o; " + defs + " def main() { " + body + " }");
}

TEST(Core, OfThePapersExampleIsThePapers) {
  EXPECT_THAT(
      equationsOf(readFile(inSource("test/conformance/run/watch_around_recursion.sl"))),
      ElementsAre("b = present s2 (emit s3. pause. (ite s1 a#1 b)) (ite s1 a#1 b)", "a#1 = emit s4. b"));
}

TEST(Core, KeepsCountsAsIntegers) {
  EXPECT_THAT(
      equationsOfMain("for i in 0..1000000 { pause 1 + i % 7; } emit o;"),
      ElementsAre("main = main#1(0)",
                  "main#1(i) = pause^(1 + i % 7). (if i + 1 < 1000000 then main#1(i + 1) else (emit o. 0))"));
}

TEST(Core, SharesContinuations) {
  Compilation compilation({});
  EXPECT_LT(coreOf(compilation, "input a; output o; def main() {" +
                                    repeated("present a { emit o; } else { pause; }", 100) + "}")
                .equations.size(),
            400U);
}

TEST(Optimiser, RemovesWhatCanHaveNoEffect) {
  const auto onlyEmits = ElementsAre("main = emit o. 0");
  EXPECT_THAT(equationsOfMain("signal unheard; emit unheard; emit o;"), onlyEmits);
  EXPECT_THAT(equationsOfMain("signal silent; thread { await silent; emit o; } emit o;"), onlyEmits);
  EXPECT_THAT(equationsOfMain("thread { loop { await a; pause; } } emit o; halt;"), onlyEmits);
}

TEST(Optimiser, SpecialisesMergesAndRecognisesWaits) {
  EXPECT_THAT(equationsOfMain("f(a, b, o);",
                              "def f(x, unused, y) { present x { emit y; } else { f(x, unused, y); } }"),
              ElementsAre("f = present a (emit o. 0) f"));
  EXPECT_THAT(equationsOfMain("next if a { pause; emit o; } else { pause; emit o; }"),
              ElementsAre("main = pause. (pause. (emit o. 0))"));
}

TEST(Verifier, FindsBrokenCores) {
  const auto faultAfter = [](llvm::function_ref<void(cps::Program&, cps::Term&)> damage) {
    Compilation compilation({});
    cps::Program core = coreOf(compilation, "input a; output o; def main() { await a; emit o; }");
    damage(core, core.equations[core.entry].term);
    return cps::findFault(core).value_or("none");
  };
  using cps::Await;
  EXPECT_EQ(faultAfter([](auto&, auto&) {}), "none");
  EXPECT_THAT(faultAfter([](auto&, auto& term) { std::get<Await>(term).next.index = 99; }),
              HasSubstr("no such equation"));
  EXPECT_THAT(faultAfter([](auto& core, auto& term) {
                std::get<Await>(term).cond = core.operands.negation(std::get<Await>(term).cond);
              }),
              HasSubstr("absence"));
  EXPECT_THAT(faultAfter([](auto& core, auto& term) {
                term = cps::Emit{{{}, core.variables.add({}), {}}, cps::Program::stop};
              }),
              HasSubstr("before it is bound"));
}

bool isFinite(const std::string& text, Goal goal) {
  Compilation compilation({});
  EXPECT_TRUE(compilation.checkText("test.sl", text)) << text;
  const cps::Program core = compilation.lower(goal).value();
  return Models(core).packedCircuit(1U << 20, compilation.diagnostics()).has_value();
}

TEST(Finiteness, CoversThePromisedClass) {
  const std::string head =
      "input a; output o; def own() { signal s; { pause; emit s; } || { await s; emit o; } } ";
  for (const char* rest : {
           "def main() { thread own(); pause; thread own(); }",
           "def main() { repeat 3 { thread own(); pause; } }",
           "def main() { for i in 0..3 { signal s; thread { loop { thread { pause; emit s; } await s; emit "
           "o; pause; } } } }",
           "def main() { signal s; emit s; present a { pause; main(); } else { thread { await s; emit o; } "
           "emit s; } }",
           "def f(x) { await x; emit o; pause; main(); } def main() { signal s; emit s; own(); f(s); }",
           "def main() { repeat 2000000000 { await a; own(); pause 1000000000; } }",
           "def main() { repeat 2000000000 { thread { pause 5; emit o; } pause; } }",
           "def main() { repeat 3 { thread { pause 2000000000; emit o; } pause; } }",
           "def main() { repeat 24 { repeat 60 { repeat 60 { await a; thread { pause 257; emit o; } pause; } "
           "} } }",
           "def f(const n) { for i in 1..n { await a; pause; } emit o; } def main() { f(100000000); }",
       })
    for (const Goal goal : {Goal::Plain, Goal::Speed}) EXPECT_TRUE(isFinite(head + rest, goal)) << rest;
  for (unsigned seed = 0; seed < 300; ++seed) {
    const std::string text = randomProgram(seed, Flavour::Finite);
    EXPECT_TRUE(!errorsIn(text).empty() || isFinite(text, seed % 2 == 0 ? Goal::Plain : Goal::Speed)) << text;
  }
}

TEST(Finiteness, SeesALoopThatStartsAnewOnlyByAnAbort) {
  EXPECT_FALSE(isFinite("input a; output o; def main() { watch a { for i in 0..3 { pause i; signal s; thread "
                        "{ await a; emit s; } "
                        "thread { await s; emit o; } } } else { main(); } }",
                        Goal::Speed));
}

codegen::Choice choiceFor(const std::string& workload, codegen::Request request = {},
                          const Overrides& defines = {}) {
  Compilation compilation({defines});
  const cps::Program core = coreOf(compilation, readFile(inSource("bench/programs/" + workload + ".sl")));
  return codegen::chooseBackend(core, compilation.sources(), request, compilation.diagnostics()).value();
}

TEST(Auto, PicksWhatSuitsTheShapeOfAProgram) {
  EXPECT_EQ(choiceFor("abro").backend, Backend::Table);
  EXPECT_EQ(choiceFor("keypad").backend, Backend::Direct);
  EXPECT_EQ(choiceFor("keypad", {Backend::Auto, Goal::Size, false}).backend, Backend::Circuit);
  EXPECT_EQ(choiceFor("rule30").backend, Backend::Circuit);
  EXPECT_EQ(choiceFor("ring").backend, Backend::Table);
  EXPECT_EQ(choiceFor("ring", {}, {{"N", 20000}}).backend, Backend::Scheduler);
  EXPECT_EQ(choiceFor("ripple").backend, Backend::Circuit);
  EXPECT_EQ(choiceFor("ring", {Backend::Auto, Goal::Size, false}).backend, Backend::Circuit);
  EXPECT_EQ(choiceFor("requests").backend, Backend::Scheduler);
}

TEST(Auto, PicksDirectCodeForSequentialControllers) {
  for (const char* workload : {"washer", "uart", "elevator", "servo", "packet", "vending", "charger"})
    EXPECT_EQ(choiceFor(workload).backend, Backend::Direct) << workload;
}

TEST(Replicas, GiveTextThatDoesNotGrowWithTheirNumber) {
  const auto lines = [](const char* workload, Backend backend, const Overrides& defines) {
    const codegen::MachineCode code = choiceFor(workload, {backend, Goal::Speed, false}, defines).code;
    return countOf(code.definitions + code.step + code.stateMembers, "\n");
  };
  EXPECT_EQ(lines("rule30", Backend::Circuit, {{"N", 1001}}),
            lines("rule30", Backend::Circuit, {{"N", 20001}}));
  EXPECT_EQ(lines("ripple", Backend::Circuit, {{"N", 100}}),
            lines("ripple", Backend::Circuit, {{"N", 3000}}));
  EXPECT_EQ(lines("waves", Backend::Circuit, {{"W", 61}, {"H", 51}}),
            lines("waves", Backend::Circuit, {{"W", 101}, {"H", 77}}));
  EXPECT_EQ(lines("ring", Backend::Table, {{"N", 400}}), lines("ring", Backend::Table, {{"N", 2000}}));
  EXPECT_EQ(lines("ring", Backend::Scheduler, {{"N", 1000}}),
            lines("ring", Backend::Scheduler, {{"N", 1000000}}));
}

} // namespace
} // namespace slc::test
