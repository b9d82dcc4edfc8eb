// The statement that is being typed cannot be parsed, so what fits at the cursor is read from the tokens
// before it.
#include "tools/lsp/requests.hpp"

namespace slc::lsp {
namespace {

using syntax::Token;
using Kinds = std::initializer_list<Declaration::Kind>;
using Words = std::initializer_list<llvm::StringRef>;

/// The protocol's `CompletionItemKind`.
enum ItemKind {
  Method = 2,
  Function = 3,
  Field = 5,
  Variable = 6,
  Class = 7,
  Enum = 13,
  Keyword = 14,
  File = 17,
  EnumMember = 20,
  Constant = 21,
  Struct = 22,
  Event = 23
};

class Completer {
public:
  Completer(const Cursor& cursor, const Workspace& workspace)
      : snapshot_(cursor.snapshot), cursor_(cursor.where), workspace_(workspace) {}

  json::Array run() {
    for (const Token& token : snapshot_.tokens(cursor_.file)) {
      if (token.where.offset >= cursor_.offset) break;
      if (token.where.holds(cursor_) && token.text.startswith("\"")) return imports(token);
      if (token.kind == Token::Comment && cursor_.offset < token.where.end() + !token.text.endswith("*/"))
        return {};
      const bool isBeingTyped = token.where.holds(cursor_) && token.kind != Token::Sign;
      if (token.kind != Token::Comment && !isBeingTyped) take(token);
    }
    if (!before_.empty() && before_.back()->is("."))
      offerMembers(declarationOfPath(before_.size() - 1));
    else
      offerNames();
    return std::move(items_);
  }

private:
  /// The file or a block, with the names that it has declared so far.
  struct Level {
    std::vector<const Declaration*> names = {};
    /// Those in the head of the current statement, which are in scope in its blocks alone.
    std::vector<const Declaration*> ofHead = {};
    const Token* first = nullptr;
  };

  void take(const Token& token) {
    // A block that was left open must not swallow the defs after it.
    if (token.kind == Token::Keyword && token.isOneOf({"def", "fn"})) levels_.assign(1, {});
    Level& level = levels_.back();
    if (level.first == nullptr || (startsStatement() && !token.is("else"))) {
      level.first = &token;
      level.ofHead.clear();
    }
    if (const Declaration* local = localDeclaredBy(token))
      (level.first->isOneOf({"let", "var", "signal", "await"}) ? level.names : level.ofHead).push_back(local);
    if (token.is("{")) levels_.emplace_back();
    if (token.is("}") && levels_.size() > 1) levels_.pop_back();
    before_.push_back(&token);
  }

  const Declaration* localDeclaredBy(const Token& token) {
    const auto known = snapshot_.declarations().find(token.where);
    if (known != snapshot_.declarations().end()) return known->second.isLocal() ? &known->second : nullptr;
    return token.kind == Token::Name && &token != levels_.back().first ? guess(token) : nullptr;
  }

  /// The checker knows no name of a statement that is half typed, or of a def whose block is not closed yet.
  const Declaration* guess(const Token& name) {
    const Token& first = *levels_.back().first;
    const Token& last = *before_.back();
    const auto declare = [&](bool isSignal, TypeId type) {
      return &guessed_.emplace_back(Declaration{
          isSignal ? Declaration::Signal : Declaration::Variable, {name.text, name.where}, "", type});
    };
    const bool isAnnotated = textAfter(name, 1) == ":";
    const TypeId type = isAnnotated ? typeOfName(textAfter(name, 2)) : TypeId{};
    if (levels_.size() == 1) {
      if (!first.isOneOf({"def", "fn"}) || !last.isOneOf({"(", ",", "input", "output", "const"}))
        return nullptr;
      return declare(last.isOneOf({"input", "output"}) || (!isAnnotated && !last.is("const")), type);
    }
    if (first.is("signal") && last.isOneOf({"signal", ","})) return declare(true, type);
    if (last.isOneOf({"let", "var", "for", "par"})) return declare(false, type);
    const bool mayBind = first.isOneOf({"await", "present", "watch", "when", "next"}) && last.is("(") &&
                         textAfter(name, 1) == ")";
    const Declaration* carrier = mayBind ? declarationOfPath(before_.size() - 1) : nullptr;
    return carrier != nullptr && carrier->kind == Declaration::Signal ? declare(false, carrier->type)
                                                                      : nullptr;
  }

  llvm::StringRef textAfter(const Token& token, std::size_t distance) const {
    const std::vector<Token>& all = snapshot_.tokens(cursor_.file);
    const std::size_t index = &token - all.data() + distance;
    return index < all.size() ? all[index].text : "";
  }

  TypeId typeOfName(llvm::StringRef name) const {
    const Declaration* type = named(name, inScope());
    return type != nullptr ? type->type : TypeId{};
  }

  static const Declaration* named(llvm::StringRef name, llvm::ArrayRef<const Declaration*> candidates) {
    const auto* found =
        llvm::find_if(candidates, [&](const Declaration* each) { return each->name.text == name; });
    return found != candidates.end() ? *found : nullptr;
  }

  bool startsStatement() const { return before_.empty() || before_.back()->isOneOf({";", "{", "}"}); }

  /// The innermost first.
  std::vector<const Declaration*> inScope() const {
    std::vector<const Declaration*> all;
    for (const Level& level : llvm::reverse(levels_)) {
      if (&level != &levels_.back() || !startsStatement())
        llvm::append_range(all, llvm::reverse(level.ofHead));
      llvm::append_range(all, llvm::reverse(level.names));
    }
    for (const auto& [where, declaration] : snapshot_.declarations())
      if (!declaration.owner.known()) all.push_back(&declaration);
    return all;
  }

  std::vector<const Declaration*> membersOf(TypeId type) const {
    const Types& types = snapshot_.compilation().program().types;
    while (type && types[type].kind == Type::Array) type = types[type].element;
    std::vector<const Declaration*> members;
    for (const auto& [where, declaration] : snapshot_.declarations())
      if (type && declaration.owner.known() && !declaration.isLocal() &&
          snapshot_.declarations().at(declaration.owner).type == type)
        members.push_back(&declaration);
    return members;
  }

  /// Of the name with selectors and arguments that ends before `end`. Indices are passed over.
  const Declaration* declarationOfPath(std::size_t end) const {
    std::vector<llvm::StringRef> names;
    for (int depth = 0; end-- > 0;) {
      const Token& token = *before_[end];
      depth += token.isOneOf({")", "]"}) - token.isOneOf({"(", "["});
      if (depth > 0 || token.isOneOf({"(", "["})) continue;
      names.push_back(token.text);
      if (end == 0 || !before_[--end]->is(".")) break;
    }
    const Declaration* found = nullptr;
    for (const llvm::StringRef name : llvm::reverse(names)) {
      found = named(name, found != nullptr ? membersOf(found->type) : inScope());
      if (found == nullptr) break;
    }
    return found;
  }

  void offer(llvm::StringRef label, ItemKind kind, llvm::StringRef detail = "") {
    if (!offered_.insert(label).second) return;
    json::Object item{{"label", label.str()}, {"kind", static_cast<int>(kind)}};
    if (!detail.empty()) item["detail"] = detail.str();
    items_.push_back(std::move(item));
  }
  void offer(const Declaration& declaration) {
    constexpr ItemKind kinds[] = {Constant, Event,      Method, Function, Enum,
                                  Struct,   EnumMember, Field,  Variable};
    offer(declaration.name.text, kinds[declaration.kind], declaration.signature);
  }
  void offer(Kinds kinds, Words words = {}, ItemKind kindOfWords = Keyword) {
    for (const Declaration* each : inScope())
      if (llvm::is_contained(kinds, each->kind)) offer(*each);
    for (const llvm::StringRef word : words) offer(word, kindOfWords);
  }

  void offerMembers(const Declaration* whole) {
    if (whole == nullptr) return;
    for (const Declaration* member : membersOf(whole->type)) offer(*member);
  }

  void offerTypes() {
    offer({Declaration::Enum, Declaration::Struct},
          {"bool", "i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64", "f32", "f64"}, Class);
  }

  void offerNames() {
    const auto follows = [&](Words words) { return !before_.empty() && before_.back()->isOneOf(words); };
    if (startsStatement() && levels_.size() == 1) {
      offer({}, {"const", "def", "enum", "extern", "fn", "import", "input", "output", "period", "signal",
                 "struct"});
    } else if (startsStatement()) {
      offer({Declaration::Def, Declaration::Variable},
            {"assert", "await",  "break",  "else", "emit",  "for",   "halt",    "if",
             "let",    "loop",   "next",   "now",  "par",   "pause", "present", "repeat",
             "return", "signal", "thread", "var",  "watch", "when",  "while"});
    } else if (follows({"emit"})) {
      for (const Declaration* each : inScope())
        if (each->kind == Declaration::Signal && !each->isReadOnly) offer(*each);
    } else if (follows({"?"})) {
      offer({Declaration::Signal});
    } else if (follows({"thread", "||"})) {
      offer({Declaration::Def});
    } else if (follows({":"})) {
      offerTypes();
    } else if (follows({"by"})) {
      offer({}, {"sum", "min", "max", "or", "and", "xor"});
    } else if (!follows({"let", "var", "def", "fn", "const", "input", "output", "signal", "for", "par",
                         "enum", "struct"})) {
      offer(
          {Declaration::Variable, Declaration::Signal, Declaration::Const, Declaration::Fn, Declaration::Def},
          {"and", "or", "xor", "not", "true", "false"});
      offer({}, {"abs", "all", "any", "max", "min"}, Function);
      offerTypes();
    }
  }

  json::Array imports(const Token& string) const {
    const Location typed{cursor_.file, string.where.offset + 1, cursor_.offset - string.where.offset - 1};
    json::Array items;
    if (string.kind == Token::String && cursor_.offset == string.where.end()) return items;
    for (const std::string& file : libraryFiles(workspace_.library()))
      items.push_back(json::Object{{"label", asJson(file)},
                                   {"kind", static_cast<int>(File)},
                                   {"textEdit", json::Object{{"range", rangeOf(typed, snapshot_.sources())},
                                                             {"newText", asJson(file)}}}});
    return items;
  }

  const Snapshot& snapshot_;
  const Location cursor_;
  const Workspace& workspace_;
  /// Without comments, and without the word that is being typed.
  std::vector<const Token*> before_;
  std::vector<Level> levels_{1};
  std::deque<Declaration> guessed_;
  json::Array items_;
  llvm::StringSet<> offered_;
};

} // namespace

json::Value completion(Workspace& workspace, const json::Object& params) {
  return Completer(workspace.cursorIn(params), workspace).run();
}

} // namespace slc::lsp
