// Checks the body of one def or fn, and lowers the statements that the checked tree does not have.
#pragma once

#include "frontend/semantics/conditions.hpp"
#include "frontend/semantics/instances.hpp"

namespace slc {

class StatementChecker {
public:
  /// A fn calls no def, and is given no instances.
  StatementChecker(const syntax::Routine& routine, TopLevel& top, Instances* instances)
      : routine_(routine), top_(top), instances_(instances), scope_(top), expressions_(top, scope_) {}

  ast::Def checkDef(const Instances::Instance& instance);
  ast::Function checkFunction();
  /// As `limits::valueDepth` counts it.
  std::uint32_t depth() const { return expressions_.deepest; }

private:
  using Node = decltype(ast::Stmt::node);
  /// The statement that is being made. It is added to `block` last, so others may go before it.
  struct Site {
    ast::Block& block;
    Location where;
    Preamble preamble = {};
    bool implicit = false;
  };
  /// What `break` and `return` may do here.
  struct Exits {
    bool inLoop = false;
    /// The innermost construct that cannot be left, if there is one.
    llvm::StringRef barrier;
    Location barrierAt;
  };

  ast::Block check(const syntax::Block& block);
  ast::Block checkLoopBody(const syntax::Block& body);
  ast::Block checkBehindBarrier(const syntax::Block& body, llvm::StringRef barrier, Location where);
  ast::Cond condition(const syntax::Expr& expr, Read read, Site& site);
  ast::Choice check(const syntax::Choice& choice, Site& site);
  Node race(std::vector<ast::Block> branches, Location where);
  Node forOnValues(const Name& variable, Operand from, Operand to, const syntax::Block& body);
  Operand place(const syntax::Expr& written);
  Operand compound(const syntax::Assign& assign, const Operand& target, Operand operand);
  void refuseExit(llvm::StringRef word, Location where);

  static Node check(const syntax::Invalid& /*node*/, Site& /*site*/) { return ast::Invalid{}; }
  static Node check(const syntax::Halt& /*node*/, Site& /*site*/) { return ast::Halt{}; }
  Node check(const syntax::Emit& emit, Site& site);
  Node check(const syntax::Await& await, Site& site);
  Node check(const syntax::Pause& pause, Site& site);
  Node check(const syntax::Declare& declare, Site& site);
  Node check(const syntax::Thread& thread, Site& site);
  Node check(const syntax::Nested& nested, Site& site);
  Node check(const syntax::Parallel& parallel, Site& site);
  Node check(const syntax::Watch& watch, Site& site);
  Node check(const syntax::When& when, Site& site);
  Node check(const syntax::Loop& loop, Site& site);
  Node check(const syntax::Present& present, Site& site);
  Node check(const syntax::NextIf& next, Site& site);
  Node check(const syntax::Repeat& repeat, Site& site);
  Node check(const syntax::For& loop, Site& site);
  Node check(const syntax::Let& let, Site& site);
  Node check(const syntax::Assign& assign, Site& site);
  Node check(const syntax::If& choice, Site& site);
  Node check(const syntax::While& loop, Site& site);
  Node check(const syntax::Break& /*node*/, Site& site);
  Node check(const syntax::Return& exit, Site& site);

  // In statement_calls.cpp.
  struct CheckedCall {
    ast::Call call; ///< Of no def after an error.
    TypeId result;
  };
  Node check(const syntax::Call& call, Site& site);
  Node predeclaredCall(const syntax::Call& call);
  Node hostCall(const syntax::Call& call, std::uint32_t written);
  /// None if `expr` is no call of a def. A def without a result is an error.
  std::optional<CheckedCall> callForResult(const syntax::Expr& expr, Site& site);
  /// Adds the call before the statement in hand, and gives its result.
  Operand resultOf(CheckedCall call, Location where, Site& site);
  Operand rightSide(const syntax::Expr& expr, TypeId hint, Site& site);
  CheckedCall callDef(const Name& callee, std::uint32_t written, llvm::ArrayRef<syntax::Expr> given,
                      Site& site);
  ast::Expr constArgument(const syntax::Expr& given, const Name& parameter);
  ast::Value valueArgument(const syntax::Expr& given, const ast::Local& parameter);
  ast::Ref signalArgument(const syntax::Expr& given, const Signature::Parameter& parameter, Site& site);
  void checkAccess(const SignalUse& use, const Signature::Parameter& parameter);
  Diagnostic& refuseArgument(Location where, const Name& parameter, const llvm::Twine& wanted);

  const syntax::Routine& routine_;
  TopLevel& top_;
  Instances* instances_;
  Scope scope_;
  ExpressionChecker expressions_;
  Signature signature_;
  Exits exits_;
};

} // namespace slc
