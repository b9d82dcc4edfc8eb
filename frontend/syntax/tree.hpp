// A program as it is written, with the place of everything. Nothing here knows what a name means.
//
// Chains of operators and of suffixes are lists, so only brackets make the tree deep.
#pragma once

#include "frontend/syntax/name.hpp"

#include <llvm/ADT/StringSet.h>

#include <optional>
#include <set>
#include <variant>
#include <vector>

namespace slc::syntax {

/// An operator at its place.
struct Sign {
  enum Kind : std::uint8_t {
    Or,
    Xor,
    And,
    Not,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Plus,
    Minus,
    Times,
    Divide,
    Remainder,
    Complement,
  };
  Kind kind = Or;
  Location where;

  bool isLogical() const { return kind <= Not; }
};

/// A number, a value or a condition; only names tell which.
struct Expr {
  enum Kind : std::uint8_t {
    Invalid, ///< It could not be parsed.
    Integer,
    Float,
    Duration,
    Name,
    Held,      ///< `?word`.
    Group,     ///< `(operand)`.
    List,      ///< `[operands]`.
    Prefix,    ///< The signs, then the operand.
    Chain,     ///< Operands with signs of one precedence between them.
    Path,      ///< An operand, then suffixes, which are the kinds below.
    Index,     ///< `[operand]`.
    Field,     ///< `.word`.
    Arguments, ///< `(operands)`.
  };
  Kind kind = Invalid;
  Location where; ///< Of the whole.
  slc::Name word = {};
  std::vector<Expr> operands = {};
  std::vector<Sign> signs = {};

  const Expr& withoutGroups() const { return kind == Group ? operands[0].withoutGroups() : *this; }
};

struct Type {
  Name name;
  std::optional<Expr> length;
};

/// `s` or `s[e]`: a size where it declares, an index where it uses.
struct Ref {
  Name name;
  std::optional<Expr> subscript;
};

struct Signal {
  Ref ref;
  std::optional<Type> type = {};
  std::optional<Expr> initial = {};
  std::optional<Name> combiner = {};
};

struct Stmt;
using Block = std::vector<Stmt>;

/// `if c1 {..} else if c2 {..} else {..}`.
struct Choice {
  struct Arm {
    Expr test;
    Block body;
  };
  std::vector<Arm> arms;
  Block otherwise;
};

/// Stands for text that could not be parsed.
struct Invalid {};
struct Emit {
  Ref signal;
  std::optional<Expr> value;
};
struct Await {
  Expr cond;
};
struct Pause {
  std::optional<Expr> count;
};
struct Halt {};
struct Declare {
  std::vector<Signal> signals;
};
struct Call {
  Name callee;
  std::vector<Expr> arguments;
};
struct Thread {
  Block body;
};
struct Nested {
  Block body;
};
/// Branches joined by `||`, or by `or`. A call as a branch is a block of that call.
struct Parallel {
  bool races = false;
  std::vector<Block> branches;
};
struct Watch {
  std::optional<Expr> cond; ///< None for `now`.
  Block body;
  Block handler;
};
struct When {
  Expr cond;
  Block body;
};
struct Loop {
  Block body;
};
struct Present {
  Expr cond;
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
};
/// Also `var`.
struct Let {
  bool isVar = false;
  Name name;
  std::optional<Type> type;
  std::optional<Expr> value;
};
struct Assign {
  Expr place; ///< A `Name`, or a `Path` from one.
  std::optional<Sign> compound;
  Expr value;
};
struct If {
  Choice choice;
};
struct While {
  Expr test;
  Block body;
};
struct Break {};
struct Return {
  std::optional<Expr> value;
};

struct Stmt {
  using Node = std::variant<Invalid, Emit, Await, Pause, Halt, Declare, Call, Thread, Nested, Parallel, Watch,
                            When, Loop, Present, NextIf, Repeat, For, Let, Assign, If, While, Break, Return>;
  Location where; ///< Of its first word.
  Node node;
};

struct Parameter {
  /// A `Plain` one is a value if it has a type, and else a signal.
  enum Kind : std::uint8_t { Plain, Const, Input, Output };
  Kind kind = Plain;
  Signal declared;
};

/// A def or a fn.
struct Routine {
  Name name;
  Location whole;
  bool isFn = false;
  bool isExtern = false;
  bool headerInvalid = false;
  std::vector<Parameter> parameters;
  std::optional<Type> result;
  Block body;
};

struct Const {
  Name name;
  std::optional<Type> type;
  Expr value;
};

struct Global {
  Signal signal;
  Direction direction = Direction::Internal;
};

/// An enum or a struct.
struct TypeDefinition {
  struct Member {
    Name name;
    std::optional<Type> type; ///< In a struct.
  };
  Name name;
  bool isEnum = false;
  std::vector<Member> members;
};

struct Import {
  Name path;
  std::uint32_t file;
};

/// A file and all that it imports.
struct Program {
  std::vector<Const> consts;
  std::vector<Global> globals;
  std::vector<TypeDefinition> types;
  std::vector<Routine> defs;
  std::vector<Routine> functions; ///< Each `fn`, `extern fn` and `extern def`.
  std::vector<Expr> periods;
  /// Those that were found.
  std::vector<Import> imports;
  /// The files that come with slc.
  std::set<std::uint32_t> library;
  std::string libraryFolder;

  /// Names in text that could not be parsed. It may have declared them, so they are not called unknown.
  llvm::StringSet<> unparsedNames;
  /// An import failed, so any name may have been declared.
  bool incomplete = false;
};

} // namespace slc::syntax
