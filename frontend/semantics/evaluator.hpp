// Works out values and runs fns, straight from the checked tree: for typed consts and for the interpreter.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "runtime/sl/machine.hpp"

#include <functional>

namespace slc {

/// A check that has failed.
struct Fault {
  sl::Fault::Kind kind = sl::Fault::Kind::none;
  Location where;
};

/// Calls an `extern fn`, or an `extern def`, whose result is empty.
using Externs = std::function<Datum(ast::FunctionId, llvm::ArrayRef<Datum>)>;

/// What the names in a value stand for. Here there are none, as in a const.
class Environment {
public:
  virtual ~Environment() = default;

  virtual std::int32_t number(ast::LocalId local) const;
  /// Of a `let` or a `var`.
  virtual llvm::ArrayRef<Scalar> read(ast::LocalId local) const;
  /// `?s`, of the signal that comes `offset` places after the one named.
  virtual llvm::ArrayRef<Scalar> held(const ast::Ref& signal, std::int32_t offset) const;
  virtual void declare(ast::LocalId local, Datum&& value);
  virtual llvm::MutableArrayRef<Scalar> write(ast::LocalId local);
};

/// Is told what runs.
class Tracer {
public:
  virtual ~Tracer() = default;

  virtual void starts(const ast::Stmt& /*stmt*/) {}
  /// The body of a def or a fn, or a block that a statement has chosen.
  virtual void enters(const ast::Block& /*block*/) {}
};

/// Once it has stopped, it calls no extern and takes no turn of a loop. Its results are then of the right
/// size but mean nothing, so a caller need only ask before it acts on one.
///
/// It can run before the gates: a number that is a bad index or divisor is a fault like any other.
class Evaluator {
public:
  enum class Stop : std::uint8_t {
    None,
    Fault,
    OutOfSteps,
    Extern,  ///< It came to an extern, and was given none.
    Invalid, ///< It came to something that was in error, or to a fn that calls itself.
  };

  /// The program may still grow, but not during a call.
  explicit Evaluator(const ast::Program& program, Externs externs = nullptr)
      : program_(program), externs_(std::move(externs)) {}

  Datum evaluate(const ast::Value& value, const Environment& names = {});
  /// The same, for a scalar type.
  Scalar scalar(const ast::Value& value, const Environment& names);
  void assign(const ast::Assign& assign, Environment& names);
  void check(const ast::Assert& assertion, Location where, const Environment& names);
  void call(const ast::HostCall& call, Location where, const Environment& names);
  /// It must outlive the calls that it is told of.
  void tell(Tracer& tracer) { tracer_ = &tracer; }
  /// Keeps the first fault.
  void raise(sl::Fault::Kind kind, Location where);

  /// A step is an operation, a statement, a turn of a loop or a scalar copied. At first there is no limit.
  void allowSteps(std::uint64_t steps) { stepsLeft_ = steps; }
  std::uint64_t stepsLeft() const { return stepsLeft_; }

  bool stopped() const { return stop_ != Stop::None; }
  Stop whyStopped() const { return stop_; }
  /// Its place is that of any stop; its kind is `none` unless the stop is a fault.
  const Fault& fault() const { return fault_; }
  /// Forgets a stop. The steps that are left stay as they are.
  void resume();

private:
  class Frame;
  /// How a block of a fn ends.
  enum class Exit : std::uint8_t { Finish, Break, Return };

  void stop(Stop why, Location where);
  void spend(std::uint64_t steps, Location where);

  llvm::ArrayRef<Scalar> view(const ast::Value& value, const Environment& names, Datum& room);
  llvm::MutableArrayRef<Scalar> locate(const ast::Value& place, Environment& names);
  std::size_t firstScalarOf(const ast::Value& part, const Environment& names);
  std::int32_t index(const ast::Value& value, std::int64_t length, Location where, const Environment& names);
  Scalar divisor(const ast::Value& value, Location where, const Environment& names);
  Scalar operate(const ast::Value& value, const Environment& names);

  Datum call(const ast::Value& call, const Environment& names);
  Datum callExtern(ast::FunctionId function, llvm::ArrayRef<ast::Value> arguments, Location where,
                   const Environment& names);
  Exit run(const ast::Block& block, Frame& frame);
  Exit run(const ast::Stmt& stmt, Frame& frame);
  /// `beginTurn` says whether there is one more.
  Exit runLoop(const ast::Block& body, Location where, Frame& frame, llvm::function_ref<bool()> beginTurn);

  const ast::Program& program_;
  Externs externs_;
  Tracer* tracer_ = nullptr;
  llvm::SmallVector<ast::FunctionId> running_;
  std::uint64_t stepsLeft_ = UINT64_MAX;
  Stop stop_ = Stop::None;
  Fault fault_;
};

} // namespace slc
