// # Why a second run changes nothing
//
// A line is broken where the author did, or where what follows would not fit. What follows is measured only
// as far as the next break that is certain. Every break of the first run is certain in the second, so there
// nothing is longer than it was, and no further break is needed.
#include "tools/format/layout.hpp"

#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <optional>

namespace slc::formatter {
namespace {

constexpr std::size_t lineWidth = 100;
constexpr std::size_t indentation = 2;
constexpr std::size_t continuation = 4;

class Layout {
public:
  explicit Layout(llvm::ArrayRef<Piece> pieces) : pieces_(pieces) {}

  std::string run() {
    for (std::size_t index = 0; index < pieces_.size(); ++index) {
      const Piece& piece = pieces_[index];
      if (continuesRemark(index)) {
        lines_.push_back({"", 0, lines_.back().width, true, piece.text});
        continue;
      }
      if (lines_.empty() || needsBreak(index)) startLine(index);
      append(index);
      if (piece.opensBlock() && fitsOnLine(index)) {
        while (index < piece.leadsTo) append(++index);
        afterShortBlock_ = true;
      } else {
        track(index);
      }
    }
    return text();
  }

private:
  struct Line {
    std::string code;
    std::size_t indent = 0;
    std::size_t width = 0;
    bool hasOnlyComments = true;
    /// A `//` after code, or under such a one; then the line has the width of the one above.
    llvm::StringRef remark = {};
  };
  /// The file, a block of several lines, or brackets.
  struct Level {
    /// Of its statements; in brackets, of their items.
    std::size_t inner = 0;
    /// Of a line that goes on with one of those.
    std::size_t continued = continuation;
    /// Of its closing sign.
    std::size_t outer = 0;
    bool isBrackets = false;
  };

  static std::size_t widthOf(const Piece& piece) {
    return sl::text::characterCount(piece.text) + piece.followsSpace;
  }
  bool endsLine(std::size_t index) const {
    return pieces_[index].role == Piece::Comment &&
           (index + 1 == pieces_.size() || pieces_[index + 1].startsLine);
  }

  /// Whether the pieces from `first` fit on this line, up to one that `endsBefore` or that a line must end
  /// before.
  bool fits(std::size_t first, llvm::function_ref<bool(std::size_t)> endsBefore) const {
    std::size_t width = lines_.back().width;
    for (std::size_t index = first; index < pieces_.size() && width <= lineWidth; ++index) {
      const Piece& piece = pieces_[index];
      const bool isInEmptyBlock =
          index > 0 && pieces_[index - 1].opensBlock() && piece.role == Piece::BlockEnd;
      if (endsBefore(index) || endsLine(index) || (index > first && piece.startsLine && !isInEmptyBlock))
        break;
      width += widthOf(piece);
    }
    return width <= lineWidth;
  }

  /// The rest of a block, and the `;` or `||` after it.
  bool fitsOnLine(std::size_t brace) const {
    const std::size_t end = pieces_[brace].leadsTo;
    return pieces_[brace].isShort && (end == brace + 1 || fits(brace + 1, [&](std::size_t index) {
                                        return index > end && pieces_[index].role != Piece::None;
                                      }));
  }

  /// An `else` or a branch, with its block if that is short.
  bool armFits(std::size_t first) const {
    std::optional<std::size_t> end;
    return fits(first, [&](std::size_t index) {
      const Piece& piece = pieces_[index];
      if (end) return index > *end && (piece.role != Piece::None || pieces_[*end].opensBlock());
      if (piece.opensBlock()) end = piece.isShort ? piece.leadsTo : index;
      return index > first &&
             (piece.role == Piece::Statement || piece.role == Piece::BlockEnd || piece.role == Piece::Branch);
    });
  }

  bool operandFits(std::size_t first) const {
    return fits(first, [&](std::size_t index) {
      const Piece& piece = pieces_[index];
      if (index == first) return false;
      if (piece.role == Piece::Operand) return piece.rank != 0 && piece.rank <= pieces_[first].rank;
      return piece.role == Piece::Statement || piece.role == Piece::BlockEnd || piece.role == Piece::Branch;
    });
  }

  bool continuesRemark(std::size_t index) const {
    return pieces_[index].sharedColumn != 0 && !lines_.back().remark.empty() &&
           std::min(pieces_[index].sharedColumn, lines_.back().width + 1) > indentOf(index);
  }

  bool needsBreak(std::size_t index) const {
    const Piece& piece = pieces_[index];
    const Line& line = lines_.back();
    if (piece.role == Piece::BlockEnd) return true;
    if (line.hasOnlyComments) return piece.startsLine;
    switch (piece.role) {
    case Piece::Statement: return true;
    case Piece::Else:
      if (afterShortBlock_) return piece.startsLine || !armFits(index);
      return piece.followsBlankLine || endsLine(index - 1);
    case Piece::Branch: return piece.startsLine || !armFits(index);
    case Piece::Operand:
      return piece.startsLine ||
             (piece.rank != 0 && line.width > indentOf(index) + continuation && !operandFits(index));
    default: return piece.startsLine;
    }
  }

  std::size_t indentOf(std::size_t index) const {
    const bool isComment = pieces_[index].role == Piece::Comment;
    if (isComment && (index = pieces_[index].leadsTo) == 0) return 0;
    const Level& level = levels_.back();
    switch (pieces_[index].role) {
    case Piece::BlockEnd:
    case Piece::BracketsEnd: return isComment ? level.inner : level.outer;
    case Piece::Operand: return level.isBrackets && followsComma_ ? level.inner : level.continued;
    case Piece::None: return pieces_[index].opensBlock() ? level.inner : level.continued;
    default: return level.inner;
    }
  }

  void startLine(std::size_t index) {
    if (pieces_[index].followsBlankLine) lines_.emplace_back();
    const std::size_t indent = indentOf(index);
    lines_.push_back({"", indent, indent});
  }

  void append(std::size_t index) {
    const Piece& piece = pieces_[index];
    Line& line = lines_.back();
    if (piece.isLineComment() && !line.code.empty()) {
      line.remark = piece.text;
      return;
    }
    const bool spaced = piece.followsSpace && !line.code.empty();
    const std::string text = line.code.empty() ? withStarsAt(line.indent + 1, piece.text) : piece.text.str();
    line.code.append(spaced ? " " : "").append(text);
    line.width += sl::text::characterCount(text) + spaced;
    if (piece.text.contains('\n'))
      line.width = sl::text::characterCount(llvm::StringRef(text).rsplit('\n').second);
    if (piece.role == Piece::Comment) return;
    line.hasOnlyComments = false;
    followsComma_ = piece.text == ",";
    afterShortBlock_ = false;
  }

  void track(std::size_t index) {
    const Piece& piece = pieces_[index];
    const Level around = levels_.back();
    const auto nested = [](std::size_t outer, bool isBrackets) {
      return Level{outer + indentation, outer + indentation + continuation, outer, isBrackets};
    };
    if (piece.role == Piece::BlockEnd || piece.role == Piece::BracketsEnd)
      levels_.pop_back();
    else if (piece.opensBlock())
      levels_.push_back(nested(around.inner, false));
    else if (piece.opensBrackets() && pieces_[piece.leadsTo].startsLine)
      levels_.push_back(nested(lines_.back().indent, true));
    else if (piece.opensBrackets())
      levels_.push_back({around.continued, around.continued, around.inner, true});
  }

  /// The remarks of neighbouring lines start in one column, as far as they all fit there. Gives that column,
  /// and the end of those lines.
  std::pair<std::size_t, std::size_t> remarksFrom(std::size_t first) const {
    std::size_t column = 0;
    std::size_t longest = 0;
    std::size_t end = first;
    while (end < lines_.size() && !lines_[end].remark.empty()) {
      const std::size_t wider = std::max(column, lines_[end].width + 1);
      std::size_t next = end;
      do {
        longest = std::max(longest, sl::text::characterCount(lines_[next].remark));
      } while (++next < lines_.size() && lines_[next].code.empty() && !lines_[next].remark.empty());
      if (end > first && wider + longest > lineWidth) break;
      column = wider;
      end = next;
    }
    return {column, end};
  }

  std::string text() const {
    std::string text;
    std::size_t column = 0;
    for (std::size_t index = 0, endOfRemarks = 0; index < lines_.size(); ++index) {
      const Line& line = lines_[index];
      if (index >= endOfRemarks) std::tie(column, endOfRemarks) = remarksFrom(index);
      text.append(line.indent, ' ').append(line.code);
      if (!line.remark.empty())
        text.append(line.code.empty() ? column : column - line.width, ' ').append(line.remark.str());
      text.push_back('\n');
    }
    return text;
  }

  const llvm::ArrayRef<Piece> pieces_;
  std::vector<Line> lines_;
  std::vector<Level> levels_{1};
  bool afterShortBlock_ = false;
  bool followsComma_ = false;
};

} // namespace

std::string withStarsAt(std::size_t column, llvm::StringRef token) {
  if (!token.contains('\n')) return token.str();
  const auto [first, rest] = token.split('\n');
  std::string text = first.str();
  for (const llvm::StringRef line : llvm::split(rest, '\n')) {
    if (!line.ltrim(" \t").startswith("*")) return token.str();
    text.append("\n").append(column, ' ').append(line.ltrim(" \t").str());
  }
  return text;
}

std::string layOut(llvm::ArrayRef<Piece> pieces) { return Layout(pieces).run(); }

} // namespace slc::formatter
