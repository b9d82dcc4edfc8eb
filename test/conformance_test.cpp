// The cases of conformance/, cases/ and diagnostics/. Adding a case means adding a file.
#include "analysis/finite/models.hpp"
#include "runtime/runner/trace.hpp"
#include "test/support/batch.hpp"
#include "test/support/testing.hpp"
#include "tools/slc/ports.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::test {
namespace {

using codegen::Backend;
using codegen::Goal;

Words valuedCases() {
  return filesIn("test/conformance/values/run", ".sl") + filesIn("test/cases/values", ".sl");
}
Words pureCases() {
  Words paths = filesIn("test/conformance/run", ".sl") + filesIn("test/cases", ".sl");
  llvm::erase_if(paths, [](llvm::StringRef path) { return path.startswith(inSource("test/cases/values/")); });
  return paths;
}
std::string caseName(const testing::TestParamInfo<std::string>& info) { return stemOf(info.param); }

/// "LINE:CODE" for each `// expect: CODE`, or for another mark.
Words expectationsIn(const std::string& path, llvm::StringRef mark = "// expect:") {
  const std::string text = readFile(path);
  Words expected;
  std::size_t number = 0;
  for (const llvm::StringRef line : llvm::split(text, '\n')) {
    ++number;
    llvm::SmallVector<llvm::StringRef> codes;
    llvm::SplitString(line.split(mark).second, codes);
    for (const llvm::StringRef code : codes) expected.push_back(std::to_string(number) + ":" + code.str());
  }
  return expected;
}

/// The interpreter's run on the inputs of a case. That it gives the outputs of the trace is tested below.
Recording recordingOf(const ast::Program& program, const std::string& path) {
  const std::string trace = readFile(traceFor(path));
  const sl::runner::Signals inputs(Ports(program, ast::Direction::Input).list());
  const sl::runner::Signals outputs(Ports(program, ast::Direction::Output).list());
  sl::runner::TraceReader reader(
      inputs, outputs, [rest = std::string_view(trace)]() mutable { return std::exchange(rest, {}); }, {});
  Recorder recorder(program);
  for (sl::runner::TraceLine line; reader.next(line);) {
    for (; line.instants > 0; --line.instants) {
      EXPECT_FALSE(recorder.recording().faults) << path << " has a fault before its last instant";
      recorder.step(line.inputs, line.given);
    }
    EXPECT_EQ(line.expected.has_value(), !recorder.recording().faults) << path;
  }
  Recording recording = recorder.recording();
  recording.faultMarks = expectationsIn(path, "// fault:");
  EXPECT_EQ(recording.faults, !recording.faultMarks.empty()) << path;
  return recording;
}

/// Whether a run ends as the case says: well, or with one of its marked faults.
testing::AssertionResult endsAsMarked(const Outcome& outcome, const std::string& path) {
  const Words marks = expectationsIn(path, "// fault:");
  const bool named = llvm::any_of(marks, [&](llvm::StringRef mark) {
    const auto [line, kind] = mark.split(':');
    const std::string pattern = "\\.sl:" + line.str() + ":[0-9]+: fault: .* \\[" + kind.str() + "\\]";
    return testing::Value(outcome.err, testing::ContainsRegex(pattern));
  });
  if (!marks.empty() && !named) return testing::AssertionFailure() << "no marked fault is named: " << outcome;
  return exits(marks.empty() ? 0 : 1, outcome);
}

class RunCase : public InFolder, public testing::WithParamInterface<std::string> {};

TEST_P(RunCase, PassesOnTheInterpreterAndAsAnExecutable) {
  const Outcome interpreted = slc({"run", GetParam(), traceFor(GetParam())});
  ASSERT_TRUE(endsAsMarked(interpreted, GetParam()));
  EXPECT_THAT(interpreted.out, HasSubstr("/"));
  ASSERT_TRUE(exits(0, slc({GetParam(), "-o", "program"})));
  const Outcome compiled = run({"./program", traceFor(GetParam())});
  EXPECT_TRUE(endsAsMarked(compiled, GetParam()));
  EXPECT_EQ(compiled.out, interpreted.out);
}

INSTANTIATE_TEST_SUITE_P(All, RunCase, testing::ValuesIn(pureCases()), caseName);
INSTANTIATE_TEST_SUITE_P(Values, RunCase, testing::ValuesIn(valuedCases()), caseName);

bool isDynamic(llvm::StringRef name) {
  const Words notFinite{"unbounded_counter", "escaping_signals", "derived_forms"};
  return llvm::is_contained(notFinite, name) || name.startswith("dynamic_");
}

/// These are finite, but not for the direct back end.
bool restartsAThread(llvm::StringRef name) {
  const Words names{"overlapping_timers", "respawn_under_watch",        "respawn_with_a_sequel",
                    "thread_escapes",     "variables_outlive_branches", "variables_of_frozen_branches"};
  return llvm::is_contained(names, name);
}

testing::Matcher<Batch::Skip> allowedSkip(const std::string& name, Backend backend) {
  using Skip = Batch::Skip;
  if (backend == Backend::Scheduler) return Skip::None;
  if (backend == Backend::Direct) {
    if (isDynamic(name)) return testing::AnyOf(Skip::NotFinite, Skip::RestartsAThread);
    return restartsAThread(name) ? Skip::RestartsAThread : Skip::None;
  }
  if (isDynamic(name)) return Skip::NotFinite;
  // A table may be too large for slc or for the C++ compiler.
  if (backend == Backend::Table) return testing::Ne(Skip::NotFinite);
  return Skip::None;
}

void checkRunCases(const Words& paths, Backend backend, const Words& compiler) {
  std::map<Batch::Skip, unsigned> counts;
  Batch batch;
  for (const std::string& path : paths) {
    Compilation compilation({});
    ASSERT_TRUE(compilation.checkFile(path)) << path;
    const Recording recording = recordingOf(compilation.program(), path);
    for (const Goal goal : {Goal::Plain, Goal::Speed, Goal::Size}) {
      const Batch::Skip skip = batch.add(compilation, {backend, goal, false}, recording);
      EXPECT_THAT(skip, allowedSkip(stemOf(path), backend)) << path;
      ++counts[skip];
    }
  }
  for (const auto& [skip, count] : counts) llvm::errs() << count << " " << Batch::describe(skip) << "\n";
  EXPECT_GT(batch.size(), 50U);
  EXPECT_EQ(batch.run({compiler + strictFlags}).failures, "");
}

TEST(RunCases, PassOnTheScheduler) { checkRunCases(pureCases(), Backend::Scheduler, {"clang++"}); }
TEST(RunCases, PassAsCircuits) { checkRunCases(pureCases(), Backend::Circuit, {"g++", "-O2"}); }
TEST(RunCases, PassAsTables) { checkRunCases(pureCases(), Backend::Table, {"g++"}); }
TEST(RunCases, PassAsDirectCode) { checkRunCases(pureCases(), Backend::Direct, {"g++"}); }
TEST(RunCases, WithValuesPassAsDirectCode) {
  checkRunCases(valuedCases(), Backend::Direct,
                {"clang++", "-fsanitize=undefined,float-cast-overflow", "-fno-sanitize-recover=all"});
}
TEST(RunCases, WithValuesPassOnTheScheduler) {
  checkRunCases(valuedCases(), Backend::Scheduler,
                {"clang++", "-fsanitize=undefined,float-cast-overflow", "-fno-sanitize-recover=all"});
}

TEST(RejectCases, AreRefusedByCodeAndLine) {
  const Words paths =
      filesIn("test/conformance/reject", ".sl") + filesIn("test/conformance/values/reject", ".sl");
  ASSERT_THAT(paths, Not(IsEmpty()));
  for (const std::string& path : paths)
    EXPECT_THAT(errorsIn(readFile(path)), AllOf(Not(IsEmpty()), testing::IsSubsetOf(expectationsIn(path))))
        << path;
}

/// These must give exactly the marked diagnostics under `slc check --static`: none missing, and no cascade.
TEST(DiagnosticCases, GiveExactlyWhatIsMarked) {
  for (const std::string& path : filesIn("test/diagnostics", ".sl")) {
    Compilation compilation({});
    if (compilation.checkFile(path) && compilation.program().main) {
      if (const std::optional<cps::Program> core = compilation.lower(Goal::Speed))
        codegen::chooseBackend(*core, compilation.sources(), {Backend::Auto, Goal::Speed, true},
                               compilation.diagnostics());
    }
    EXPECT_THAT(diagnosticsOf(compilation), testing::UnorderedElementsAreArray(expectationsIn(path))) << path;
  }
}

using EquivCases = InFolder;

TEST_F(EquivCases, HaveTheirVerdictsAndTracesThatShowThem) {
  for (const std::string& first : filesIn("test/conformance/equiv", "_a.sl")) {
    const std::string second = first.substr(0, first.size() - 4) + "b.sl";
    for (const Words& open : {Words{}, Words{"--open"}}) {
      SCOPED_TRACE(first + (open.empty() ? "" : " --open"));
      const bool same = llvm::StringRef(stemOf(first)).startswith("same") ||
                        (open.empty() && llvm::StringRef(stemOf(first)).startswith("closed_only"));
      const Outcome outcome = slc(Words{"equiv", first, second} + open);
      ASSERT_TRUE(exits(same ? 0 : 1, outcome));
      EXPECT_EQ(outcome.out.empty(), same);
      EXPECT_TRUE(exits(0, slc(Words{"run", first} + open, outcome.out)));
      EXPECT_TRUE(exits(same ? 0 : 1, slc(Words{"run", second} + open, outcome.out)));
    }
  }
}

} // namespace
} // namespace slc::test
