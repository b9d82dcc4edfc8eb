// # Passages
//
// Back ends quote a line of the source before its code. That code is a *passage*. It ends at the next quote
// or empty line in the same block, or with the block; a quote in an inner block only interrupts it. A
// `switch` finds where a thread goes on, and belongs to no line.
//
// # A stop for each
//
// A line may have no instruction, as when it only calls a def, and it may have many passages in one function,
// of which gdb breaks at only the first in each scope. So a passage becomes a block that sets a variable of
// its own, and each label, where a thread may resume, starts a new one. An optimising C++ compiler drops all
// that. A passage that declares something stays as it is, since later ones may use the name.
#include "codegen/line_directives.hpp"

#include "codegen/writer.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Regex.h>

#include <optional>

namespace slc::codegen {
namespace {

std::string absoluteLiteral(llvm::StringRef path) {
  llvm::SmallString<128> whole(path);
  llvm::sys::fs::make_absolute(whole);
  llvm::sys::path::remove_dots(whole);
  return stringLiteral(whole);
}

bool isLabel(llvm::StringRef text) {
  return text.consume_back(":") && llvm::all_of(text, [](char c) { return llvm::isAlnum(c) || c == '_'; });
}

/// How many more blocks the line opens than it closes.
int blocksOpenedBy(llvm::StringRef text) {
  const llvm::StringRef code = text.split("//").first;
  return static_cast<int>(code.count('{')) - static_cast<int>(code.count('}'));
}

class LineMapper {
public:
  LineMapper(llvm::StringRef code, const Sources& sources, llvm::StringRef ownPath)
      : ownPath_(absoluteLiteral(ownPath)) {
    code.consume_back("\n");
    code.split(lines_, '\n');
    for (std::uint32_t file = 0; file < sources.files().size(); ++file)
      paths_[quotedName(sources, file)] = absoluteLiteral(sources[file].path());
  }

  std::string run() {
    for (std::size_t at = 0; at < lines_.size(); ++at) {
      const llvm::StringRef text = textAt(at);
      if (const std::optional<std::string> directive = directiveFor(text)) {
        endPassages();
        write("", lines_[at]);
        // A template serves every line with the same code, though it quotes only the first.
        if (!textAt(at + 1).startswith("template")) beginPassage(*directive, at + 1);
      } else if (isLabel(text) && directiveFor(textAt(at + 1))) {
        label_ = text;
      } else if (isLabel(text) && isRightInPassage() && !passages_.back().directive.empty()) {
        const std::string resumed = passages_.back().directive;
        endPassages();
        label_ = text;
        beginPassage(resumed, at + 1);
      } else {
        copy(lines_[at]);
      }
    }
    return std::move(text_);
  }

private:
  struct Passage {
    /// Empty for a `switch`.
    std::string directive;
    int depth;
    /// The line that closes it, if it has been made a block.
    std::string closing = {};
  };

  llvm::StringRef textAt(std::size_t at) const { return at < lines_.size() ? lines_[at].ltrim() : ""; }
  bool isRightInPassage() const { return !passages_.empty() && passages_.back().depth == depth_; }

  /// For a quote, which is `// NAME:LINE: text`. The name may have colons too.
  std::optional<std::string> directiveFor(llvm::StringRef text) const {
    if (!text.consume_front("// ")) return std::nullopt;
    for (std::size_t colon = text.find(':'); colon != llvm::StringRef::npos;
         colon = text.find(':', colon + 1)) {
      const auto path = paths_.find(text.take_front(colon));
      llvm::StringRef rest = text.drop_front(colon + 1);
      std::uint32_t line = 0;
      if (path != paths_.end() && !rest.consumeInteger(10, line) && rest.startswith(":"))
        return "#line " + std::to_string(line) + " " + path->second;
    }
    return std::nullopt;
  }

  bool passageDeclares(std::size_t first) const {
    int depth = 0;
    for (std::size_t at = first; at < lines_.size() && depth >= 0; ++at) {
      const llvm::StringRef text = textAt(at);
      if (depth == 0 && (text.empty() || isLabel(text) || directiveFor(text))) break;
      if (depth == 0 && declaration_.match(text) && !statement_.match(text)) return true;
      depth += blocksOpenedBy(text);
    }
    return false;
  }

  void beginPassage(const std::string& directive, std::size_t first) {
    passages_.push_back({directive, depth_});
    const std::string label = std::exchange(label_, "").str();
    if (passageDeclares(first)) {
      if (!label.empty()) write(directive, label);
      return;
    }
    const std::string indent(lines_[first].size() - textAt(first).size(), ' ');
    const std::string stop = "sl_stop" + std::to_string(passages_.size());
    write(directive, indent + "{ char " + stop + "; " + (label.empty() ? "" : label + " ") + stop +
                         " = 0; static_cast<void>(" + stop + ");");
    passages_.back().closing = indent + "}";
  }

  /// Those of the current block.
  void endPassages() {
    for (; isRightInPassage(); passages_.pop_back())
      if (const Passage& passage = passages_.back(); !passage.closing.empty())
        write(passage.directive, passage.closing);
  }

  void copy(llvm::StringRef line) {
    const llvm::StringRef text = line.ltrim();
    const bool endsSwitch = text.startswith("}") && isRightInPassage() && passages_.back().directive.empty();
    if (text.empty() || text.startswith("}")) endPassages();
    if (passages_.empty()) return write("", line);
    depth_ += blocksOpenedBy(text);
    if (text.startswith("switch (") && blocksOpenedBy(text) > 0) passages_.push_back({"", depth_});
    write(endsSwitch ? "" : passages_.back().directive, line);
  }

  /// Without a directive, the line is the generated file's own.
  void write(llvm::StringRef directive, llvm::StringRef line) {
    const bool isOwn = directive.empty();
    if (!isOwn) {
      append(directive);
      isInOwnFile_ = false;
    } else if (!isInOwnFile_ && !line.ltrim().startswith("//")) {
      append("#line " + std::to_string(linesWritten_ + 2) + " " + ownPath_);
      isInOwnFile_ = true;
    }
    append(line);
  }

  void append(llvm::StringRef line) {
    text_.append(line.begin(), line.end()).push_back('\n');
    ++linesWritten_;
  }

  /// A type and then a name; and what only looks like that.
  const llvm::Regex declaration_{"^[[:alpha:]_][[:alnum:]_:<>, ]*[[:alnum:]_>][&*]* [[:alpha:]_]"};
  const llvm::Regex statement_{"^(return|goto|else|case) "};
  const std::string ownPath_;
  llvm::SmallVector<llvm::StringRef, 0> lines_;
  /// By the name in a quote, as literals.
  llvm::StringMap<std::string> paths_;
  std::vector<Passage> passages_;
  /// Of braces, which are counted only within a passage.
  int depth_ = 0;
  /// One that waits for its passage to begin.
  llvm::StringRef label_;
  std::string text_;
  std::size_t linesWritten_ = 0;
  bool isInOwnFile_ = true;
};

} // namespace

std::string addLineDirectives(llvm::StringRef code, const Sources& sources, llvm::StringRef ownPath) {
  return LineMapper(code, sources, ownPath).run();
}

} // namespace slc::codegen
