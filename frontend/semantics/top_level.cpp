#include "frontend/semantics/top_level.hpp"

#include "frontend/limits.hpp"
#include "frontend/syntax/loader.hpp"
#include "frontend/syntax/parser.hpp"

namespace slc {
namespace {

std::string withArticle(llvm::StringRef noun) { return (noun.startswith("e") ? "an " : "a ") + noun.str(); }

/// After the comments at the top of the file, unless they are about a def.
Location placeForImport(std::uint32_t file, const Sources& sources) {
  const std::vector<syntax::Token> tokens = tokenise(sources, file);
  auto next =
      llvm::find_if(tokens, [](const syntax::Token& each) { return each.kind != syntax::Token::Comment; });
  const auto followsAtOnce = [&] {
    return sources[file].text().slice(next[-1].where.end(), next->where.offset).count('\n') < 2;
  };
  if (next->isOneOf({"def", "fn"}))
    while (next != tokens.begin() && followsAtOnce()) --next;
  return {file, next->where.offset, 0};
}

} // namespace

TopLevel::TopLevel(const syntax::Program& tree, const Sources& sources, Diagnostics& diagnostics)
    : tree(tree), sources(sources), diagnostics(diagnostics), consts(tree.consts.size()),
      types(tree.types.size()), functions(tree.functions.size()) {
  for (const syntax::Import& import : tree.imports) imports_.emplace(import.path.where.file, import.file);
  for (const auto& each : llvm::enumerate(tree.consts))
    declare(each.value().name, Symbol::Const, each.index());
  for (const auto& each : llvm::enumerate(tree.globals))
    declare(each.value().signal.ref.name, Symbol::Global, each.index());
  for (const auto& each : llvm::enumerate(tree.defs)) declare(each.value().name, Symbol::Def, each.index());
  for (const auto& each : llvm::enumerate(tree.functions))
    declare(each.value().name, each.value().isFn ? Symbol::Fn : Symbol::ExternDef, each.index());
  for (const auto& each : llvm::enumerate(tree.types))
    declare(each.value().name, each.value().isEnum ? Symbol::Enum : Symbol::Struct, each.index());
  for (const auto& provided : librarySymbols_) {
    const auto own = symbols_.find(provided.first());
    if (own != symbols_.end() && imports_.count({own->second.where.file, provided.second.where.file}) != 0)
      reportTwice({provided.first(), own->second.where}, provided.second.where);
  }
}

void TopLevel::declare(const Name& name, Symbol::Kind kind, std::size_t index) {
  llvm::StringMap<Symbol>& symbols = tree.library.count(name.where.file) != 0 ? librarySymbols_ : symbols_;
  const auto [entry, fresh] =
      symbols.try_emplace(name.text, Symbol{kind, static_cast<std::uint32_t>(index), name.where});
  if (fresh) return;
  Location first = entry->second.where;
  Location second = name.where;
  if (first.file == second.file && first.offset > second.offset) std::swap(first, second);
  reportTwice({name.text, second}, first);
}

const TopLevel::Symbol* TopLevel::find(const Name& name) const {
  const auto lookUp = [&](const llvm::StringMap<Symbol>& symbols) {
    const auto entry = symbols.find(name.text);
    return entry == symbols.end() ? nullptr : &entry->second;
  };
  const Symbol* provided = lookUp(librarySymbols_);
  if (tree.library.count(name.where.file) != 0) return provided;
  const Symbol* own = lookUp(symbols_);
  if (own == nullptr || provided == nullptr) return own != nullptr ? own : provided;
  const bool isAskedFor =
      own->where.file != name.where.file && imports_.count({name.where.file, provided->where.file}) != 0;
  return isAskedFor ? provided : own;
}

void TopLevel::resolve(const Name& name, Location declared) const {
  if (references != nullptr) references->declarations[name.where] = declared;
}

const TopLevel::Symbol* TopLevel::resolve(const Name& name) const {
  const Symbol* symbol = find(name);
  if (symbol != nullptr) resolve(name, symbol->where);
  return symbol;
}

TypeId TopLevel::predeclaredType(llvm::StringRef name) const {
  for (TypeId id = Types::boolean; id.index <= Types::f64.index; ++id.index)
    if (program.types[id].name == name) return id;
  return {};
}

std::optional<std::uint32_t> TopLevel::findMember(TypeId type, const Name& name) {
  if (const auto found = members.find({type.index, name.text}); found != members.end()) {
    resolve(name, found->second.where);
    return found->second.position;
  }
  if (diagnostics.full()) return std::nullopt;
  const Type& owner = program.types[type];
  Suggestion suggestion(name.text);
  for (const llvm::StringRef member : llvm::makeArrayRef(owner.members).take_front(1000))
    suggestion.consider(member);
  for (const Type::Field& field : llvm::makeArrayRef(owner.fields).take_front(1000))
    suggestion.consider(field.name);
  suggestion.addTo(report(Code::Name, name.where,
                          quote(owner.name) + " has no " + (owner.kind == Type::Enum ? "member " : "field ") +
                              quote(name.text)));
  return std::nullopt;
}

llvm::StringRef TopLevel::describe(Symbol::Kind kind) {
  static constexpr llvm::StringLiteral nouns[] = {"const",      "signal", "def",   "fn",
                                                  "extern def", "enum",   "struct"};
  return nouns[kind];
}

Diagnostic& TopLevel::report(Code code, Location where, const llvm::Twine& message) {
  Diagnostic& error = diagnostics.report(code, where, message);
  return origin ? error.note(origin->where, origin->message) : error;
}

void TopLevel::reportTwice(const Name& name, Location other) {
  report(Code::Name, name.where, quote(name.text) + " is declared twice")
      .note(other, "the other declaration is here");
}

void TopLevel::reportUnknown(const Name& name, llvm::StringRef wanted, llvm::ArrayRef<Symbol::Kind> kinds,
                             Suggestion suggestion) {
  if (tree.incomplete || tree.unparsedNames.contains(name.text) || diagnostics.full()) return;
  Diagnostic& error = report(Code::Name, name.where, "there is no " + wanted + " " + quote(name.text));
  if ((llvm::is_contained(kinds, Symbol::Def) || llvm::is_contained(kinds, Symbol::Fn)) &&
      adviseImport(name, error))
    return;
  // Bounded, so that a thousand errors in a huge program are still reported at once.
  std::size_t budget = 20000;
  for (const llvm::StringMap<Symbol>* symbols : {&librarySymbols_, &symbols_})
    for (auto entry = symbols->begin(); entry != symbols->end() && budget > 0; ++entry, --budget)
      if (llvm::is_contained(kinds, entry->second.kind)) suggestion.consider(entry->first());
  suggestion.addTo(error);
}

bool TopLevel::adviseImport(const Name& name, Diagnostic& error) {
  if (!libraryIndex_) libraryIndex_ = libraryIndex(tree.libraryFolder);
  const auto provider = libraryIndex_->find(name.text);
  if (provider == libraryIndex_->end()) return false;
  const std::string import = "import \"" + provider->second + "\";";
  error.advise("the library has one; add " + quote(import));
  // Finding the place reads the whole file, which is worth it for an editor alone.
  if (references == nullptr) return true;
  Location& place = placesForImports_[name.where.file];
  if (!place.known()) place = placeForImport(name.where.file, sources);
  error.offer(place, import + "\n");
  return true;
}

Diagnostic& TopLevel::reportWrongKind(const Name& name, llvm::StringRef actual, llvm::StringRef wanted,
                                      Location declared) {
  return report(Code::Type, name.where,
                quote(name.text) + " is " + withArticle(actual) + ", but " + withArticle(wanted) +
                    " is needed here")
      .note(declared, quote(name.text) + " is declared here");
}

bool TopLevel::expand(std::uint64_t parts, Location where) {
  if (expansion_ > limits::coreSize) return false;
  expansion_ += parts;
  if (expansion_ <= limits::coreSize) return true;
  report(Code::Limit, where,
         "written out, the program grows by more than " + counted(limits::coreSize, "part") + " here")
      .advise("that counts the signals of each 'any' and 'all', each use of a large const, and each copy of "
              "a def whose types depend on its const arguments");
  return false;
}

} // namespace slc
