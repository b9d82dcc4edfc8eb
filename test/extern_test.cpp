// `extern fn` and `extern def`: the host's files, for executables and for the interpreter alike.
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

class Extern : public InFolder {
protected:
  /// Builds and runs the program, and runs it on the interpreter. Both must print the same.
  std::string printedBy(const Words& files, const std::string& trace) {
    const Outcome interpreted = slc(Words{"run"} + files, trace);
    EXPECT_TRUE(exits(0, interpreted));
    EXPECT_TRUE(exits(0, slc(files + Words{"-O0", "-o", "program"})));
    const Outcome compiled = run({"./program"}, trace);
    EXPECT_EQ(compiled.out + compiled.err, interpreted.out + interpreted.err);
    return interpreted.out + interpreted.err;
  }
  /// What `build` and `run` both say.
  std::string refusalOf(const Words& files, int status = 1) {
    const Outcome built = slc(files + Words{"-O0", "-o", "program"});
    const Outcome interpreted = slc(Words{"run"} + files);
    EXPECT_TRUE(exits(status, built));
    EXPECT_TRUE(exits(status, interpreted));
    EXPECT_EQ(built.err, interpreted.err);
    EXPECT_THAT(list(), Not(testing::Contains("program")));
    return built.err;
  }
};

TEST_F(Extern, TakesCAndCppAndObjectFilesWithEveryKindOfValue) {
  write("relay.sl", R"(enum Mode { off, on }
struct Packet { mode: Mode, bytes: u8[3], gain: f64 }
extern fn reversed(bytes: u8[3]): u8[3];
extern fn scaled(p: Packet, factor: f32, flip: bool): Packet;
extern fn stray(): Mode;
extern def note(count: i64);
input p: Packet; output q: Packet, r: u8[3], m: Mode;
def main() { var count: i64; loop {
  await p(v); count -= 1; note(count); emit q(scaled(v, 0.5, true)); emit r(reversed(v.bytes)); emit m(stray()); pause;
} })");
  write("in_c.c", R"(#include "relay.h"
void reversed(const uint8_t bytes[3], uint8_t new[3]) { for (int i = 0; i < 3; ++i) new[i] = bytes[2 - i]; }
Mode stray(void) { return 200; })");
  write("in_cpp.cpp", R"(#include "relay.hpp"
relay::Packet scaled(relay::Packet p, float factor, bool flip) {
  p.gain *= factor; p.bytes[1] = 9; if (flip) p.mode = relay::Mode::on; return p; })");
  write("object.c", R"(#include <stdio.h>
void note(long long count) { printf("# note %lld\n", count); fputs("noted\n", stderr); })");
  ASSERT_TRUE(exits(0, run({"gcc", "-c", "object.c"})));
  const std::string line = "p=(off,[1,2,3],3) / q=(on,[1,9,3],1.5) r=[3,2,1] m=off\n";
  EXPECT_EQ(printedBy({"in_c.c", "relay.sl", "in_cpp.cpp", "object.o"}, line + "-\n" + line),
            "# note -1\n" + line + "/\n# note -2\n" + line + "noted\nnoted\n");
}

TEST_F(Extern, FindsTheCLibraryAndLetsTheHostHaveItsNames) {
  write("twice.sl",
        R"(extern fn sqrtf(x: f32): f32; extern fn toupper(c: i32): i32; extern def putchar(c: i32);
extern fn random(seed: u8): u8; extern fn twice(x: u8): u8;
input x: f32; output root: f32, own: u8;
def main() { await x(v); putchar(toupper(97)); putchar(10); emit root(sqrtf(v)); emit own(twice(random(3))); })");
  write("host.c", "#include \"twice.h\"\nuint8_t random(uint8_t seed) { return seed + 1; }\n"
                  "uint8_t twice(uint8_t x) { return 2 * x; }");
  EXPECT_EQ(printedBy({"twice.sl", "host.c"}, "x=2"), "A\nx=2 / root=1.4142135 own=8\n");
}

TEST_F(Extern, NeedsNoCompilerAndNoDefinitionUnlessItIsCalled) {
  write("idle.sl", "extern def beep(); output o; def spare() { beep(); } def main() { emit o; }");
  EXPECT_EQ(shell("echo - | CXX=missing $SLC run idle.sl").out, "/ o\n");
  EXPECT_TRUE(exits(0, slc({"idle.sl", "-O0", "-o", "idle"})));
  write("busy.sl", "extern def beep(); def main() { beep(); }");
  EXPECT_THAT(shell("CXX=missing $SLC run busy.sl").err,
              HasSubstr("set CXX, since the program calls its host"));
}

TEST_F(Extern, AMissingOneIsAnErrorAtItsDeclaration) {
  write("bell.sl", "extern def ring();\nextern def ring_twice();\ndef main() { ring(); ring_twice(); }");
  EXPECT_THAT(refusalOf({"bell.sl"}), AllOf(HasSubstr("bell.sl:1:12: error: the host has no function 'ring'"),
                                            HasSubstr("bell.sl:2:12: "), HasSubstr("on the command line")));
  write("host.cpp", "void ring() {}\nextern \"C\" void ring_twice() {}");
  EXPECT_THAT(refusalOf({"bell.sl", "host.cpp"}),
              AllOf(HasSubstr("bell.sl:1:12: "), Not(HasSubstr("bell.sl:2:")), HasSubstr("extern \"C\"")));
  EXPECT_THAT(slc({"bell.sl", "-O0", "-o", "program", "--format", "json"}).out,
              HasSubstr("no function 'ring'"));
}

TEST_F(Extern, TroubleWithAFileOfTheHostIsNamed) {
  write("bell.sl", "extern def ring(times: u8); def main() { ring(1); }");
  EXPECT_THAT(refusalOf({"bell.sl", "absent.c"}, 2), HasSubstr("cannot read 'absent.c'"));
  const std::string wrong = "#include \"bell.h\"\nvoid ring(float times) {}";
  write("host.c", wrong);
  EXPECT_THAT(slc({"run", "bell.sl", "host.c"}).err,
              AllOf(HasSubstr("host.c:2:"), HasSubstr("the C compiler")));
  EXPECT_TRUE(exits(2, slc({"bell.sl", "host.c", "-o", "host.c"})));
  EXPECT_EQ(read("host.c"), wrong);
}

TEST_F(Extern, ANameThatCCannotHaveIsRefused) {
  const std::pair<std::string, const char*> names[] = {
      {"class", "cannot name a function of the host"},
      {"stdout", "cannot name a function of the host"},
      {"pump_step", "part of the C interface of the machine 'pump'"},
      {"sqrt", "the one for f32 is 'sqrtf'"}};
  for (const auto& [name, cause] : names) {
    write("pump.sl",
          "extern fn " + name + "(x: f32): f32; output o: f32; def main() { emit o(" + name + "(1)); }");
    EXPECT_THAT(refusalOf({"pump.sl"}), AllOf(HasSubstr("pump.sl:1:11: error: "), HasSubstr(cause)));
  }
  write("door.sl", "extern def close(); def main() { close(); }");
  EXPECT_THAT(slc({"door.sl", write("host.c", "void close(void) {}"), "-o", "door"}).err,
              HasSubstr("'close' is a function of the C library that every executable needs"));
}

TEST_F(Extern, ACMakeProjectDefinesItBesideTheMachine) {
  write("app/bell.sl", "extern def ring(times: u8); input n: u8; def main() { await n(v); ring(v); }");
  write("app/main.c", R"(#include "bell.h"
static int rung;
void ring(uint8_t times) { rung += times; }
int main(void) { static bell_machine m; static bell_inputs in; bell_outputs out;
  bell_init(&m); bell_give_n(&in, 7); bell_step(&m, &in, &out); return rung; })");
  write("app/CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.21)\nproject(App C CXX)\nfind_package(SL REQUIRED)\n"
        "sl_add_machine(bell bell.sl)\nadd_executable(app main.c)\ntarget_link_libraries(app bell)\n");
  ASSERT_TRUE(
      exits(0, shell("cmake -S app -B build -GNinja -DSL_DIR=" SLC_BUILD_FOLDER " && cmake --build build")));
  EXPECT_TRUE(exits(7, run({"build/app"})));
}

} // namespace
} // namespace slc::test
