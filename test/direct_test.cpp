// What the direct back end takes and refuses, and how its text grows. Its traces are compared in
// conformance_test.cpp and differential.cpp.
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

class Direct : public InFolder {
protected:
  Outcome check(const std::string& text, const Words& options = {"--backend", "direct"}) const {
    write("p.sl", text);
    return slc(Words{"check", "p.sl"} + options);
  }

  std::string generated(const std::string& text, const std::string& level = "-O2") const {
    write("p.sl", text);
    EXPECT_TRUE(exits(0, slc({"generate", "p.sl", "--backend", "direct", level, "--standalone", "-o", "."})));
    return read("p.cpp");
  }

  /// `place` is "LINE:COLUMN".
  void expectRefusal(const std::string& text, const std::string& place, const std::string& cause,
                     const Words& options = {"--backend", "direct"}) const {
    const Outcome outcome = check(text, options);
    EXPECT_TRUE(exits(1, outcome)) << text;
    EXPECT_THAT(outcome.err, HasSubstr("p.sl:" + place + ": error: " + cause)) << text;
    EXPECT_EQ(countOf(outcome.err, ": error: "), 1U) << outcome;
  }
};

const std::string runsAgain =
    "this 'thread' may run again and again, so its threads have no place of their own [not-static]";

std::string nestedWatches(unsigned depth) {
  std::string text = "input a[200]; output o[200];\ndef main() { loop {\n";
  for (unsigned i = 0; i < depth; ++i)
    text += "watch a[" + std::to_string(i) + "] { emit o[" + std::to_string(i) + "]; pause;\n";
  return text + "halt;\n" + repeated("} pause;\n", depth) + "} }\n";
}

TEST_F(Direct, TextGrowsLinearlyWithTheDepthOfWatches) {
  for (const char* level : {"-O0", "-O2", "-Os"}) {
    const auto bytes = [&](unsigned depth) {
      return static_cast<double>(generated(nestedWatches(depth), level).size());
    };
    const double shallow = bytes(50);
    const double middle = bytes(100);
    const double deep = bytes(200);
    // 2 if it is linear, and 4 if it is quadratic. Numbers get a digit longer.
    EXPECT_NEAR((deep - middle) / (middle - shallow), 2, 0.2) << level;
  }
}

TEST_F(Direct, AThreadWithOneStateHasNoCounter) {
  EXPECT_THAT(
      generated("input x: u8; output o: u16; def main() { thread { var total: u16; var last: u8[4];\n"
                "loop { for i in 0..4 { await x(v); total += v - last[i]; last[i] = v; emit o(total); "
                "pause; } } } }"),
      AllOf(HasSubstr("launch_main_thread()"), Not(HasSubstr("At_main_thread"))));
}

TEST_F(Direct, AHandshakeIsRetriedAndADialogueIsRunAgain) {
  const std::string asker =
      "input a; output o; signal ask, tell;\n"
      "def main() { thread { loop { await a; emit ask; await tell; emit o; pause; } }\n";
  EXPECT_THAT(generated(asker + "loop { await ask; emit tell; pause; } }"),
              AllOf(HasSubstr("retry_main_thread()"), Not(HasSubstr("news"))));
  EXPECT_THAT(generated(asker + "loop { await ask; emit tell; await o; emit a; pause; } }"),
              AllOf(Not(HasSubstr("retry_")), HasSubstr("news")));
}

TEST_F(Direct, AShortThreadIsATableOnlyForSpeed) {
  const std::string text = "input a; output o; def main() { thread { loop { await a; "
                           "watch not a { pause 9; emit o; halt; } } } }";
  EXPECT_THAT(generated(text), HasSubstr("moves[self.pc]"));
  EXPECT_THAT(generated(text, "-Os"), Not(HasSubstr("moves[")));
}

TEST_F(Direct, AHostThatNeverSleepsLinksNothingForIt) {
  generated(readFile(inSource("bench/programs/washer.sl")), "-Os");
  const auto symbols = [&](const std::string& rest) {
    write("host.cpp",
          "#include \"p.hpp\"\nextern \"C\" void run(p::Machine& m, p::Inputs& in, p::Outputs& out) {\n"
          "m.step(in, out); " +
              rest + " }");
    return shell("arm-none-eabi-g++ -mcpu=cortex-m0 -Os -fno-exceptions -ffunction-sections -nostdlib p.cpp "
                 "host.cpp "
                 "-Wl,--gc-sections,-e,run -lc -lgcc && arm-none-eabi-nm -C a.out")
        .out;
  };
  EXPECT_THAT(symbols("m.skip(m.idle());"), AllOf(HasSubstr("::rest"), HasSubstr("::skip")));
  EXPECT_THAT(symbols(""), AllOf(HasSubstr("::step"), Not(HasSubstr("rest")), Not(HasSubstr("::skip")),
                                 Not(HasSubstr("::idle"))));
}

TEST_F(Direct, RefusesAThreadThatRunsAgain) {
  const std::string head = "input a; output o; def job() { await a; emit o; }\n";
  expectRefusal(head + "def main() { loop {\nthread job(); pause; } }", "3:1", runsAgain);
  expectRefusal(head + "def main() {\nthread job(); pause; main(); }", "3:1", runsAgain);
  expectRefusal(head + "def main() { loop { {\nthread job(); pause; } || { pause 2; emit o; } } }", "3:1",
                runsAgain);
}

TEST_F(Direct, TakesAThreadThatACountedLoopStarts) {
  EXPECT_TRUE(exits(0, check("input a[3]; output o[3];\n"
                             "def main() { for i in 0..3 { thread { await a[i]; emit o[i]; } pause; } }")));
}

TEST_F(Direct, RefusesASignalThatMeetsItsSuccessor) {
  expectRefusal("input a; output o; def main() { pass(a); }\ndef pass(old) { signal\n"
                "new; emit new; present old { emit o; } pause; pass(new); }",
                "3:1", "a recursion passes 'new' back to where it is declared again [not-static]");
}

TEST_F(Direct, RefusesTooManyThreads) {
  expectRefusal("input a; output o; def main() { for i in 0..16777217 {\n"
                "thread { await a; emit o; } pause; } }",
                "2:1", "the direct back end cannot lay out more than 16777216 threads [limit]");
}

TEST_F(Direct, RefusesTooManySteps) {
  // The core has each def once, and each of the 4,096 threads at the leaves needs a copy of its own.
  std::string text = "input a; output o; def main() { f12(); }\ndef f0() {\n" +
                     repeated("await a; emit o; pause; ", 200) + "}\n";
  for (unsigned i = 1; i <= 12; ++i)
    text += "def f" + std::to_string(i) + "() {" + repeated(" thread f" + std::to_string(i - 1) + "();", 2) +
            " }\n";
  const Outcome outcome = check(text);
  EXPECT_TRUE(exits(1, outcome));
  EXPECT_THAT(outcome.err, HasSubstr("the direct back end cannot lay out more than 2097152 steps [limit]"));
}

TEST_F(Direct, RefusesTooManySignals) {
  expectRefusal("input a; output o; def main() { for i in 0..5000 { signal\ns[5000];\n"
                "thread { await s[i]; emit o; } await a; emit s[i]; pause; } }",
                "2:1", "the direct back end cannot lay out more than 16777216 signals [limit]");
}

TEST_F(Direct, TakesBranchesNested256DeepAndNoDeeper) {
  const auto nested = [](unsigned depth) {
    std::string text = "input a; output o; def main() { f" + std::to_string(depth) + "(); }\n";
    text += "def f0() { await a; }\n";
    for (unsigned i = 1; i <= depth; ++i)
      text += "def f" + std::to_string(i) + "() {\n{ f" + std::to_string(i - 1) +
              "(); } || { pause; } emit o; }\n";
    return text;
  };
  EXPECT_TRUE(exits(0, check(nested(256))));
  expectRefusal(nested(257), "4:1",
                "the direct back end cannot lay out threads and branches that are nested more than 256 deep "
                "[limit]");
}

TEST_F(Direct, LetsStaticTakeAFiniteProgramWithValues) {
  write("p.sl", "input x: u8; output total: u16;\n"
                "def main() { var n: u16 = 0; loop { await x(v); n += v; emit total(n); pause; } }");
  const Outcome built = slc({"p.sl", "--static", "-Os", "--report", "-o", "p"});
  ASSERT_TRUE(exits(0, built));
  EXPECT_THAT(built.out, HasSubstr("back end:  direct"));
  EXPECT_EQ(run({"./p"}, "x=200\n-\nx=100\n").out, "x=200 / total=200\n/\nx=100 / total=300\n");
}

TEST_F(Direct, LeavesAThreadThatRunsAgainToTheOtherBackEnds) {
  const std::string valued = "input x: u8; output o: u8 by max; def main() { loop { await x(v);\n"
                             "thread { pause 3; emit o(v); } pause; } }";
  expectRefusal(valued, "2:1", runsAgain, {"--static"});
  EXPECT_THAT(check(valued, {"--report"}).out,
              AllOf(HasSubstr("back end:  scheduler"), HasSubstr("p.sl:2: this 'thread' may run again")));
  EXPECT_TRUE(exits(0, check("input x; output o; def main() { loop { await x;\n"
                             "thread { pause 3; emit o; } pause; } }",
                             {"--static"})));
}

} // namespace
} // namespace slc::test
