// What the checker makes of values. Its errors are the cases of diagnostics/.
#include "frontend/limits.hpp"
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

/// "TYPE = VALUE" of an expression that stands alone.
std::string alone(const std::string& expr) {
  const std::string declarations =
      "const B: u8 = 200; const S: i8 = -3; const U: u32 = 7; const W: u64 = 9; const F: f64 = 1;";
  Compilation typed({});
  if (!typed.checkText("a.sl", declarations + "def main() { let x = " + expr + "; }")) return "refused";
  const std::string type =
      typed.program().types.nameOf(typed.program().defs[typed.program().main].locals[ast::LocalId{0}].type);
  Compilation valued({});
  if (!valued.checkText("a.sl", declarations + "input x: " + type + " = " + expr + ";")) return "faults";
  const ast::Global& global = valued.program().globals[ast::GlobalId{0}];
  Datum datum = global.initial;
  datum.resize(valued.program().types[global.payload.type].scalars);
  return type + " = " + spell(valued.program().types, global.payload.type, datum);
}

TEST(Checker, GivesEachExpressionItsTypeAndValue) {
  for (const auto& [expr, expected] : std::vector<std::pair<std::string, std::string>>{
           {"1 | 2 ^ 7 & 3 << 1 + 1 * 0", "i32 = 5"},
           {"not 1 > 2 and true xor true or false", "bool = false"},
           {"-0x80000000", "i32 = -2147483648"},
           {"0x80000000", "u32 = 2147483648"},
           {"-0x80000001", "i64 = -2147483649"},
           {"0x8000000000000000", "u64 = 9223372036854775808"},
           {"0xFFFFFFFF + 1", "u32 = 0"},
           {"010 + 0b11", "i32 = 13"},
           {"B + B", "i32 = 400"},
           {"- -B", "i32 = 200"},
           {"~B", "i32 = -201"},
           {"U + 1", "u32 = 8"},
           {"U + -8", "i64 = -1"},
           {"U + S", "i64 = 4"},
           {"W + 0x100000000", "u64 = 4294967305"},
           {"W + S", "refused"},
           {"-1 < U", "bool = true"},
           {"-1 < W", "bool = true"},
           {"W <= -1", "bool = false"},
           {"W != -1", "bool = true"},
           {"B << W", "i32 = 102400"},
           {"S / 2", "i32 = -2"},
           {"B / u8(0)", "faults"},
           {"min(B, 10)", "u8 = 10"},
           {"min(B, 300)", "i32 = 200"},
           {"max(B, U)", "u32 = 200"},
           {"abs(i8(-128))", "i32 = 128"},
           {"u8(300)", "u8 = 44"},
           {"u8(-2.5)", "u8 = 0"},
           {"0.1", "f32 = 0.1"},
           {"B * 0.5", "f32 = 100.0"},
           {"F * 0.1", "f64 = 0.1"},
           {"F * -(1.0 / 3)", "f64 = -0.3333333333333333"},
           {"f64(1e39)", "f64 = 1e+39"},
           {"[1, B]", "u8[2] = [1, 200]"},
           {"[1, 0.5]", "f32[2] = [1.0, 0.5]"},
           {"[1, 200] == [1, B]", "bool = true"},
           {"[4, 5,][1]", "i32 = 5"}})
    EXPECT_EQ(alone(expr), expected) << expr;
}

class CheckedPrograms : public InFolder {
protected:
  /// What the interpreter prints, with the kind of a fault.
  std::string traceOf(const std::string& text, const std::string& inputs, const Words& flags = {}) {
    const Outcome outcome = slc(Words{"run", write("a.sl", text), "-Wno-unused-signal"} + flags, inputs);
    return outcome.out + llvm::StringRef(outcome.err).split('\n').first.rsplit(' ').second.str();
  }
};

TEST_F(CheckedPrograms, KeepTheNewWordsAsNames) {
  EXPECT_EQ(traceOf("enum by { fn, period } struct fn { by: by, enum: u8 } output struct: u8 by sum, u8;"
                    "fn enum(period: fn): u8 { return period.enum; }"
                    "def period(by) { emit by; } def main() { var sum = fn(by.period, 3); sum.enum += 1;"
                    "emit struct(enum(sum)); period((--u8)); let true: u8 = 2; emit struct(true); }",
                    "-"),
            "/ struct=6 u8\n");
}

TEST_F(CheckedPrograms, CountDurationsInInstants) {
  EXPECT_EQ(
      traceOf("output o: i32[4]; def main() { emit o([1500000us, 2.5s, 1min / 2, 1h]); } period 0.5s;", "-"),
      "/ o=[3,5,60,7200]\n");
  EXPECT_THAT(errorsIn("def main() { pause 1s; }"), ElementsAre("1:range"));
  EXPECT_THAT(errorsIn("period 0ms; def main() { pause 1s; }"), ElementsAre("1:range"));
  write("lib.sl", "period 1s;");
  EXPECT_EQ(traceOf("import \"lib.sl\"; def main() { pause 1s; }", "-"), "[import]");
}

TEST_F(CheckedPrograms, TreatAConstParameterExactly) {
  const std::string def = "output o: i32[3], below: bool[2], least: u8;"
                          "def f(x: u8, const n) { emit o([min(x, n), max(x, n), i32(max(min(x, n), n))]);"
                          "emit below([n < u32(x), n < u64(x)]); emit least(min(x, abs(n))); }";
  EXPECT_EQ(traceOf(def + "def main() { f(7, 300); pause; f(7, -2); }", "2 * -"),
            "/ o=[7,300,300] below=[false,false] least=7\n/ o=[-2,7,-2] below=[true,true] least=2\n");
}

TEST_F(CheckedPrograms, CheckAGuardedNumberAtRunTime) {
  const std::string start = "output o: i32, led[2]; const A: i32[2] = [5, 6]; def main() { for i in 0..4 {";
  EXPECT_EQ(traceOf(start + "if i > 0 { emit led[i - 1]; emit o(A[i - 1] / i); } pause; } }", "4 * -"),
            "/\n/ o=5 led[0]\n/ o=3 led[1]\n[index]");
  EXPECT_THAT(errorsIn(start + "assert(i > 1 or A[i] > 0); } }"), IsEmpty());
  EXPECT_THAT(errorsIn(start + "emit o(A[i]); } }"), ElementsAre("1:range"));
  EXPECT_THAT(errorsIn(start + "if i > 9 { emit o(A[2]); } } }"), ElementsAre("1:range"));
}

TEST_F(CheckedPrograms, WorkOutTheFixedPartsOfAConditionOnce) {
  const std::string start = "input a, k: u8; output o; def main() { let x = ?k; ";
  EXPECT_EQ(traceOf(start + "await x == 0 or 9 / x > 1 or a; emit o; }", "-"), "/ o\n");
  EXPECT_EQ(traceOf(start + "await x == 0 or 9 / x > 1 or ?k > 1; emit o; }", "-"), "/ o\n");
  EXPECT_EQ(traceOf(start + "await a or x == 0 or 9 / x > 1; emit o; }", "a"), "[division]");
  EXPECT_EQ(traceOf(start + "await ?k > x + 1; emit o; }", "k=1\nk=2\nk=3"), "k=1 /\nk=2 /\nk=3 / o\n");
}

TEST_F(CheckedPrograms, TakeTheResultOfADefAnywhereThatItMayStand) {
  EXPECT_EQ(traceOf("input i: u8; output o: i32[2];"
                    "def byte(): u8 { pause; return 5; } def wide(): i32 { return byte(); }"
                    "def main() { var row: i32[2]; row[?i] = wide(); row[0] += byte(); emit o(row); }",
                    "i=0\ni=1\n-"),
            "i=0 /\ni=1 /\n/ o=[5,5]\n");
}

TEST_F(CheckedPrograms, HaveADefForEachSetOfSizes) {
  const std::string text =
      "input v[2], w[3]; output o: u8 by sum, woken: u8 by sum;"
      "def make(const n, const first): u8[n] { var r: u8[n]; for i in 0..n { r[i] = u8(first + i); } return "
      "r; }"
      "def last(const n, const first) { let r = make(n, first); emit o(r[n - 1]); }"
      "def wait(s[n], const n) { await all(s); emit woken(n); pause; wait(s, n); }"
      "def main() { par i in 0..2 { last(2, i); } last(3, 10); wait(v, 2) || wait(w, 3); }";
  EXPECT_EQ(traceOf(text, "v[0] v[1] w[0] w[1]\nw[0] w[1] w[2]"),
            "v[0] v[1] w[0] w[1] / o=15 woken=2\nw[0] w[1] w[2] / woken=3\n");
  Compilation compilation({});
  ASSERT_TRUE(compilation.checkText("a.sl", text));
  EXPECT_EQ(compilation.program().defs.size(), 7U);
  EXPECT_THAT(slc({"check", write("b.sl", "def f(const n) { var _r: u8[n]; } def main() { f(0); }")}).err,
              HasSubstr("in this call of 'f' with n = 0"));
  EXPECT_THAT(errorsIn("def f(const n) { var _r: u8[n]; pause; f(n + 1); } def main() { f(1); }"),
              ElementsAre("1:range"));
}

TEST_F(CheckedPrograms, CheckAnUncalledDefAsFarAsTheyCan) {
  write("lib.sl", "def fill(const n) { var r: u8[n]; for i in 0..n { r[i] = 1; } }"
                  "def spare(input v[n], output s: u8[n], const n): u8[n] { fill(5); fill(n); await any(v); "
                  "await s(x); emit s(x); return x; }");
  EXPECT_EQ(traceOf("import \"lib.sl\"; output o; def main() { fill(2); emit o; }", "-"), "/ o\n");
  EXPECT_THAT(errorsIn("def f(const n) { var r: u8[n]; let _x: u8 = 300; }"), ElementsAre("1:type"));
}

TEST_F(CheckedPrograms, WorkOutConstsInAnyOrderAndTakeOverrides) {
  const std::string text =
      "output o: Row = ROW; def main() { emit o(?o); } const ROW: Row = build(STEP);"
      "fn build(ROW: u8): Row { var r: Row; for i in 0..N { r.at[i] = u8(i * ROW); } return r; }"
      "struct Row { at: u8[N] } const STEP: u8 = 2; const N = 3;";
  EXPECT_EQ(traceOf(text, "-"), "/ o=([0,2,4])\n");
  EXPECT_EQ(traceOf(text, "-", {"-DSTEP=5", "-DN=2"}), "/ o=([0,5])\n");
  EXPECT_EQ(traceOf(text, "-", {"-DSTEP=256"}), "[type]");
  EXPECT_EQ(traceOf(text, "-", {"-DROW=1"}), "[type]");
}

TEST_F(CheckedPrograms, SayWhatToWrite) {
  for (const auto& [body, advice] : std::vector<std::pair<std::string, std::string>>{
           {"await k(x); emit o(x + 1);", "write 'u8(x + 1)', which wraps"},
           {"var n = 0; n *= f64(n) + 1;", "'n = i32(n * (f64(n) + 1))'"},
           {"if k {}", "'present k { }'"},
           {"emit o(k);", "'?k' is the value"},
           {"f(k); } def f(s: u8) { await s;", "needs 'input' or 'output' before"},
           {"f(k); } def f(s: u8) { emit o(s);", "'?k' is the value"},
           {"} def f(s: u8) { emit s(1);", "needs 'input' or 'output' before"},
           {"let x = 0,5;", "as in '0.5'"},
           {"emit o(min(1, 0,5));", "write it with a point"},
           {"pause 5 ms;", "write '5ms'"},
           {"int x = 0;", "write 'var x: i32'"},
           {"uint8_t y;", "write 'var y: u8'"},
           {"await 2s;", "write 'pause 2s;'"},
           {"if true {} elif false {}", "write 'else if'"},
           {"for i in 0..=3 {}", "write 'a..b + 1'"},
           {"continue;", "no 'continue'"},
           {"sustain o;", "write 'sustain(o);'"},
           {"} fn f() -> u8 { return 1;", "follows a ':'"},
           {"let x: float = 1;", "did you mean 'f32'?"},
           {"let x = idle;", "did you mean 'Mode.idle'?"},
           {"let x = 0.5 * i32(?k);", "'f32(i32(?k))'"},
           {"var n = 0; { n = 1; } or { emit o(u8(n)); }", "this branch of 'or' reads 'n'"}})
    EXPECT_THAT(
        slc({"check", write("a.sl", "period 1s; enum Mode { idle } input k: u8; output o: u8; def main() { " +
                                        body + " }")})
            .err,
        HasSubstr(advice))
        << body;
}

TEST(Checker, ReadsAPropertyOfPresenceOnly) {
  for (const auto& [property, accepted] :
       std::vector<std::pair<std::string, bool>>{{"any(v) and not v[N]", true},
                                                 {"k and not period", true},
                                                 {"?k > 1", true},
                                                 {"k(x) and x > N", true},
                                                 {"x > 1 and k(x)", false},
                                                 {"v[?k]", false}}) {
    Compilation compilation({});
    ASSERT_TRUE(compilation.checkText("a.sl", "const N = 1; input v[2], k: u8, period;"));
    EXPECT_EQ(compilation.readProperty("never", property).has_value(), accepted) << property;
  }
}

TEST(Checker, BoundsDepthAndGrowth) {
  const auto inMain = [](const std::string& body, const std::string& rest = "") {
    return errorsIn("input a, k: u8, v[65536]; def main() { let x = ?k; " + body + " }" + rest);
  };
  EXPECT_THAT(inMain("let _y = x" + repeated(" + x", 990) + ";"), IsEmpty());
  EXPECT_THAT(inMain("let _y = x" + repeated(" + x", 20000) + ";"), ElementsAre("1:limit"));
  EXPECT_THAT(inMain("let _y = " + repeated("-~", 20000) + "1;"), ElementsAre("1:limit"));
  EXPECT_THAT(inMain("assert(" + repeated("not ", 20000) + "x > 1" + repeated(" or x > 2", 20000) + ");"),
              IsEmpty());
  EXPECT_THAT(inMain("pause " + repeated("1 + 1 * -(", 256) + "1" + repeated(")", 256) + ";"), IsEmpty());
  EXPECT_THAT(inMain("next if " + repeated("a or a xor a and not (", 256) + "a" + repeated(")", 256) + " {}"),
              IsEmpty());
  EXPECT_THAT(
      inMain("await " + repeated("x | x ^ x & x << x + x * -(", 256) + "1" + repeated(")", 256) + " > 0;"),
      AllOf(Not(IsEmpty()), testing::Each("1:limit")));

  std::string fns = "fn f0(): u8 { return 1; } struct S0 { x: u8 }";
  for (std::uint32_t i = 1; i <= limits::valueDepth; ++i)
    fns += "fn f" + std::to_string(i) + "(): u8 { return f" + std::to_string(i - 1) + "(); } struct S" +
           std::to_string(i) + " { x: S" + std::to_string(i - 1) + " }";
  EXPECT_THAT(inMain("", fns), AllOf(testing::SizeIs(testing::Ge(2U)), testing::Each("1:limit")));

  std::string doubling = "def f0(const n) { var _r: u8[n % 9 + 1]; /*" + repeated(" ", 4000) + "*/ }";
  for (int i = 1; i <= 25; ++i)
    doubling += "def f" + std::to_string(i) + "(const n) { f" + std::to_string(i - 1) + "(2 * n); f" +
                std::to_string(i - 1) + "(2 * n + 1); /*" + repeated(" ", 4000) + "*/ }";
  EXPECT_THAT(inMain("f25(0);", doubling), ElementsAre("1:limit"));
}

} // namespace
} // namespace slc::test
