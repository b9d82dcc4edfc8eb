// Reading sources, the precision of the gates, the limits, and the formats of diagnostics.
#include "test/fuzz/targets.hpp"
#include "test/support/testing.hpp"

#include <llvm/Support/JSON.h>

namespace slc::test {
namespace {

using Frontend = InFolder;

Words errorsInMain(const std::string& body, const std::string& defs = "") {
  return errorsIn("input a, b; output o, v[4]; " + defs + " def main() { " + body + " }");
}

TEST(Gates, AcceptEveryWayOfTakingTime) {
  for (const char* body :
       {"loop { { pause; } || {} }", "loop { next if a {} }", "loop { watch a { halt; } }",
        "loop { when a { pause; } }", "loop { present a { pause; } }", "loop { for i in 0..3 { pause i; } }",
        "loop { par i in 0..9 { pause i / 8; } }", "loop { loop { pause; } }",
        "repeat 0 { loop {} emit v[9]; }", "for i in 3..1 { loop {} }",
        "for i in 0..2000000000 { emit v[i % 4]; pause i % 3; }", "for i in 0..4 { emit v[i - i + 3]; }",
        "pause -2147483648 * 0"})
    EXPECT_THAT(errorsInMain(body), IsEmpty()) << body;
}

TEST(Gates, RefuseEveryQuickLoop) {
  for (const char* body :
       {"loop { {} || {} }", "loop { watch a {} else { pause; } }", "loop { when a {} }", "loop { pause 0; }",
        "loop { repeat 0 { pause; } }", "loop { par i in 2..2 { halt; } }", "loop { signal s; }",
        "for i in 0..1000000 { watch a { loop { pause (i + 222223) % 1000000; } } }"})
    EXPECT_THAT(errorsInMain(body), ElementsAre("1:non-reactive")) << body;
}

TEST(Gates, LookThroughCallsAndConstArguments) {
  EXPECT_THAT(errorsInMain("f(1, 0);", "def f(const x, const y) { pause x; f(y, x); }"), IsEmpty());
  EXPECT_THAT(errorsInMain("f(0, 0);", "def f(const x, const y) { pause x; f(y, x); }"),
              ElementsAre("1:non-reactive"));
  EXPECT_THAT(errorsInMain("loop { f(); }", "def f() { pause; f(); }"), IsEmpty());
  EXPECT_THAT(errorsInMain("", "def f(const n) { loop { pause n - n; } emit v[n + 9]; }"), IsEmpty());
  EXPECT_THAT(errorsInMain("", "def f(const n) { g(0); } def g(const m) { loop { pause m; } }"),
              ElementsAre("1:non-reactive"));
  EXPECT_THAT(errorsInMain("f(1);", "def f(const n) { pause; for i in 0..2 { thread f(i); } }"), IsEmpty());
}

TEST(Gates, KnowEveryTailPosition) {
  for (const char* body : {"f();", "{ f(); }", "present a { f(); } else if b { f(); } else { f(); }",
                           "next if a { f(); }", "watch a { halt; } else { f(); }",
                           "watch a { thread f(); } emit o;", "thread { f(); emit o; }", "f();;"})
    EXPECT_THAT(errorsInMain("f();", std::string("def f() { pause; ") + body + " }"), IsEmpty()) << body;
  for (const char* body : {"f(); {}", "now { f(); }", "repeat 1 { f(); }", "loop { f(); }",
                           "par i in 0..1 { f(); }", "present a { f(); } pause 0;"})
    EXPECT_THAT(errorsInMain("f();", std::string("def f() { pause; ") + body + " }"),
                ElementsAre("1:unbounded-context"))
        << body;
}

TEST_F(Frontend, ShowsTheWholeCycleAndItsCure) {
  write("a.sl", "def a() { b(); }\ndef b() { thread c(); }\ndef c() { a(); }\n");
  EXPECT_THAT(slc({"check", "a.sl"}).err,
              AllOf(HasSubstr("a.sl:1:11: error: 'a' may call itself within one instant"),
                    HasSubstr("[non-reactive]\ndef a() { b(); }\n          ^\n"),
                    HasSubstr("a.sl:2:18: note: 'b' starts a thread that calls 'c'"),
                    HasSubstr("a.sl:3:11: note: 'c' calls 'a'"), HasSubstr("add a 'pause'")));
}

TEST_F(Frontend, SuggestsWhatWasMeantAndCountsCharacters) {
  write("a.sl", "output alarm;\ndef main() {\n/* größe */ emit alram;\nLoop { pause; }\npause\nhalt;\n}\n");
  EXPECT_THAT(slc({"check", "a.sl"}).err,
              AllOf(HasSubstr("a.sl:3:18: error"), HasSubstr("did you mean 'alarm'?"),
                    HasSubstr("did you mean 'loop'?"), HasSubstr("a.sl:5:6: error: missing ';'")));
  write("b.sl", "import “lib.sl”;\n");
  EXPECT_THAT(slc({"check", "b.sl"}).err, HasSubstr("b.sl:1:8: error: curly quotes"));
}

TEST_F(Frontend, FindsImportsBesideTheFileThenInFoldersAndReadsEachOnce) {
  write("src/main.sl",
        "import \"near.sl\"; import \"far.sl\"; output o; def main() { pause NEAR + FAR; emit o; }");
  write("src/near.sl", "const NEAR = 1;");
  write("lib/near.sl", "this is never read");
  write("lib/far.sl", "import \"../src/near.sl\"; const FAR = NEAR;");
  EXPECT_EQ(slc({"run", "src/main.sl", "-I", "lib"}, "3 * -").out, "/\n/\n/ o\n");
  EXPECT_EQ(slc({"run", "src/main.sl", "-Ilib", "-D", "NEAR=0"}, "-").out, "/ o\n");
  EXPECT_THAT(slc({"check", "src/main.sl"}).err, HasSubstr("cannot find 'far.sl' [import]"));
  write("lib/far.sl", "const FAR = 1; input i;");
  EXPECT_THAT(slc({"check", "src/main.sl", "-Ilib"}).err,
              HasSubstr("lib/far.sl:1:22: error: an imported file holds only"));
}

std::string utf16(const std::string& ascii, bool bigEndian) {
  std::string bytes;
  for (const char c : ascii) bytes += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

Words asPeopleSaveIt(const std::string& text, const std::string& comment) {
  const auto replacing = [&](char from, const std::string& to) {
    std::string result;
    for (const char c : text) result += c == from ? to : std::string{c};
    return result;
  };
  return {"\xEF\xBB\xBF" + text,
          "\xFF\xFE" + utf16(text, false),
          "\xFE\xFF" + utf16(text, true),
          utf16(text, false),
          comment + " caf\xE9 \x93\n" + text,
          replacing('\n', "\r\n"),
          replacing('\n', "\r"),
          replacing('\n', "\n\n"),
          replacing(' ', "\t"),
          replacing(' ', "\xC2\xA0"),
          replacing(' ', "\xA0"),
          text.substr(0, text.size() - 1)};
}

TEST_F(Frontend, ReadsFilesAsPeopleSaveThem) {
  const std::string source = readFile(inSource("examples/abro.sl"));
  const std::string printed = "a /\nb / o\na b /\nr /\na b / o\n";
  for (const std::string& variant : asPeopleSaveIt(source, "//"))
    EXPECT_EQ(slc({"run", write("variant.sl", variant), inSource("examples/abro.trace")}).out, printed);
  ASSERT_TRUE(exits(0, slc({inSource("examples/abro.sl"), "-o", "abro"})));
  for (const std::string& variant : asPeopleSaveIt(readFile(inSource("examples/abro.trace")), "#")) {
    EXPECT_EQ(slc({"run", inSource("examples/abro.sl")}, variant).out, printed);
    EXPECT_EQ(run({"./abro"}, variant).out, printed);
  }
  const std::string machine = readFile(inSource("test/fuzz/inputs/kiss2/ok_toggle.kiss2"));
  const Outcome plain = slc({"import", write("m.kiss2", machine)});
  ASSERT_TRUE(exits(0, plain));
  for (const std::string& variant : asPeopleSaveIt(machine, "#"))
    EXPECT_EQ(slc({"import", write("m.kiss2", variant)}).out, plain.out);
}

TEST_F(Frontend, GivesTheSameFactsInEveryFormat) {
  const std::string name = "a \"b\\,:%ü.sl";
  write(name, "def a() { b(); }\ndef b() { a(); }\n");
  write("fine.sl", "");
  const auto document = [&](const char* format) {
    const Outcome outcome = slc({"check", "fine.sl", name, "--format", format});
    EXPECT_TRUE(exits(1, outcome));
    EXPECT_EQ(outcome.err, "");
    return outcome.out;
  };
  const llvm::json::Value json = llvm::cantFail(llvm::json::parse(document("json")));
  const llvm::json::Object& finding = *json.getAsObject()->getArray("diagnostics")->front().getAsObject();
  EXPECT_EQ(finding.getString("file")->str(), name);
  EXPECT_EQ(finding.getString("code")->str(), "non-reactive");
  EXPECT_EQ(*finding.getInteger("column"), 11);
  EXPECT_EQ(finding.getArray("notes")->size(), 3U);

  const llvm::json::Value sarif = llvm::cantFail(llvm::json::parse(document("sarif")));
  const llvm::json::Object& result = *sarif.getAsObject()
                                          ->getArray("runs")
                                          ->front()
                                          .getAsObject()
                                          ->getArray("results")
                                          ->front()
                                          .getAsObject();
  EXPECT_EQ(result.getString("ruleId")->str(), "non-reactive");
  EXPECT_EQ(result.getArray("relatedLocations")->size(), 2U);
  EXPECT_THAT(document("sarif"), HasSubstr(R"("uri": "a%20%22b%5C%2C%3A%25%C3%BC.sl")"));
  EXPECT_THAT(
      document("github"),
      testing::StartsWith(
          "::error file=a \"b\\%2C%3A%25ü.sl,line=1,col=11,endLine=1,endColumn=12,title=non-reactive::"));
  EXPECT_EQ(countOf(document("github"), "\n"), 1U);
}

TEST_F(Frontend, NamesAControlCharacter) {
  EXPECT_THAT(slc({"check", write("a.sl", "\x1B[32minput a;\x1B[0m")}).err,
              AllOf(HasSubstr("found '<ESC>'"), Not(HasSubstr("\x1B"))));
}

TEST_F(Frontend, ReadsTheKiss2StateAnyAsAStar) {
  const auto imported = [&](const std::string& any) {
    write("m.kiss2", ".i 1\n.o 1\n.r a\n1 " + any + " b 1\n0 a " + any + " 0\n0 b a 0\n");
    return slc({"import", "m.kiss2"}).out;
  };
  EXPECT_EQ(imported("ANY"), imported("*"));
  EXPECT_NE(imported("any"), imported("*"));
  EXPECT_EQ(slc({"run", write("m.sl", imported("ANY"))}, "-\nx[0]\nx[0]\n-").out,
            "/\nx[0] / y[0]\nx[0] / y[0]\n/\n");
}

TEST_F(Frontend, ResolvesDotsInThePathsThatCiServicesRead) {
  write("lib/bad.sl", "def");
  write("lib/deep/keep", "");
  write("src/main.sl", "import \"../lib/bad.sl\";");
  const std::string root = shell("ln -s lib/deep link; printf %s \"$(pwd -P)\"").out;
  for (const auto& [command, uri] : std::vector<std::pair<std::string, std::string>>{
           {"$SLC check src/main.sl", "lib/bad.sl"},
           {"$SLC check ./lib//./bad.sl", "lib/bad.sl"},
           {"$SLC check link/../bad.sl", "lib/bad.sl"},
           {"$SLC check none/../missing.sl", "missing.sl"},
           {"cd lib; $SLC check ../lib/bad.sl", "bad.sl"},
           {"cd src; $SLC check main.sl", "file://" + root + "/lib/bad.sl"},
           {"$SLC check $PWD/src/main.sl", "file://" + root + "/lib/bad.sl"}})
    EXPECT_THAT(shell(command + " --format sarif").out, HasSubstr("\"uri\": \"" + uri + "\"")) << command;
  EXPECT_THAT(slc({"check", "src/main.sl", "--format", "github"}).out, HasSubstr("file=lib/bad.sl,"));
}

TEST_F(Frontend, DoublesBracesInSarifAndExplainsEveryRule) {
  const std::string sarif = slc({"generate", write("a.sl", ""), "-o", "out", "--format", "sarif"}).out;
  EXPECT_THAT(sarif, HasSubstr("'def main() {{ ... }}'"));
  const llvm::json::Value document = llvm::cantFail(llvm::json::parse(sarif));
  const llvm::json::Object& run = *document.getAsObject()->getArray("runs")->front().getAsObject();
  const llvm::json::Array& rules = *run.getObject("tool")->getObject("driver")->getArray("rules");
  EXPECT_EQ(rules.size(), allCodes().size());
  for (const llvm::json::Value& rule : rules) {
    for (const char* field : {"shortDescription", "fullDescription", "help"}) {
      const llvm::json::Object* message = rule.getAsObject()->getObject(field);
      ASSERT_NE(message, nullptr) << field;
      EXPECT_THAT(message->getString("text")->size(), AllOf(testing::Gt(0U), testing::Le(1024U))) << field;
    }
  }
}

TEST_F(Frontend, TurnsWarningsIntoErrorsOrOff) {
  write("a.sl", "input spare; def main() {}");
  EXPECT_THAT(slc({"check", "a.sl"}).err,
              HasSubstr("warning: the input 'spare' is never used [unused-signal]"));
  EXPECT_TRUE(exits(0, slc({"check", "a.sl"})));
  EXPECT_TRUE(exits(1, slc({"check", "a.sl", "--werror"})));
  EXPECT_TRUE(exits(0, slc({"check", "a.sl", "--werror", "-Wno-unused-signal"})));
  EXPECT_TRUE(exits(2, slc({"check", "a.sl", "-Wno-syntax"})));
}

TEST_F(Frontend, UsesColourOnlyAtATerminal) {
  write("a.sl", "def");
  const std::string atTerminal = R"(TERM=xterm script -qec '"$SLC" check a.sl' /dev/null)";
  EXPECT_THAT(shell("NO_COLOR= " + atTerminal).out, HasSubstr("\x1B["));
  EXPECT_THAT(shell("NO_COLOR=1 " + atTerminal).out, AllOf(HasSubstr("error"), Not(HasSubstr("\x1B["))));
  EXPECT_THAT(slc({"check", "a.sl"}).err, Not(HasSubstr("\x1B[")));
}

TEST(Limits, AllowNestingUpToTheStatedDepth) {
  const auto blocks = [](std::size_t depth) {
    return errorsInMain(repeated("now { ", depth - 1) + repeated("}", depth - 1));
  };
  const auto brackets = [](std::size_t depth) {
    return errorsInMain("pause " + repeated("(1 + ", depth) + "1" + repeated(")", depth));
  };
  EXPECT_THAT(blocks(256), IsEmpty());
  EXPECT_THAT(brackets(256), IsEmpty());
  EXPECT_THAT(blocks(257), ElementsAre("1:limit"));
  EXPECT_THAT(brackets(100000), ElementsAre("1:limit"));
}

TEST_F(Frontend, RefusesWhatIsPastTheLimitsWithinACapOnMemory) {
  std::string doubling = "output o; def f0() { emit o; pause; }\ndef main() { f40(); }\n";
  std::string instances = "def f0(const n) {}\ndef main() { f30(0); }\n";
  for (int i = 1; i <= 40; ++i) {
    const std::string call = "f" + std::to_string(i - 1);
    doubling += "def f" + std::to_string(i) + "() { " + repeated(call + "(); ", 2) + "}\n";
    if (i <= 30)
      instances +=
          "def f" + std::to_string(i) + "(const n) { " + call + "(2 * n); " + call + "(2 * n + 1); }\n";
  }
  write("doubling.sl", doubling);
  write("instances.sl", instances);
  write("long.sl", repeated(" ", (8U << 20) + 1));
  EXPECT_TRUE(exits(0, slc({"check", "doubling.sl"})));
  for (const std::string name : {"doubling", "instances", "long"}) {
    const Outcome outcome = shell("ulimit -v 4000000; $SLC generate " + name + ".sl -o out");
    EXPECT_TRUE(exits(1, outcome));
    EXPECT_THAT(outcome.err, HasSubstr("[limit]"));
    EXPECT_TRUE(name != "doubling" || countOf(outcome.err, "in this call of 'f39'") == 1);
  }
}

TEST_F(Frontend, TakesLongFlatThings) {
  std::string chain = "input a; output o; def main() { f0(); }\ndef f12500() { emit o; }\n";
  for (int i = 0; i < 12500; ++i)
    chain += "def f" + std::to_string(i) + "() { watch a { f" + std::to_string(i + 1) + "(); await a; } }\n";
  std::string signals = "output o; def main() { signal s0; emit s0;";
  for (int i = 1; i <= 10000; ++i) signals += " signal s" + std::to_string(i) + ";";
  for (int i = 1; i <= 10000; ++i)
    signals += " thread { await s" + std::to_string(i - 1) + "; emit s" + std::to_string(i) + "; }";
  for (const std::string& text :
       {chain, signals + " await s10000; emit o; }",
        "output o; def main() {" + repeated("emit o; pause;", 20000) + "}",
        "input a; output o; def main() { await a" + repeated(" or a", 200000) + "; emit o; }",
        "output o; def main() { pause 0" + repeated(" + 1 - 1", 100000) + "; emit o; }"}) {
    write("flat.sl", text);
    EXPECT_TRUE(exits(0, shell("ulimit -v 4000000; $SLC generate flat.sl -o out")));
    EXPECT_THAT(slc({"run", "flat.sl", "--random", "9"}).out, HasSubstr("/ o\n"));
  }
}

/// Those whose names start with "ok" must be accepted, and the rest refused.
TEST(FuzzerInputs, StayHarmless) {
  for (const auto& [folder, target] : {std::pair("source", &fuzz::source), std::pair("trace", &fuzz::trace),
                                       std::pair("kiss2", &fuzz::kiss2)})
    for (const std::string& path : filesIn(std::string("test/fuzz/inputs/") + folder, ""))
      EXPECT_EQ(target(readFile(path)), llvm::StringRef(stemOf(path)).startswith("ok")) << path;
}

} // namespace
} // namespace slc::test
