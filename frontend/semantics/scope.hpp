// The names within one def or fn, at one point of its text.
#pragma once

#include "frontend/semantics/top_level.hpp"

#include <set>

namespace slc {

class Scope {
public:
  /// What the checker knows of a local, beyond what the checked tree keeps.
  struct Facts {
    std::optional<Bounds> bounds;  ///< Of a number, unless they depend on an unknown const parameter.
    std::optional<ast::Expr> size; ///< Of an array of signals.
    bool isInput = false;
    bool mayBeMeantAsSignal = false; ///< A value parameter of a def.
    bool payloadUnknown = false;
    bool isResult = false; ///< It stands for a call of a def.
  };

  explicit Scope(TopLevel& top) : top_(top) {}

  /// A local that no name leads to.
  ast::LocalId add(ast::Local local);
  /// It is an error if the name already means a local from `firstRival` on.
  ast::LocalId declare(ast::Local local, ast::LocalId firstRival = {});
  void markConstParameter(ast::LocalId id, std::optional<std::int32_t> value);
  void show(ast::LocalId id);
  ast::LocalId find(llvm::StringRef name) const { return visible_.lookup(name); }
  ast::LocalId nextLocal() const { return {locals_.size()}; }
  ast::Local& operator[](ast::LocalId id) { return locals_[id]; }
  Facts& facts(ast::LocalId id) { return facts_[id]; }
  const ast::Local& use(ast::LocalId id);

  /// `leave(mark())` hides what was shown between the two.
  std::size_t mark() const { return shadowed_.size(); }
  void leave(std::size_t mark);
  /// The same, and returns what it hid, to be shown again.
  std::vector<ast::LocalId> hide(std::size_t mark);

  void enterThread();
  /// Returns what the thread captures.
  std::vector<ast::LocalId> leaveThread();

  Suggestion nearest(llvm::StringRef name, bool signal) const;
  /// Unknown if the number depends on an unknown const parameter, or may be in error.
  std::optional<Bounds> boundsOf(const ast::Expr& number) const;
  /// The value of a constant number; none after an error.
  std::optional<std::int32_t> evaluate(const ast::Expr& number);
  /// The value of a number on which a type depends. None after an error, and none if it depends on a const
  /// parameter that is not known: that is then listed in `neededParameters`.
  std::optional<std::int32_t> evaluateNow(const ast::Expr& number, const llvm::Twine& what);

  Store<ast::LocalId, ast::Local> takeLocals() { return std::move(locals_); }

  std::set<ast::LocalId> neededParameters;

private:
  struct OpenThread {
    std::uint32_t firstLocal;
    std::set<ast::LocalId> captured;
  };

  TopLevel& top_;
  Store<ast::LocalId, ast::Local> locals_;
  Store<ast::LocalId, Facts> facts_;
  llvm::DenseMap<llvm::StringRef, ast::LocalId> visible_;
  /// For each name in scope, innermost last, what it meant before.
  std::vector<std::pair<llvm::StringRef, ast::LocalId>> shadowed_;
  std::vector<ast::LocalId> constParameters_;
  std::vector<OpenThread> threads_;
};

ast::Expr constantNumber(std::int32_t value, Location where);

} // namespace slc
