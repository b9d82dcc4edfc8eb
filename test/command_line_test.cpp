// slc and its executables as users meet them: options, traces, files and failures.
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

class CommandLine : public InFolder {
protected:
  CommandLine() {
    write("abro.sl", readFile(inSource("examples/abro.sl")));
    write("keys.sl", "input go, Go, key[3], tick; output led[2]; def main() { loop { await key[2] or go and "
                     "Go and tick; emit led[1]; pause; } }");
  }
};

TEST_F(CommandLine, HelpFitsAScreenAndHasAnExample) {
  for (const char* command :
       {"help", "build", "check", "run", "generate", "export", "import", "equiv", "verify", "fmt", "lsp"}) {
    const Outcome help = slc({command, "--help"});
    EXPECT_TRUE(exits(0, help));
    EXPECT_THAT(help.out, AllOf(HasSubstr("example: slc "), Not(testing::ContainsRegex("[^\n]{81}"))));
    EXPECT_LE(countOf(help.out, "\n"), 24U) << command;
  }
  EXPECT_EQ(slc({"--version"}).out, "slc " SLC_VERSION "\n");
}

TEST_F(CommandLine, WrongUsageIsStatusTwoAndWritesNothing) {
  const Words before = list();
  for (const auto& [arguments, message] : std::vector<std::pair<Words, std::string>>{
           {{}, "no command"},
           {{"chekc", "abro.sl"}, "did you mean 'check'?"},
           {{"abro.sl"}, "-o is missing"},
           {{"check"}, "a file is missing"},
           {{"check", "abro.sl", "--frobnicate"}, "--frobnicate"},
           {{"check", "abro.sl", "-O3"}, "-O takes 0, 2 or s"},
           {{"check", "abro.sl", "-DN=x"}, "-D takes NAME=INT"},
           {{"check", "abro.sl", "-DN=1"}, "no top-level const 'N'"},
           {{"check", "missing.sl", "abro.sl"}, "cannot read 'missing.sl'"},
           {{"check", "."}, "is a folder"},
           {{"abro.sl", "-o", "./abro.sl"}, "would overwrite a source file"},
           {{"abro.sl", "-o", "keys.sl"}, "would overwrite a source file"},
           {{"generate", "abro.sl", "-o", "out", "--name", "class"}, "try --name class_sl"},
           {{"generate", "abro.sl", "-o", "new/deep", "--depfile", "no/such/folder"}, "cannot write"},
           {{"generate", "abro.sl", "-o", "out", "--static", "--backend", "scheduler"}, "--static rules out"},
           {{"run", "abro.sl", "--period", "10"}, "such as 10ms"},
           {{"run", "abro.sl", "missing.trace"}, "cannot read 'missing.trace'"},
           {{"equiv", "abro.sl", "keys.sl"}, "only 'abro.sl' has input a, input b, input r, output o"},
           {{"verify", "abro.sl", "--never", "oo"}, "did you mean 'o'?"},
           {{"verify", "keys.sl", "--never", "led[2]"}, "outside 'led'"}}) {
    const Outcome outcome = slc(arguments);
    EXPECT_TRUE(exits(2, outcome));
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
  EXPECT_EQ(list(), before);
}

TEST_F(CommandLine, NothingIsMadeOfARefusedProgram) {
  write("spin.sl", "def main() { loop {} }");
  write("library.sl", "def f() {}");
  EXPECT_TRUE(exits(1, slc({"generate", "spin.sl", "-o", "out"})));
  EXPECT_TRUE(exits(0, slc({"check", "library.sl"})));
  EXPECT_TRUE(exits(1, slc({"library.sl", "-o", "out"})));
  EXPECT_THAT(list(), Not(testing::Contains("out")));
}

TEST_F(CommandLine, AFailureLeavesTheOlderOutputWholeAndNoTemporaryFile) {
  write("old", "older");
  write("out/abro.cpp", "older");
  write("tmp/keep", "");
  const Words before = list();
  for (const char* script :
       {"CXX=false $SLC abro.sl -o old", "CXX=true $SLC abro.sl -o old",
        "CXX=no-such-compiler $SLC abro.sl -o old", "CXXFLAGS=--no-such-flag $SLC abro.sl -o old",
        "ulimit -f 1; $SLC generate abro.sl -o out --backend scheduler",
        "$SLC export abro.sl --to core > /dev/full", "$SLC run abro.sl --random 9 > /dev/full",
        "$SLC check abro.sl --format json > /dev/full", "$SLC run abro.sl --random 1000000000 | head -1",
        "ulimit -f 1; $SLC run abro.sl --quiet --random 100000 --vcd old",
        "echo nonsense | $SLC run abro.sl --vcd old"})
    EXPECT_TRUE(exits(2, shell(std::string("export TMPDIR=$PWD/tmp; ") + script))) << script;
  EXPECT_EQ(list(), before);
  EXPECT_EQ(read("old"), "older");
  EXPECT_EQ(read("out/abro.cpp"), "older");
}

TEST_F(CommandLine, NoShellSeesAPath) {
  const std::string odd = "a b'\"\\$(touch x);%é名*";
  write(odd + "/" + odd + ".sl", read("abro.sl"));
  ASSERT_TRUE(
      exits(0, slc({odd + "/" + odd + ".sl", "--backend", "scheduler", "-O0", "-o", odd + "/" + odd})));
  EXPECT_EQ(run({odd + "/" + odd}, "a b").out, "a b / o\n");
  EXPECT_THAT(list(), Not(testing::Contains("x")));
}

TEST_F(CommandLine, ReadsEveryFormOfTrace) {
  EXPECT_EQ(slc({"run", "keys.sl"},
                "# comment\n\nkey[2],TICK;go\t/led[1] # more\n-\n2 * Go /\n0 * go\n- / -\nKey[ 0 ]")
                .out,
            "go key[2] tick / led[1]\n/\nGo /\nGo /\n/\nkey[0] /\n");
  EXPECT_EQ(slc({"run", "keys.sl", "--quiet"}, "go\n").out, "");
}

TEST_F(CommandLine, NamesThePlaceAndCauseOfABadTrace) {
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"tick nope", "2:6: error: there is no input 'nope'"},
           {"led[0]", "2:1: error: 'led' is an output"},
           {"/ go", "2:3: error: 'go' is an input"},
           {"GO", "could be 'go' or 'Go'"},
           {"key", "is an array"},
           {"key[3]", "from 0 to 2"},
           {"go[0]", "takes no index"},
           {"5 go", "needs a '*'"},
           {"go / / led[0]", "at most one '/'"},
           {"gö", "2:2: error: the non-ASCII character 'ö'"},
           {"\x1B[32mgo\x1B[0m", "2:1: error: this is a terminal's colour code"},
           {"go\a", "the character '<U+0007>'"},
           {"-go", "stands alone"}}) {
    const Outcome outcome = slc({"run", "keys.sl"}, "-\n" + line);
    EXPECT_TRUE(exits(2, outcome));
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }
}

TEST_F(CommandLine, StopsAtAFailedExpectation) {
  const Outcome outcome = slc({"run", "abro.sl"}, "3 * a\n\nb /\nr\n");
  EXPECT_TRUE(exits(1, outcome));
  EXPECT_EQ(outcome.out, "a /\na /\na /\nb / o\n");
  EXPECT_THAT(outcome.err, HasSubstr("<stdin>:3:3: error: instant 4: expected no output, but got 'o'"));
}

TEST_F(CommandLine, ExecutablesBehaveAsTheInterpreterDoes) {
  ASSERT_TRUE(exits(0, slc({"abro.sl", "-o", "abro"})));
  const Words options{"--random", "50", "--seed", "7", "--period", "250us", "--vcd"};
  const Outcome interpreted = slc(Words{"run", "abro.sl"} + options + Words{"a.vcd"});
  EXPECT_EQ(run(Words{"./abro", "--workers=2"} + options + Words{"b.vcd"}).out, interpreted.out);
  EXPECT_EQ(read("a.vcd"), read("b.vcd"));
  EXPECT_NE(run({"./abro", "--random", "50"}).out, interpreted.out);
  EXPECT_TRUE(exits(2, run({"./abro", "--workers", "0"})));

  for (const std::string program : {"./abro", "$SLC run abro.sl"}) {
    EXPECT_EQ(
        shell(
            "coproc " + program +
            R"(; for line in a 'b\r'; do printf "$line\n" >&"${COPROC[1]}"; read -t 60 -r answer <&"${COPROC[0]}"; echo "$answer"; done)")
            .out,
        "a /\nb / o\n");
    EXPECT_THAT(shell(R"(printf 'a\n\noops\nb\n' | script -qec ")" + program + "\" /dev/null").out,
                AllOf(HasSubstr("a /\r\n/\r\n"), HasSubstr("b / o")));
  }
}

TEST_F(CommandLine, WritesWaveformsThatGtkWaveReads) {
  ASSERT_TRUE(exits(0, slc({"run", "keys.sl", "--vcd", "a.vcd", "--period", "2ms"}, "-\nkey[2]\n-\n")));
  const Outcome again = shell("vcd2fst a.vcd a.fst && fst2vcd a.fst");
  ASSERT_TRUE(exits(0, again));
  EXPECT_THAT(again.out, AllOf(HasSubstr("1ms"), HasSubstr("key[2] $end"), HasSubstr("led[1] $end"),
                               testing::ContainsRegex("#2\n1.\n1.\n#4\n0.\n0.\n#6")));
}

TEST_F(CommandLine, ReportsTheBackEndAndItsCost) {
  EXPECT_THAT(
      slc({"check", "abro.sl", "--report"}).out,
      AllOf(HasSubstr("back end:  table"), HasSubstr("1 byte, for 4 states"), HasSubstr("one look-up")));
  EXPECT_THAT(slc({"check", inSource("examples/unbounded_counter.sl"), "--report"}).out,
              AllOf(HasSubstr("scheduler"), HasSubstr("any number of")));
  EXPECT_THAT(slc({"check", inSource("test/diagnostics/finite_but_huge.sl"), "--report"}).out,
              HasSubstr("back end:  scheduler"));
}

TEST_F(CommandLine, TheTwoCounterMachineFollowsCollatz) {
  for (int start : {1, 6, 7}) {
    const std::string printed =
        slc({"run", inSource("examples/collatz.sl"), "-DN=" + std::to_string(start)}, "30000 * -").out;
    std::size_t steps[2] = {};
    for (int n = start; n != 1; n = n % 2 == 0 ? n / 2 : 3 * n + 1) ++steps[n % 2];
    EXPECT_EQ(countOf(printed, "halved"), steps[0]);
    EXPECT_EQ(countOf(printed, "tripled"), steps[1]);
    EXPECT_EQ(countOf(printed, "done"), 1U);
  }
}

} // namespace
} // namespace slc::test
