// The syntax tree. The parser fills in the text; the resolver fills in the fields marked "resolved".
//
// Long flat things stay flat, so the depth of the tree is bounded by the limit on nesting and any pass may
// recurse over it.
#pragma once

#include "frontend/source/source.hpp"
#include "frontend/support.hpp"
#include "frontend/values/arithmetic.hpp"

#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/StringSet.h>

#include <optional>

namespace slc::ast {

using DefId = Id<struct DefTag>;
using GlobalId = Id<struct GlobalTag>;
using LocalId = Id<struct LocalTag>;

struct Name {
  llvm::StringRef text;
  Location where;
};

/// An integer expression in postfix order. `-x` is `0 - x`.
struct Expr {
  struct Step {
    /// Resolved, a `Name` has become a `Number` or a `Local`, or `Invalid` if it was in error.
    enum Kind : std::uint8_t { Number, Name, Local, Apply, Invalid };
    Kind kind = Invalid;
    Operator op = Operator::Add;
    std::int32_t number = 0;
    LocalId local;
    Location where;
  };
  std::vector<Step> steps;
  Location where;
};

/// `s` or `s[e]`: a size where it declares, an index where it uses.
struct Ref {
  Name name;
  std::optional<Expr> subscript;
  GlobalId global; ///< Resolved: at most one of the two; neither after an error.
  LocalId local;
};

struct Cond {
  enum Kind : std::uint8_t { Signal, Not, And, Xor, Or };
  Kind kind = Signal;
  Location where; ///< Of the first operator, if there is one.
  Ref signal;
  std::vector<Cond> operands;
};

struct Stmt;
using Block = std::vector<Stmt>;

/// `if c1 {..} else if c2 {..} else {..}`, read at the end of an instant.
struct Choice {
  struct Arm {
    Cond cond;
    Block body;
  };
  std::vector<Arm> arms;
  Block otherwise;
};

/// A bare name is parsed as an `Expr`; the resolver makes it a `Ref` if the parameter is a signal.
using Argument = std::variant<Expr, Ref>;

struct Emit {
  Ref signal;
};
struct Await {
  Cond cond;
};
struct Pause {
  Expr count;
};
struct Halt {};
struct Declare {
  std::vector<Ref> signals;
};
struct Call {
  Name callee;
  std::vector<Argument> arguments;
  DefId def; ///< Resolved; none after an error.
};
struct Thread {
  Block body;
  std::vector<LocalId> captured; ///< Resolved: the const parameters, and what else it uses from outside.
};
struct Nested {
  Block body;
};
struct Parallel {
  std::vector<Block> branches;
};
struct Watch {
  std::optional<Cond> cond; ///< None for `now`.
  Block body;
  Block handler;
};
struct When {
  Cond cond;
  Block body;
};
struct Loop {
  Block body;
};
struct Present {
  Cond cond;
  Block body;
  Choice later;
};
struct NextIf {
  Choice later;
};
struct Repeat {
  Expr count;
  Block body;
};
struct For {
  bool parallel = false;
  Name variable;
  Expr from;
  Expr to;
  Block body;
  LocalId local; ///< Resolved.
};
/// Stands for text that could not be parsed.
struct Invalid {};

struct Stmt {
  Location where; ///< Of its first word.
  std::variant<Invalid, Emit, Await, Pause, Halt, Declare, Call, Thread, Nested, Parallel, Watch, When, Loop,
               Present, NextIf, Repeat, For>
      node;
};

/// A parameter, a local signal or a loop variable. Each has its own id within a def, shadowed or not.
struct Local {
  enum Kind : std::uint8_t { Signal, Array, Integer };
  Kind kind = Signal;
  Name name;
  bool used = false;
};

struct Parameter {
  Ref ref;
  bool isConst = false;
};

struct Def {
  Name name;
  std::vector<Parameter> parameters; ///< The i-th is local i.
  Block body;
  bool headerInvalid = false;
  Store<LocalId, Local> locals; ///< Resolved.
  std::uint32_t component = 0;  ///< Resolved: equal on a cycle of calls, else lower for the callee.
  bool recursive = false;       ///< Resolved.
};

struct Const {
  Name name;
  Expr value;
};

enum class Direction : std::uint8_t { Input, Output, Internal };

struct Global {
  Ref ref;
  Direction direction = Direction::Internal;
  std::int32_t size = 1; ///< Resolved; 0 after an error.

  bool isArray() const { return ref.subscript.has_value(); }
};

/// A file and all that it imports.
struct Program {
  std::vector<Const> consts;
  Store<GlobalId, Global> globals;
  Store<DefId, Def> defs;
  DefId main; ///< Resolved; none in a library.

  /// Names in text that could not be parsed. It may have declared them, so they are not called unknown.
  llvm::StringSet<> unparsedNames;
  /// An import failed, so any name may have been declared.
  bool incomplete = false;
};

/// Visits the blocks directly inside a statement, in the order of the text.
void forEachBlock(const Stmt& stmt, llvm::function_ref<void(const Block&)> visit);
/// Visits the statements of a block at every depth, each before those inside it.
void forEachStmt(const Block& block, llvm::function_ref<void(const Stmt&)> visit);
void forEachSignal(const Cond& cond, llvm::function_ref<void(const Ref&)> visit);

/// The value of a resolved expression that the gates have passed.
std::int32_t evaluate(const Expr& expr, llvm::function_ref<std::int32_t(LocalId)> valueOf);

} // namespace slc::ast
