// The library that comes with slc, and the warning that only -Wall asks for.
#include "test/support/testing.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::test {
namespace {

using Library = InFolder;

TEST_F(Library, EachFileHasAContractATraceAndAProvedProperty) {
  const Words files = filesIn("lib/std", ".sl");
  EXPECT_GE(files.size(), 13U);
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    const std::string text = readFile(file);
    EXPECT_EQ(countOf(text, ".\ndef ") + countOf(text, ".\nfn "),
              countOf(text, "\ndef ") + countOf(text, "\nfn "));
    EXPECT_THAT(text, AllOf(testing::StartsWith("// "), Not(HasSubstr("import"))));

    const std::string user = inSource("test/library/" + stemOf(file) + ".sl");
    EXPECT_TRUE(exits(0, slc({"run", "-Wall", "--werror", "--static", user, traceFor(user)})));
    Words claims;
    const std::string source = readFile(user);
    for (llvm::StringRef line : llvm::split(source, '\n'))
      if (line.consume_front("// never: ")) claims = claims + Words{"--never", line.str()};
    EXPECT_THAT(claims, Not(IsEmpty()));
    const Outcome proof = slc(Words{"verify", user, "--timeout", "400"} + claims);
    EXPECT_TRUE(exits(0, proof));
    EXPECT_THAT(proof.err, Not(HasSubstr("note:")));
  }
}

TEST_F(Library, LeavesItsNamesFreeInFilesThatDoNotImportIt) {
  write("limit.sl", "import \"std/clamp.sl\"; import \"std/pulse.sl\";"
                    "def limit(go, on, output o: i32) { emit o(clamp(50, 0, 9)); pulse(go, on, 2); }");
  write("p.sl", "import \"limit.sl\"; input pulse; output a: i32, b: i32, on; const min = 3;"
                "fn clamp(x: i32): i32 { return x + min; }"
                "def main() { emit b(clamp(50)); limit(pulse, on, a); }");
  const std::string trace = "/ a=9 b=53\npulse / on\n/ on\n/\n";
  EXPECT_TRUE(exits(0, slc({"run", "p.sl"}, trace)));
  ASSERT_TRUE(exits(0, slc({"p.sl", "-O0", "-o", "p"})));
  EXPECT_TRUE(exits(0, run({path("p")}, trace)));

  write("both.sl", "import \"std/blink.sl\";\ndef blink() {}");
  EXPECT_THAT(slc({"check", "both.sl"}).err, HasSubstr("both.sl:2:5: error: 'blink' is declared twice"));
}

TEST_F(Library, ComesAfterAFolderOfTheSameName) {
  write("p.sl", "import \"std/blink.sl\"; output o; def main() { blink(o); }");
  EXPECT_TRUE(exits(1, slc({"check", "p.sl"})));
  ASSERT_TRUE(exits(0, shell("mkdir -p own/std && echo 'def blink(s) { emit s; }' > own/std/blink.sl")));
  EXPECT_TRUE(exits(0, slc({"run", "p.sl", "-I", "own"}, "/ o\n")));
}

TEST_F(Library, IsSuggestedForANearMiss) {
  for (const std::string name : {"std/pwm", "std/pmw.sl", "pwm.sl"})
    EXPECT_THAT(slc({"check", write("p.sl", "import \"" + name + "\";")}).err,
                HasSubstr("did you mean 'std/pwm.sl'?"));
}

TEST_F(Library, IsSuggestedForANameThatItHas) {
  EXPECT_THAT(
      slc({"check", write("p.sl", "input a; output o; def main() { falling(a, o); await blink; }")}).err,
      AllOf(HasSubstr("add 'import \"std/edges.sl\";'"), Not(HasSubstr("blink.sl"))));
}

class SkippedInstant : public InFolder {
protected:
  bool warnsOf(const std::string& body) const {
    write("p.sl", "input a, b; output o; def poll() { present a { emit o; } } def tick() { pause; }"
                  "def again() { poll(); pause; again(); } def main() { " +
                      body + " }");
    const Outcome outcome = slc({"check", "p.sl", "-Wskipped-instant"});
    EXPECT_TRUE(exits(0, outcome));
    return countOf(outcome.err, "[skipped-instant]") > 1;
  }
};

TEST_F(SkippedInstant, IsFoundHoweverTheTurnIsWritten) {
  for (const std::string body :
       {"loop { present a { emit o; } pause; }", "loop { pause 1; present a { emit o; } }",
        "loop { await b; present a {} else { emit o; } emit o; pause; }",
        "loop { present a { emit o; pause; } else { pause; } }", "loop { next if a { emit o; } pause; }",
        "loop { { present a { emit o; } } || { present b {} } pause; }",
        "loop { present a { emit o; } tick(); }", "repeat 5 { if true { present a { emit o; } } pause; }"})
    EXPECT_TRUE(warnsOf(body)) << body;
  for (const std::string body :
       {"loop { present a { emit o; pause; } }", "present a { emit o; } pause;",
        "loop { present a { emit o; } pause 10; }", "loop { present a { emit o; } await b; pause; }",
        "loop { present a { emit o; } else { break; } pause; }",
        "loop { { present a { emit o; } } || { pause; } pause; }", "loop { next if a { emit o; pause; } }",
        "loop { present a { emit o; pause; } else if b { pause; } }",
        "loop { thread { present a { emit o; } } pause; }"})
    EXPECT_FALSE(warnsOf(body)) << body;
}

TEST_F(SkippedInstant, IsOffUnlessItIsAskedFor) {
  write("p.sl", "input a; output o; def main() { loop { present a { emit o; } pause; } }");
  for (const Words& flags :
       {Words{}, Words{"-Wall", "-Wno-skipped-instant"}, Words{"-Wno-skipped-instant", "-Wall"}})
    EXPECT_TRUE(exits(0, slc(Words{"check", "--werror", "p.sl"} + flags)));
  for (const std::string flag : {"-Wall", "-Wskipped-instant"})
    EXPECT_TRUE(exits(1, slc({"check", "--werror", "p.sl", flag})));
}

} // namespace
} // namespace slc::test
