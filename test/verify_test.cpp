// verify and equiv as a firmware team uses them: interlocks, long counts, values and faults.
#include "test/support/testing.hpp"

#include <llvm/Support/JSON.h>

namespace slc::test {
namespace {

class Verifying : public InFolder {
protected:
  /// With so much time that no test depends on the clock.
  Outcome verify(const std::string& path, const Words& claims = {}) const {
    return slc(Words{"verify", path, "--timeout", "400"} + claims);
  }
  static std::string workload(const std::string& name) { return inSource("bench/programs/" + name + ".sl"); }

  /// The trace that refutes it, which `slc run` has passed.
  std::string refutation(const std::string& path, const std::string& condition) const {
    const Outcome outcome = verify(path, {"--never", condition});
    EXPECT_TRUE(exits(1, outcome));
    EXPECT_TRUE(exits(0, slc({"run", path, "--quiet"}, outcome.out)));
    return outcome.out;
  }

  const std::string unknowns_ = write("unknowns.sl", R"(input x: f32, n: u8; output y: f32, big, z: u8;
      extern fn f(a: u8): u8;
      def main() {
        thread { loop { await n(k); emit z(u8(f(k) % 10)); pause; } }
        loop { await x(v); emit y(v * 2.0); if v > 10.0 { emit big; } pause; }
      })");
};

TEST_F(Verifying, ProvesTheInterlocksOfControllers) {
  EXPECT_TRUE(
      exits(0, verify(workload("washer"), {"--never", "heater and valve", "--never", "cw and pump", "--never",
                                           "spin and not lock", "--never", "soap and not lock"})));
  EXPECT_TRUE(
      exits(0, verify(workload("elevator"), {"--never", "motor_up and motor_down", "--never",
                                             "(motor_up or motor_down) and (opening or open or closing)"})));
  EXPECT_TRUE(exits(0, verify(workload("vending"), {"--never", "grinder and pump"})));
}

TEST_F(Verifying, FindsRunsThroughLongCounts) {
  const std::string trace = refutation(workload("washer"), "err_fill");
  EXPECT_THAT(trace,
              AllOf(testing::ContainsRegex("\n[0-9]{4,} \\* "), testing::ContainsRegex("err_fill\n$")));
  EXPECT_LT(countOf(trace, "\n"), 1000U);

  write("late.sl", "output o; def main() { pause 2000000000; emit o; }");
  const Outcome late = slc({"verify", "late.sl", "--never", "o"});
  EXPECT_EQ(late.out, "2000000000 * /\n/ o\n");
  EXPECT_THAT(late.err,
              HasSubstr("in instant 2000000001, the last of this trace, which may not be a shortest"));
}

TEST_F(Verifying, KeepsTheCountsThatAProofNeeds) {
  const auto racing = [&](int lead) {
    return write("race.sl", "input go; output bad; signal first; def main() { await go; "
                            "{ pause 20; emit first; } || { watch first { pause " +
                                std::to_string(20 + lead) + "; emit bad; } } }");
  };
  EXPECT_TRUE(exits(0, verify(racing(1), {"--never", "bad"})));
  EXPECT_EQ(countOf(refutation(racing(0), "bad"), "\n"), 21U);
}

TEST_F(Verifying, DecidesPropertiesOfValues) {
  for (const auto& [name, holds, fails] :
       {std::tuple("servo", "result(r) and r > 40000", "stalled"),
        std::tuple("packet", "good and bad", "result(r) and r == 0xBEEF")}) {
    const Outcome proof = verify(workload(name), {"--never", holds});
    EXPECT_TRUE(exits(0, proof));
    EXPECT_THAT(proof.err, HasSubstr("the program cannot fault: proved"));
    EXPECT_THAT(refutation(workload(name), fails), testing::ContainsRegex("(stalled.*|result=48879)\n$"));
  }
}

TEST_F(Verifying, RefutesEveryFaultOfTheConformanceSuite) {
  int cases = 0;
  for (const std::string& path : filesIn("test/conformance/values", ".sl")) {
    if (!llvm::StringRef(stemOf(path)).startswith("fault_")) continue;
    ++cases;
    const Outcome outcome = verify(path);
    EXPECT_TRUE(exits(1, outcome));
    const Outcome replayed = slc({"run", path}, outcome.out);
    EXPECT_TRUE(exits(1, replayed));
    EXPECT_EQ(countOf(replayed.out, "\n") + 1, countOf(outcome.out, "\n"));
    EXPECT_THAT(outcome.err, HasSubstr(replayed.err.substr(0, replayed.err.find(" fault: "))));
  }
  EXPECT_GT(cases, 3);
}

TEST_F(Verifying, ProvesAwayAFaultThatDependsOnTheState) {
  const auto ring = [&](const std::string& wrapsAt) {
    return write("ring.sl",
                 "input put: u8; output last: u8; def main() { var slots: u8[5]; var at: u8; loop { "
                 "await put(x); slots[at] = x; emit last(slots[0]); at += 1; if at == " +
                     wrapsAt + " { at = 0; } pause; } }");
  };
  EXPECT_TRUE(exits(0, verify(ring("5"))));
  const Outcome overrun = verify(ring("6"), {"--never", "last and not put"});
  EXPECT_TRUE(exits(1, overrun));
  EXPECT_EQ(countOf(overrun.out, "put="), 6U);
  EXPECT_THAT(overrun.err, AllOf(HasSubstr("never holds"), HasSubstr("[index]")));
}

TEST_F(Verifying, ComparesProgramsWithValues) {
  const auto doubling = [&](const std::string& name, const std::string& value) {
    return write(name,
                 "struct P { x: i16, up: bool } input p: P; output o: i16; def main() { loop { await p(v); "
                 "if v.up { emit o(i16(" +
                     value + ")); } pause; } }");
  };
  doubling("a.sl", "v.x * 2");
  EXPECT_TRUE(exits(0, slc({"equiv", "a.sl", doubling("b.sl", "v.x << 1")})));
  const Outcome differ = slc({"equiv", "a.sl", doubling("b.sl", "min(v.x, 32766) * 2")});
  EXPECT_TRUE(exits(1, differ));
  EXPECT_EQ(differ.out, "p=(32767,true) / o=-2\n");
  EXPECT_THAT(slc({"equiv", "--open", "a.sl", "b.sl"}).err,
              HasSubstr("'--open' takes only programs of pure signals"));
}

TEST_F(Verifying, LeavesFloatsAndTheHostUnknown) {
  EXPECT_TRUE(exits(0, verify(unknowns_, {"--never", "big and not y", "--never", "z(k) and k > 9"})));
  EXPECT_THAT(verify(unknowns_, {"--never", "big"}).out, HasSubstr(" big\n"));
  for (const auto& [condition, place] :
       {std::pair("y(w) and w == 3.0", ":5:"), std::pair("z(k) and k == 5", ":4:")}) {
    const Outcome outcome = verify(unknowns_, {"--never", condition});
    EXPECT_TRUE(exits(3, outcome));
    EXPECT_EQ(outcome.out, "");
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("replayed"), HasSubstr(place), HasSubstr("is left unknown")));
  }
}

TEST_F(Verifying, SearchesOtherProgramsWithValuesToADepth) {
  write("p.sl", "input go: u8; output o: u8 by sum; def echo(x: u8) { loop { emit o(x); pause; } } "
                "def main() { loop { await go(x); thread echo(u8(x % 2)); pause; } }");
  EXPECT_EQ(countOf(refutation("p.sl", "o(n) and n == 4"), "\n"), 4U);
  const Outcome deep = slc({"verify", "p.sl", "--never", "o(n) and n == 40", "--depth", "6"});
  EXPECT_TRUE(exits(3, deep));
  EXPECT_THAT(deep.err, AllOf(HasSubstr("up to depth 6"), HasSubstr("may be alive at once")));
}

TEST_F(Verifying, ClaimsNoProofPastTheTurnsThatItUnrolls) {
  write("p.sl",
        "input n: u16; output o; fn count(n: u16): u16 { var c: u16; for i in 0..n { c += 1; } return c; }"
        "def main() { loop { await n(x); if count(x) == 5000 { emit o; } pause; } }");
  const Outcome outcome = slc({"verify", "p.sl", "--never", "o", "--timeout", "10"});
  EXPECT_TRUE(exits(3, outcome));
}

TEST_F(Verifying, TakesInternalSignalsAndDemandsWhatIsPossible) {
  write("p.sl",
        "input a; output o; signal armed, level: u8; def main() { await a; emit armed; emit level(3); "
        "pause; emit o; }");
  EXPECT_TRUE(exits(0, verify("p.sl", {"--never", "armed and o", "--possible", "o and ?level == 3"})));
  EXPECT_EQ(refutation("p.sl", "armed"), "a /\n");
  const Outcome impossible = verify("p.sl", {"--possible", "level(x) and x == 4"});
  EXPECT_TRUE(exits(1, impossible));
  EXPECT_THAT(impossible.err, HasSubstr("is not possible"));
}

TEST_F(Verifying, NotesWhatMakesAProofEmpty) {
  const auto observed = [&](const std::string& start) {
    return write("p.sl",
                 "input a; output o, bad; signal up, down;\n"
                 "def modes() { loop { emit up; pause; emit down; pause; } }\n"
                 "def observer() { await " +
                     start +
                     ";\n loop { await o; pause; await o and not_yet; emit bad; } }\n"
                     "def main() { thread modes(); thread observer(); thread { pause 9000; emit not_yet; }\n"
                     " loop { await a; emit o; pause; } } signal not_yet;");
  };
  const Outcome empty = verify(observed("up and down"), {"--never", "bad"});
  EXPECT_TRUE(exits(0, empty));
  EXPECT_THAT(empty.err, HasSubstr("p.sl:3:18: note: no thread ever gets past this 'await'"));
  EXPECT_EQ(countOf(empty.err, "no thread ever gets past"), 3U);
  EXPECT_THAT(verify(observed("up"), {"--never", "up and down"}).err, Not(HasSubstr("note:")));
  EXPECT_THAT(verify("p.sl", {"--never", "o and not (a or o)"}).err, HasSubstr("is false by itself"));
}

TEST_F(Verifying, GivesEachVerdictInTheFormatsForMachines) {
  const Words claims{"--never", "big and not y", "--never", "y(w) and w == 3.0",
                     "--never", "big",           "--format"};
  const auto fieldOfEach = [](const llvm::json::Array& list, llvm::StringRef field) {
    Words found;
    for (const llvm::json::Value& each : list) found.push_back(each.getAsObject()->getString(field)->str());
    return found;
  };
  const llvm::json::Value json = cantFail(llvm::json::parse(verify(unknowns_, claims + Words{"json"}).out));
  const llvm::json::Array& properties = *json.getAsObject()->getArray("properties");
  EXPECT_THAT(fieldOfEach(properties, "verdict"), ElementsAre("proved", "undecided", "refuted", "proved"));
  EXPECT_THAT(properties[2].getAsObject()->getString("trace")->str(), HasSubstr(" big\n"));

  const llvm::json::Value sarif = cantFail(llvm::json::parse(verify(unknowns_, claims + Words{"sarif"}).out));
  EXPECT_THAT(
      fieldOfEach(*sarif.getAsObject()->getArray("runs")->front().getAsObject()->getArray("results"), "kind"),
      ElementsAre("pass", "open", "fail", "pass"));
  EXPECT_THAT(verify(unknowns_, claims + Words{"github"}).out,
              testing::ContainsRegex("^::notice .*never holds.*\n::error .*undecided.*\n::error .*can hold"));
}

TEST_F(Verifying, ExportsTheBitsOfValuesForAbc) {
  write("p.sl", "input n: u8; output o: u8; def main() { var x: u8; loop { await n(d); x = u8((x + d) % 5); "
                "emit o(x); assert(x < 5); pause; } }");
  ASSERT_TRUE(exits(0, slc({"export", "p.sl", "--to", "aiger", "-o", "p.aig"})));
  const auto abc = [&](int output) {
    return run({"berkeley-abc", "-c",
                "read p.aig; print_io; cone -s -a -O " + std::to_string(output) + "; pdr"})
        .out;
  };
  EXPECT_THAT(abc(3), AllOf(HasSubstr("8=n.7"), HasSubstr("3=o.2"), HasSubstr("was asserted in frame")));
  EXPECT_THAT(abc(9), AllOf(HasSubstr("9=$fault"), HasSubstr("Property proved")));
}

} // namespace
} // namespace slc::test
