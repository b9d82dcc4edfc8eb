// equiv and verify with several properties, and where time or memory runs out.
#include "analysis/proof/engines.hpp"
#include "analysis/proof/isolation.hpp"
#include "analysis/proof/pure_question.hpp"
#include "test/support/inquiring.hpp"
#include "test/support/testing.hpp"

#include <csignal>
#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

namespace slc::test {
namespace {

class ProofLimits : public InFolder {
protected:
  /// Its decision diagrams are deep and soon fill a small table.
  void writeKeys(const std::string& name, int eachPause, int lastPause) const {
    write(name, "const N = 1; input k[N]; output bad; def main() { par i in 0..N { await k[i]; pause " +
                    std::to_string(eachPause) + "; } pause " + std::to_string(lastPause) + "; emit bad; }");
  }

  const std::string abro_ = inSource("examples/abro.sl");
  /// Its two counts first end together after some 10^18 instants.
  const std::string late_ = write("late.sl", R"(input i; output soon, late; signal a, b;
      def tick(s, const n) { loop { pause n; emit s; } }
      def main() { thread tick(a, 1000000007); thread tick(b, 998244353); pause; emit soon; await a and b; emit late; })");
};

Budget budgetOf(std::chrono::milliseconds time) {
  return {Clock::now() + time, 1U << 30, 10, [](llvm::StringRef, std::uint32_t) {}};
}
Budget ample() { return budgetOf(std::chrono::minutes(10)); }

TEST_F(ProofLimits, EachPropertyIsDecidedAndTheFirstRefutedGivesTheTrace) {
  const std::string safe = "o and not a and not b";
  for (const auto& [first, second] : {std::pair<std::string, std::string>("o", safe), {safe, "o"}}) {
    const Outcome outcome = slc({"verify", abro_, "--never", first, "--never", second});
    EXPECT_TRUE(exits(1, outcome));
    EXPECT_EQ(outcome.out, "a b / o\n");
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("'o' can hold"), HasSubstr("'" + safe + "' never holds")));
  }
  const Outcome both = slc({"verify", abro_, "--never", "o and not a", "--never", "o"});
  EXPECT_EQ(both.out, "a /\nb / o\n");
  EXPECT_EQ(both.err, "'o and not a' can hold: first in instant 2, the last of this trace\n"
                      "'o' can hold: first in instant 1; verify it alone for a trace\n");
  EXPECT_TRUE(exits(0, slc({"verify", abro_, "--never", safe, "--never", "a and not a"})));

  const Outcome misspelt = slc({"verify", abro_, "--never", "p", "--never", safe, "--never", "q"});
  EXPECT_TRUE(exits(2, misspelt));
  EXPECT_THAT(misspelt.err, AllOf(HasSubstr("'p'"), HasSubstr("'q'"), Not(HasSubstr("never holds"))));
}

TEST_F(ProofLimits, AnUndecidedPropertyNeitherPassesNorStarvesTheOthers) {
  const Words hardFirst{"verify", late_, "--timeout", "4", "--never", "late", "--never"};
  const Outcome refuted = slc(hardFirst + Words{"soon"});
  EXPECT_TRUE(exits(1, refuted));
  EXPECT_EQ(refuted.out, "/\n/ soon\n");
  EXPECT_THAT(refuted.err, testing::ContainsRegex("undecided: .*'late'.*'soon' can hold"));
  const Outcome undecided = slc(hardFirst + Words{"i and not i"});
  EXPECT_TRUE(exits(3, undecided));
  EXPECT_THAT(undecided.err, HasSubstr("'i and not i' never holds"));
}

TEST_F(ProofLimits, SayWhichLimitWasMet) {
  const Outcome time = slc({"verify", late_, "--never", "late", "--timeout", "0.5"});
  EXPECT_THAT(time.err, AllOf(HasSubstr("ran out of time (--timeout)"), Not(HasSubstr("memory"))));
  const Outcome memory =
      slc({"verify", late_, "--never", "late", "--memory", "1", "--depth", "9", "--timeout", "600"});
  EXPECT_THAT(memory.err, HasSubstr("the proof ran out of memory (--memory); the search ended at --depth"));
}

TEST_F(ProofLimits, CollectionsMarkNothingThatMallocLeftBehind) {
  writeKeys("keys.sl", 3, 300);
  Compilation compilation({{{"N", 82}}});
  ASSERT_TRUE(compilation.checkFile(path("keys.sl")));
  const Subject subject(compilation, {"bad"});
  Diagnostics ignored;
  const Circuit circuit = PureQuestion(subject.canHold(0)).asCircuit(ample(), ignored).value();
  Budget scarce = budgetOf(std::chrono::seconds(5));
  scarce.bytes = 2U << 20;
  const Verdict verdict = runIsolated(scarce, [&](const Budget& own) {
    // With this, the GNU C library fills all new memory with what is a very large node number.
    mallopt(M_PERTURB, 128);
    return reachSymbolically(circuit, own);
  });
  EXPECT_NE(verdict.kind, Verdict::Proved);
}

TEST_F(ProofLimits, AnOperationThatNeverCollectsIsEnded) {
  writeKeys("a.sl", 2, 100);
  writeKeys("b.sl", 2, 101);
  for (const std::string command : {"verify a.sl --never bad", "equiv --open a.sl b.sl"}) {
    const Outcome outcome = shell("timeout 60 $SLC " + command + " -D N=186 --memory 7 --timeout 2");
    EXPECT_THAT(outcome.status, testing::AnyOf(1, 3)) << outcome;
  }
}

TEST_F(ProofLimits, LackOfMemoryRefutesNothing) {
  // Too many inputs to enumerate, and beyond induction, so it takes decision diagrams.
  write("p.sl",
        "input k[8]; output o, p; def main() { par i in 0..8 { await k[i]; } emit o; pause 3; emit p; }");
  bool started = false;
  int status = -1;
  for (int kilobytes = 8000; status != 0 && kilobytes < 400000; kilobytes += 500) {
    const Outcome outcome =
        shell("ulimit -v " + std::to_string(kilobytes) + "; $SLC verify p.sl --never 'o and p' --depth 9");
    status = outcome.status;
    EXPECT_NE(status, 1) << kilobytes << outcome;
    // With less, the loader fails before slc has a say.
    started |= status == 2 || status == 3;
    if (started && status != 0) {
      EXPECT_THAT(outcome.err, HasSubstr("memory")) << kilobytes << outcome;
    }
  }
  EXPECT_EQ(status, 0);
}

TEST_F(ProofLimits, NoEngineOutlivesSlc) {
  // The engines inherit standard output, so `cat` ends only when the last of them has.
  EXPECT_TRUE(exits(
      0,
      shell(
          "{ $SLC verify late.sl --never late --timeout 600 & sleep 1; kill -KILL $!; } | timeout 60 cat")));
}

TEST(Isolation, BringsBackTheVerdict) {
  slc::Run run(9000, {llvm::BitVector(67)});
  for (std::size_t index = 0; index < run.size(); ++index) {
    run[index].inputs.set(index % 67);
    run[index].instants = index << 30;
  }
  const Verdict verdict = runIsolated(ample(), [&](const Budget&) { return Verdict::refuted(run); });
  EXPECT_EQ(verdict.kind, Verdict::Refuted);
  EXPECT_TRUE(std::equal(
      run.begin(), run.end(), verdict.run.begin(), verdict.run.end(),
      [](const Stretch& a, const Stretch& b) { return a.inputs == b.inputs && a.instants == b.instants; }));
}

TEST(Isolation, EndsAnEngineThatIgnoresTheDeadline) {
  const Verdict verdict = runIsolated(budgetOf(std::chrono::seconds(1)), [](const Budget& budget) {
    budget.progress("sleeping", 7);
    sleep(60);
    return Verdict::proved("too late");
  });
  EXPECT_EQ(verdict.kind, Verdict::Undecided);
  EXPECT_EQ(verdict.limit, Limit::Time);
  EXPECT_EQ(verdict.depth, 7U);
  EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1);
}

TEST(Isolation, TakesNoFailureForAnAnswer) {
  const auto after = [](llvm::function_ref<void()> failure) {
    return runIsolated(ample(), [&](const Budget&) {
      failure();
      return Verdict::proved("wrongly");
    });
  };
  EXPECT_EQ(after([] { throw std::bad_alloc(); }).limit, Limit::SystemMemory);
  EXPECT_EQ(after([] { std::raise(SIGKILL); }).limit, Limit::Killed);
  EXPECT_THROW(after([] { std::raise(SIGTERM); }), std::logic_error);
  EXPECT_THROW(after([] { _exit(1); }), std::logic_error);
  EXPECT_THROW(after([] { throw std::logic_error("fault"); }), std::logic_error);
}

TEST_F(ProofLimits, AnAutomatonSaysWhatItHasOutgrown) {
  write("p.sl", "const N = 1; input k[N]; output o; def main() { par i in 0..N { await k[i]; } emit o; }");
  EXPECT_THAT(slc({"export", "p.sl", "--to", "kiss2", "-D", "N=30"}).err,
              HasSubstr("each state needs a transition for every combination of 30 inputs"));
  EXPECT_THAT(slc({"export", "p.sl", "--to", "kiss2", "-D", "N=16"}).err,
              testing::ContainsRegex(
                  "at least 6553[67] states, each with a transition for every combination of 16 inputs"));
}

using RepeatedOptions = InFolder;

TEST_F(RepeatedOptions, AddUpOrTheLastWins) {
  const Options options =
      parseOptions({"verify", "p.sl", "--never", "a", "--never", "b", "-DM=1", "-DN=2", "-DN=3", "-Ix", "-Iy",
                    "--depth", "4", "--depth", "5", "--static", "--static"});
  EXPECT_THAT(options.never, ElementsAre("a", "b"));
  EXPECT_THAT(options.source.imports.folders, ElementsAre("x", "y"));
  EXPECT_EQ(options.source.defines, (Overrides{{"M", 1}, {"N", 3}}));
  EXPECT_EQ(options.depth, 5U);
  EXPECT_TRUE(options.request.mustBeStatic);
  EXPECT_FALSE(options.report);
}

TEST_F(RepeatedOptions, EitherSpellingMakesWarningsErrors) {
  write("p.sl", "output o; def unused() {} def main() { emit o; }");
  EXPECT_TRUE(exits(0, slc({"check", "p.sl"})));
  for (const Words& flags : {Words{"-Werror"}, {"--werror"}, Words{"--werror", "--werror"}})
    EXPECT_TRUE(exits(1, slc(Words{"check"} + flags + Words{"p.sl"})));
}

} // namespace
} // namespace slc::test
