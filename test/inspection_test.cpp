// slc run --show and --coverage, and the files of --html. test/web/ looks at the page itself.
#include "test/support/random_program.hpp"
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

class Inspecting : public InFolder {
protected:
  const std::string program_ = write("p.sl", R"(enum Mode { idle, busy }
input go, n: u8; output o: u8; signal mode: Mode, bell[2];
fn half(x: u8): u8 {
  if x > 100 {
    return 50;
  }
  return u8(x / 2);
}
def count(const from) {
  var k: u8 = from;
  loop { k += 1; pause; }
}
def unused() {
  halt;
}
def main() {
  await go;
  signal tick;
  emit mode(Mode.busy); emit bell[1]; emit tick;
  if ?n > 0 { let k = half(?n); emit o(k); }
  watch go and n { count(10) || count(20); }
  pause 100;
}
)");
  Outcome runOn(const std::string& trace, const Words& options) const {
    return slc(Words{"run", "p.sl", "-Wno-unused-def"} + options, trace);
  }
};

TEST_F(Inspecting, ShowsSignalsAndVariablesInComments) {
  const Outcome shown = runOn(
      "n=8\ngo\n-\n", {"--show", "mode", "--show", "bell", "--show", "tick", "--show", "k", "--show", "go"});
  EXPECT_EQ(shown.out, "n=8 /\n"
                       "go / o=4  # mode=busy bell[1] tick count.k=11 count.k=21 main.k=4\n"
                       "/  # count.k=12 count.k=22\n");
  EXPECT_TRUE(exits(0, runOn(shown.out, {})));
  EXPECT_EQ(runOn("go\ngo n=1\n-\n", {"--show", "count.k"}).out,
            "go /  # k=11 k=21\ngo n=1 /  # k=12 k=22\n/\n");
  const Outcome misspelt = runOn("", {"--show", "tikc"});
  EXPECT_TRUE(exits(2, misspelt));
  EXPECT_THAT(misspelt.err, HasSubstr("did you mean 'tick'?"));
  EXPECT_THAT(runOn("", {"--show", "bell[1]"}).err, HasSubstr("name the whole array"));
}

TEST_F(Inspecting, ShowsThemInAWaveformWhetherOrNotInstantsAreSkipped) {
  write("q.sl", "output o; signal s: u8; def main() { pause 40; emit s(5); pause 90; emit o; }");
  ASSERT_TRUE(
      exits(0, slc({"run", "q.sl", "--show", "s", "--vcd", "each.vcd", "--html", "each.html"}, "200 * -\n")));
  ASSERT_TRUE(exits(
      0, slc({"run", "q.sl", "--show", "s", "--vcd", "skip.vcd", "--html", "skip.html", "-q"}, "200 * -\n")));
  EXPECT_THAT(read("each.vcd"),
              AllOf(HasSubstr("$scope module shown"), HasSubstr("#40\n1b\nb00000101 c\n#41\n0b\n")));
  EXPECT_EQ(read("skip.vcd"), read("each.vcd"));
  EXPECT_TRUE(read("skip.html") == read("each.html"));
  EXPECT_TRUE(exits(0, run({"vcd2fst", "each.vcd", "each.fst"})));
}

TEST_F(Inspecting, CountsLinesBranchesAndCallsForGenhtml) {
  ASSERT_TRUE(exits(0, runOn("n=8\ngo\n-\n", {"--coverage", "p.info"})));
  EXPECT_THAT(read("p.info"),
              AllOf(HasSubstr("SF:" + program_ + "\n"),
                    HasSubstr("FNDA:1,half\nFNDA:2,count\nFNDA:0,unused\nFNDA:1,main\n"),
                    HasSubstr("BRDA:4,0,0,0\nBRDA:4,0,1,1\nBRDA:20,0,0,1\nBRDA:20,0,1,0\nBRDA:21,0,0,0\n"),
                    HasSubstr("DA:4,1\nDA:5,0\nDA:7,1\nDA:10,2\nDA:11,4\nDA:14,0\n")));
  const Outcome report = run({"genhtml", "--branch-coverage", "p.info", "-o", "report"});
  EXPECT_TRUE(exits(0, report));
  EXPECT_EQ(report.err, "");
  EXPECT_THAT(report.out, AllOf(HasSubstr("(9 of 12 lines)"), HasSubstr("(3 of 4 functions)"),
                                HasSubstr("(2 of 5 branches)")));
}

TEST_F(Inspecting, KeepsItsFilesAfterAFailureButNotAfterMisuse) {
  const Words files{"--html", "p.html", "--coverage", "p.info"};
  EXPECT_TRUE(exits(2, runOn("-\nnonsense\n", files)));
  EXPECT_THAT(list(), ElementsAre("p.sl"));
  write("t.trace", "-\n");
  for (const Words& clash :
       {Words{"--html", "p.sl"}, Words{"--html", "t.trace"}, Words{"t.trace", "--coverage", "t.trace"},
        Words{"--html", "x", "--vcd", "./x"}, Words{"--html", "no/such/folder"}, Words{"--html", ""}})
    EXPECT_TRUE(exits(2, runOn("-\n", clash)));
  EXPECT_TRUE(exits(1, runOn("/ o\n", files)));
  EXPECT_THAT(list(), ElementsAre("p.html", "p.info", "p.sl", "t.trace"));
}

TEST_F(Inspecting, KeepsTheEndOfARunThatIsTooLongForAPage) {
  write("q.sl",
        "output o[60]: u64[12]; def main() { var x: u64[12]; for i in 0..12 { x[i] = 0xFFFFFFFFFFFFFFF; } "
        "loop { x[0] += 1; for i in 0..60 { emit o[i](x); } pause; } }");
  ASSERT_TRUE(exits(0, slc({"run", "q.sl", "-q", "--html", "q.html"}, "3300 * -\n")));
  const std::string page = read("q.html");
  EXPECT_LT(page.size(), 49U << 20);
  EXPECT_TRUE(countOf(page, "\"chapters\":[1,") == 0 && countOf(page, "\"last\":3300,") == 1);
}

TEST_F(Inspecting, ChangesNoRunOfARandomProgram) {
  unsigned compared = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    const std::string text = randomProgram(seed, seed % 2 == 0 ? Flavour::Nested : Flavour::Controller);
    if (!errorsIn(text).empty()) continue;
    const Words plain{"run", write("q.sl", text), "--random", "8", "--seed", std::to_string(seed)};
    const Outcome expected = slc(plain);
    const Outcome watched = slc(plain + Words{"--html", "q.html", "--coverage", "q.info"});
    EXPECT_TRUE(exits(expected.status, watched)) << text;
    EXPECT_EQ(watched.out, expected.out);
    ++compared;
  }
  EXPECT_GT(compared, 40U);
}

} // namespace
} // namespace slc::test
