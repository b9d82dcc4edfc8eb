// The tail-recursive core, from which every back end starts.
//
// A program is a set of equations, each one step of the paper's tail-recursive language followed by the names
// of other equations. Naming every step shares all continuations, and keeps every pass free of recursion.
// Parameters are implicit: a variable keeps its id from the step that binds it to its last use, and the
// parameters of an equation are the variables that are live there (see liveness.hpp).
#pragma once

#include "cps/operands.hpp"
#include "frontend/semantics/ast.hpp"

namespace slc::cps {

using EquationId = Id<struct EquationTag>;
using ContextId = Id<struct ContextTag>;

/// One entry of the paper's stack τ, linked to those outside it. The empty stack is no id at all.
///
/// At the end of an instant a blocked thread reads its stack from the outside in: a `when` whose condition is
/// false leaves it as it is, and a `watch` whose condition is true sends it to the handler.
struct Context {
  ContextId outer;
  CondId cond;
  EquationId handler; ///< None for a `when`.
  Location where;
  bool guarded = false; ///< This entry or one outside it is a `when`.
  std::uint32_t depth = 1;

  bool isGuard() const { return !handler; }
};

/// `0`
struct Stop {};

struct Binding {
  VariableId variable;
  std::variant<SignalRef, ExprId> value;
};
/// `A(arguments)`: binds all variables at once and goes on.
struct Jump {
  std::vector<Binding> bindings;
  EquationId next;
};

/// `emit s. next`
struct Emit {
  SignalRef signal;
  EquationId next;
};

/// `ν s. next`, for a signal, an array of them or a join, as the variable's kind says.
struct Fresh {
  VariableId variable;
  ExprId size; ///< Of an array.
  EquationId next;
};

/// `thread child. next`. With a join, the child is a branch that the join counts.
struct Spawn {
  EquationId child;
  VariableId join;
  EquationId next;
};

/// The end of a branch.
struct Arrive {
  VariableId join;
};

/// `if left < right then yes else no`
struct Test {
  ExprId left;
  ExprId right;
  EquationId yes;
  EquationId no;
};

/// The end of a turn of a counted loop. An `Index` steps up and a `Count` down; the loop ends at `bound`.
struct Iterate {
  VariableId counter;
  ExprId bound;
  EquationId body;
  EquationId exit;
};

/// `present cond then (τ later)`. `later` may be an `Ite`. With a false condition this is `pause`.
struct Present {
  CondId cond;
  EquationId then;
  EquationId later;
  ContextId context;
};

/// `ite cond yes no`, read at the end of an instant. `no` may be another.
struct Ite {
  CondId cond;
  EquationId yes;
  EquationId no;
};

/// `A = present (cond and the guards of τ) next (τ A)`. With a false condition this is `halt`.
struct Await {
  CondId cond;
  EquationId next;
  ContextId context;
};

/// `A(n) = pause. τ (if n > 1 then A(n - 1) else next)`, for a count of at least 1.
struct Sleep {
  ExprId count;
  EquationId next;
  ContextId context;
};

/// An `Await` for the arrival of every branch spawned on `join`.
struct Join {
  VariableId join;
  EquationId next;
  ContextId context;
};

using Term =
    std::variant<Stop, Jump, Emit, Fresh, Spawn, Arrive, Test, Iterate, Present, Ite, Await, Sleep, Join>;

struct Equation {
  Term term;
  Location where;
  llvm::StringRef def; ///< The def that it comes from.
  bool startsDef = false;

  template <class Kind>
  const Kind* as() const {
    return std::get_if<Kind>(&term);
  }
};

struct Variable {
  enum Kind : std::uint8_t { Signal, Array, Join, Constant, Index, Count };
  Kind kind = Signal;
  llvm::StringRef name;
  Location where;

  bool isInteger() const { return kind >= Constant; }
  bool isCounter() const { return kind >= Index; }
};

struct Global {
  llvm::StringRef name;
  ast::Direction direction = ast::Direction::Internal;
  bool isArray = false;
  std::uint32_t size = 1;
  /// Its place when all global signals are laid out flat: inputs, then outputs, then the rest.
  std::uint32_t first = 0;

  std::string nameOf(std::uint32_t element) const;
};

/// The global signals of a program.
struct Interface {
  Store<GlobalId, Global> globals;
  std::uint32_t inputs = 0;
  std::uint32_t outputs = 0;
  std::uint32_t total = 0;
  /// The environment may also emit the outputs and see the inputs, as other threads could.
  bool open = false;

  explicit Interface(const ast::Program& program);
  /// The environment gives the first so many signals.
  std::uint32_t given() const { return inputs + (open ? outputs : 0); }
  std::vector<Global> declared(ast::Direction direction) const;
  /// The name of a signal, by its place among all.
  std::string nameOf(std::uint32_t signal) const;
  /// The name of each signal, arrays laid out flat.
  std::vector<std::string> names(ast::Direction direction) const;
};

struct Program {
  static constexpr EquationId stop{0};

  Interface interface;
  Operands operands;
  Store<VariableId, Variable> variables;
  Store<ContextId, Context> contexts;
  Store<EquationId, Equation> equations;
  EquationId entry;

  explicit Program(Interface signals);
  const Equation& operator[](EquationId id) const { return equations[id]; }
  bool isGuarded(ContextId context) const { return context && contexts[context].guarded; }
  ContextId push(ContextId outer, CondId cond, EquationId handler, Location where);
  /// The entries of a stack, outermost first.
  std::vector<ContextId> stack(ContextId innermost) const;
};

/// Calls the functions of `visitor` on each operand of a term, by reference: `next` on the equations that
/// this thread may go on with, `child` on one that it spawns, and the rest as named. Each defaults to
/// nothing.
struct TermVisitor {
  template <class Operand>
  using Visit = llvm::function_ref<void(Operand&)>;
  Visit<EquationId> next = nullptr;
  Visit<EquationId> child = nullptr;
  Visit<ContextId> context = nullptr;
  Visit<CondId> cond = nullptr;
  Visit<ExprId> expr = nullptr;
  Visit<SignalRef> signal = nullptr;
  Visit<VariableId> variable = nullptr; ///< A join or counter that is used.

  void operator()(Term& term) const;
  /// For functions that only look.
  void operator()(const Term& term) const { (*this)(const_cast<Term&>(term)); }
};

/// The stack under which a term blocks; none for other terms too.
ContextId contextOf(const Term& term);
/// The equations that a term names, a spawned one first. Handlers are named by its context.
llvm::SmallVector<EquationId, 2> successorsOf(const Term& term);

} // namespace slc::cps
