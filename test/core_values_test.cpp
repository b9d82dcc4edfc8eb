// What the optimiser makes of values, and which commands take them.
#include "cps/print.hpp"
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

std::string coreOfMain(const std::string& body, const std::string& declarations = "") {
  Compilation compilation({});
  std::string printed;
  llvm::raw_string_ostream out(printed);
  cps::print(coreOf(compilation,
                    "input a: u8, go; output o: i32, p; " + declarations + " def main() { " + body + " }"),
             compilation.sources(), out);
  return printed;
}

TEST(CoreValues, ConstantsAreFolded) {
  EXPECT_THAT(coreOfMain("let x = 6; var y = x * 7; if y > 40 { emit o(y + T[1]); } else { emit p; }",
                         "const T: u8[2] = [1, 2];"),
              HasSubstr("main = emit o(44). 0"));
}

TEST(CoreValues, ChecksThatCannotFailAreRemoved) {
  for (const char* body :
       {"var t: i32[4]; t[?a % 4] = 1; emit o(t[?a >> 6]);", "emit o(1000 / (?a + 1));",
        "var t: i32[8]; for i in 0..?a % 8 + 1 { t[i] = i; } emit o(t[0]);",
        "var t: i32[10]; var n = 0; loop { n = min(n + 1, 9); t[n] += 1; emit o(t[0]); pause; }",
        "assert(?a < 256); emit p;"})
    EXPECT_THAT(coreOfMain(body), Not(testing::ContainsRegex("index\\(|divisor\\(|assert\\("))) << body;
}

TEST(CoreValues, ChecksThatCanFailStayThoughNothingUsesTheirValue) {
  EXPECT_THAT(coreOfMain("var t: i32[4]; t[?a % 5] = 1;"), HasSubstr("index("));
  EXPECT_THAT(coreOfMain("thread { let _x = 1000 / ?a; }"), HasSubstr("divisor("));
  EXPECT_THAT(coreOfMain("let _x = f(?a) * 0;", "fn f(x: u8): u8 { assert(x < 255); return x; }"),
              HasSubstr("assert("));
}

TEST(CoreValues, OnlyASignalThatMayBeEmittedTwiceIsCheckedForAConflict) {
  for (const char* once :
       {"loop { await a(x); emit o(x); pause; }", "if ?a > 1 { emit o(1); } else { emit o(2); }",
        "loop { { emit o(1); pause; } || { await go; } emit o(2); pause; }"})
    EXPECT_THAT(coreOfMain(once), Not(HasSubstr("checked"))) << once;
  for (const char* twice :
       {"emit o(1); await go; emit o(2);", "{ emit o(1); } || { pause ?a; emit o(2); }",
        "par i in 0..2 { emit o(i); }", "loop { thread { await go; emit o(?a); } pause; }",
        "loop { { emit o(?a); await go; } || { pause; emit p; } emit o(0); pause; }",
        "loop { { thread { await go; emit o(?a); } } || { pause; } }"})
    EXPECT_THAT(coreOfMain(twice), HasSubstr("checked")) << twice;
}

using ValueCommands = InFolder;

TEST_F(ValueCommands, PicturesShowValues) {
  const Outcome drawn = slc({"export", inSource("test/conformance/values/run/oven.sl"), "--to", "dot"});
  ASSERT_TRUE(exits(0, drawn));
  EXPECT_THAT(drawn.out, AllOf(HasSubstr("integral := clamp("), HasSubstr("emit finished(batches)")));
  EXPECT_TRUE(exits(0, run({"dot", "-Tsvg"}, drawn.out)));
}

TEST_F(ValueCommands, WhatTakesOnlyPureSignalsSaysSo) {
  write("p.sl", "input a;\noutput o: u8;\ndef main() { await a; emit o(1); }");
  for (const Words& command :
       {Words{"check", "p.sl", "--backend", "circuit"}, Words{"check", "p.sl", "--backend", "table"},
        Words{"equiv", "--open", "p.sl", "p.sl"}, Words{"export", "p.sl", "--to", "kiss2"}}) {
    const Outcome outcome = slc(command);
    EXPECT_TRUE(exits(1, outcome));
    EXPECT_THAT(outcome.err,
                AllOf(HasSubstr("p.sl:2:8: error:"), HasSubstr("only programs of pure signals")));
  }
}

TEST_F(ValueCommands, AHundredSessionsFitIntoAnArenaOf64KiB) {
  ASSERT_TRUE(exits(0, slc({"generate", inSource("bench/programs/sessions.sl"), "-o", ".", "--name",
                            "machine", "--standalone"})));
  ASSERT_TRUE(exits(0, run({"c++", "-std=c++17", "-O1", "-pthread", "-I.", "machine.cpp",
                            inSource("test/hosts/in_an_arena.cpp"), "-o", "host"})));
  EXPECT_TRUE(exits(0, run({"./host"})));
}

} // namespace
} // namespace slc::test
