#include "tools/format/pieces.hpp"

#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/StringSwitch.h>

namespace slc::formatter {
namespace {

using syntax::Token;

constexpr std::uint32_t ranksInBrackets = 8;

/// From the loosest; 0 for what parts no operands.
std::uint32_t rankOf(llvm::StringRef sign) {
  return llvm::StringSwitch<std::uint32_t>(sign)
      .Case(",", 1)
      .Cases("or", "xor", 2)
      .Case("and", 3)
      .Cases("==", "!=", "<", "<=", ">", ">=", 4)
      .Cases("|", "^", "&", "<<", ">>", 5)
      .Cases("+", "-", 6)
      .Cases("*", "/", "%", 7)
      .Default(0);
}

bool endsOperand(const Token& token) {
  return token.kind == Token::Name || token.kind == Token::Number || token.isOneOf({")", "]"});
}

bool clings(const Token& token) { return token.isOneOf({",", ";", ")", "]", ".", "..", ":"}); }

class Classifier {
public:
  Classifier(llvm::ArrayRef<Token> tokens, llvm::StringRef text) : tokens_(tokens), text_(text) {}

  std::vector<Piece> run() {
    for (std::size_t index = 0; index < tokens_.size(); ++index) {
      const Token& token = tokens_[index];
      const std::size_t lineEnds =
          index == 0 ? 0 : text_.slice(tokens_[index - 1].where.end(), token.where.offset).count('\n');
      const bool followsComment = index > 0 && tokens_[index - 1].kind == Token::Comment;
      if (lineEnds > 0) lastLineEnd_ = index;
      Piece& piece = pieces_.emplace_back(Piece{token.text.rtrim()});
      piece.followsBlankLine = lineEnds > 1;
      if (token.kind == Token::Comment) {
        piece.role = Piece::Comment;
        piece.startsLine = lineEnds > 0;
        piece.followsSpace = index > 0 && !pieces_[index - 1].opensBrackets();
        if (token.text.contains('\n')) lastLineEnd_ = index;
        if (lineEnds == 1 && piece.isLineComment() && pieces_[index - 1].isLineComment() &&
            columnOf(token) == columnOf(tokens_[index - 1]))
          piece.sharedColumn = columnOf(token);
        continue;
      }
      classify(token, piece);
      for (std::size_t comment = index; comment-- > 0 && pieces_[comment].role == Piece::Comment;)
        pieces_[comment].leadsTo = index;
      if (followsComment) piece.followsSpace = !clings(token);
      chooseBreak(piece, lineEnds > 0, followsComment);
      track(index);
    }
    return std::move(pieces_);
  }

private:
  /// The file, a block or brackets.
  struct Level {
    std::size_t openedAt = 0;
    bool isBrackets = false;
    bool holdsMembers = false;
    /// Of the current statement.
    const Token* first = nullptr;
    bool joinsBranches = false;
    /// A line ends just after the opening bracket.
    bool hangs = false;
  };

  std::size_t columnOf(const Token& token) const {
    const llvm::StringRef before = text_.take_front(token.where.offset);
    return sl::text::characterCount(before.substr(before.rfind('\n') + 1));
  }

  Piece::Role roleInBlock(const Token& token) const {
    const Level& level = levels_.back();
    if (token.is("}")) return Piece::BlockEnd;
    if (last_ == nullptr || last_->is("{")) return Piece::Statement;
    if (level.holdsMembers) return last_->is(",") ? Piece::Statement : Piece::None;
    if (token.is("else")) return Piece::Else;
    if (last_->isOneOf({";", "}"}) && !token.isOneOf({";", "||", "or"})) return Piece::Statement;
    return level.joinsBranches && last_->isOneOf({"||", "or"}) ? Piece::Branch : Piece::None;
  }

  void classify(const Token& token, Piece& piece) const {
    if (!levels_.back().isBrackets)
      piece.role = roleInBlock(token);
    else if (token.isOneOf({")", "]"}))
      piece.role = Piece::BracketsEnd;
    else if (last_->isOneOf({"(", "["}))
      piece.role = Piece::FirstInBrackets;
    if (last_ == nullptr) return;

    const bool followsSign = !lastIsUnary_ && rankOf(last_->text) > 0;
    const bool followsAssignment = last_->kind == Token::Sign && last_->text.endswith("=") && !followsSign;
    if (piece.role == Piece::None && !clings(token) && (followsSign || followsAssignment)) {
      piece.role = Piece::Operand;
      piece.rank = followsSign ? rankOf(last_->text) + ranksInBrackets * levels_.size() : 0;
    }
    const bool isGlued = clings(token) || lastIsUnary_ || last_->isOneOf({"(", "[", ".", "..", "?", "~"}) ||
                         (token.isOneOf({"(", "["}) && endsOperand(*last_)) ||
                         (token.is("}") && last_->is("{"));
    piece.followsSpace = !isGlued;
  }

  void chooseBreak(Piece& piece, bool beganLine, bool followsComment) {
    Level& level = levels_.back();
    // A break before an operator moves to after it.
    const bool isOwed = std::exchange(breakIsOwed_, beganLine && !followsComment);
    switch (piece.role) {
    case Piece::Operand:
    case Piece::Branch: piece.startsLine = beganLine || (isOwed && !followsComment); break;
    case Piece::FirstInBrackets: piece.startsLine = level.hangs = beganLine; break;
    case Piece::BracketsEnd: piece.startsLine = level.hangs || (beganLine && followsComment); break;
    case Piece::None: piece.startsLine = beganLine && followsComment; break;
    default: piece.startsLine = beganLine;
    }
  }

  void track(std::size_t index) {
    const Token& token = tokens_[index];
    Level& level = levels_.back();
    if (pieces_[index].role == Piece::Statement) {
      level.first = &token;
      level.joinsBranches = token.is("{");
    }
    level.joinsBranches |= token.is("(") && last_ == level.first && last_->kind == Token::Name;
    if (token.isOneOf({"(", "[", "{"})) {
      const bool declaresType = levels_.size() == 1 && level.first->isOneOf({"enum", "struct"});
      levels_.push_back({index, !token.is("{"), declaresType});
    } else if (token.isOneOf({")", "]", "}"})) {
      Piece& opening = pieces_[level.openedAt];
      opening.leadsTo = index;
      opening.isShort = lastLineEnd_ <= level.openedAt || index == level.openedAt + 1;
      levels_.pop_back();
    }
    lastIsUnary_ = token.is("-") && !endsOperand(*last_);
    last_ = &token;
  }

  const llvm::ArrayRef<Token> tokens_;
  const llvm::StringRef text_;
  std::vector<Piece> pieces_;
  std::vector<Level> levels_{1};
  /// The last that is no comment.
  const Token* last_ = nullptr;
  bool lastIsUnary_ = false;
  bool breakIsOwed_ = false;
  /// The last token that starts a line or has a line end in it.
  std::size_t lastLineEnd_ = 0;
};

} // namespace

std::vector<Piece> piecesOf(llvm::ArrayRef<Token> tokens, llvm::StringRef text) {
  return Classifier(tokens, text).run();
}

} // namespace slc::formatter
