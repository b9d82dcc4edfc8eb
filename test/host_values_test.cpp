// Values through the generated C and C++ interfaces.
#include "codegen/type_names.hpp"
#include "test/support/testing.hpp"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace slc::test {
namespace {

const Words strictC{"gcc", "-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Werror", "-Iout"};

class HostValues : public InFolder {
protected:
  /// Into "out".
  testing::AssertionResult generate(const std::string& source, const Words& options = {}) {
    return exits(0, slc(Words{"generate", source, "-o", "out", "--standalone"} + options));
  }
  static std::string host(const std::string& file) { return inSource("test/hosts/" + file); }
};

TEST_F(HostValues, ServeC99) {
  ASSERT_TRUE(generate(host("rover.sl")));
  ASSERT_TRUE(exits(0, run(Words{"g++", "-O1", "-c", "out/rover.cpp"} + strictFlags)));
  for (const Words& compiler : {strictC, Words{"clang++", "-Iout", "-xc++"} + strictFlags}) {
    ASSERT_TRUE(exits(0, run(compiler + Words{"-c", host("values_from_c.c")})));
    EXPECT_TRUE(exits(0, shell("g++ -pthread *.o -o host && ./host")));
  }
}

TEST_F(HostValues, ServeCppAndMendStrayBitsUnderSanitizers) {
  ASSERT_TRUE(generate(host("rover.sl")));
  const Words compiler =
      Words{"clang++", "-pthread", "-Iout", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"} +
      strictFlags;
  ASSERT_TRUE(exits(0, run(compiler + Words{"-c", "out/rover.cpp"})));
  for (const char* file : {"values_from_cpp.cpp", "values_from_c.c"}) {
    ASSERT_TRUE(exits(0, run(compiler + Words{"rover.o", "-xc++", host(file)})));
    EXPECT_TRUE(exits(0, run({"./a.out"}))) << file;
  }
}

TEST_F(HostValues, AreRefusedWhereTheyDoNotBelong) {
  ASSERT_TRUE(generate(host("rover.sl")));
  const auto compiles = [&](const std::string& statement) {
    write("host.cpp", "#include \"rover.hpp\"\nusing namespace rover;\n"
                      "void f(Inputs& in, Outputs& out, Mailbox& box) { " +
                          statement + "; }");
    return run({"g++", "-std=c++17", "-fsyntax-only", "-Iout", "host.cpp"}).status == 0;
  };
  EXPECT_TRUE(compiles("in.give(in_order, Mode::idle); out.value(out_share); box.post(in_speed, 1)"));
  for (const char* wrong :
       {"in.give(in_go, 1)", "in.give(in_order, 1)", "out.value(in_speed)", "box.post(in_speed)"})
    EXPECT_FALSE(compiles(wrong)) << wrong;
}

TEST_F(HostValues, AreNeverTornOrStaleBetweenThreads) {
  ASSERT_TRUE(generate(host("rover.sl")));
  for (const char* flag : {"-fsanitize=thread", "-O2"}) {
    ASSERT_TRUE(exits(0, run({"clang++", "-std=c++17", "-pthread", flag, "-Iout", "out/rover.cpp",
                              host("series_on_threads.cpp")})));
    EXPECT_TRUE(exits(0, run({"./a.out"}))) << flag;
  }
}

/// With no library for atomics, and with an interrupt possible after every instruction.
TEST_F(HostValues, AreNeverTornOrStaleUnderInterruptsOnACortexM0) {
  ASSERT_TRUE(generate(host("rover.sl")));
  const std::string board = inSource("examples/firmware");
  ASSERT_TRUE(exits(
      0, run(Words{"arm-none-eabi-g++", "-mcpu=cortex-m0", "-Os", "-ffreestanding", "-ffunction-sections",
                   "-nostdlib", "-Wl,--gc-sections", "-T" + board + "/cortex-m.ld", "-Iout", "-I" + board,
                   "out/rover.cpp", board + "/board.cpp", host("series_on_cortex_m.cpp"), "-lc", "-lgcc"} +
             strictFlags)));
  EXPECT_TRUE(exits(0, run({"timeout", "120", "qemu-system-arm", "-M", "microbit", "-nic", "none", "-display",
                            "none", "-icount", "shift=6", "-semihosting", "-kernel", "a.out"})));
}

TEST_F(HostValues, APureMachineHasAFaultButNoCodeForIt) {
  for (const char* backend : {"table", "scheduler"}) {
    ASSERT_TRUE(generate(inSource("examples/abro.sl"), {"--backend", backend}));
    write("host.cpp",
          "#include \"abro.hpp\"\n#include \"abro.h\"\nint main() { abro_machine c; abro_init(&c); return "
          "abro::Machine().fault().kind != sl::Fault::Kind::none || abro_fault(&c).kind != SL_FAULT_NONE; }");
    EXPECT_TRUE(exits(0, shell("g++ -c out/abro.cpp && g++ -pthread -Iout abro.o host.cpp && ./a.out")));
    EXPECT_THAT(run({"nm", "abro.o"}).out, AllOf(HasSubstr("abro_step"), Not(HasSubstr("fault"))));
  }
}

// Names

const Words awkwardNames{
    "class",       "class_",  "int",      "int_",       "EOF",       "NULL",      "errno",    "linux",
    "stdin",       "time",    "Machine",  "Machine_",   "Inputs",    "Program",   "State",    "Array",
    "step",        "from",    "value",    "values",     "words",     "std",       "sl",       "odd",
    "odd_Machine", "types",   "size_t",   "uint8_t",    "INT64_MIN", "SL_INLINE", "__LINE__", "_Bool",
    "given",       "results", "in_s_int", "give_s_int", "at",        "offsetof",  "defined",  "Mender"};

TEST(MemberNames, StayTheProgramsOwnWhereTheyCanAndStayApart) {
  for (const char* name : {"time", "index", "signal", "EOF", "count_t", "x_", "_x", "Machine", "std", "min"})
    EXPECT_EQ(codegen::memberName(name), name);
  EXPECT_EQ(codegen::memberName("class"), "class_");
  std::set<std::string> names(awkwardNames.begin(), awkwardNames.end());
  for (int round = 0; round < 2; ++round)
    for (const std::string& name : std::set(names)) names.insert(codegen::memberName(name));
  std::set<std::string> spelt;
  for (const std::string& name : names) EXPECT_TRUE(spelt.insert(codegen::memberName(name)).second) << name;
}

TEST_F(HostValues, AnyNameServesAsATypeAFieldAMemberAndAParameter) {
  std::string program = "enum Every { " + llvm::join(awkwardNames, ", ") + " }\n";
  std::string fields;
  std::string threads;
  for (std::size_t i = 0; i < awkwardNames.size(); ++i) {
    const std::string& name = awkwardNames[i];
    program += i % 2 == 0 ? "enum " + name + " { other, " + name + " }\n"
                          : "struct " + name + " { " + name + ": u8, next_to_it: Every[2] }\n";
    program += "input s_" + name + ": " + name + ";\n";
    fields += name + ": " + name + ", ";
    threads += "await s_" + name + "(v); whole." + name + " = v; ";
  }
  program += "struct Whole { " + fields + "}\noutput o: Whole;\nextern def tell(" +
             llvm::join(awkwardNames, ": u8, ") + ": u8);\ndef main() { var whole: Whole; loop { " + threads +
             "emit o(whole); pause; } }";
  write("odd.sl", program);
  ASSERT_TRUE(generate("odd.sl"));
  const std::string macros =
      "#include <errno.h>\n#include <stddef.h>\n#include <stdio.h>\n#include <time.h>\n";
  EXPECT_TRUE(
      exits(0, run(strictC + Words{"-fsyntax-only", write("host.c", macros + "#include \"odd.h\"\n")})));
  write(
      "host.cpp",
      macros +
          "#include \"odd.hpp\"\n#include \"odd.cpp\"\n#include \"odd.h\"\n"
          "static_assert(EOF < 0 && sizeof(odd::Whole::time) == 3 && odd::Every::step > odd::Every::int_);");
  for (const char* compiler : {"g++", "clang++"})
    EXPECT_TRUE(exits(0, run({compiler, "-std=gnu++17", "-Wall", "-Wextra", "-Werror", "-fsyntax-only",
                              "-Iout", "host.cpp"})));

  const Outcome interpreted = slc({"run", "odd.sl", "--random", "200"});
  EXPECT_THAT(interpreted.out, HasSubstr("o=("));
  ASSERT_TRUE(exits(0, slc({"odd.sl", "-O0", "-o", "odd"})));
  EXPECT_EQ(run({"./odd", "--random", "200"}).out, interpreted.out);
}

TEST_F(HostValues, TwoMachinesAndTheHostMayEachHaveATypeOfOneName) {
  for (const char* name : {"first.sl", "second.sl"})
    ASSERT_TRUE(generate(
        write(name, "struct Point { x: i8 } enum Side { left } input p: Point; def main() { await p; }")));
  const std::string both =
      "#include \"first.h\"\n#include \"second.h\"\nfirst_Point a; second_Point b; Point c;\n";
  for (const std::string own : {"", "#define SL_NO_SHORT_NAMES\ntypedef int Point;\n"})
    EXPECT_TRUE(exits(0, run(strictC + Words{"-fsyntax-only", write("host.c", own + both)})));
}

TEST_F(HostValues, TheListsOfHiddenMacrosAreUpToDate) {
  ASSERT_TRUE(exits(0, run({inSource("tools/hide-macros"), SLC_BINARY, "."})));
  for (const std::string file : {"hide_macros.hpp", "restore_macros.hpp"})
    EXPECT_EQ(read(file), readFile(inSource("runtime/sl/" + file))) << "run tools/hide-macros";
}

} // namespace
} // namespace slc::test
