// The firmware of examples/ on emulated boards, the Arduino library, and what static code asks of a compiler.
#include "test/support/testing.hpp"

#include <llvm/ADT/StringExtras.h>

#include <array>

namespace slc::test {
namespace {

class Boards : public InFolder {
protected:
  const std::string crossing = inSource("examples/firmware/crossing.sl");

  void build(const Words& options) {
    ASSERT_TRUE(exits(0, run(Words{"cmake", "-S", inSource("examples/firmware"), "-B", "build",
                                   std::string("-DSL_DIR=") + SLC_BUILD_FOLDER} +
                             options)));
    ASSERT_TRUE(exits(0, run({"cmake", "--build", "build"})));
  }

  std::string boot(const Words& emulator, const std::string& image) {
    EXPECT_TRUE(
        exits(0, run(Words{"timeout", "120"} + emulator +
                     Words{"-nic", "none", "-display", "none", "-chardev", "file,id=console,path=console",
                           "-semihosting-config", "enable=on,chardev=console", "-kernel", image})));
    return read("console");
  }

  /// The instants that were slept through are in the trace, as ones with no output.
  void checkCrossing(const std::string& trace) {
    const Outcome interpreted = slc({"run", crossing}, trace);
    EXPECT_TRUE(exits(0, interpreted));
    EXPECT_EQ(countOf(interpreted.out, "/"), 1800U);
    EXPECT_EQ(countOf(interpreted.out, "walk=true"), 2U);
    EXPECT_EQ(countOf(interpreted.out, "button["), 6U);
    EXPECT_THAT(interpreted.out,
                AllOf(HasSubstr("countdown=5"), HasSubstr("cars=dark"), HasSubstr("fault=false")));

    const llvm::StringRef summary = llvm::StringRef(trace).split("# sleeping saved ").second;
    unsigned saved = 0;
    ASSERT_FALSE(summary.split(' ').first.getAsInteger(10, saved)) << trace;
    EXPECT_GT(saved, 1700U);
    llvm::outs() << "Sleeping saved " << summary;
  }

  /// With the libraries of "libraries", into "built". Only Arduino's own files may draw a warning.
  void buildSketch(const std::string& sketch) {
    ASSERT_TRUE(exits(0, run({"mkdir", "-p", "built"})));
    // Debian's core uses a macro that its compiler defines only for C.
    const Outcome outcome =
        run({"arduino-builder", "-compile", "-hardware", "/usr/share/arduino/hardware", "-hardware",
             "/usr/share/arduino-builder", "-tools", "/usr/bin", "-libraries", "libraries", "-fqbn",
             "arduino:avr:uno", "-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__",
             "-warnings", "all", "-build-path", path("built"), sketch});
    ASSERT_TRUE(exits(0, outcome));
    const std::string said = outcome.out + outcome.err;
    for (const llvm::StringRef line : llvm::split(said, '\n'))
      EXPECT_TRUE(!line.contains_insensitive("warning") || line.startswith("/usr/")) << line.str();
  }

  /// What the serial port says. simavr colours each line, and shows its end as dots.
  std::string runSketch(const std::string& image) {
    return shell("timeout 120 simavr -m atmega328p -f 16000000 " + image +
                 R"( 2>&1 | sed -n 's/.*\x1b\[32m\(.*\)\.\.$/\1/p')")
        .out;
  }
};

class CortexM : public Boards, public testing::WithParamInterface<std::pair<std::string, std::string>> {};

TEST_P(CortexM, BootsAndAgreesWithTheInterpreter) {
  ASSERT_NO_FATAL_FAILURE(build({"--toolchain", "arm-none-eabi.cmake", "-DCPU=" + GetParam().first}));
  const Words emulator{"qemu-system-arm", "-M", GetParam().second};
  checkCrossing(boot(emulator, "build/crossing.elf"));
  const std::string counted = boot(emulator, "build/counter.elf");
  EXPECT_TRUE(exits(0, slc({"run", inSource("examples/unbounded_counter.sl")}, counted)));
  EXPECT_THAT(counted, AllOf(HasSubstr("raised"), HasSubstr("lowered"), HasSubstr("# the arena is full")));
}

INSTANTIATE_TEST_SUITE_P(Boards, CortexM,
                         testing::Values(std::pair("cortex-m0", "microbit"),
                                         std::pair("cortex-m3", "mps2-an385")),
                         [](const auto& each) { return each.param.first.substr(7); });

TEST_F(Boards, ARiscVBootsAndAgreesWithTheInterpreter) {
  ASSERT_NO_FATAL_FAILURE(build({"--toolchain", "riscv32.cmake"}));
  checkCrossing(boot({"qemu-system-riscv32", "-M", "virt", "-bios", "none"}, "build/crossing.elf"));
}

TEST_F(Boards, AnArduinoBootsAndAgreesWithTheInterpreter) {
  ASSERT_TRUE(exits(0, slc({"generate", crossing, "--arduino", "-Os", "-o", "libraries/crossing"})));
  ASSERT_NO_FATAL_FAILURE(buildSketch(inSource("examples/firmware/CrossingUno/CrossingUno.ino")));
  checkCrossing(runSketch("built/CrossingUno.ino.elf"));
}

TEST_F(Boards, TheSketchOfALibraryRunsAsItIs) {
  write("lamp.sl",
        "period 2500us; struct Beat { bit: u8, min: i16[2] } input key: Beat; output on, row[3]: u8;"
        "extern fn level(beat: Beat): u8; extern fn pair(): u8[2]; extern def beep(pitch: u16);"
        "def main() { emit on; pause 5ms; emit row[2](level(?key)); pause; beep(440); halt; }");
  ASSERT_TRUE(
      exits(0, slc({"generate", "lamp.sl", "--arduino", "-o", "libraries/lamp", "--depfile", "lamp.d"})));
  EXPECT_THAT(read("lamp.d"), testing::StartsWith("libraries/lamp/src/lamp.cpp:"));
  EXPECT_THAT(read("libraries/lamp/library.properties"), HasSubstr("\nincludes=lamp.hpp\n"));
  // Only so that the simulation ends.
  std::string sketch = read("libraries/lamp/examples/Step/Step.ino");
  EXPECT_THAT(sketch, HasSubstr("micros() - began < 2500ul"));
  const std::size_t body = sketch.find("{}", sketch.find("void beep("));
  ASSERT_NE(body, std::string::npos) << sketch;
  write("Step/Step.ino",
        sketch.replace(body, 2, "{ Serial.flush(); SMCR = 1; asm volatile(\"cli\\nsleep\"); }"));
  ASSERT_NO_FATAL_FAILURE(buildSketch("Step/Step.ino"));
  EXPECT_EQ(runSketch("built/Step.ino.elf"), "on\nrow 2\n");
}

TEST_F(Boards, ALibraryIsRefusedWhereNoSketchCouldUseIt) {
  const auto generate = [&](const Words& arguments) {
    return slc(Words{"generate", "--arduino", "-o", "library"} + arguments);
  };
  const Outcome dynamic = generate({inSource("examples/unbounded_counter.sl")});
  EXPECT_TRUE(exits(1, dynamic));
  EXPECT_THAT(dynamic.err, HasSubstr("[not-static]"));
  const Outcome scheduled = generate({crossing, "--backend", "scheduler"});
  EXPECT_TRUE(exits(2, scheduled));
  EXPECT_THAT(scheduled.err, HasSubstr("--arduino rules out"));
  const Outcome named = generate({crossing, "--name", "tone"});
  EXPECT_TRUE(exits(2, named));
  EXPECT_THAT(named.err, HasSubstr("try --name tone_sl"));
  EXPECT_THAT(list(), IsEmpty());
}

class StaticCode : public InFolder {
protected:
  /// Into "out". Between them, these use every header that static code can.
  void SetUp() override {
    const std::array<std::string, 3> machines[] = {
        {"wide", "circuit",
         "input a[40]; output o[40]; def main() { for i in 3..40 { thread { await a[i]; pause; emit o[i]; } "
         "} }"},
        {"lengthy", "table", "input a; output o; def main() { loop { await a; pause 500; emit o; } }"},
        {"valued", "direct",
         "extern fn fabsf(x: f32): f32; extern def valued(); input x: f32, bytes: u8[2]; output y: f32, z: "
         "f32, n: u8;"
         "def main() { await x(v); emit y(fabsf(v) / 0.0); emit z(-(v * 0.0 * (1.0 / 0.0))); valued();"
         "await bytes(b); emit n(u8(b[0] / b[1])); }"}};
    for (const auto& [name, backend, text] : machines)
      ASSERT_TRUE(exits(0, slc({"generate", write(name + ".sl", text), "--backend", backend, "-o", "out",
                                "--standalone"})));
    write("all.cpp", "#include \"lengthy.cpp\"\n#include \"valued.cpp\"\n#include \"wide.cpp\"\n");
  }

  /// Then nothing tells the compiler that generated code may leave a variable unused.
  const Words notGnu{"-U__GNUC__", "-U__clang__", "-Wno-unused", "-Wno-uninitialized"};
  const Words cxx11 = strictFlags + Words{"-std=c++11", "-Iout"};
};

TEST_F(StaticCode, IsCxx11WithTwoHeadersOfC) {
  write("bare/stddef.h", "#pragma once\ntypedef __SIZE_TYPE__ size_t;\n");
  write("bare/stdint.h", "#include \"/usr/lib/avr/include/stdint.h\"\n");
  const Words bare{"-nostdinc", "-isystem", "bare", "-D__STDC_LIMIT_MACROS", "-D__STDC_CONSTANT_MACROS"};
  for (const Words& dialect : {Words{}, notGnu})
    EXPECT_TRUE(exits(
        0, run(Words{"avr-g++", "-mmcu=atmega1284p", "-Os", "-c", "all.cpp"} + cxx11 + bare + dialect)));
}

TEST_F(StaticCode, HasAPlainFallbackForAllThatIsSpecialToGcc) {
  write("empty/stddef.h", "");
  write("empty/stdint.h", "");
  const Outcome text =
      run(Words{"clang++", "-E", "-P", "-O2", "-nostdinc", "-Iempty", "all.cpp"} + cxx11 + notGnu);
  ASSERT_TRUE(exits(0, text));
  write("text", text.out);
  EXPECT_EQ(shell(R"(grep -E '\b__[a-z]|pragma GCC|std::' text)").out, "");

  ASSERT_TRUE(exits(
      0, run(Words{"clang++", "-O2", "-ffreestanding", "-nostdinc++", "-c", "all.cpp"} + cxx11 + notGnu)));
  write("host.c", R"(#include "valued.h"
#include <math.h>
#include <string.h>
static int calls;
void valued(void) { ++calls; }
int main(void) {
  static valued_mailbox box;
  const uint8_t bytes[] = {84, 2};
  const uint32_t quiet = 0x7FC00000;
  valued_machine machine;
  valued_inputs in;
  valued_outputs out;
  valued_init(&machine);
  valued_post_x(&box, -2);
  valued_take(&box, &in);
  valued_give_bytes(&in, bytes);
  if (valued_step(&machine, &in, &out) != SL_OK) return 1;
  const float z = valued_value_z(&out);
  return valued_value_y(&out) != INFINITY || memcmp(&z, &quiet, 4) != 0 || valued_value_n(&out) != 42 || calls != 1;
})");
  EXPECT_TRUE(exits(0, shell("gcc -Iout host.c all.o -lm && ./a.out")));
}

TEST_F(StaticCode, StillBringsTheIntegersOfStd) {
  write("host.cpp",
        "#include \"wide.hpp\"\nstd::uint32_t word;\nstd::size_t size;\nstd::int_least8_t least;\n");
  for (const char* compiler : {"g++", "clang++"})
    EXPECT_TRUE(exits(0, run(Words{compiler, "-fsyntax-only", "host.cpp", "all.cpp"} + cxx11)));
}

} // namespace
} // namespace slc::test
