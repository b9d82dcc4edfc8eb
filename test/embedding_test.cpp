// Generated code in other people's builds: the interfaces, the runtime's promises, firmware and installation.
#include "codegen/naming.hpp"
#include "test/support/testing.hpp"

#include <sstream>

namespace slc::test {
namespace {

class Embedding : public InFolder {
protected:
  /// Into "out". Returns the C++ files.
  Words generateThreeMachines() {
    for (const char* source :
         {"examples/abro.sl", "bench/programs/keypad.sl", "examples/unbounded_counter.sl"})
      EXPECT_TRUE(exits(0, slc({"generate", inSource(source), "-o", "out", "--standalone"})));
    return {"out/abro.cpp", "out/keypad.cpp", "out/unbounded_counter.cpp"};
  }

  /// The high-water mark and the steals after each of the numbers of instants.
  std::vector<std::uint64_t> usage(const std::string& source, const Words& workersAndInstants) {
    EXPECT_TRUE(exits(0, slc({"generate", source, "-o", "out", "--standalone", "--name", "machine",
                              "--backend", "scheduler"})));
    EXPECT_TRUE(exits(0, run(Words{"g++", "-O2", "-pthread", "-Iout", "out/machine.cpp",
                                   inSource("test/hosts/usage.cpp"), "-o", "host"} +
                             strictFlags)));
    const Outcome outcome = run(Words{"./host"} + workersAndInstants);
    EXPECT_TRUE(exits(0, outcome));
    std::istringstream numbers(outcome.out);
    return {std::istream_iterator<std::uint64_t>(numbers), {}};
  }

  void buildWithCMake(const std::string& source, const Words& options) {
    ASSERT_TRUE(exits(0, run(Words{"cmake", "-S", source, "-B", "build"} + options)));
    ASSERT_TRUE(exits(0, run({"cmake", "--build", "build"})));
  }
};

TEST_F(Embedding, ServesC99) {
  ASSERT_TRUE(exits(0, run(Words{"g++", "-c", "-Iout"} + strictFlags + generateThreeMachines())));
  ASSERT_TRUE(exits(0, run({"gcc", "-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Werror",
                            "-Iout", "-c", inSource("test/hosts/from_c.c")})));
  ASSERT_TRUE(exits(0, shell("g++ -pthread *.o -o host")));
  EXPECT_TRUE(exits(0, run({"./host"})));
}

TEST_F(Embedding, ServesCppUnderSanitizers) {
  const Words sources = generateThreeMachines() + Words{inSource("test/hosts/from_cpp.cpp")};
  for (const char* sanitizers : {"-fsanitize=address,undefined", "-fsanitize=thread"}) {
    ASSERT_TRUE(exits(0, run(Words{"clang++", "-std=c++17", "-pthread", "-Iout", sanitizers,
                                   "-fno-sanitize-recover=all", "-o", "host"} +
                             sources)));
    EXPECT_TRUE(exits(0, run({"./host"}))) << sanitizers;
  }
}

TEST_F(Embedding, TakesAnyFileNameOnEveryBackEnd) {
  const Words names{"a-1",  "1",   "main",    "errno", "EOF",   "class",  "std", "sl",   "stdint",
                    "time", "log", "Machine", "_",     "größe", "size_t", "sem", "x??\\"};
  const Words programs{
      readFile(inSource("test/conformance/run/awkward_names.sl")), "def main() {}",
      "input a[40]; def main() { await a[39]; }",
      "output o[40]; def main() { for i in 0..40 { emit o[i]; } } // ends in a backslash \\"};
  std::string all = "#include <cerrno>\n#include <cmath>\n#include <cstdio>\n#include <semaphore.h>\n";
  std::string script = "include(" + inSource("cmake/SLMachine.cmake") + ")\n";
  std::string expectedNames;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string file = write(names[i] + ".sl", programs[i % programs.size()]);
    ASSERT_TRUE(
        exits(0, slc({"generate", file, "-o", "out", "--standalone", "--backend",
                      Words{"table", "circuit", "direct", "scheduler"}[(i + i / programs.size()) % 4]})));
    all += "#include \"" + codegen::nameForFile(file) + ".cpp\"\n";
    script += "sl_name_for_file([[" + file + "]] name)\nmessage(${name})\n";
    expectedNames += codegen::nameForFile(file) + "\n";
  }
  write("all.cpp", all);
  for (const char* compiler : {"g++", "clang++"})
    EXPECT_TRUE(exits(0, run(Words{compiler, "-fsyntax-only", "-Iout", "all.cpp"} + strictFlags)));
  EXPECT_TRUE(exits(0, shell("gcc -std=c99 -Wall -Wextra -Wpedantic -Werror -fsyntax-only -Iout out/*.h")));
  EXPECT_EQ(run({"cmake", "-P", write("names.cmake", script)}).err, expectedNames);
}

TEST_F(Embedding, IsReproducibleAndQuotesTheSource) {
  const std::string text = readFile(inSource("bench/programs/keypad.sl"));
  for (const char* backend : {"circuit", "scheduler"}) {
    for (const std::string folder : {"here", "some/other/place"})
      ASSERT_TRUE(exits(
          0, slc({"generate", write(folder + "/keypad.sl", text), "-o", folder, "--backend", backend})));
    EXPECT_EQ(read("here/keypad.cpp"), read("some/other/place/keypad.cpp"));
    EXPECT_THAT(read("here/keypad.cpp"), AllOf(HasSubstr("// keypad.sl:7"), HasSubstr("_unlock")));
  }
}

TEST_F(Embedding, StaticCodeNeedsNoLibraryAndHasNoMutableGlobal) {
  for (const std::string name : {"abro", "keypad", "waves"}) {
    ASSERT_TRUE(exits(0, slc({"generate", inSource("bench/programs/" + name + ".sl"), "--static", "-Os", "-o",
                              "out", "--standalone"})));
    ASSERT_TRUE(exits(0, run(Words{"arm-none-eabi-g++", "-mcpu=cortex-m0", "-Os", "-ffreestanding", "-c",
                                   "-Iout", "out/" + name + ".cpp"} +
                             strictFlags)));
    // The compiler has helpers of its own for a `switch` and for division.
    const std::string allowed = " [TtWRr] | U (memset|memcpy|__gnu_thumb1_case_.*|__aeabi_u?idiv(mod)?)$";
    EXPECT_THAT(shell("arm-none-eabi-nm " + name + ".o | grep -vE '" + allowed + "'").out, IsEmpty());
  }
}

TEST_F(Embedding, MemoryIsFlatWhateverThreadsDo) {
  for (const std::string& source : filesIn("bench/memory", ".sl")) {
    const std::vector<std::uint64_t> used = usage(source, {"1", "100000", "5000000"});
    ASSERT_EQ(used.size(), 4U);
    EXPECT_LE(used[2], used[0] + 100000) << source;
    EXPECT_LT(used[2], 1000000U) << source;
  }
}

/// If each instant looked at each thread, this would take days.
TEST_F(Embedding, IdleThreadsCostNothingAndStayOnOneWorker) {
  const std::string source = write(
      "idle.sl", "input a, b; output o; def main() { for i in 0..100000 {"
                 "thread { watch a { await b; emit o; } } thread { watch a and b { halt; } emit o; }"
                 "thread { watch a { pause 2000000000; emit o; } } thread { when a { pause 9; emit o; } }"
                 "thread { loop { next if a { emit o; } } } } loop { emit o; pause; } }");
  const std::vector<std::uint64_t> used = usage(source, {"2", "100", "10000000"});
  ASSERT_EQ(used.size(), 4U);
  EXPECT_GT(used[1], 0U);
  EXPECT_EQ(used[3], used[1]);
}

TEST_F(Embedding, AChainOfAMillionThreadsTakesNoStackAndFullMemoryIsAStatus) {
  write("chain.sl", "const N = 1000000; input go, flood; output o; def link(x, y) { await x; emit y; }"
                    "def breed() { thread { await go; emit o; } pause; thread breed(); thread breed(); }"
                    "def main() { signal s[N]; for i in 1..N { thread link(s[i - 1], s[i]); }"
                    "thread link(go, s[0]); thread link(s[N - 1], o); await flood; breed(); }");
  ASSERT_TRUE(exits(0, slc({"chain.sl", "-o", "chain", "--backend", "scheduler"})));
  const Outcome chained = shell("ulimit -s 256; printf -- '-\\ngo\\n' | ./chain");
  EXPECT_EQ(chained.out, "/\ngo / o\n");
  EXPECT_LT(chained.peakKilobytes, 160 * 1000000 / 1024);
  for (const std::string workers : {"1", "2"}) {
    const Outcome flooded =
        shell("ulimit -v 400000; echo '99 * flood' | ./chain --quiet --workers " + workers);
    EXPECT_TRUE(exits(2, flooded));
    EXPECT_THAT(flooded.err, HasSubstr("out of memory in instant"));
  }
}

TEST_F(Embedding, AnInstalledTreeWorksAfterItIsMoved) {
  ASSERT_TRUE(exits(0, run({"cmake", "--install", SLC_BUILD_FOLDER, "--prefix", path("first")})));
  ASSERT_TRUE(exits(0, run({"mv", "first", "moved"})));
  EXPECT_EQ(shell("grep -rIl -e " SLC_SOURCE_FOLDER "/ -e " SLC_BUILD_FOLDER " moved/lib").out, "");
  EXPECT_THAT(list(), AllOf(testing::Contains("moved/share/man/man1/slc.1"),
                            testing::Contains("moved/share/slc/editors/vim/syntax/sl.vim"),
                            testing::Contains("moved/share/slc/runtime/runner/trace.cpp")));

  write("app/blink.sl", "import \"times.sl\"; import \"std/sustain.sl\"; output led;"
                        "def main() { pause DELAY; sustain(led); }");
  write("app/lib/times.sl", "const DELAY = 1;");
  write("app/main.cpp", "#include \"lamp.hpp\"\nint main() { lamp::Machine m; lamp::Outputs out{}; int n = 0;"
                        "while (m.step({}, out), !out.test(lamp::out_led)) ++n; return n; }");
  write("app/CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.21)\nproject(App CXX)\nfind_package(SL 1.0 REQUIRED)\n"
        "sl_add_machine(machine blink.sl -I lib --name lamp)\nadd_executable(app "
        "main.cpp)\ntarget_link_libraries(app machine)\n");
  ASSERT_NO_FATAL_FAILURE(buildWithCMake("app", {"-GNinja", "-DCMAKE_PREFIX_PATH=" + path("moved")}));
  EXPECT_TRUE(exits(1, run({"build/app"})));
  write("app/lib/times.sl", "const DELAY = 7;");
  ASSERT_TRUE(exits(0, run({"cmake", "--build", "build"})));
  EXPECT_TRUE(exits(7, run({"build/app"})));

  EXPECT_TRUE(exits(
      7,
      shell("export PKG_CONFIG_PATH=$(dirname $(find moved -name sl.pc)); "
            "$(pkg-config --variable=slc sl) generate app/blink.sl -Iapp/lib --name lamp --backend scheduler "
            "-o out && "
            "c++ -std=c++17 -Iout out/lamp.cpp app/main.cpp $(pkg-config --cflags --libs sl) && ./a.out")));
  EXPECT_EQ(shell("moved/bin/slc app/blink.sl -Iapp/lib -DDELAY=0 -o blink && echo - | ./blink").out,
            "/ led\n");
}

} // namespace
} // namespace slc::test
