// The manual says what the product does.
#include "test/support/testing.hpp"

#include <llvm/ADT/StringExtras.h>

#include <regex>

namespace slc::test {
namespace {

using Manual = InFolder;

struct Fence {
  /// What follows the three backquotes: a language, and for a file its name.
  std::string language;
  std::string file;
  std::string text;
};

std::vector<Fence> fencesIn(llvm::StringRef page) {
  std::vector<Fence> fences;
  while (page.contains("\n```")) {
    const auto [head, rest] = page.split("\n```").second.split('\n');
    fences.push_back(
        {head.split(' ').first.str(), head.split(' ').second.str(), rest.split("```").first.str()});
    page = rest.split("```").second;
  }
  return fences;
}

/// Engines race, so any of them may be the one that proves a property, and a long run may be any.
std::string withoutMethods(const std::string& text) {
  return std::regex_replace(text, std::regex(R"((: proved|can hold: in instant) .*)"), "$1");
}

/// Writes the files of a page and runs its `console` blocks, where a line with `$ ` is a command and the rest
/// is what it prints. Returns all that was printed.
std::string perform(const Workspace& folder, llvm::StringRef page) {
  std::string printed;
  for (const Fence& fence : fencesIn(page)) {
    if (!fence.file.empty()) folder.write(fence.file, fence.text);
    if (fence.language != "console") continue;
    std::string script = R"(exec 2>&1; PATH=$(dirname "$SLC"):$PATH)"
                         "\n";
    std::string expected;
    for (llvm::StringRef line : llvm::split(llvm::StringRef(fence.text).rtrim('\n'), '\n'))
      (line.consume_front("$ ") ? script : expected).append(line).push_back('\n');
    const std::string actual = folder.shell(script).out;
    EXPECT_EQ(withoutMethods(actual), withoutMethods(expected)) << script;
    printed += actual;
  }
  return printed;
}

TEST_F(Manual, DocumentsAndProvokesEveryCode) {
  const std::string page = readFile(inSource("docs/diagnostics.md"));
  for (const CodeInfo& info : allCodes()) {
    const std::string name = info.name.str();
    EXPECT_EQ(&describe(info.code), &info);
    const llvm::StringRef section =
        llvm::StringRef(page).split("\n### " + name + "\n").second.split("\n### ").first;
    EXPECT_THAT(section.str(), HasSubstr("**Cure.**")) << name;
    EXPECT_THAT(perform(*this, section), HasSubstr("[" + name + "]"));
  }
}

TEST_F(Manual, TheTutorialWorksAsWritten) {
  EXPECT_THAT(perform(*this, readFile(inSource("docs/tutorial.md"))), HasSubstr("never holds"));
}

TEST_F(Manual, TheVerificationPageWorksAsWritten) {
  write("abro.sl", readFile(inSource("examples/abro.sl")));
  EXPECT_THAT(perform(*this, readFile(inSource("docs/verification.md"))), HasSubstr("equivalent"));
}

TEST_F(Manual, ThePageOnSeeingARunWorksAsWritten) {
  EXPECT_THAT(perform(*this, readFile(inSource("docs/inspecting.md"))), HasSubstr("left="));
}

TEST_F(Manual, ListsEveryContractOfTheLibrary) {
  const std::string page = readFile(inSource("docs/library.md"));
  for (const std::string& file : filesIn("lib/std", ".sl")) {
    const std::string text = readFile(file);
    for (llvm::StringRef line : llvm::split(text, '\n')) {
      if (!line.consume_front("// ") && !line.consume_front("def ") && !line.consume_front("fn ")) continue;
      EXPECT_THAT(page, HasSubstr(line.split(" {").first.str()));
    }
  }
}

TEST_F(Manual, TheExamplesHaveNoWarnings) {
  EXPECT_TRUE(exits(0, slc(Words{"check", "--werror"} + filesIn("examples", ".sl"))));
}

} // namespace
} // namespace slc::test
