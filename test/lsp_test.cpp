// slc lsp, and the files for Vim.
#include "test/fuzz/targets.hpp"
#include "test/support/random_program.hpp"
#include "test/support/testing.hpp"
#include "tools/lsp/requests.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>

namespace slc::test {
namespace {

namespace json = llvm::json;

std::string framed(const std::string& content) {
  return "Content-Length: " + std::to_string(content.size()) + "\r\n\r\n" + content;
}
std::string textOf(const json::Value& value) { return llvm::formatv("{0}", value); }

/// Writes a whole conversation, and reads the answers afterwards.
class Serving : public InFolder {
protected:
  Serving() { send("initialize", json::Object{{"rootUri", uri("")}}, true); }

  std::string uri(const std::string& name) const { return lsp::uriOfPath(path(name)); }
  void send(const std::string& method, json::Object params, bool isRequest) {
    json::Object message{{"jsonrpc", "2.0"}, {"method", method}, {"params", std::move(params)}};
    if (isRequest) message["id"] = 1;
    input += framed(textOf(std::move(message)));
  }
  /// A `$` in the text is the cursor.
  void open(const std::string& name, std::string text) {
    if (const std::size_t at = text.find('$'); at != std::string::npos) {
      Sources sources;
      sources.add("", text.erase(at, 1));
      cursor_ = lsp::rangeOf({0, static_cast<std::uint32_t>(at), 0}, sources);
    }
    name_ = name;
    send("textDocument/didOpen",
         json::Object{{"textDocument", json::Object{{"uri", uri(name)}, {"version", 1}, {"text", text}}}},
         false);
  }

  std::vector<json::Value> messages() {
    outcome = slc({"lsp"}, input);
    std::vector<json::Value> all;
    for (llvm::StringRef rest = outcome.out; rest.consume_front("Content-Length: ");) {
      std::size_t length = 0;
      EXPECT_TRUE(!rest.consumeInteger(10, length) && rest.consume_front("\r\n\r\n"));
      all.push_back(cantFail(json::parse(rest.take_front(length))));
      rest = rest.drop_front(length);
    }
    return all;
  }
  /// The result or the error, about the last document at the cursor.
  json::Value ask(const std::string& method, json::Object params = {}) {
    params["textDocument"] = json::Object{{"uri", uri(name_)}};
    params["position"] = cursor_["start"];
    params["range"] = json::Object(cursor_);
    send("textDocument/" + method, std::move(params), true);
    json::Object answer = *messages().back().getAsObject();
    return answer[answer.get("error") != nullptr ? "error" : "result"];
  }
  /// "LINE:CHARACTER CODE" for those that were published last.
  Words diagnostics(const std::string& name) {
    Words found{"none were published"};
    for (const json::Value& message : messages()) {
      const json::Object* params = message.getAsObject()->getObject("params");
      if (params == nullptr || params->getString("uri") != llvm::StringRef(uri(name))) continue;
      found.clear();
      for (const json::Value& each : *params->getArray("diagnostics")) {
        const json::Object& start = *each.getAsObject()->getObject("range")->getObject("start");
        found.push_back(textOf(*start.get("line")) + ":" + textOf(*start.get("character")) + " " +
                        each.getAsObject()->getString("code")->str());
      }
    }
    return found;
  }
  Words completions(const std::string& text) {
    open("p.sl", text);
    Words labels;
    const json::Value items = ask("completion");
    for (const json::Value& item : *items.getAsArray())
      labels.push_back(item.getAsObject()->getString("label")->str());
    return labels;
  }
  /// The edits must be in order.
  std::string edited(const std::string& name, std::string text, const json::Value& edit) const {
    llvm::erase_value(text, '$');
    const std::string before = text;
    for (const json::Value& each :
         llvm::reverse(*edit.getAsObject()->getObject("changes")->getArray(uri(name)))) {
      const json::Object& range = *each.getAsObject()->getObject("range");
      const std::uint32_t start = lsp::offsetOf(*range.getObject("start"), before);
      text.replace(start, lsp::offsetOf(*range.getObject("end"), before) - start,
                   each.getAsObject()->getString("newText")->str());
    }
    return text;
  }

  std::string input;
  Outcome outcome;

private:
  std::string name_;
  json::Object cursor_;
};

TEST_F(Serving, CountsColumnsInUtf16AndTakesEditsOfRanges) {
  open("a b#.sl", "\uFEFFoutput o;\r\ndef main() { /* \U0001F525\u00E9 */ emit p; }");
  EXPECT_THAT(diagnostics("a b#.sl"), ElementsAre("1:28 name"));
  const auto at = [](int character) { return json::Object{{"line", 1}, {"character", character}}; };
  const json::Object change{{"range", json::Object{{"start", at(23)}, {"end", at(999)}}},
                            {"text", "loop { present o { emit o; } pause; } }"}};
  send("textDocument/didChange",
       json::Object{{"textDocument", json::Object{{"uri", uri("a b#.sl")}}},
                    {"contentChanges", json::Array{json::Object(change)}}},
       false);
  EXPECT_THAT(diagnostics("a b#.sl"), ElementsAre("1:30 skipped-instant"));
  send("textDocument/didClose", json::Object{{"textDocument", json::Object{{"uri", uri("a b#.sl")}}}}, false);
  EXPECT_THAT(diagnostics("a b#.sl"), IsEmpty());
}

TEST_F(Serving, ReadsImportsFromUnsavedBuffers) {
  write("lib.sl", "import \"new.sl\";\ndef f() { emit o; g(); }");
  open("p.sl", "import \"lib.sl\"; output o; def main() { f(); }");
  EXPECT_THAT(diagnostics("p.sl"), ElementsAre("0:7 import"));
  EXPECT_THAT(diagnostics("lib.sl"), ElementsAre("0:7 import"));
  open("new.sl", "def g() { emit o; emit q; }");
  EXPECT_THAT(diagnostics("new.sl"), ElementsAre("0:23 name"));
  EXPECT_THAT(diagnostics("lib.sl"), IsEmpty());
}

TEST_F(Serving, TellsTypesAndWhetherADefCanFinishAtOnce) {
  const std::string prelude = "struct P { x: i16 } const N = 2 * 4; input at[N]: P; signal s: u8 by sum;\n"
                              "/*\n * Rings.\n */\ndef bell() {}\n"
                              "def wait(const n) { pause n; } def ping() { emit s(1); }\n";
  for (const auto& [body, expected] : {std::pair("let $v = ?at[0].x + 1;", "let v: i32"),
                                       {"let v = ?at[0].x$;", "P.x: i16"},
                                       {"await a$t[1];", "input at[8]: P"},
                                       {"pause $N;", "const N = 8"},
                                       {"emit $s(2); emit", "signal s: u8 by sum"},
                                       {"be$ll();", "Rings."},
                                       {"pi$ng();", "It can finish at once"},
                                       {"wait$(1);", "It cannot finish at once"},
                                       {"wait$(1); wait(0);", "depends on its const"}}) {
    open("p.sl", prelude + "def main() { " + body + " }");
    EXPECT_THAT(textOf(ask("hover")), HasSubstr(expected));
  }
  open("p.sl", "def sized(const n) { var $r: u8[n]; } def main() { sized(2); sized(3); }");
  EXPECT_THAT(textOf(ask("hover")), AllOf(HasSubstr("r: u8[2]"), HasSubstr("r: u8[3]")));
}

TEST_F(Serving, RenamesInFilesThatAreNotOpen) {
  const std::string user = "import \"lib.sl\"; output o: u8; def main() { let x = P(1); emit o(x.x); }";
  const std::string library = "struct P { $x: u8 } fn get(p: P): u8 { return p.x; }";
  write("user.sl", user);
  write("other.sl", "import \"std/pwm.sl\"; struct P { x: u8 }");
  write("lib.sl", "");
  open("lib.sl", library);
  EXPECT_EQ(ask("references").getAsArray()->size(), 2U);
  const json::Value edit = ask("rename", json::Object{{"newName", "width"}});
  EXPECT_EQ(edit.getAsObject()->getObject("changes")->size(), 2U);
  EXPECT_EQ(edited("lib.sl", library, edit), "struct P { width: u8 } fn get(p: P): u8 { return p.width; }");
  EXPECT_THAT(edited("user.sl", user, edit), HasSubstr("let x = P(1); emit o(x.width);"));
}

TEST_F(Serving, RenamesASignalInEachProgramThatSharesAFile) {
  const std::string user = "import \"lib.sl\"; output o; def main() { h(); }";
  write("lib.sl", "def h() { emit o; }");
  write("b.sl", user);
  open("a.sl", "import \"lib.sl\"; output $o; def main() { h(); }");
  const json::Value edit = ask("rename", json::Object{{"newName", "k"}});
  EXPECT_EQ(edit.getAsObject()->getObject("changes")->size(), 3U);
  EXPECT_THAT(edited("b.sl", user, edit), HasSubstr("output k;"));
}

TEST_F(Serving, DeclinesARenameThatWouldChangeTheMeaning) {
  const std::string text =
      "output o: i32; const N = 1; def main() { let a = 2; let $b = 3; emit o(a + max(b, N)); ";
  open("p.sl", text + "}");
  for (const std::string name : {"a", "N", "max", "loop", "1x", ""})
    EXPECT_THAT(textOf(ask("rename", json::Object{{"newName", name}})), HasSubstr("-32803")) << name;
  EXPECT_THAT(textOf(ask("rename", json::Object{{"newName", "period"}})), HasSubstr("changes"));
  open("p.sl", text + "await b b; }");
  EXPECT_THAT(textOf(ask("rename", json::Object{{"newName", "c"}})), HasSubstr("mend the errors first"));
  open("p.sl", "import \"std/sustain.sl\"; output o; def main() { $sustain(o); }");
  EXPECT_THAT(textOf(ask("prepareRename")), HasSubstr("part of the library"));
  EXPECT_THAT(textOf(ask("definition")), HasSubstr("lib/std/sustain.sl"));
}

TEST_F(Serving, CompletesWhatFitsInAHalfTypedFile) {
  const std::string prelude =
      "enum E { on, off } struct P { x: u8, e: E } struct Q { p: P[2] } input q: Q; def f(s) {}\n";
  EXPECT_THAT(completions(prelude + "def main() { signal t; { signal gone; } emit $"), ElementsAre("t"));
  EXPECT_THAT(completions("extern def h(x: u8); output o\ndef main(s, n: u8) { emit $"),
              testing::Contains("s"));
  for (const std::string open : {"var v: P; loop { v.$", "await q(u) and u.p[0].$; }", "loop { if w.$"})
    EXPECT_THAT(completions(prelude + "def g(w: P) { " + open), ElementsAre("x", "e")) << open;
  EXPECT_THAT(completions(prelude + "def main() { let v = ?q.p[1 + 0].$ }"), ElementsAre("x", "e"));
  EXPECT_THAT(completions(prelude + "def main() { if (E.o$ }"), ElementsAre("on", "off"));
  EXPECT_THAT(completions(prelude + "def main() { thread $ }"), ElementsAre("f", "main"));
  EXPECT_THAT(
      completions(prelude + "def g(n: u8) { for i in 0..2 {} for j in 0..2 { pause $; } let late = 1; }"),
      AllOf(testing::IsSupersetOf({"n", "j", "max"}),
            Not(testing::Contains(testing::AnyOf("i", "s", "late")))));
  EXPECT_THAT(completions(prelude + "def main() { aw$ }"),
              AllOf(testing::Contains("await"), Not(testing::Contains("q"))));
  EXPECT_THAT(completions("import \"std/$"), testing::Contains("std/pwm.sl"));
  EXPECT_THAT(completions(prelude + "// emit $\n"), IsEmpty());
}

TEST_F(Serving, OffersFixesThatMendTheError) {
  for (const std::string body :
       {"emit hetaer(1);", "emit heater(1)\nemit heater(1);", "Emit heater(1);", "emit heater(?n + 1);",
        "if ?n > 1 && true { emit heater(1); }", "if on == E.on { emit heater(1); }", "pause 10 ms;",
        "wait 2s;", "emit heater(crc8(0, ?n));", "loop { emit heater(1) }",
        "while true {\n if true {} // c\n}"}) {
    const std::string text =
        "period 1ms; enum E { on } input n: u8; output heater: u8; def main() { $" + body + " }";
    open("p.sl", text);
    const json::Value actions = ask("codeAction");
    ASSERT_EQ(actions.getAsArray()->size(), 1U) << body;
    EXPECT_THAT(errorsIn(edited("p.sl", text, *actions.getAsArray()->front().getAsObject()->get("edit"))),
                IsEmpty())
        << body;
  }
}

TEST_F(Serving, OffersFixesThatFitTheirPlace) {
  for (const auto& [text, mended] :
       {std::pair("input a, b; def main() { await $a&&b; }", "await a and b;"),
        {"input a; def main() { $loop { present a {} } }", "present a { pause;} }"},
        {"// Licence\r\noutput o;\r\ndef main() { $sustain(o); }",
         "Licence\r\nimport \"std/sustain.sl\";\r\noutput"},
        {"// Licence\n\n// Why.\ndef f(o) { $sustain(o); }", "\n\nimport \"std/sustain.sl\";\n// Why."}}) {
    open("p.sl", text);
    const json::Value actions = ask("codeAction");
    ASSERT_EQ(actions.getAsArray()->size(), 1U) << text;
    EXPECT_THAT(edited("p.sl", text, *actions.getAsArray()->front().getAsObject()->get("edit")),
                HasSubstr(mended));
  }
}

TEST_F(Serving, MarksTheCallThatLeadsToAnErrorInTheLibrary) {
  open("p.sl", "import \"std/pulse.sl\"; input a; output o; def g(const m) { pulse(a, o, m - 1); }\ndef "
               "main() { g(1); }");
  EXPECT_THAT(diagnostics("p.sl"), ElementsAre("1:13 non-reactive"));
}

TEST_F(Serving, OutlivesMalformedMessages) {
  for (const std::string& content :
       Words{"{", "", "[]", "\xFF", "{\"id\":2}", repeated("[", 100000), R"({"id":2,"method":"nonsense"})",
             R"({"id":2,"method":"textDocument/hover","params":[1]})",
             R"({"method":"textDocument/didOpen","params":{"textDocument":{"uri":3}}})",
             R"({"method":"textDocument/didChange","params":{"textDocument":{"uri":"x"}}})"})
    input += framed(content);
  input += "no header\r\n\r\nContent-Length: x\r\n\r\nContent-Length: 99999999999999\r\n\r\nContent-Length: "
           "1\r\n\r\n{}";
  open("p.sl", "output $o;");
  EXPECT_THAT(textOf(ask("hover")), HasSubstr("output o"));
  EXPECT_EQ(countOf(outcome.out, "\"error\""), 10U);
  EXPECT_TRUE(exits(1, outcome));
  send("shutdown", {}, true);
  send("exit", {}, false);
  messages();
  EXPECT_TRUE(exits(0, outcome));
  EXPECT_THAT(slc({"lsp"}, framed(R"({"id":1,"method":"shutdown"})")).out, HasSubstr("-32002"));
}

TEST(LanguageServer, AnswersEverywhereInAFileThatIsBeingTyped) {
  const std::string whole =
      readFile(inSource("examples/oven.sl")) + readFile(inSource("test/fuzz/inputs/source/ok_records.sl"));
  unsigned answers = 0;
  for (std::size_t typed = 0; typed <= whole.size(); typed += 3) {
    const std::string text =
        whole.substr(0, typed) + (typed % 2 == 0 ? "" : whole.substr(std::min(typed + 9, whole.size())));
    answers += fuzz::answersAt(text, typed);
  }
  EXPECT_GT(answers, whole.size());
}

TEST(LanguageServer, KnowsEveryNameOfAProgramWithoutErrors) {
  const Words predeclared{"bool", "i8",   "i16",   "i32", "i64", "u8",  "u16", "u32", "u64",    "f32",
                          "f64",  "true", "false", "min", "max", "abs", "any", "all", "assert", "sum"};
  Words texts;
  for (const char* folder :
       {"test/cases/values", "test/conformance/values", "test/conformance/run", "bench/programs"})
    for (const std::string& file : filesIn(folder, ".sl")) texts.push_back(readFile(file));
  for (unsigned seed = 0; seed < 40; ++seed) texts.push_back(randomProgram(seed, Flavour::Values));
  unsigned programs = 0;
  for (const std::string& text : texts) {
    const lsp::Snapshot snapshot({}, "p.sl", text);
    if (snapshot.compilation().diagnostics().hasErrors()) continue;
    ++programs;
    for (const syntax::Token& token : snapshot.tokens(0)) {
      if (token.kind != syntax::Token::Name || llvm::is_contained(predeclared, token.text)) continue;
      const auto mention = snapshot.mentionAt(token.where);
      ASSERT_TRUE(mention && mention->declaration->name.text == token.text)
          << token.text.str() << " in " << snapshot.sources()[0].lineAt(token.where.offset).str();
    }
  }
  EXPECT_GT(programs, 100U);
}

using Editors = InFolder;

TEST_F(Editors, NeovimEditsWithItsOwnClient) {
  const Outcome outcome =
      shell("HOME=$PWD PATH=$(dirname \"$SLC\"):$PATH nvim --headless --clean -n --cmd 'set rtp^=" +
            inSource("editors/vim") + "' -c 'luafile " + inSource("test/editors/neovim.lua") + "'");
  EXPECT_EQ(outcome.out, "all is well\n") << outcome;
}

TEST_F(Editors, VimAndNeovimColourTheWords) {
  write("p.sl", "period 10ms; signal period: u8 by sum; // loop\nfn f(fn: E) { /* if\nx */ for i in 0..0x1F "
                "{ max(?s, by) } }\n" +
                    llvm::join(std::begin(reservedWords), std::end(reservedWords), ";"));
  for (const std::string editor : {"vim -es -N -u NONE", "nvim --headless -u NONE"}) {
    shell("rm -f groups.txt; HOME=$PWD " + editor + " -i NONE -n --cmd 'set rtp^=" + inSource("editors/vim") +
          "' --cmd 'syntax on' p.sl -c 1 -S " + inSource("test/editors/syntax.vim"));
    const std::string groups = llvm::join(llvm::split(read("groups.txt"), '\n'), " ");
    EXPECT_THAT(
        groups,
        testing::StartsWith(
            "sl period:slStorage 10ms:slNumber signal:slStorage period: u8:slType by:slStorage "
            "sum:slStorage loop:slComment fn:slDefinition f:slFunction fn: E: if:slComment x:slComment "
            "for:slRepeat i: in:slRepeat 0:slNumber 0x1F:slNumber max:slBuiltin s:slHeld by: and:"));
    EXPECT_EQ(countOf(groups.substr(groups.find(" and:")), ":sl"), std::size(reservedWords));
  }
}

} // namespace
} // namespace slc::test
