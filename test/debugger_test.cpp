// `-g`, as gdb sees it.
#include "test/support/testing.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::test {
namespace {

class Debugger : public InFolder {
protected:
  /// What gdb prints for these commands on the executable `program`.
  std::string debug(const Words& commands) const {
    Words command{"gdb", "-batch", "-nx", "-iex", "set debuginfod enabled off"};
    for (const std::string& each : commands) command = command + Words{"-ex", each};
    const Outcome outcome = run(command + Words{"./program"});
    EXPECT_TRUE(exits(0, outcome));
    return outcome.out + outcome.err;
  }

  /// The numbers of the lines of source that gdb has shown. A run of the same counts once.
  static std::vector<unsigned> linesShown(llvm::StringRef printed) {
    std::vector<unsigned> numbers;
    for (llvm::StringRef line : llvm::split(printed, '\n')) {
      unsigned number = 0;
      if (line.consumeInteger(10, number) || !line.startswith("\t")) continue;
      if (numbers.empty() || numbers.back() != number) numbers.push_back(number);
    }
    return numbers;
  }
};

class DebuggerOn : public Debugger, public testing::WithParamInterface<const char*> {};
INSTANTIATE_TEST_SUITE_P(, DebuggerOn, testing::Values("direct", "scheduler"),
                         [](const auto& each) { return std::string(each.param); });

TEST_P(DebuggerOn, BreaksAtALineOfCallsAndStepsIntoThem) {
  ASSERT_TRUE(
      exits(0, slc({inSource("bench/programs/washer.sl"), "-g", "--backend", GetParam(), "-o", "program"})));
  write("trace", "13000 * start_key shut[0] level_raw empty_raw\n");
  const std::string printed = debug({"tbreak washer.sl:42", "break washer.sl:43", "run < trace > /dev/null",
                                     "next", "next", "next", "continue", "next"});
  EXPECT_THAT(printed, HasSubstr("42\t  fill(); tumble(4); drain();"));
  EXPECT_THAT(linesShown(printed), ElementsAre(42, 19, 15, 16, 43, 44)) << printed;
}

constexpr const char* counter = R"(input go;
output total: i32, tick;
fn twice(x: i32): i32 {
  let sum = x + x;
  return sum;
}
def beat() {
  emit tick;
  pause;
}
def main() {
  var count = 1;
  loop {
    await go;
    count += 2;
    let shown = twice(count);
    emit total(shown);
    beat();
    beat();
    watch go { beat(); }
  }
}
)";

TEST_P(DebuggerOn, StepsThroughStatementsAndFnsAndBreaksInEveryCopyOfADef) {
  write("counter.sl", counter);
  write("trace", "go\n-\n-\n-\n");
  ASSERT_TRUE(exits(0, slc({"counter.sl", "-g", "--backend", GetParam(), "-o", "program"})));
  const std::string start = "run < trace > /dev/null";

  std::string printed = debug({"tbreak counter.sl:15", start, "next", "next", "next"});
  EXPECT_THAT(linesShown(printed), ElementsAre(15, 16, 17, 18)) << printed;

  printed = debug({"break counter.sl:4", start, "next", "print v_sum", "up"});
  EXPECT_THAT(linesShown(printed), ElementsAre(4, 5, 16)) << printed;
  EXPECT_THAT(printed, HasSubstr("$1 = 6"));

  printed = debug({"break counter.sl:8", "ignore 1 100", start, "info breakpoints"});
  EXPECT_THAT(printed, HasSubstr("already hit 3 times"));

  // The glue is in a file that outlasts the build.
  printed = debug({"list counter_reset", "info line counter_reset"});
  EXPECT_THAT(printed, AllOf(HasSubstr("program.src/counter.cpp"), HasSubstr("\tvoid counter_reset("),
                             Not(HasSubstr("No such file"))));
  EXPECT_EQ(run({"./program", "trace"}).out, slc({"run", "counter.sl", "trace"}).out);
}

TEST_P(DebuggerOn, StopsInAThreadOnlyWhenItGetsThere) {
  write("relay.sl", R"(input a;
output b, c;
def pass(from, to) {
  loop {
    await from;
    emit to;
    pause;
  }
}
def main() {
  thread pass(a, b);
  pass(b, c);
})");
  write("trace", "-\n-\na\n-\n-\n");
  ASSERT_TRUE(exits(0, slc({"relay.sl", "-g", "--backend", GetParam(), "-o", "program"})));
  const std::string printed = debug({"break relay.sl:6", "ignore 1 100", "break relay.sl:12", "ignore 2 100",
                                     "run < trace > /dev/null", "info breakpoints"});
  EXPECT_THAT(printed, testing::ContainsRegex("already hit 2 times.*already hit [0-9] time"));
}

TEST_P(DebuggerOn, GeneratesCodeThatDrawsNoWarningAndKnowsItsOwnLines) {
  for (const std::string name : {"servo", "elevator"}) {
    ASSERT_TRUE(exits(0, slc({"generate", inSource("bench/programs/" + name + ".sl"), "-g", "--backend",
                              GetParam(), "-o", "out", "--standalone"})));
    const std::string file = "out/" + name + ".cpp";
    for (const char* compiler : {"g++", "clang++"})
      EXPECT_TRUE(exits(0, run(Words{compiler, "-fsyntax-only", file} + strictFlags)));
    const std::string text = read(file);
    unsigned number = 0;
    unsigned returns = 0;
    for (const llvm::StringRef line : llvm::split(text, '\n')) {
      ++number;
      if (!line.startswith("#line") || !line.endswith(file + "\"")) continue;
      EXPECT_THAT(line.str(), testing::StartsWith("#line " + std::to_string(number + 1) + " \"/"));
      ++returns;
    }
    EXPECT_GT(returns, 0U);
  }
}

TEST_F(Debugger, TellsApartFilesOfOneNameWhateverTheirFolders) {
  ASSERT_TRUE(exits(0, run({"mkdir", "a b", "ü{"})));
  write("a b/part.sl", "def first(s) {\n  emit s;\n}\n");
  write("ü{/part.sl", "def second(s) {\n  emit s;\n}\n");
  write("whole.sl", "import \"a b/part.sl\";\nimport \"ü{/part.sl\";\noutput x, y;\n"
                    "def main() { first(x); second(y); }\n");
  write("trace", "-\n");
  ASSERT_TRUE(exits(0, slc({"whole.sl", "-g", "-o", "program"})));
  const std::string printed =
      debug({"break part.sl:2", "run < trace > /dev/null", "info source", "continue", "info source"});
  EXPECT_THAT(printed, testing::ContainsRegex("Located in [^\n]*/a b/part.sl.*Located in [^\n]*[{]/part.sl"));
}

TEST_F(Debugger, ChoosesABackEndThatFollowsTheSourceAndKeepsAGivenLevel) {
  const std::string abro = inSource("examples/abro.sl");
  const auto generated = [&](const Words& options) {
    EXPECT_TRUE(exits(0, slc(Words{"generate", abro, "-o", "out"} + options)));
    return read("out/abro.cpp");
  };
  EXPECT_THAT(generated({}), Not(HasSubstr("#line")));
  EXPECT_THAT(generated({"-g", "-O2"}), HasSubstr("abro.sl\"\n"));
  EXPECT_THAT(generated({"-g", "--static"}), HasSubstr("abro.sl\"\n"));
  EXPECT_EQ(generated({"-g"}), generated({"-g", "-O0"}));
  EXPECT_NE(generated({"-g"}), generated({"-g", "-O2"}));
  EXPECT_EQ(generated({"-g", "-O2", "--backend", "table"}), generated({"--backend", "table"}));
  EXPECT_THAT(slc({"check", "-g", "--report", inSource("examples/unbounded_counter.sl")}).out,
              HasSubstr("back end:  scheduler"));
}

} // namespace
} // namespace slc::test
