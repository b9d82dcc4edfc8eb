// The names that every def can see, and what is known of each so far.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/semantics/cross_references.hpp"
#include "frontend/source/diagnostic.hpp"
#include "frontend/source/suggestion.hpp"
#include "frontend/syntax/tree.hpp"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringMap.h>

namespace slc {

/// Whatever is left at its default here was in error, and that was reported. Its uses are invalid, in
/// silence.
class TopLevel {
public:
  struct Symbol {
    enum Kind : std::uint8_t { Const, Global, Def, Fn, ExternDef, Enum, Struct };
    Kind kind;
    std::uint32_t index; ///< Into the list of the syntax tree that holds its kind.
    Location where;
  };
  struct Const {
    std::optional<std::int32_t> number;
    ast::Value value; ///< If it is typed.
  };
  struct Function {
    ast::FunctionId id;
    std::uint32_t depth = 0; ///< As `limits::valueDepth` counts it.
  };

  struct Member {
    std::uint32_t position;
    Location where;
  };

  /// Declares every name. `checkDeclarations` finds out the rest.
  TopLevel(const syntax::Program& tree, const Sources& sources, Diagnostics& diagnostics);

  /// A file of the library sees only the library. In another, a name of the library is hidden by the
  /// program's own, unless that file imports it.
  const Symbol* find(const Name& name) const;
  /// Notes that a name has been taken for the one that is declared there.
  void resolve(const Name& name, Location declared) const;
  /// `find`, for a name that nothing local can hide.
  const Symbol* resolve(const Name& name) const;
  /// One of `bool` to `f64`, or none.
  TypeId predeclaredType(llvm::StringRef name) const;
  /// The position of a field or of an enum's member.
  std::optional<std::uint32_t> findMember(TypeId type, const Name& name);

  Diagnostic& report(Code code, Location where, const llvm::Twine& message);
  void reportTwice(const Name& name, Location other);
  /// Reports `name` unless text that could not be read may have declared it.
  void reportUnknown(const Name& name, llvm::StringRef wanted, llvm::ArrayRef<Symbol::Kind> kinds,
                     Suggestion suggestion);
  Diagnostic& reportWrongKind(const Name& name, llvm::StringRef actual, llvm::StringRef wanted,
                              Location declared);
  static llvm::StringRef describe(Symbol::Kind kind);

  /// Counts what the checked tree gains beyond its text. Past `limits::coreSize`, reports that once and
  /// fails.
  bool expand(std::uint64_t parts, Location where);

  const syntax::Program& tree;
  const Sources& sources;
  Diagnostics& diagnostics;
  ast::Program program;

  std::vector<Const> consts;
  std::vector<TypeId> types;
  std::vector<Function> functions;
  llvm::DenseMap<std::pair<std::uint32_t, llvm::StringRef>, Member> members;
  /// Added to every error: the call that asked for the def that is being checked.
  std::optional<Note> origin;
  /// Null unless an editor wants them.
  CrossReferences* references = nullptr;

private:
  void declare(const Name& name, Symbol::Kind kind, std::size_t index);
  bool adviseImport(const Name& name, Diagnostic& error);

  llvm::StringMap<Symbol> symbols_;
  llvm::StringMap<Symbol> librarySymbols_;
  /// Pairs of an importing and an imported file.
  std::set<std::pair<std::uint32_t, std::uint32_t>> imports_;
  /// Read at the first unknown name.
  std::optional<llvm::StringMap<std::string>> libraryIndex_;
  std::map<std::uint32_t, Location> placesForImports_;
  std::uint64_t expansion_ = 0;
};

} // namespace slc
