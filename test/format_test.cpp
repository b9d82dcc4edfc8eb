// slc fmt.
#include "test/fuzz/targets.hpp"
#include "test/support/dice.hpp"
#include "test/support/random_program.hpp"
#include "test/support/testing.hpp"

#include <filesystem>

namespace slc::test {
namespace {

using Formatting = InFolder;
using fuzz::formatted;
using fuzz::tokensOf;

void expectKeptAndSettled(const std::string& text) {
  SCOPED_TRACE(text);
  const std::string once = formatted(text).value();
  EXPECT_EQ(tokensOf(once), tokensOf(text));
  EXPECT_EQ(formatted(once).value(), once);
}

/// The same tokens, with anything between them.
std::string scattered(const std::string& text, std::uint64_t seed) {
  Dice dice(seed);
  const int wildness = dice.any<int>({1, 5, 30});
  std::string result;
  for (const std::string& token : tokensOf(text)) {
    result += token + (token.rfind("//", 0) == 0 ? "\n" : " ");
    while (dice.chance(wildness))
      result += dice.any<Text>({"\n", "\n", "\n\n\n", "\t ", "/* a */", "// b\n", "/* c\n  d */", "\n// e\n",
                                "/* f\n * g\n */", "\n     // h\n     // i\n", "// k\n  // l\n"});
  }
  return result;
}

TEST(Format, HasOneStyle) {
  EXPECT_EQ(formatted(R"(

import"a.sl" ;period 10ms ;   // two
const T:i8[2]=[- 1,~ 2 ] ; // remarks
const U : u8[ 4 ] = [
1,2,
3,4 ];



struct P{x:u8,
y:u8}
enum E{a,b}
signal s [2]:u8 by or,period:i8=-1;
def f ( const n,input v[n]:u8 ):u8
{
      // why
  var p:P;p . x-=- n- -1;

  for i in 0 .. n{emit s [i] (u8(? v[i]*(i+1)))}
  g ()or{pause;}
  if not(p.x>1) { return 1; }
  else {
    return 2; }
  watch a
     or b {
  }
  else{halt;};
  await alpha_alpha_alpha_alpha and beta_beta_beta_beta_beta or gamma_gamma_gamma_gamma and delta_delta_delta;
  loop { emit alpha_alpha_alpha_alpha; when beta_beta_beta_beta_beta { pause; } emit gamma_gamma_gamma_gamma; }
/* last */ })"),
            R"(import "a.sl";
period 10ms;               // two
const T: i8[2] = [-1, ~2]; // remarks
const U: u8[4] = [
  1, 2,
  3, 4
];

struct P {
  x: u8,
  y: u8
}
enum E { a, b }
signal s[2]: u8 by or, period: i8 = -1;
def f(const n, input v[n]: u8): u8 {
  // why
  var p: P;
  p.x -= -n - -1;

  for i in 0..n { emit s[i](u8(?v[i] * (i + 1))) }
  g() or { pause; }
  if not (p.x > 1) { return 1; }
  else {
    return 2;
  }
  watch a or
      b {}
  else { halt; };
  await alpha_alpha_alpha_alpha and beta_beta_beta_beta_beta or
      gamma_gamma_gamma_gamma and delta_delta_delta;
  loop {
    emit alpha_alpha_alpha_alpha;
    when beta_beta_beta_beta_beta { pause; }
    emit gamma_gamma_gamma_gamma;
  }
  /* last */
}
)");
  EXPECT_EQ(formatted(" \n\n"), "");
}

TEST(Format, KeepsCommentsInShape) {
  const std::string wide(80, 'w');
  EXPECT_EQ(
      formatted("def a() {\n\t/*\n\t * why\n\t */\n\tx  =  1; // starts\n\t         // goes on\n\t// own\n"
                "\ty = 2; // " +
                wide + "\n\tsome_longer_name = 3; // z\n}"),
      "def a() {\n  /*\n   * why\n   */\n  x = 1; // starts\n         // goes on\n  // own\n"
      "  y = 2; // " +
          wide + "\n  some_longer_name = 3; // z\n}\n");
}

TEST(Format, KeepsEveryByteOfAFileInMixedEncodings) {
  const std::string comment = "// \xE9 \xA0 \u2002 \u2007 \uF7E9 \uF7A0 x\n";
  EXPECT_EQ(formatted("output\xA0o;" + comment), "output o; " + comment);
}

TEST(Format, KeepsAndSettlesEveryFileOfTheProject) {
  unsigned files = 0;
  unsigned withSyntaxErrors = 0;
  for (const char* folder : {"test", "bench", "examples", "lib"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(inSource(folder))) {
      if (entry.path().extension() != ".sl") continue;
      const std::string text = readFile(entry.path());
      ++files;
      if (formatted(text)) {
        expectKeptAndSettled(text);
        expectKeptAndSettled(scattered(text, files));
      } else {
        ++withSyntaxErrors;
        EXPECT_THAT(errorsIn(text), testing::Contains(testing::ContainsRegex("syntax|encoding|limit")))
            << entry.path();
      }
    }
  }
  std::cout << files << " files, " << withSyntaxErrors << " with syntax errors\n";
  EXPECT_GT(files - withSyntaxErrors, 150U);
}

TEST(Format, KeepsAndSettlesRandomPrograms) {
  for (unsigned seed = 0; seed < 300 && !HasFailure(); ++seed) {
    const Flavour flavours[] = {Flavour::Nested, Flavour::Values, Flavour::Controller};
    const std::string text = randomProgram(seed, flavours[seed % 3]);
    expectKeptAndSettled(text);
    expectKeptAndSettled(scattered(text, seed));
  }
}

TEST(Format, KeepsLineEndsAndEncodings) {
  EXPECT_EQ(formatted("input a ;\r\n/* x\r\ny */ input b;"), "input a;\r\n/* x\r\ny */ input b;\r\n");
  EXPECT_EQ(formatted("input a ;\rinput b;\r"), "input a;\rinput b;\r");
  EXPECT_EQ(formatted("\uFEFFinput  a; // \u00E9"), "\uFEFFinput a; // \u00E9\n");
  EXPECT_EQ(formatted("input\xA0 a; // \xE9\x81\xA0\xC3\xA9!\n"), "input a; // \xE9\x81\xA0\xC3\xA9!\n");
  const auto utf16 = [](std::u16string_view text, bool isBig) {
    std::string bytes;
    for (const char16_t unit : text)
      bytes += {static_cast<char>(isBig ? unit >> 8 : unit), static_cast<char>(isBig ? unit : unit >> 8)};
    return bytes;
  };
  for (const bool isBig : {false, true})
    EXPECT_EQ(formatted(utf16(u"\uFEFFinput  a;//\U0001F525\r\n", isBig)),
              utf16(u"\uFEFFinput a; //\U0001F525\r\n", isBig));
}

TEST_F(Formatting, RewritesOnlyWhatItCanRead) {
  const std::string broken = "def main() {  emit ; }";
  write("broken.sl", broken);
  write("untidy.sl", "import \"missing.sl\";def f(){emit nothing;}");
  write("tidy.sl", "input a;\n");
  const Outcome checked = slc({"fmt", "--check", "tidy.sl", "untidy.sl"});
  EXPECT_TRUE(exits(1, checked));
  EXPECT_EQ(checked.out + checked.err, "untidy.sl: 'slc fmt' would change this file\n");

  const Outcome done = slc({"fmt", "broken.sl", "untidy.sl"});
  EXPECT_TRUE(exits(1, done));
  EXPECT_THAT(done.err, HasSubstr("broken.sl:1:20: error:"));
  EXPECT_EQ(read("broken.sl"), broken);
  EXPECT_EQ(read("untidy.sl"), "import \"missing.sl\";\ndef f() { emit nothing; }\n");
  EXPECT_TRUE(exits(0, slc({"fmt", "--check", "tidy.sl", "untidy.sl"})));
  EXPECT_TRUE(exits(2, slc({"fmt", "absent.sl"})));
}

TEST_F(Formatting, FiltersStandardInput) {
  EXPECT_EQ(slc({"fmt", "-"}, "input  a ;").out, "input a;\n");
  const Outcome refused = slc({"fmt", "-", "--format", "json"}, "input ;");
  EXPECT_TRUE(exits(1, refused));
  EXPECT_EQ(refused.out, "");
  EXPECT_THAT(refused.err, HasSubstr("<stdin>:1:7: error:"));
  EXPECT_EQ(slc({"fmt", "--check", "-"}, "input  a;").out, "");
}

} // namespace
} // namespace slc::test
