// The meaning of SL, run straight from the checked tree. It shares nothing with cps/, and judges the
// compiler.
#pragma once

#include "tools/interpreter/witness.hpp"

#include <list>

namespace slc {

/// Each thread is a stack of the statements that it is inside, and the branches of `||` hang below it.
/// Nothing recurses on calls of defs or on threads, so deep and long programs run in constant C stack.
class Interpreter {
public:
  /// The program must have passed the gates, and must outlive the interpreter. It needs `externs` if it has
  /// any.
  explicit Interpreter(const ast::Program& program, Externs externs = nullptr);
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;

  /// One instant. Outputs that are set on entry are emitted by the environment.
  ///
  /// The scalars of all inputs that have values lie in `inputValues` one after another, in the order of their
  /// declarations, and those of the outputs in `outputValues`. Only those of present signals are read or
  /// written. Either may be null: what is given is then zero, and what is emitted is not told.
  ///
  /// False, with no outputs, from the instant on that has a fault or takes more than `patience` steps.
  bool step(const std::uint32_t* inputs, std::uint32_t* outputs, const Scalar* inputValues = nullptr,
            Scalar* outputValues = nullptr, std::uint64_t patience = UINT64_MAX);
  /// As those of a generated machine, but it counts only the instants in which no thread moves or is aborted.
  std::uint32_t idle();
  void skip(std::uint32_t instants);
  /// Its kind is `none` until there is one.
  const Fault& fault() const { return evaluator_.fault(); }
  /// Whether the input of that number was present in the last instant, given or emitted.
  bool hadInput(std::uint32_t number) const;
  /// Whether it holds of the last instant, which had these inputs. One that was only emitted is absent from
  /// then on.
  bool satisfies(const ast::Property& property, const std::uint32_t* inputs);

  /// It must outlive the steps that it is told of.
  void tell(interpreter::Witness& witness) {
    witness_ = &witness;
    evaluator_.tell(witness);
  }
  /// Oldest first, so a parent comes before its branches.
  const std::list<interpreter::Thread>& threads() const { return threads_; }
  const interpreter::World& world() const { return world_; }

private:
  using Locals = interpreter::Locals;
  using Scope = interpreter::Scope;
  using SignalAt = interpreter::SignalAt;
  using Thread = interpreter::Thread;

  /// A signal of the interface, with the places of its presence and of its value.
  struct Port {
    SignalAt signal;
    std::uint32_t word;
    std::uint32_t mask;
    std::size_t firstScalar;
  };
  template <class Visit>
  void forEachPort(ast::Direction direction, Visit visit);
  void receive(ast::Direction direction, const std::uint32_t* words, const Scalar* values);
  bool stopped() const { return stepsLeft_ == 0 || evaluator_.stopped(); }

  std::shared_ptr<interpreter::SignalBlock> makeSignals(std::size_t size, Payload payload,
                                                        llvm::ArrayRef<Scalar> initial) const;
  void declare(const ast::Declare& declare, Locals& locals);
  bool holds(const ast::Cond& cond, Locals& locals);
  bool holdsOrListen(const ast::Cond& cond, Locals& locals, Thread& thread);
  void emit(const ast::Emit& emit, Location where, const Thread& thread);
  void makePresent(interpreter::Signal& signal);

  Locals& spawn(const ast::Stmt* origin, const ast::Block& body, const Locals& locals, Thread* parent);
  void take(const ast::Block& block, std::shared_ptr<Locals> locals, Thread& thread);
  void run(Thread& thread);
  bool guardsHold(Thread& thread);
  bool advance(Thread& thread);
  void endTurn(Thread& thread);
  bool execute(const ast::Stmt& stmt, Thread& thread);
  void count(const ast::Stmt& stmt, const ast::For& loop, Thread& thread);
  void count(const ast::Stmt& stmt, const ast::ForOnValues& loop, Thread& thread);
  void call(const ast::Stmt& stmt, const ast::Call& call, Thread& thread);
  void finish(Thread& thread);
  void endInstant(Thread& thread);
  std::uint32_t idle(Thread& thread);

  const ast::Program& program_;
  Evaluator evaluator_;
  interpreter::World world_;
  interpreter::Witness nobody_;
  interpreter::Witness* witness_ = &nobody_;
  std::list<Thread> threads_;
  std::vector<Thread*> runnable_;
  std::uint64_t threadsMade_ = 0;
  std::uint64_t stepsLeft_ = UINT64_MAX;
};

} // namespace slc
