// The checked tree: names are bound, every value has a type, and every conversion and run-time check is a
// node.
//
// Some forms are gone. A race is its `watch`, `any` and `all` are an `or` and an `and`, a duration is a
// number, `x += e` is an assignment, and a def whose types depend on its const arguments is a def for each
// set of them.
//
// Long flat things stay flat, so the depth of the tree is bounded by the limits on nesting and any pass may
// recurse over it.
#pragma once

#include "frontend/support.hpp"
#include "frontend/syntax/name.hpp"
#include "frontend/values/arithmetic.hpp"
#include "frontend/values/operations.hpp"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <optional>

namespace slc::ast {

using DefId = Id<struct DefTag>;
using GlobalId = Id<struct GlobalTag>;
using LocalId = Id<struct LocalTag>;

using FunctionId = Id<struct FunctionTag>;
using slc::Direction;
using slc::Name;

/// A number, in postfix order.
struct Expr {
  struct Step {
    enum Kind : std::uint8_t { Number, Local, Apply, Invalid };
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
  GlobalId global; ///< At most one of the two; neither after an error.
  LocalId local;
};

/// An expression with a type.
struct Value {
  enum Kind : std::uint8_t {
    Invalid,  ///< It was in error, and has no type.
    Constant, ///< `constant`. An empty one is zero throughout.
    Number,   ///< `number`, which is not constant, as an integer type. The gates check that it fits.
    Local,    ///< `local`, a `let`, a `var` or the name of a signal's value.
    Held,     ///< `?signal`. With an operand, `signal` is an array and the operand is an `InRange`.
    Operate,  ///< `op` on one or two operands. `Equal` and `NotEqual` take any type.
    And,      ///< Two or more operands; stops early.
    Or,
    Convert, ///< Between scalar types.
    Field,   ///< The `field`-th of a struct.
    Element, ///< Of an array. The index is an `InRange`, or a `Constant` or `Number` that the gates check.
    Compose, ///< A struct or an array from its parts.
    Call,    ///< Of `function`.
    InRange, ///< An integer as an `i32`. It is the fault `index` unless it is from 0 to below `number`.
    NonZero, ///< Its operand; the fault `division` if that is zero. An integer divisor is this, or else a
             ///< `Constant` or `Number` that the gates check.
  };
  Kind kind = Invalid;
  Operation op = Operation::Add;
  TypeId type;
  Location where;
  std::vector<Value> operands = {};
  Datum constant = {};
  Expr number = {};
  LocalId local = {};
  Ref signal = {};
  FunctionId function = {};
  std::uint32_t field = 0;
};

struct Cond {
  enum Kind : std::uint8_t { Signal, Not, And, Xor, Or, Test };
  Kind kind = Signal;
  Location where; ///< Of the first operator, if there is one.
  Ref signal;
  std::vector<Cond> operands;
  /// The `x` of `s(x)`. Only later operands of the `And` around it read it, so they are read in order.
  LocalId binder = {};
  /// The one `bool` of a `Test`. It cannot fault, and the only locals in it are binders and those that its
  /// statement's preamble sets. A part that has no presence in it is one `Test`, whatever its operators.
  std::vector<Value> test = {};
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

/// For a const parameter, a signal and a value.
using Argument = std::variant<Expr, Ref, Value>;

struct Emit {
  Ref signal;
  std::optional<Value> value = {};
};
struct Await {
  Cond cond;
};
struct Pause {
  Expr count;
};
/// `pause n` on a value, an integer of up to 32 bits.
struct PauseOnValue {
  Value count;
};
struct Halt {};
struct Declare {
  std::vector<Ref> signals;
  /// The initial value of each that has a value, in order.
  std::vector<Value> initials = {};
};
struct Call {
  Name callee;
  std::vector<Argument> arguments;
  DefId def; ///< None after an error.
  /// For a def with a result: a new local of just that type, which takes it.
  LocalId result = {};
  /// `return f(...)`, where the results have one type. There is no `result` then.
  bool returns = false;
};
struct Thread {
  Block body;
  std::vector<LocalId> captured; ///< The const parameters, and what else it uses from outside.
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
  LocalId local;
};
/// `for` on values; `repeat` on a value is the same from 0. The bounds have the type of `local`.
struct ForOnValues {
  LocalId local;
  Value from;
  Value to;
  Block body;
};
/// Also `let` and `var`.
struct Assign {
  Value place; ///< A `Local`, or a `Field` or an `Element` of a place.
  Value value;
  bool declares = false;
};
struct If {
  struct Arm {
    Value test;
    Block body;
  };
  std::vector<Arm> arms;
  Block otherwise;
};
struct While {
  Value test;
  Block body;
};
struct Break {};
struct Return {
  std::optional<Value> value;
};
struct Assert {
  Value test;
};
/// Of an `extern def`.
struct HostCall {
  FunctionId function;
  std::vector<Value> arguments;
};
/// Stands for text that could not be parsed.
struct Invalid {};

struct Stmt {
  Location where; ///< Of its first word.
  std::variant<Invalid, Emit, Await, Pause, Halt, Declare, Call, Thread, Nested, Parallel, Watch, When, Loop,
               Present, NextIf, Repeat, For, PauseOnValue, ForOnValues, Assign, If, While, Break, Return,
               Assert, HostCall>
      node;
  /// What is worked out once, when the statement starts: the fixed parts of all its conditions, and the
  /// indices of its signals that are values. Each declares a local.
  std::vector<Assign> preamble = {};
  /// It stands for no statement of the source, like the end of a branch of a race.
  bool implicit = false;
};

/// A name within a def or a fn. Each has its own id there, shadowed or not.
struct Local {
  enum Kind : std::uint8_t {
    Signal,
    Array,   ///< Of signals.
    Integer, ///< A number; or an index that a preamble sets to an `InRange`, which a `Ref` then uses like
             ///< one.
    Let,     ///< Also a value parameter, a binder and the variable of a `ForOnValues`.
    Var,
  };
  Kind kind = Signal;
  Name name;
  bool used = false;
  /// Of a `Let` or a `Var`.
  TypeId type = {};
  /// Of a signal or an array of them; none for a bare `input` parameter.
  Payload payload = {};
  /// A `Var` that a branch of `||` assigns, and that was declared outside that branch.
  bool assignedInBranch = false;
};

struct Parameter {
  Ref ref;
  bool isConst = false; ///< Otherwise its local says what it is.
};

struct Def {
  Name name;
  std::vector<Parameter> parameters; ///< The i-th is local i.
  Block body;
  Store<LocalId, Local> locals;
  std::uint32_t component = 0; ///< Equal on a cycle of calls, else lower for the callee.
  bool recursive = false;
  TypeId result = {};
};

/// A `fn`, an `extern fn` or an `extern def`.
struct Function {
  Name name;
  std::uint32_t parameters = 0; ///< They are the first locals.
  Store<LocalId, Local> locals;
  TypeId result; ///< None for an `extern def`.
  bool isExtern = false;
  Block body;
};

struct Global {
  Ref ref;
  Direction direction = Direction::Internal;
  std::int32_t size = 1; ///< 0 after an error.
  Payload payload = {};
  Datum initial = {}; ///< Of each element; empty if it is zero throughout.

  bool isArray() const { return ref.subscript.has_value(); }
};

/// A condition on top-level signals, which stands outside any def. Its fixed parts are constants.
struct Property {
  /// Has only locals, which are the binders of the condition.
  Def scope;
  Cond cond;
};

/// A file and all that it imports.
struct Program {
  std::vector<Name> consts; ///< Their values are written into their uses.
  Store<GlobalId, Global> globals;
  Store<DefId, Def> defs;
  DefId main; ///< None in a library.
  Types types;
  Store<FunctionId, Function> functions;
  std::uint64_t periodInNanoseconds = 0; ///< 0 if it has none.
};

inline bool isLoop(const Stmt& stmt) { return isOneOf<Loop, While, Repeat, For, ForOnValues>(stmt.node); }

/// Visits the blocks directly inside a statement, in the order of the text.
void forEachBlock(const Stmt& stmt, llvm::function_ref<void(const Block&)> visit);
/// Visits the statements of a block at every depth, each before those inside it.
void forEachStmt(const Block& block, llvm::function_ref<void(const Stmt&)> visit);
/// Visits the signals whose presence a condition reads.
void forEachSignal(const Cond& cond, llvm::function_ref<void(const Ref&)> visit);
/// The same, and then those whose held value it reads.
void forEachMention(const Cond& cond, llvm::function_ref<void(const Ref&)> visit);
/// Visits the parts of all its tests.
void forEachPart(const Cond& cond, llvm::function_ref<void(const Value&)> visit);
/// Visits each `s(x)` whose `x` is also a `let` in what the condition leads to.
void forEachLastingBinder(const Cond& cond, llvm::function_ref<void(const Cond&)> visit);
/// Visits the conditions of a statement, but not of those inside it.
void forEachCondition(const Stmt& stmt, llvm::function_ref<void(const Cond&)> visit);
/// Visits the whole values of a statement, with those of its preamble and conditions and the places that it
/// assigns.
void forEachValue(const Stmt& stmt, llvm::function_ref<void(const Value&)> visit);
/// Visits a value and its operands at every depth.
void forEachPart(const Value& value, llvm::function_ref<void(const Value&)> visit);

/// Whether a number depends on no local.
bool isConstant(const Expr& number);
/// The value of a number that the gates have passed.
std::int32_t evaluate(const Expr& expr, llvm::function_ref<std::int32_t(LocalId)> valueOf);

} // namespace slc::ast
