// The tail-recursive core, from which every back end starts.
//
// A program is a set of equations, each one step of the paper's tail-recursive language followed by the names
// of other equations. Naming every step shares all continuations, and keeps every pass free of recursion.
// Parameters are implicit: a variable keeps its id from the step that binds it to its last use, and the
// parameters of an equation are the variables that are live there (see liveness.hpp).
//
// Only an `Assign` may have a value that can fault. The other terms take such values from variables.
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
  std::variant<SignalRef, ExprId, ValueId> value;
};
/// `A(arguments)`: binds all variables at once and goes on.
struct Jump {
  std::vector<Binding> bindings;
  EquationId next;
};

/// A `Jump` that is taken at the end of an instant, to keep the values of signals for the next. Like an `Ite`
/// it follows a `Present`; it may also follow an `Ite`, or be a handler.
struct Capture {
  std::vector<Binding> bindings;
  EquationId next;
};

/// `place := value. next`. With no place, the value is worked out only for its faults.
struct Assign {
  ValueId place; ///< A `Variable`, or a `Field` or an `Element` of a place.
  ValueId value;
  EquationId next;
};

/// `if test then yes else no`
struct If {
  ValueId test;
  EquationId yes;
  EquationId no;
};

/// Of an `extern def`.
struct HostCall {
  FunctionId function;
  std::vector<ValueId> arguments;
  EquationId next;
};

/// `emit s(value). next`
struct Emit {
  SignalRef signal;
  EquationId next;
  ValueId value = {};
  /// The signal has one value, and may have been given it already.
  bool mayConflict = false;
};

/// `ν s. next`, for a signal, an array of them, a join or a cell, as the variable's kind says.
struct Fresh {
  VariableId variable;
  ExprId size; ///< Of an array.
  EquationId next;
  ValueId initial = {}; ///< What a signal with a value holds at first.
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
  ValueId value = {}; ///< A `u32` in place of the count.
};

/// An `Await` for the arrival of every branch spawned on `join`.
struct Join {
  VariableId join;
  EquationId next;
  ContextId context;
};

using Term = std::variant<Stop, Jump, Emit, Fresh, Spawn, Arrive, Test, Iterate, Present, Ite, Await, Sleep,
                          Join, Capture, Assign, If, HostCall>;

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
  /// Each thread has its own copy of `Data`. A `Cell` is data that branches assign, so they share it with
  /// their parent. The last three are numbers.
  enum Kind : std::uint8_t { Signal, Array, Join, Cell, Data, Constant, Index, Count };
  Kind kind = Signal;
  llvm::StringRef name;
  Location where;
  TypeId type = {};     ///< Of `Data` or a `Cell`.
  Payload payload = {}; ///< Of a `Signal` or an `Array`.

  bool isInteger() const { return kind >= Constant; }
  bool isCounter() const { return kind >= Index; }
};

/// A step of a `fn`. These stay structured, since they take no time and nothing can interrupt them.
struct Statement {
  enum Kind : std::uint8_t {
    Assign, ///< As the term, with the `values` place and value.
    If,     ///< The block of the first of `values` that holds; else the last, of which there is one more.
    For,    ///< The `values` are the variable and its bounds.
    Break,
    Return
  };
  Kind kind = Assign;
  Location where;
  llvm::SmallVector<ValueId, 3> values = {};
  std::vector<std::vector<Statement>> blocks = {};
};

/// A `fn` of the program.
struct Function {
  FunctionId id;
  llvm::StringRef name;
  Location where;
  TypeId result;
  std::vector<VariableId> parameters;
  std::vector<Statement> body;
};

/// An `extern fn` or an `extern def`.
struct HostFunction {
  FunctionId id;
  llvm::StringRef name;
  Location where;
  TypeId result; ///< None for a def.
  std::vector<std::pair<llvm::StringRef, TypeId>> parameters;
};

struct Global {
  llvm::StringRef name;
  ast::Direction direction = ast::Direction::Internal;
  bool isArray = false;
  std::uint32_t size = 1;
  /// Its place when all global signals are laid out flat: inputs, then outputs, then the rest.
  std::uint32_t first = 0;
  Payload payload = {};
  Datum initial = {}; ///< Of each element; empty if it is zero throughout.
  Location where = {};

  std::string nameOf(std::uint32_t element) const;
};

/// What a host sees of a program: its global signals, its types and what it calls.
struct Interface {
  Store<GlobalId, Global> globals;
  std::uint32_t inputs = 0;
  std::uint32_t outputs = 0;
  std::uint32_t total = 0;
  /// The environment may also emit the outputs and see the inputs, as other threads could.
  bool open = false;
  const Types* types;
  std::vector<HostFunction> hostFunctions;
  std::uint64_t periodInNanoseconds = 0; ///< 0 if it has none.

  explicit Interface(const ast::Program& program);
  /// Counts the globals and gives each its place.
  void layOut();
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
  /// Those that may be called, each after those that it calls.
  std::vector<Function> functions;
  /// Of every `fn` and host function.
  Store<FunctionId, llvm::StringRef> functionNames;

  explicit Program(Interface signals);
  const Equation& operator[](EquationId id) const { return equations[id]; }
  const Types& types() const { return *interface.types; }
  Payload payloadOf(const SignalRef& ref) const;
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
  Visit<ValueId> value = nullptr;       ///< Places too.

  void operator()(Term& term) const;
  /// For functions that only look.
  void operator()(const Term& term) const { (*this)(const_cast<Term&>(term)); }
};

/// The stack under which a term blocks; none for other terms too.
ContextId contextOf(const Term& term);
/// Of a `Jump` or a `Capture`; none for other terms.
llvm::ArrayRef<Binding> bindingsOf(const Term& term);
/// Whether anything but the thread's own variables and later steps can tell that the term has run.
bool hasEffect(const Program& program, const Term& term);
/// The first place at which a program has a value; none for one of pure signals.
std::optional<Location> findValue(const Program& program);
/// Visits the statements of a `fn` at every depth, each before those inside it.
void forEachStatement(std::vector<Statement>& block, llvm::function_ref<void(Statement&)> visit);
void forEachStatement(const std::vector<Statement>& block, llvm::function_ref<void(const Statement&)> visit);
/// Visits every value of the equations, contexts and functions, and its operands at every depth.
void forEachPart(const Program& program, Operands::ValueVisit visit);
/// Brings `Operands::faultyFunctions` up to date for a function whose callees it is right about.
void noteWhetherFaulty(const Function& function, Operands& operands);
/// The equations that a term names, a spawned one first. Handlers are named by its context.
llvm::SmallVector<EquationId, 2> successorsOf(const Term& term);
/// Those with which its own thread may go on within the instant.
llvm::SmallVector<EquationId, 2> sequelsInInstant(const Term& term);

} // namespace slc::cps
