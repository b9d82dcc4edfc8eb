// Checks an expression for all values of its loop variables at once.
//
// # Intervals and bisection
//
// A loop variable stands for a whole range, and expressions are evaluated on intervals. That settles
// `token[(i + 1) % N]` in one step, whatever N is. Where the interval of a result straddles a bound, nothing
// is concluded: the widest variable involved is named for splitting, and the caller tries again on each half.
// An error is reported only for exact values, so the outcome is that of trying every value.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"

#include <llvm/ADT/DenseSet.h>

#include <functional>

namespace slc {

struct Interval {
  /// Not known are a const parameter that nobody passes, an index that is checked at run time, and whatever
  /// was in error. They pass every check.
  bool known = false;
  std::int64_t low = 0;
  std::int64_t high = 0;
  /// The variable to split for a narrower interval.
  ast::LocalId widest;

  static Interval exactly(std::int64_t value) { return {true, value, value, {}}; }
  bool isExact() const { return known && low == high; }
};

/// The values of a def's or a fn's numbers and the sizes of its arrays, at one point of a walk.
class Intervals {
public:
  /// `noteOrigin` adds to each error the call that led here.
  Intervals(Diagnostics& diagnostics, std::function<void(Diagnostic&)> noteOrigin)
      : diagnostics_(diagnostics), noteOrigin_(std::move(noteOrigin)) {}

  void enter(const ast::Def& def, llvm::ArrayRef<std::optional<std::int32_t>> arguments);
  void enter(const ast::Function& function);
  Interval& operator[](ast::LocalId local);
  const Interval& operator[](ast::LocalId local) const { return locals_[local]; }

  /// A single value; otherwise unknown, and undecided where splitting will help.
  Interval exactValue(const ast::Expr& expr);
  /// Values within the bounds; otherwise unknown, and either undecided or reported in the words of `fault`.
  Interval valueWithin(const ast::Expr& expr, std::int64_t low, std::int64_t high,
                       llvm::function_ref<std::string(std::int64_t)> fault, Code code = Code::Range);
  void checkDivisor(const ast::Expr& expr);
  void checkIndex(const ast::Ref& use, const Interval& size);
  /// An error `range` that depends on no loop variable.
  void report(Location where, const std::string& message);
  /// Adds to an error the values for which it arises.
  void explain(Diagnostic& error, const ast::Expr& expr) const;

  void split(const Interval& tooWide);
  bool undecided() const { return bool(toSplit_); }
  /// Whether `variable` is the one to split; if so, the walk may go on.
  bool takeSplit(ast::LocalId variable);
  std::uint64_t steps() const { return steps_; }

private:
  Interval evaluate(const ast::Expr& expr);
  Interval applyStep(const ast::Expr& expr, const ast::Expr::Step& step, Interval left, Interval right);
  Interval fail(const ast::Expr& expr, Location where, const std::string& message, Code code = Code::Range);

  Diagnostics& diagnostics_;
  std::function<void(Diagnostic&)> noteOrigin_;
  const Store<ast::LocalId, ast::Local>* declared_ = nullptr;
  std::size_t parameters_ = 0;
  Store<ast::LocalId, Interval> locals_;
  /// Expressions with an error, which need not be narrowed down again.
  llvm::DenseSet<const ast::Expr*> failed_;
  ast::LocalId toSplit_;
  std::uint64_t steps_ = 0;
};

} // namespace slc
