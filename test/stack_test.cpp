// The stack that `--report` estimates, against what GCC says of its own code for a Cortex-M0.
#include "test/support/testing.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Regex.h>

namespace slc::test {
namespace {

/// What `-fcallgraph-info=su` writes: the frames of `-fstack-usage`, and who calls whom.
class CallGraph {
public:
  explicit CallGraph(llvm::StringRef text) {
    const llvm::Regex node(R"re(^node: \{ title: "([^"]*)".*\\n([0-9]+) bytes \(([a-z,]*)\))re");
    const llvm::Regex edge(R"re(^edge: \{ sourcename: "([^"]*)" targetname: "([^"]*)")re");
    llvm::SmallVector<llvm::StringRef> parts;
    for (const llvm::StringRef line : llvm::split(text, '\n')) {
      if (node.match(line, &parts)) {
        frames_[parts[1].str()] = std::stoul(parts[2].str());
        EXPECT_NE(parts[3].str(), "dynamic") << line.str();
      } else if (edge.match(line, &parts)) {
        callees_[parts[1].str()].insert(parts[2].str());
      }
    }
  }

  /// From the `Machine::step` that takes words.
  std::uint64_t deepestFromStep() {
    const std::string prefix = "_ZN7machine7Machine4stepEPK";
    const auto step = frames_.lower_bound(prefix);
    return step != frames_.end() && llvm::StringRef(step->first).startswith(prefix) ? deepest(step->first)
                                                                                    : 0;
  }

private:
  std::uint64_t deepest(const std::string& function) {
    if (!callers_.insert(function).second) {
      ADD_FAILURE() << function << " is recursive";
      return 0;
    }
    std::uint64_t below = 0;
    for (const std::string& callee : callees_[function]) below = std::max(below, deepest(callee));
    callers_.erase(function);
    return frames_[function] + below;
  }

  std::map<std::string, std::uint64_t> frames_;
  std::map<std::string, std::set<std::string>> callees_;
  std::set<std::string> callers_;
};

class Stack : public InFolder {
protected:
  void expectEstimated(const std::string& source, const std::string& backend,
                       const std::string& level = "-Os") {
    SCOPED_TRACE(source + " on " + backend + " at " + level);
    const Outcome report = slc({"generate", source, "--backend", backend, level, "--report", "-o", ".",
                                "--name", "machine", "--standalone"});
    ASSERT_TRUE(exits(0, report));
    std::uint64_t estimate = 0;
    ASSERT_FALSE(llvm::StringRef(report.out).split("  stack:     about ").second.consumeInteger(10, estimate))
        << report;
    ASSERT_TRUE(
        exits(0, run({"arm-none-eabi-g++", "-std=c++17", "-mcpu=cortex-m0", "-mthumb", "-Os",
                      "-fno-exceptions", "-fstack-usage", "-fcallgraph-info=su", "-S", "machine.cpp"})));
    const std::uint64_t truth = CallGraph(read("machine.ci")).deepestFromStep();
    EXPECT_GT(truth, 0U);
    EXPECT_GE(estimate, truth);
    EXPECT_LE(estimate, 2 * truth + 192);
  }

  void expectWorkloadsEstimated(const std::string& backend, const Words& names) {
    for (const std::string& name : names)
      expectEstimated(inSource("bench/programs/" + name + ".sl"), backend);
  }
};

TEST_F(Stack, OfATable) {
  for (const char* level : {"-Os", "-O2"})
    expectEstimated(inSource("bench/programs/abro.sl"), "table", level);
}

TEST_F(Stack, OfACircuit) {
  expectWorkloadsEstimated("circuit",
                           {"abro", "keypad", "uart", "elevator", "ring", "rule30", "waves", "ripple"});
}

TEST_F(Stack, OfDirectCode) {
  expectWorkloadsEstimated("direct", {"abro", "keypad", "washer", "uart", "elevator", "servo", "packet",
                                      "ring", "rule30", "waves", "ripple"});
  for (const char* level : {"-O0", "-O2"})
    expectEstimated(inSource("bench/programs/washer.sl"), "direct", level);
}

TEST_F(Stack, OfTheScheduler) {
  expectWorkloadsEstimated("scheduler",
                           {"abro", "washer", "servo", "packet", "requests", "sessions", "leases"});
}

TEST_F(Stack, HasTheFramesOfFnsAndLargeValues) {
  const std::string source = write("sorting.sl", R"(input samples: u32[100];
output middle: u32, ordered: u32[100];
fn rotated(values: u32[100], by: u32): u32[100] {
  var result: u32[100];
  for i in 0..100 { result[(u32(i) + by) % 100] = values[i]; }
  return result;
}
fn median(values: u32[100]): u32 {
  var copy = rotated(values, values[0]);
  var counts: u16[256];
  for i in 0..100 { counts[copy[i] & 255] += 1; }
  return copy[counts[values[1] & 255] % 100];
}
def main() {
  loop {
    await samples(s);
    let turned = rotated(s, s[2]);
    emit middle(median(turned) + median(rotated(turned, s[3])));
    emit ordered(rotated(turned, s[4]));
    pause;
  }
})");
  for (const char* backend : {"direct", "scheduler"}) expectEstimated(source, backend);
}

TEST_F(Stack, LeavesOutWhatTheHostTakesAndSaysSo) {
  write("calls.sl", "extern def beep();\ndef main() { beep(); }");
  EXPECT_THAT(slc({"check", "--report", "calls.sl"}).out,
              HasSubstr("target, and what the host's functions take\n"));
}

} // namespace
} // namespace slc::test
