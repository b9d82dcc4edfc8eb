// Checks expressions, types and uses of signals within one scope.
#pragma once

#include "frontend/semantics/operators.hpp"
#include "frontend/semantics/signal_use.hpp"

namespace slc {

/// An expression as an operand and its suffixes, of which there may be none.
struct PathView {
  explicit PathView(const syntax::Expr& expr);

  bool startsWithName() const { return head->kind == syntax::Expr::Name; }
  /// Takes the first suffix if it is of that kind.
  const syntax::Expr* take(syntax::Expr::Kind kind);

  const syntax::Expr* head;
  llvm::ArrayRef<syntax::Expr> suffixes;
};

class ExpressionChecker : public Operators {
public:
  ExpressionChecker(TopLevel& top, Scope& scope)
      : Operators(top, scope), top_(top), types_(top.program.types), scope_(scope) {}

  /// `hint` is the type that a list in brackets should have, if that is known.
  Operand check(const syntax::Expr& expr, TypeId hint = {});
  ast::Value value(const syntax::Expr& expr, TypeId type);
  ast::Expr number(const syntax::Expr& expr);
  /// A number, or else a value.
  Operand count(const syntax::Expr& expr);
  static ast::Expr asNumber(Operand operand);
  /// Arguments for the parameters of a fn or an extern def; none after an error in their count.
  std::optional<std::vector<Operand>> arguments(const Name& callee, llvm::ArrayRef<syntax::Expr> given,
                                                const ast::Function& function);
  bool hasArity(const Name& callee, llvm::ArrayRef<syntax::Expr> given, std::size_t wanted,
                Location defined = {});

  // In expression_types.cpp. None after an error, or if the type depends on an unknown const parameter.
  TypeId type(const syntax::Type& written);
  TypeId arrayOf(TypeId element, std::int64_t length, Location where);
  Payload payload(const syntax::Signal& signal);

  // In expression_signals.cpp.
  bool namesSignal(const Name& name) const;
  /// Whether the program gives the name no meaning of its own here.
  bool isFree(const Name& name) const { return !scope_.find(name.text) && top_.find(name) == nullptr; }
  SignalUse signalOrArray(const Name& name);
  SignalUse oneSignal(const Name& name, const syntax::Expr* index);
  ast::Expr sizeOf(const ast::Ref& array) const;
  /// Has the index, if it is a value, worked out when the statement starts.
  ast::Ref fixIndex(SignalUse use, Preamble& preamble);
  void fixIndex(ast::Ref& ref, ast::Value index, Preamble& preamble);
  /// Moves a value into a new local that `preamble` sets, and returns that.
  ast::LocalId fix(ast::Value value, ast::Local::Kind kind, Preamble& preamble);

  /// Set in a fn and in a const, which see no signal: the words for that place.
  llvm::StringRef pureContext;

private:
  Operand dispatch(const syntax::Expr& expr, TypeId hint);
  Operand name(const Name& name);
  Operand unknownName(const Name& name);
  Operand constant(const TopLevel::Const& constant, Location where);
  Operand signalAsValue(const Name& name);
  Operand prefix(const syntax::Expr& expr);
  Operand chain(const syntax::Expr& expr);
  Operand list(const syntax::Expr& expr, TypeId hint);
  Operand compose(TypeId type, std::vector<Operand> parts, Location where);
  Operand path(const syntax::Expr& expr);
  Operand pathHead(PathView& path);
  Operand held(const syntax::Expr& head, PathView& path);
  Operand field(Operand whole, const Name& name, Location where);
  Operand call(const Name& callee, const syntax::Expr& arguments);
  Operand predeclaredCall(const Name& callee, llvm::ArrayRef<syntax::Expr> given, Location where);
  Operand construct(const Name& name, TypeId type, llvm::ArrayRef<syntax::Expr> given, Location where);

  TopLevel& top_;
  Types& types_;
  Scope& scope_;
  bool wantsNumber_ = false;
  std::uint32_t recursion_ = 0;
};

llvm::StringRef describe(ast::Local::Kind kind);

} // namespace slc
