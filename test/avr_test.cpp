// Static machines on a simulated AVR, built by its GCC as C++11 with no library. There `int` has 16 bits.
#include "codegen/embedding.hpp"
#include "runtime/runner/trace.hpp"
#include "test/support/digest.hpp"
#include "test/support/random_program.hpp"
#include "test/support/recording.hpp"
#include "test/support/testing.hpp"
#include "tools/slc/ports.hpp"

#include <llvm/Support/Format.h>

namespace slc::test {
namespace {

using codegen::Backend;
using codegen::Goal;

template <class Number>
llvm::ArrayRef<Number> inInstant(const std::vector<Number>& all, std::size_t each, std::size_t instant) {
  return llvm::makeArrayRef(all).slice(instant * each, each);
}

/// As replay_on_avr.cpp reads them.
std::string inputsOf(const Recording& recording) {
  const Track& inputs = recording.inputs;
  std::string text =
      "#include <avr/pgmspace.h>\nconstexpr size_t instants = " + std::to_string(recording.instants) +
      ", inputScalars = " + std::to_string(inputs.types.size()) +
      ", outputScalars = " + std::to_string(recording.outputs.types.size()) +
      ";\nconst uint64_t recordedInputs[] PROGMEM = {";
  for (std::size_t instant = 0; instant < recording.instants; ++instant) {
    for (const std::uint32_t word : inInstant(inputs.words, inputs.wordsInInstant, instant))
      text += std::to_string(word) + "u,";
    for (const Scalar scalar : inInstant(inputs.scalars, inputs.types.size(), instant))
      text += std::to_string(scalar) + "u,";
  }
  return text + "};\n";
}

/// As replay_on_avr.cpp prints them.
std::string outputsOf(const Recording& recording) {
  const Track& outputs = recording.outputs;
  std::string text;
  llvm::raw_string_ostream lines(text);
  for (std::size_t instant = 0; instant + recording.faults < recording.instants; ++instant) {
    Digest digest;
    for (const std::uint32_t word : inInstant(outputs.words, outputs.wordsInInstant, instant))
      digest.add(word);
    for (const Scalar scalar : inInstant(outputs.scalars, outputs.types.size(), instant)) digest.add(scalar);
    digest.add(recording.notes[instant]);
    lines << '=' << llvm::format_hex_no_prefix(digest.value, 8) << '\n';
  }
  return text + (recording.faults ? "!\n" : "");
}

Recording recordTrace(const ast::Program& program, const std::string& trace) {
  const sl::runner::Signals inputs(Ports(program, ast::Direction::Input).list());
  const sl::runner::Signals outputs(Ports(program, ast::Direction::Output).list());
  sl::runner::TraceReader reader(
      inputs, outputs, [rest = std::string_view(trace)]() mutable { return std::exchange(rest, {}); }, {});
  Recorder recorder(program);
  for (sl::runner::TraceLine line; reader.next(line);)
    for (; line.instants > 0; --line.instants) recorder.step(line.inputs, line.given);
  return recorder.recording();
}

bool isForDirect(const std::string& text) {
  Compilation compilation({});
  if (!compilation.checkText("program.sl", text)) return false;
  const std::optional<cps::Program> core = compilation.lower(Goal::Plain);
  return core && codegen::chooseBackend(*core, compilation.sources(), {Backend::Direct, Goal::Size, true},
                                        compilation.diagnostics());
}

class OnAnAvr : public InFolder {
protected:
  void compare(Compilation& compilation, Backend backend, Goal goal, const Recording& recording) {
    SCOPED_TRACE(nameOf(backend).str() + " for\n" + compilation.sources()[0].text().str());
    const std::optional<cps::Program> core = compilation.lower(goal);
    ASSERT_TRUE(core);
    const std::optional<codegen::Choice> choice = codegen::chooseBackend(
        *core, compilation.sources(), {backend, goal, true}, compilation.diagnostics());
    ASSERT_TRUE(choice);
    const codegen::Embedding embedding{"machine", "machine", core->interface, choice->code};
    for (const codegen::GeneratedFile& file : embedding.files()) write(file.path, file.text);
    write("replay.hpp", "#include \"machine.cpp\"\n" + embedding.flatStep() + inputsOf(recording) +
                            "constexpr bool callsHost = " +
                            (core->interface.hostFunctions.empty() ? "false" : "true") + ";\n");
    ASSERT_TRUE(
        exits(0, run(Words{"avr-g++", "-mmcu=atmega1284p", "-Os", "-I.", "-I", inSource("runtime"), "-I",
                           inSource("test/support"), inSource("test/hosts/bare/replay_on_avr.cpp")} +
                     strictFlags + Words{"-std=c++11"})));
    EXPECT_EQ(
        shell("timeout 60 simavr -m atmega1284p -f 16000000 a.out 2>&1 | grep -oE '=[0-9a-f]{8}|!'").out,
        outputsOf(recording));
  }

  void compareOnRandomInputs(const std::string& text, Backend backend, Goal goal = Goal::Size) {
    Compilation compilation({});
    ASSERT_TRUE(compilation.checkText("program.sl", text)) << text;
    compare(compilation, backend, goal, record(compilation.program(), 1, 60));
  }

  /// Leaves out those that need a `double` of 64 bits, and those that are not for the direct back end.
  void compareRandomPrograms(Flavour flavour, unsigned count) {
    for (unsigned seed = 1; count > 0; ++seed) {
      ASSERT_LT(seed, 2000U) << "too few programs are taken";
      const std::string text = randomProgram(seed, flavour);
      if (llvm::StringRef(text).contains("f64") || !isForDirect(text)) continue;
      compareOnRandomInputs(text, Backend::Direct, --count % 2 == 0 ? Goal::Size : Goal::Speed);
    }
  }
};

TEST_F(OnAnAvr, ConformanceCasesPass) {
  for (const char* name :
       {"conformance/values/run/arithmetic", "conformance/values/run/combined",
        "conformance/values/run/counts_at_run_time", "conformance/values/run/fault_index",
        "conformance/values/run/oven", "conformance/values/run/records", "conformance/run/arrays_and_counts",
        "conformance/run/when_freezes", "cases/many_signals"}) {
    const std::string path = inSource("test/" + std::string(name) + ".sl");
    Compilation compilation({});
    ASSERT_TRUE(compilation.checkFile(path)) << path;
    compare(compilation, Backend::Direct, Goal::Size,
            recordTrace(compilation.program(), readFile(traceFor(path))));
  }
}

TEST_F(OnAnAvr, RandomProgramsPass) {
  compareRandomPrograms(Flavour::Finite, 3);
  compareRandomPrograms(Flavour::Replicated, 4);
}

TEST_F(OnAnAvr, RandomProgramsWithValuesPass) { compareRandomPrograms(Flavour::FiniteValues, 5); }

TEST_F(OnAnAvr, NumbersHaveThirtyTwoBits) {
  const std::string text =
      R"(input a[20], x: u16, y: i16; output p[20], n[20]: i32, m: i32, k: u32, late, w: i32, z: i64;
def scaled(const n) { for j in 0..n { pause; emit w(j * 20000 + n * n * 3000 - (j << 14)); } pause; }
def main() {
  thread { loop { scaled(3); scaled(9); for j in 250..260 { emit z(j * j * j); pause j % 3 * 300 * 300 / 90000 + 1; } } }
  for i in 0..20 { thread { loop { await a[i]; pause; emit p[(i * 4000 + 30000) / 4000 - 7]; } } }
  for i in 0..20 { thread { loop { await a[i]; emit n[i](i * 30000 - i * i * i * i + (1 << i)); pause; } } }
  thread { loop { await x(u) and y(v); emit m(u * v + (u << 9) - v); emit k(u32(~u) + u32(-v)); pause; } }
  loop { watch a[19] and a[3] and a[17] { pause 65539; emit late; } }
})";
  for (const Goal goal : {Goal::Plain, Goal::Size}) compareOnRandomInputs(text, Backend::Direct, goal);
}

/// C++11 works out these constants in a way of its own.
TEST_F(OnAnAvr, MasksAndLongTablesPass) {
  compareOnRandomInputs("input a[100], b; output o[100]; def main() {"
                        "for i in 0..30 { thread { loop { await b; emit o[3 * i + 5]; pause; } } }"
                        "for i in 7..90 { thread { loop { await a[i]; pause; emit o[i]; } } } }",
                        Backend::Circuit);
  EXPECT_THAT(read("machine.cpp"), HasSubstr("sl::maskOf"));
  compareOnRandomInputs(
      "input a; output o, p; def main() { loop { await a; pause 23; emit o; pause 30; emit p; "
      "pause 100; } }",
      Backend::Table);
  EXPECT_THAT(read("machine.cpp"), HasSubstr("sl::tableOf"));
}

} // namespace
} // namespace slc::test
