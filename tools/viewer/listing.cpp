#include "tools/viewer/listing.hpp"

#include "frontend/source/diagnostic.hpp"
#include "frontend/syntax/parser.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Path.h>

namespace slc::viewer {
namespace {

using syntax::Token;

llvm::StringRef classOf(const Token& token) {
  switch (token.kind) {
  case Token::Keyword: return "keyword";
  case Token::Number:
  case Token::String: return "literal";
  case Token::Comment: return "comment";
  default: return "";
  }
}

class Listing {
public:
  Listing(const Sources& sources, const std::map<Location, std::uint64_t>& runs)
      : sources_(sources), runs_(runs), next_(runs.begin()) {}

  void addFile(std::uint32_t file) {
    const llvm::StringRef text = sources_[file].text().rtrim();
    const llvm::StringRef name = llvm::sys::path::filename(sources_[file].path());
    html += "<section><h2>" + escapedForHtml(name) + "</h2><pre><span class=\"line\">";
    std::uint32_t end = 0;
    for (const Token& token : tokenise(sources_, file)) {
      const llvm::StringRef gap = text.slice(end, token.where.offset);
      const bool startsStatement = next_ != runs_.end() && !(token.where < next_->first);
      if (startsStatement || gap.contains('\n') || token.kind == Token::Comment ||
          token.isOneOf({"{", "}", "||"}) || (token.isOneOf({"or"}) && isAfterCall()))
        closeHead();
      addText(gap, "");
      if (startsStatement) openHead();
      addText(token.text, classOf(token));
      if (isInHead_) head_.push_back(token);
      if (token.isOneOf({";", "{"})) closeHead();
      end = token.where.end();
    }
    closeHead();
    html += "</span></pre></section>\n";
  }

  std::string html;

private:
  void openHead() {
    const std::uint64_t count = (next_++)->second;
    html += "<span id=\"s" + std::to_string(number_++) + "\" class=\"statement" +
            (count == 0 ? " never" : "") + "\" title=\"" +
            (count == 0 ? "never ran" : "ran " + counted(static_cast<std::int64_t>(count), "time")) + "\">";
    isInHead_ = true;
    head_.clear();
  }
  /// There an `or` starts the next branch of a race.
  bool isAfterCall() const {
    const auto count = [&](llvm::StringRef text) {
      return llvm::count_if(head_, [&](const Token& token) { return token.text == text; });
    };
    return head_.size() > 2 && head_[0].kind != Token::Keyword && head_[1].text == "(" &&
           count("(") == count(")");
  }
  void closeHead() {
    if (std::exchange(isInHead_, false)) html += "</span>";
  }

  void addText(llvm::StringRef text, llvm::StringRef style) {
    llvm::ListSeparator lineEnd("\n</span><span class=\"line\">");
    for (const llvm::StringRef part : llvm::split(text, '\n')) {
      html += llvm::StringRef(lineEnd);
      html += style.empty() ? escapedForHtml(part)
                            : "<span class=\"" + style.str() + "\">" + escapedForHtml(part) + "</span>";
    }
  }

  const Sources& sources_;
  const std::map<Location, std::uint64_t>& runs_;
  std::map<Location, std::uint64_t>::const_iterator next_;
  std::size_t number_ = 0;
  bool isInHead_ = false;
  std::vector<Token> head_;
};

} // namespace

std::string escapedForHtml(llvm::StringRef text) {
  std::string html;
  llvm::raw_string_ostream out(html);
  llvm::printHTMLEscaped(llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text), out);
  return html;
}

std::string listing(const Sources& sources, const std::map<Location, std::uint64_t>& runs) {
  Listing result(sources, runs);
  for (std::uint32_t file = 0; file < sources.files().size(); ++file) result.addFile(file);
  return std::move(result.html);
}

} // namespace slc::viewer
