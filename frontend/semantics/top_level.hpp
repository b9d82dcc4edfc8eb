// The names that every def can see, and the values of the consts among them.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"
#include "frontend/source/suggestion.hpp"

#include <llvm/ADT/StringMap.h>

#include <map>

namespace slc {

/// The `-D NAME=INT` of the command line.
using Overrides = std::map<std::string, std::int32_t>;

class TopLevel {
public:
  struct Symbol {
    enum Kind : std::uint8_t { Const, Global, Def };
    Kind kind;
    std::uint32_t index;
    Location where;
  };

  /// Declares every top-level name, then works out the consts and the sizes of the global signals.
  TopLevel(ast::Program& program, const Overrides& overrides, const Sources& sources,
           Diagnostics& diagnostics);

  const Symbol* find(llvm::StringRef name) const;
  /// Replaces a `Name` step by the value of the const that it names, or reports why it cannot.
  void resolveConst(ast::Expr::Step& step, Suggestion suggestion) const;
  /// Reports `name` unless text that could not be read may have declared it.
  void reportUnknown(const ast::Name& name, Symbol::Kind wanted, Suggestion suggestion) const;
  void reportWrongKind(const ast::Name& name, llvm::StringRef actual, llvm::StringRef wanted,
                       Location declared) const;
  static llvm::StringRef describe(Symbol::Kind kind);

private:
  void declare(const ast::Name& name, Symbol::Kind kind, std::uint32_t index);
  void evaluateConsts(const Overrides& overrides);
  void sizeGlobals();
  std::optional<std::int32_t> evaluate(ast::Expr& expr) const;

  ast::Program& program_;
  const Sources& sources_;
  Diagnostics& diagnostics_;
  llvm::StringMap<Symbol> symbols_;
  std::vector<std::optional<std::int32_t>> values_;
};

} // namespace slc
