// Generated code where the host is not kind: small processors, other people's macros, and CMake's generators.
#include "codegen/naming.hpp"
#include "test/support/batch.hpp"
#include "test/support/testing.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Format.h>
#include <llvm/Support/Regex.h>

#include <set>

namespace slc::test {
namespace {

/// Signals past bit 16 and across words, a constant output, a long count, vectors, and large products.
constexpr const char* wideProgram = R"(input a[20], b, c[19]; output p[20], on, q[14], r[40];
def main() {
  thread { loop { emit on; pause; } }
  thread { loop { await b; pause 65539; emit q[0]; } }
  for i in 0..20 { thread { loop { await a[i]; pause; emit p[i]; } } }
  for i in 1..14 { thread { loop { await c[i + 5]; emit q[i]; pause; } } }
  for i in 0..40 { thread { loop { await c[i % 19]; pause; emit r[200 * 200 * i / 40000]; } } }
})";
constexpr const char* tableProgram = R"(input unused[20], a, b; output silent[20], o, p;
def main() { loop { await a; pause 3; emit o; await b; emit p; pause; } })";
/// Makes signals all the time, so that an arena is soon collected.
constexpr const char* litteringProgram = R"(input a[20]; output o[20];
def main() { loop { for i in 17..20 { signal s, never; thread { await never; emit o[0]; }
  thread { await s; pause; emit o[i]; } thread { next if a[i] { emit s; } } } pause; } })";

const Words arduinoFlags{"-DF_CPU=16000000", "-isystem",
                         "/usr/share/arduino/hardware/arduino/avr/cores/arduino", "-isystem",
                         "/usr/share/arduino/hardware/arduino/avr/variants/standard"};

class Portability : public InFolder {
protected:
  /// Into "out".
  void generate(const std::string& text, const std::string& backend, const std::string& name = "machine") {
    ASSERT_TRUE(exits(0, slc({"generate", write("program.sl", text), "-o", "out", "--standalone", "--name",
                              name, "--backend", backend})));
  }

  static Words bareClang(const Words& target) {
    return Words{"clang++", "-nostdinc++", "-isystem", inSource("test/hosts/bare"), "-Iout"} + target +
           strictFlags;
  }
  static Words avrClang(const std::string& chip) {
    return bareClang({"--target=avr", "-mmcu=" + chip, "-isystem", "/usr/lib/avr/include",
                      "-Wno-avr-rtlib-linking-quirks"});
  }

  std::set<std::string> wordsIn(const Words& preprocessor) {
    const Outcome outcome = run(preprocessor);
    EXPECT_TRUE(exits(0, outcome));
    write("words", outcome.out);
    std::set<std::string> words;
    const std::string lines = shell(R"(grep -oE '\b[A-Za-z]\w*' words)").out;
    for (const llvm::StringRef word : llvm::split(llvm::StringRef(lines).trim(), '\n'))
      words.insert(word.str());
    return words;
  }
};

// Small processors

TEST_F(Portability, AnAvrAgreesWithTheInterpreter) {
  const std::pair<const char*, const char*> machines[] = {{wideProgram, "circuit"},
                                                          {wideProgram, "scheduler"},
                                                          {tableProgram, "table"},
                                                          {litteringProgram, "scheduler"}};
  for (const auto& [text, backend] : machines) {
    ASSERT_NO_FATAL_FAILURE(generate(text, backend));
    Compilation compilation({});
    coreOf(compilation, text);
    const Recording recording = record(compilation.program(), 1, 40);
    std::string inputs;
    std::string expected;
    for (std::size_t instant = 0; instant < recording.instants; ++instant) {
      inputs += "{{";
      for (std::size_t word = 0; word < recording.inputs.wordsInInstant; ++word)
        inputs +=
            std::to_string(recording.inputs.words[instant * recording.inputs.wordsInInstant + word]) + "u,";
      inputs += "}},";
      llvm::raw_string_ostream line(expected);
      line << '=';
      for (std::size_t word = 0; word < recording.outputs.wordsInInstant; ++word)
        line << llvm::format_hex_no_prefix(
            recording.outputs.words[instant * recording.outputs.wordsInInstant + word], 8);
      line << '\n';
    }
    write("out/recording.hpp", "constexpr machine::Inputs recordedInputs[] = {" + inputs + "};\n");
    ASSERT_TRUE(exits(0, run(avrClang("atmega1284p") +
                             Words{"-Os", "-c", "out/machine.cpp", inSource("test/hosts/bare/on_avr.cpp")})));
    ASSERT_TRUE(exits(0, run({"avr-gcc", "-mmcu=atmega1284p", "machine.o", "on_avr.o", "-o", "image.elf"})));
    EXPECT_EQ(
        shell("timeout 60 simavr -m atmega1284p -f 16000000 image.elf 2>&1 | grep -oE '[=!][0-9a-f]{8,}'")
            .out,
        expected)
        << backend << " for " << text;
  }
}

TEST_F(Portability, SixteenBitsDrawNoWarning) {
  generate(wideProgram, "circuit", "wide");
  generate(wideProgram, "scheduler", "scheduled");
  generate(litteringProgram, "scheduler", "littering");
  generate("input a; output o; def main() { loop { await a; pause 500; emit o; } }", "table", "counting");
  generate("input a; output o[40000], last; def main() { await a; emit last; }", "circuit", "many");
  generate(
      "input a; output o; def main() { signal s[2000]; for i in 0..2000 { thread { await s[i]; emit o; } }"
      "await a; emit s[1999]; }",
      "scheduler", "large");
  generate(readFile(inSource("test/hosts/rover.sl")), "scheduler", "rover");
  const std::string target = "--target=msp430";
  EXPECT_TRUE(exits(
      0, shell(llvm::join(bareClang({target, "-ffreestanding", "-fsyntax-only"}), " ") + " out/*.cpp")));
  EXPECT_TRUE(exits(0, shell("clang " + target +
                             " -ffreestanding -std=c99 -Wall -Wpedantic -Wconversion -Werror "
                             "-Wno-unused-function -fsyntax-only -xc out/*.h")));
  write("clamped.cpp", "#include \"sl/cells.hpp\"\nstatic_assert(sl::arrayShape(4096).bytes > 65000);\n");
  EXPECT_TRUE(exits(0, run(bareClang({target, "-ffreestanding", "-fsyntax-only", "clamped.cpp"}))));

  generate("input a[5000]; def main() { await a[1]; }", "scheduler");
  EXPECT_THAT(run(bareClang({target, "-ffreestanding", "-fsyntax-only", "out/machine.cpp"})).err,
              HasSubstr("do not fit"));
}

TEST_F(Portability, NeedsNoLibraryForAtomics) {
  generate("input x: u64; output o: u64; def main() { await x(v); emit o(v); }", "scheduler", "valued");
  generate(readFile(inSource("examples/abro.sl")), "table", "abro");
  generate(litteringProgram, "scheduler", "scheduled");
  write("both.cpp", "#include \"abro.cpp\"\n#include \"scheduled.cpp\"\n#include \"valued.cpp\"\n");
  const auto undefined = [&](const Words& compiler) {
    EXPECT_TRUE(exits(0, run(compiler + Words{"-c", "both.cpp"})));
    return run({"llvm-nm-14", "--undefined-only", "both.o"}).out;
  };
  const auto noAtomics = AllOf(Not(HasSubstr("__atomic")), Not(HasSubstr("__sync")));
  for (const Words& target : {Words{"--target=thumbv6m-none-eabi"}, Words{"--target=thumbv7m-none-eabi"},
                              Words{"--target=armv4t-none-eabi"}, Words{"--target=riscv32", "-march=rv32imc"},
                              Words{"--target=msp430"}})
    EXPECT_THAT(undefined(bareClang(target + Words{"-ffreestanding"})), noAtomics) << target[0];
  EXPECT_THAT(undefined(Words{"clang++", "--target=powerpc-linux-gnu", "-Iout"} + strictFlags),
              AllOf(noAtomics, HasSubstr("pthread_create")));
}

TEST_F(Portability, TheMailboxShowsWhatEveryPosterWrote) {
  for (const char* compiler : {"clang++", "g++"}) {
    ASSERT_TRUE(exits(0, run({compiler, "-std=c++17", "-O2", "-pthread", "-fsanitize=thread", "-I",
                              inSource("runtime"), inSource("test/hosts/two_posters.cpp")})));
    EXPECT_TRUE(exits(0, run({"./a.out"}))) << compiler;
  }
}

// The report

TEST_F(Portability, TheReportedSizesAreThoseOfEachTarget) {
  const auto report = [&](const std::string& text, const char* backend) {
    return slc({"check", write("program.sl", text), "--report", "--backend", backend}).out;
  };
  generate(wideProgram, "circuit");
  EXPECT_THAT(report(wideProgram, "circuit"),
              HasSubstr("40 bytes (28 on 32-bit, 26 on 16-bit, 25 on 8-bit targets)"));
  EXPECT_THAT(report(tableProgram, "table"), HasSubstr("state:     1 byte, for"));
  EXPECT_THAT(
      report("input a[9]; output o; def main() { for i in 0..9 { await a[i]; } emit o; }", "scheduler"),
      AllOf(HasSubstr("a signal takes 16 bytes"),
            HasSubstr("at most 32 bytes (24 on 32-bit, 22 on 16-bit, 21 on 8-bit targets)"),
            HasSubstr("waits for 24 bytes (16 on 32-bit, 12 on 16-bit, 12 on 8-bit targets)")));
  write("sizes.cpp",
        "#include \"machine.hpp\"\n#include \"sl/cells.hpp\"\n"
        "constexpr std::size_t sizes[] = {SIZES};\n"
        "static_assert(sizeof(machine::Machine) == sizes[0] && sl::frameShape(1).bytes == sizes[1] &&"
        "sizeof(sl::Ticket) == sizes[2] && sizeof(sl::Signal) == 16);\n");
  const std::pair<std::string, std::string> targets[] = {{"aarch64-none-elf", "40,32,24"},
                                                         {"thumbv6m-none-eabi", "28,24,16"},
                                                         {"msp430", "26,22,12"},
                                                         {"avr", "25,21,12"}};
  for (const auto& [target, sizes] : targets)
    EXPECT_TRUE(
        exits(0, run(bareClang({"--target=" + target, "-DSIZES=" + sizes, "-Wno-avr-rtlib-linking-quirks",
                                "-ffreestanding", "-fsyntax-only", "-I", inSource("runtime"), "sizes.cpp"}))))
        << target;
}

TEST_F(Portability, TheReportSaysWhetherTheSchedulerHasABound) {
  const auto report = [&](const std::string& source) {
    return slc({"check", source, "--report", "--backend", "scheduler"}).out;
  };
  EXPECT_THAT(report(inSource("examples/abro.sl")),
              AllOf(HasSubstr("state:     bounded"), Not(HasSubstr("no bound"))));
  EXPECT_THAT(report(write("piles.sl",
                           "input a; output o;\ndef main() { loop { thread { await a; emit o; } pause; } }")),
              HasSubstr("finite, but the scheduler keeps every living copy of a thread (piles.sl:2)"));
  EXPECT_THAT(report(inSource("examples/unbounded_counter.sl")), HasSubstr("state:     no bound is known"));
}

// Macros and names

TEST_F(Portability, HeadersFollowArduinoAndX11) {
  generate(wideProgram, "circuit", "wide");
  generate(tableProgram, "scheduler", "scheduled");
  generate(readFile(inSource("test/hosts/rover.sl")), "scheduler", "rover");
  const std::string headers =
      "#include \"rover.h\"\n#include \"rover.hpp\"\n#include \"wide.hpp\"\n#include "
      "\"scheduled.hpp\"\n#include \"wide.h\"\n"
      "sl::Status step(wide::Machine& m, wide::Outputs& out) { return m.step({}, out); }\n";
  write("sketch.cpp", "#include <Arduino.h>\n" + headers + "static_assert(bit(3) == 8 && min(1, 2) == 1);\n");
  EXPECT_TRUE(
      exits(0, run(avrClang("atmega328p") + arduinoFlags + Words{"-Os", "-fsyntax-only", "sketch.cpp"})));
  write("before.cpp", "#include <X11/Xlib.h>\n" + headers +
                          "#include <X11/Xutil.h>\nStatus xStatus = XInitThreads();\n"
                          "static_assert(sl::Status::ok != sl::Status::no_workers && Success == "
                          "0);\n#include \"scheduled.cpp\"\n");
  write("after.cpp", headers + "#include <X11/Xlib.h>\nsl::StepStatus fine = sl::StepStatus::ok;\n");
  for (const char* compiler : {"g++", "clang++"})
    EXPECT_TRUE(
        exits(0, run(Words{compiler, "-fsyntax-only", "-Iout", "before.cpp", "after.cpp"} + strictFlags)));
}

/// If this fails after a header has gained a word, run tools/hide-macros, or for the C header add it to
/// `cWords`.
TEST_F(Portability, HeadersFollowAMacroForEachOfTheirWords) {
  generate(wideProgram, "circuit", "own1");
  generate(tableProgram, "table", "own2");
  generate(tableProgram, "scheduler", "own3");
  generate("period 1s; enum Mode { idle } struct Point { x: f32[2], mode: Mode } extern def beep(p: Point);"
           "input a[2]: Point, b: u8[2]; output o: Point; def main() { await a[0] or b; emit o(?a[1]); "
           "assert(false); }",
           "scheduler", "own4");
  for (const std::string ending : {".hpp", ".h"}) {
    std::string headers;
    for (const char* name : {"own1", "own2", "own3", "own4"})
      headers += "#include \"" + (name + ending) + "\"\n";
    for (const char* name : {"cstddef", "cstdint", "stdbool.h", "stddef.h", "stdint.h"})
      write(std::string("empty/") + name, "");
    write("headers.cpp", headers);
    // The language's and the library's names, and those that are made from the program's.
    const llvm::Regex notTheHosts(
        "^(std|sl|sl_.*|SL_.*|UINT.._C|.*_t|own[0-9].*|(in|out|v)_[a-z]+|s[0-9].*_)$");
    std::string before = "#include <cstddef>\n#include <cstdint>\n";
    std::string after;
    for (const std::string& word :
         wordsIn({"clang++", "-O1", "-E", "-P", "-Iempty", "-Iout", "headers.cpp"})) {
      if (notTheHosts.match(word)) continue;
      before +=
          "#if __is_identifier(" + word + ")\n#define " + word + " 1 + 1\n#define HAD_" + word + "\n#endif\n";
      after += "#ifdef HAD_" + word + "\nstatic_assert(" + word + " == 2);\n#endif\n";
    }
    EXPECT_THAT(before, AllOf(HasSubstr("#define words "), HasSubstr("#define idle ")));
    EXPECT_TRUE(exits(0, run({"clang++", "-std=c++17", "-O1", "-fsyntax-only", "-Iout",
                              write("host.cpp", before + headers + after)})));
  }
}

TEST_F(Portability, AMachineMayHaveTheNameOfAMacro) {
  write("PTHREAD_MUTEX_INITIALIZER.sl", "output o; def main() { emit o; }");
  EXPECT_EQ(shell("$SLC PTHREAD_MUTEX_INITIALIZER.sl --backend scheduler -o lamp && echo - | ./lamp").out,
            "/ o\n");
  generate(tableProgram, "table", "PTHREAD_MUTEX_INITIALIZER");
  write("host.cpp", "#include <pthread.h>\n#include \"PTHREAD_MUTEX_INITIALIZER.cpp\"\npthread_mutex_t mutex "
                    "= PTHREAD_MUTEX_INITIALIZER;\n");
  EXPECT_TRUE(exits(0, run(Words{"g++", "-fsyntax-only", "-Iout", "host.cpp"} + strictFlags)));

  const Outcome refused = slc({"generate", "program.sl", "-o", "out", "--name", "UINTPTR_MAX"});
  EXPECT_TRUE(exits(2, refused));
  EXPECT_THAT(refused.err, HasSubstr("try --name UINTPTR_MAX_sl"));
}

TEST_F(Portability, NoUsableNameIsDeclaredByWhatGeneratedCodeIncludes) {
  const std::string includes = "#include \"runner/runner.hpp\"\n#include \"sl/scheduler.hpp\"\n";
  write("includes.cpp", includes);
  for (const char* compiler : {"g++", "clang++"}) {
    const Words command{compiler, "-std=gnu++17", "-I", inSource("runtime")};
    const std::set<std::string> words = wordsIn(command + Words{"-E", "-P", "-dD", "includes.cpp"});
    std::string text = includes;
    for (const std::string& word : words) {
      if (codegen::isUsableName(word)) text += "#undef " + word + "\nnamespace " + word + " {}\n";
      for (const char* suffix :
           {"_init", "_destroy", "_reset", "_step", "_set", "_test", "_post", "_take", "_machine"}) {
        llvm::StringRef name(word);
        if (name.consume_back(suffix) && codegen::isUsableName(name)) text += "namespace " + word + " {}\n";
      }
    }
    EXPECT_THAT(text, HasSubstr("namespace PTHREAD_COND_INITIALIZER"));
    EXPECT_TRUE(exits(0, run(command + Words{"-fsyntax-only", write("names.cpp", text)})));
  }
}

// CMake

class Generator : public InFolder, public testing::WithParamInterface<const char*> {
protected:
  std::string build() {
    const Outcome outcome = run({"cmake", "--build", "build"});
    EXPECT_TRUE(exits(0, outcome));
    return outcome.out;
  }
};

TEST_P(Generator, LinksIntoASharedLibraryAndRebuildsOnlyWhatChanged) {
  const auto program = [](const std::string& outputs) {
    return "import \"times.sl\"; output " + outputs + "; def main() { pause DELAY; emit led; }";
  };
  write("app/blink.sl", program("led"));
  write("app/times.sl", "const DELAY = 1;");
  write("app/host.cpp", "#include \"blink.hpp\"\n#include \"blink.h\"\nint delay() { blink::Machine m; "
                        "blink::Outputs out{}; int n = 0;"
                        "while (m.step({}, out), !out.test(blink::out_led)) ++n; return n; }");
  write("app/main.cpp", "int delay(); int main() { return delay(); }");
  write("app/CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.21)\nproject(App CXX)\nfind_package(SL REQUIRED)\n"
        "sl_add_machine(machine blink.sl --backend scheduler)\nadd_library(host SHARED host.cpp)\n"
        "target_link_libraries(host PRIVATE machine)\nadd_executable(app "
        "main.cpp)\ntarget_link_libraries(app host)\n");
  ASSERT_TRUE(exits(0, run({"cmake", "-S", "app", "-B", "build", "-G", GetParam(),
                            std::string("-DSL_DIR=") + SLC_BUILD_FOLDER})));
  const auto idle = AllOf(Not(HasSubstr("Compiling")), Not(HasSubstr("Building")), Not(HasSubstr("Linking")));
  EXPECT_THAT(build(), HasSubstr("host.cpp.o"));
  EXPECT_TRUE(exits(1, run({"build/app"})));
  EXPECT_THAT(build(), idle);

  write("app/times.sl", "const DELAY = 7;");
  EXPECT_THAT(build(), Not(HasSubstr("host.cpp.o")));
  EXPECT_TRUE(exits(7, run({"build/app"})));
  EXPECT_THAT(build(), idle);

  write("app/blink.sl", program("other, led"));
  EXPECT_THAT(build(), HasSubstr("host.cpp.o"));
  EXPECT_TRUE(exits(7, shell("timeout 10 build/app")));
  EXPECT_THAT(build(), idle);

  ASSERT_TRUE(exits(0, run({"rm", "build/machine.generated/include/blink.hpp"})));
  build();
  EXPECT_THAT(read("build/machine.generated/include/blink.hpp"), HasSubstr("out_other"));
  EXPECT_THAT(build(), idle);
}

INSTANTIATE_TEST_SUITE_P(CMake, Generator, testing::Values("Ninja", "Unix Makefiles"),
                         [](const auto& each) { return std::string(each.index == 0 ? "Ninja" : "Make"); });

} // namespace
} // namespace slc::test
