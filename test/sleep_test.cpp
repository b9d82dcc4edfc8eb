// `idle`, `skip` and the empty mailbox. Every `Batch` checks the first two as well; these have long counts.
#include "test/support/batch.hpp"
#include "test/support/dice.hpp"
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

using codegen::Backend;
using codegen::Goal;

/// Bursts of inputs, with silences of up to `longest` instants between them.
Recording recordWithSilences(const ast::Program& program, int longest) {
  constexpr int bursts = 24;
  Recorder recorder(program);
  const Recording& recording = recorder.recording();
  Dice dice(1);
  std::vector<std::uint32_t> words(recording.inputs.wordsInInstant);
  std::vector<Scalar> values(recording.inputs.types.size());
  for (int burst = 0; burst < bursts && !recording.faults; ++burst) {
    for (std::uint32_t& word : words) word = static_cast<std::uint32_t>(dice.bits());
    for (Scalar& value : values) value = dice.below(100);
    for (int left = 1 + dice.below(longest >> dice.below(5)); left > 0 && !recording.faults; --left) {
      recorder.step(words, values);
      words.assign(words.size(), 0);
    }
  }
  return recording;
}

void expectSameWithSkips(const Words& sources, llvm::ArrayRef<Backend> backends, int longestSilence) {
  Batch batch;
  for (const std::string& source : sources) {
    Compilation compilation({});
    ASSERT_TRUE(compilation.checkText("sleep.sl", source)) << source;
    const Recording recording = recordWithSilences(compilation.program(), longestSilence);
    for (const Backend backend : backends)
      for (const Goal goal : {Goal::Plain, Goal::Speed})
        ASSERT_EQ(batch.add(compilation, {backend, goal, false}, recording), Batch::Skip::None) << source;
  }
  const Batch::Result result = batch.run({Words{"clang++"} + strictFlags});
  EXPECT_EQ(result.failures, "");
  EXPECT_GT(result.skipped, batch.size() * longestSilence);
}

TEST(Sleep, CountsUnderWatchAndWhen) {
  expectSameWithSkips(
      {"input a, b; output o; def main() { loop { await a; watch b { pause 70; emit o; } pause; } }",
       "input a; output o, p; def main() { { loop { pause 40; emit o; } } || "
       "{ loop { await a; pause 33; emit p; } } }",
       "input a, b; output o; def main() { loop { watch b { when a { pause 3; emit o; } pause 50; emit o; } "
       "} }",
       "input a; output o; def main() { { loop { pause 37; } } || { loop { await a; emit o; pause 20; } } }"},
      {Backend::Scheduler, Backend::Direct, Backend::Circuit, Backend::Table}, 400);
}

// Only a few of these replicas ever pause, so the vector of their timers has lanes that belong to none.
TEST(Sleep, ReplicasWithoutACountDoNotKeepACircuitAwake) {
  expectSameWithSkips(
      {"input go; output o[16]; def work(const n) { await go; pause n % 4; } def main() { loop {"
       "for i in 0..3 { work(i); par j in -2..5 { emit o[j % 16];"
       "for k in j & 3 ^ 1..j % 5 % 4 { work(k | j); } } } } }"},
      {Backend::Circuit}, 100);
}

TEST(Sleep, CountsOfReplicasAndOfThreadsThatOverlap) {
  const auto replicas = [](const std::string& count) {
    return "input a[" + count + "], b; output o[" + count + "]; def main() { par i in 0.." + count +
           " { loop { await a[i]; watch b { pause 100 + 3 * i; emit o[i]; } pause; } } }";
  };
  // The second branch is in step with the timer of the first, so its latches could be read off that.
  const std::string inStep = "input a[3]; output o[3]; def main() { par i in 0..3 { loop { await a[i]; "
                             "{ pause 32; } || { repeat 2 { pause 2; pause; emit o[i]; } } } } }";
  expectSameWithSkips({replicas("2"), replicas("5"), replicas("40"), inStep},
                      {Backend::Scheduler, Backend::Direct, Backend::Circuit}, 800);
  expectSameWithSkips(
      {"input a; output o; def main() { loop { await a; thread { pause 60; emit o; } pause; } }"},
      {Backend::Scheduler, Backend::Circuit}, 800);
}

TEST(Sleep, EachLevelOfTheTimersAndConditionsOnValues) {
  expectSameWithSkips(
      {"input a, b; output o, p; def main() { loop { await a; "
       "thread { watch b and not a { { pause 1100; emit o; } || { pause 90; emit p; } } } pause; } }",
       "input a: u8; output o; def main() { loop { when ?a > 40 { pause 300; emit o; } } }",
       "input a: u8, b; output o; def main() { loop { await b; watch ?a > 70 { pause u32(?a) * 20; emit o; } "
       "pause; } }"},
      {Backend::Scheduler}, 3000);
}

class SleepOn : public InFolder, public testing::WithParamInterface<const char*> {};

const char* const timerSource =
    "input arm; output ring; def main() { loop { await arm; pause 1000; emit ring; } }";

TEST_P(SleepOn, TheInterfacesOfBothLanguages) {
  write("timer.sl", timerSource);
  ASSERT_TRUE(exits(0, slc({"generate", "timer.sl", "--backend", GetParam(), "--standalone", "-o", "."})));
  write("host.c", R"(#include "timer.h"
#include <stdio.h>
int inC(void) {
  static timer_mailbox box;
  timer_machine machine;
  timer_inputs in;
  timer_outputs out;
  timer_init(&machine);
  printf("%d ", timer_empty(&box));
  timer_post(&box, timer_in_arm);
  printf("%d ", timer_empty(&box));
  timer_take(&box, &in);
  printf("%d ", timer_empty(&box));
  timer_step(&machine, &in, &out);
  timer_skip(&machine, 400);
  printf("%d ", (int)timer_idle(&machine));
  timer_skip(&machine, SL_FOREVER);
  timer_take(&box, &in);
  timer_step(&machine, &in, &out);
  printf("%d %d\n", timer_test(&out, timer_out_ring), timer_idle(&machine) == SL_FOREVER);
  timer_destroy(&machine);
  return 0;
})");
  write("host.cpp", R"(#include "timer.hpp"
#include <stdio.h>
extern "C" int inC();
int main() {
  timer::Mailbox box;
  timer::Machine machine;
  timer::Outputs out{};
  machine.step(box.take(), out);
  for (int i = 0; i < 3; ++i) machine.skip(machine.idle());
  printf("%d %d ", machine.idle() == sl::forever, box.empty());
  box.post(timer::in_arm);
  printf("%d ", box.empty());
  machine.step(box.take(), out);
  machine.skip(0);
  printf("%d\n", static_cast<int>(machine.idle()));
  return inC();
})");
  const Outcome outcome =
      shell("cc -std=c99 -c host.c && c++ -std=c++17 -pthread host.o host.cpp timer.cpp && ./a.out");
  EXPECT_EQ(outcome.out, "1 1 0 999\n1 0 1 599 1 1\n") << outcome;
}

INSTANTIATE_TEST_SUITE_P(, SleepOn, testing::Values("table", "circuit", "direct", "scheduler"),
                         [](const auto& each) { return each.param; });

class Sleeping : public InFolder {};

TEST_F(Sleeping, AMailboxWithValuesSaysWhetherItIsEmpty) {
  write("gauge.sl", "input level: u8; output o: u8; def main() { await level(x); emit o(x); }");
  ASSERT_TRUE(exits(0, slc({"generate", "gauge.sl", "--standalone", "-o", "."})));
  write("host.cpp", R"(#include "gauge.cpp"
int main() {
  gauge::Mailbox box;
  const bool before = box.empty();
  box.post(gauge::in_level, 7);
  const bool between = box.empty();
  box.take();
  return before && !between && box.empty() ? 0 : 1;
})");
  EXPECT_TRUE(exits(0, shell("c++ -std=c++17 -pthread host.cpp && ./a.out")));
}

// No machine could step through these traces.
TEST_F(Sleeping, TheRunnerSkipsSilenceAndKeepsCount) {
  write("slow.sl", "input arm; output ring; def main() { loop { await arm; pause 2000000000; emit ring; } }");
  const std::string right = "1000000000000 * -\narm /\n1999999999 * /\n/ ring\n";
  for (const std::string backend : {"", "circuit", "direct", "scheduler"}) {
    SCOPED_TRACE(backend);
    Words command{SLC_BINARY, "run", "slow.sl", "--quiet"};
    if (!backend.empty()) {
      ASSERT_TRUE(exits(0, slc({"slow.sl", "-O0", "--backend", backend, "-o", "slow"})));
      command = {"./slow", "--quiet"};
    }
    EXPECT_TRUE(exits(0, run(command + Words{"--vcd", "slow.vcd"}, right + "100 * /\n")));
    EXPECT_THAT(read("slow.vcd"), AllOf(HasSubstr("#1000000000000\n1"), HasSubstr("#1002000000000\n1"),
                                        testing::EndsWith("#1002000000101\n")));
    const Outcome late = run(command, right + "arm /\n3000000000 * /\n");
    EXPECT_TRUE(exits(1, late));
    EXPECT_THAT(late.err, HasSubstr("instant 1004000000002: expected no output, but got 'ring'"));
    EXPECT_THAT(run(command, "100 * / ring\n").err, HasSubstr("instant 1: expected 'ring'"));
  }
}

} // namespace
} // namespace slc::test
