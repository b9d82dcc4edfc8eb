#include "frontend/semantics/mentions.hpp"

#include "frontend/support.hpp"

#include <llvm/ADT/DenseMap.h>

namespace slc {
namespace {

class Walker {
public:
  explicit Walker(MentionVisitor visit) : visit_(visit) {}

  template <class Node>
  void walk(const std::optional<Node>& node) {
    if (node) walk(*node);
  }

  void walk(const syntax::Expr& expr) {
    if (expr.kind == syntax::Expr::Name && hiders_.lookup(expr.word.text) == 0) visit_(expr.word, false);
    for (const syntax::Expr& operand : expr.operands) walk(operand);
  }

  void walk(const syntax::Type& type) {
    visit_(type.name, true);
    walk(type.length);
  }

  void walk(const syntax::Block& block) {
    const std::size_t outer = locals_.size();
    for (const syntax::Stmt& stmt : block) walk(stmt);
    leave(outer);
  }

  void declare(const Name& name) {
    locals_.push_back(name.text);
    ++hiders_[name.text];
  }

private:
  void leave(std::size_t outer) {
    for (; locals_.size() > outer; locals_.pop_back()) --hiders_[locals_.back()];
  }

  template <class... Nodes>
  void walkAll(const Nodes&... nodes) {
    (walk(nodes), ...);
  }

  /// The statements that are left out cannot stand in a fn.
  void walk(const syntax::Stmt& stmt) {
    match(
        stmt.node,
        [&](const syntax::Let& let) {
          walkAll(let.type, let.value);
          declare(let.name);
        },
        [&](const syntax::For& loop) {
          walkAll(loop.from, loop.to);
          declare(loop.variable);
          walk(loop.body);
          leave(locals_.size() - 1);
        },
        [&](const syntax::If& node) {
          for (const syntax::Choice::Arm& arm : node.choice.arms) walkAll(arm.test, arm.body);
          walk(node.choice.otherwise);
        },
        [&](const syntax::Call& call) {
          for (const syntax::Expr& argument : call.arguments) walk(argument);
        },
        [&](const syntax::Assign& assign) { walkAll(assign.place, assign.value); },
        [&](const syntax::Repeat& loop) { walkAll(loop.count, loop.body); },
        [&](const syntax::Return& exit) { walk(exit.value); },
        [&](const syntax::Nested& nested) { walk(nested.body); }, [](const auto&) {});
  }

  MentionVisitor visit_;
  std::vector<llvm::StringRef> locals_;
  llvm::DenseMap<llvm::StringRef, std::uint32_t> hiders_;
};

} // namespace

void forEachMention(const syntax::Const& constant, MentionVisitor visit) {
  Walker walker(visit);
  walker.walk(constant.type);
  walker.walk(constant.value);
}

void forEachMention(const syntax::TypeDefinition& type, MentionVisitor visit) {
  Walker walker(visit);
  for (const syntax::TypeDefinition::Member& member : type.members) walker.walk(member.type);
}

void forEachMention(const syntax::Routine& function, MentionVisitor visit) {
  Walker walker(visit);
  for (const syntax::Parameter& parameter : function.parameters) walker.declare(parameter.declared.ref.name);
  for (const syntax::Parameter& parameter : function.parameters) walker.walk(parameter.declared.type);
  walker.walk(function.result);
  walker.walk(function.body);
}

} // namespace slc
