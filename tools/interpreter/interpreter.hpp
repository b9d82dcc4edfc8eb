// The meaning of SL, run straight from the syntax tree. It shares nothing with cps/, and judges the compiler.
#pragma once

#include "frontend/semantics/ast.hpp"

#include <list>
#include <memory>

namespace slc {

/// Each thread is a stack of the statements that it is inside, and the branches of `||` hang below it.
/// Nothing recurses on calls or on threads, so deep and long programs run in constant C stack.
class Interpreter {
public:
  /// The program must have passed the gates, and must outlive the interpreter.
  explicit Interpreter(const ast::Program& program);
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  ~Interpreter();

  /// One instant. Outputs that are set on entry are emitted by the environment. False, and the end of the
  /// interpreter's use, if the instant takes more than `patience` steps.
  bool step(const std::uint32_t* inputs, std::uint32_t* outputs, std::uint64_t patience = UINT64_MAX);
  /// Whether the input of that number was present in the last instant, given or emitted.
  bool hadInput(std::uint32_t number) const;
  std::size_t threadCount() const;

private:
  struct Thread;
  struct Scope;
  struct Signal {
    std::uint64_t presentIn = 0;
    /// The threads to look at again if it is emitted in the instant `listenedIn`.
    std::uint64_t listenedIn = 0;
    std::vector<Thread*> listeners;
  };
  /// A local name: an integer, or a signal or array within the block of signals that was made together.
  struct Value {
    std::shared_ptr<std::vector<Signal>> block;
    std::int32_t number = 0;
  };
  using Locals = Store<ast::LocalId, Value>;

  std::int32_t evaluate(const ast::Expr& expr, const Locals& locals) const;
  Value lookUp(const ast::Ref& ref, const Locals& locals) const;
  Signal& signal(const ast::Ref& ref, const Locals& locals) const;
  bool holds(const ast::Cond& cond, const Locals& locals) const;
  bool holdsOrListen(const ast::Cond& cond, const Locals& locals, Thread& thread);
  void emit(Signal& signal);

  void spawn(const ast::Block& body, const Locals& locals, Thread* parent);
  void run(Thread& thread);
  bool guardsHold(Thread& thread);
  bool advance(Thread& thread);
  bool execute(const ast::Stmt& stmt, Thread& thread);
  void call(const ast::Call& call, Thread& thread);
  void finish(Thread& thread);
  void endInstant(Thread& thread);

  const ast::Program& program_;
  Store<ast::GlobalId, Value> globals_;
  /// Oldest first, so a parent comes before its branches.
  std::list<Thread> threads_;
  std::vector<Thread*> runnable_;
  std::uint64_t now_ = 0;
  std::uint64_t stepsLeft_ = 0;
};

} // namespace slc
