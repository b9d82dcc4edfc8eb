#include "tools/lsp/snapshot.hpp"

#include "frontend/syntax/parser.hpp"
#include "tools/lsp/protocol.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::lsp {
namespace {

class Collector {
public:
  explicit Collector(const Compilation& compilation)
      : tree_(compilation.tree()), program_(compilation.program()), sources_(compilation.sources()),
        references_(compilation.references()) {}

  std::map<Location, Declaration> run() {
    for (const TypeId id : program_.types.ids()) typesByName_[program_.types[id].name] = id;
    for (const syntax::Const& constant : tree_.consts) addConst(constant);
    for (const syntax::TypeDefinition& type : tree_.types) addType(type);
    for (const ast::Global& global : program_.globals) addGlobal(global);
    for (const syntax::Routine& routine : llvm::concat<const syntax::Routine>(tree_.defs, tree_.functions))
      addRoutine(routine);
    for (const ast::Def& def : program_.defs) addLocals(def.locals, def.name);
    for (const ast::Function& function : program_.functions) addLocals(function.locals, function.name);
    return std::move(all_);
  }

private:
  void add(const Declaration& declaration) { all_.try_emplace(declaration.name.where, declaration); }

  /// A variable may have another type in each copy of its def.
  void addCopy(const Declaration& variable) {
    constexpr std::size_t mostTypes = 4;
    const auto [entry, isNew] = all_.try_emplace(variable.name.where, variable);
    if (!isNew && signaturesOf_.count(variable.name.where) == 0)
      return; // A parameter stays as it is written.
    std::set<std::string>& signatures = signaturesOf_[variable.name.where];
    if (signatures.size() < mostTypes) signatures.insert(variable.signature);
    entry->second.signature = llvm::join(signatures, "\n");
  }

  /// For an array, that of its elements.
  TypeId typeOf(const std::optional<syntax::Type>& type) const {
    return type ? typesByName_.lookup(type->name.text) : TypeId{};
  }
  std::string annotation(const std::optional<syntax::Type>& type) const {
    if (!type) return "";
    return ": " + type->name.text.str() +
           (type->length ? "[" + sources_.text(type->length->where).str() + "]" : "");
  }
  std::string annotation(Payload payload) const {
    if (!payload) return "";
    return ": " + program_.types.nameOf(payload.type) +
           (payload.combiner != Combiner::None ? " by " + nameOf(payload.combiner).str() : "");
  }

  void addConst(const syntax::Const& constant) {
    const std::string& value = references_.values.at(constant.name.where);
    add({Declaration::Const, constant.name,
         "const " + constant.name.text.str() + annotation(constant.type) +
             (value.empty() ? "" : " = " + value),
         typeOf(constant.type)});
  }

  void addType(const syntax::TypeDefinition& type) {
    const TypeId id = typesByName_.lookup(type.name.text);
    std::vector<std::string> members;
    for (const syntax::TypeDefinition::Member& member : type.members) {
      members.push_back(member.name.text.str() + annotation(member.type));
      add({type.isEnum ? Declaration::Member : Declaration::Field, member.name,
           type.name.text.str() + "." + members.back(), type.isEnum ? id : typeOf(member.type),
           type.name.where});
    }
    add({type.isEnum ? Declaration::Enum : Declaration::Struct,
         type.name,
         (type.isEnum ? "enum " : "struct ") + type.name.text.str() + " { " + llvm::join(members, ", ") +
             " }",
         id,
         {},
         type.name.where.through(type.members.back().name.where)});
  }

  void addGlobal(const ast::Global& global) {
    constexpr const char* words[] = {"input ", "output ", "signal "};
    add({Declaration::Signal,
         global.ref.name,
         words[static_cast<int>(global.direction)] + global.ref.name.text.str() +
             (global.isArray() ? "[" + std::to_string(global.size) + "]" : "") + annotation(global.payload),
         global.payload.type,
         {},
         {},
         global.direction == Direction::Input && global.payload});
  }

  std::string written(const syntax::Parameter& parameter) const {
    constexpr const char* words[] = {"", "const ", "input ", "output "};
    const syntax::Signal& declared = parameter.declared;
    return words[parameter.kind] + declared.ref.name.text.str() +
           (declared.ref.subscript ? "[" + sources_.text(declared.ref.subscript->where).str() + "]" : "") +
           annotation(declared.type) + (declared.combiner ? " by " + declared.combiner->text.str() : "");
  }

  void addRoutine(const syntax::Routine& routine) {
    std::vector<std::string> parameters;
    for (const syntax::Parameter& parameter : routine.parameters) {
      const bool isValue = parameter.kind == syntax::Parameter::Const ||
                           (parameter.kind == syntax::Parameter::Plain && parameter.declared.type);
      add({isValue ? Declaration::Variable : Declaration::Signal,
           parameter.declared.ref.name,
           parameters.emplace_back(written(parameter)),
           typeOf(parameter.declared.type),
           routine.name.where,
           {},
           parameter.kind == syntax::Parameter::Input});
    }
    add({routine.isFn ? Declaration::Fn : Declaration::Def,
         routine.name,
         std::string(routine.isExtern ? "extern " : "") + (routine.isFn ? "fn " : "def ") +
             routine.name.text.str() + "(" + llvm::join(parameters, ", ") + ")" + annotation(routine.result),
         typeOf(routine.result),
         {},
         routine.whole});
  }

  void addLocals(const Store<ast::LocalId, ast::Local>& locals, const Name& owner) {
    for (const ast::Local& local : locals) {
      if (!local.name.isWrittenIn(sources_)) continue;
      const std::string name = local.name.text.str();
      if (local.kind <= ast::Local::Array)
        add({Declaration::Signal, local.name,
             "signal " + name + (local.kind == ast::Local::Array ? "[]" : "") + annotation(local.payload),
             local.payload.type, owner.where});
      else if (local.kind == ast::Local::Integer)
        add({Declaration::Variable, local.name, "const " + name, {}, owner.where});
      else
        addCopy({Declaration::Variable, local.name,
                 (local.kind == ast::Local::Var ? "var " : "let ") + name + annotation(Payload{local.type}),
                 local.type, owner.where});
    }
  }

  const syntax::Program& tree_;
  const ast::Program& program_;
  const Sources& sources_;
  const CrossReferences& references_;
  llvm::StringMap<TypeId> typesByName_;
  std::map<Location, Declaration> all_;
  std::map<Location, std::set<std::string>> signaturesOf_;
};

/// The entry whose key is a place that holds the cursor, or ends at it.
template <class Map>
const typename Map::value_type* touching(const Map& map, Location cursor) {
  auto entry = map.upper_bound(cursor);
  if (entry == map.begin()) return nullptr;
  --entry;
  return entry->first.holds(cursor) ? &*entry : nullptr;
}

} // namespace

Snapshot::Snapshot(const SourceOptions& options, const std::string& path,
                   const std::optional<std::string>& text)
    : compilation_(options) {
  compilation_.keepReferences();
  if (text)
    compilation_.checkText(path, *text);
  else
    compilation_.checkFile(path);
  for (const SourceFile& file : sources().files())
    paths_.push_back(paths_.empty() ? path : canonical(file.path()));
}

std::optional<std::uint32_t> Snapshot::fileAt(const std::string& path) const {
  const auto found = llvm::find(paths_, path);
  return found != paths_.end() ? std::optional<std::uint32_t>(found - paths_.begin()) : std::nullopt;
}

const std::map<Location, Declaration>& Snapshot::declarations() const {
  if (!declarations_) declarations_ = Collector(compilation_).run();
  return *declarations_;
}

const std::vector<syntax::Token>& Snapshot::tokens(std::uint32_t file) const {
  const auto [entry, isNew] = tokens_.try_emplace(file);
  if (isNew) entry->second = tokenise(sources(), file);
  return entry->second;
}

std::optional<Snapshot::Mention> Snapshot::mentionAt(Location cursor) const {
  if (const auto* declared = touching(declarations(), cursor))
    return Mention{declared->first, &declared->second};
  const auto* use = touching(compilation_.references().declarations, cursor);
  const auto declared = use != nullptr ? declarations().find(use->second) : declarations().end();
  if (declared == declarations().end()) return std::nullopt;
  return Mention{use->first, &declared->second};
}

std::vector<Location> Snapshot::mentionsOf(Location declared) const {
  std::vector<Location> mentions{declared};
  for (const auto& [use, meant] : compilation_.references().declarations)
    if (meant == declared) mentions.push_back(use);
  return mentions;
}

} // namespace slc::lsp
