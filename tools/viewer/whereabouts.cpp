#include "tools/viewer/whereabouts.hpp"

namespace slc::viewer {
namespace {

const ast::Stmt* statementIn(const interpreter::Scope& scope) {
  return scope.block->empty() ? nullptr : &(*scope.block)[std::max<std::size_t>(scope.next, 1) - 1];
}

} // namespace

const ast::Stmt* statementOf(const interpreter::Thread& thread) {
  for (const interpreter::Scope& scope : llvm::reverse(thread.scopes))
    if (const ast::Stmt* stmt = statementIn(scope)) return stmt;
  return nullptr;
}

Whereabouts::Whereabouts(const ast::Program& program, const Sources& sources) : sources_(sources) {
  for (const ast::Def& def : program.defs) {
    def_ = &def;
    const Link* names = nullptr;
    for (const ast::Parameter& parameter : def.parameters) names = with(parameter.ref.local, names);
    walk(def.body, names);
  }
}

void Whereabouts::forEachName(const interpreter::Thread& thread, Visit visit) const {
  const interpreter::Locals* seen = nullptr;
  for (const interpreter::Scope& scope : llvm::reverse(thread.scopes)) {
    const ast::Stmt* stmt = statementIn(scope);
    if (stmt == nullptr || std::exchange(seen, scope.locals.get()) == scope.locals.get()) continue;
    for (const Link* link = namesAt_.lookup(stmt); link != nullptr; link = link->outer)
      visit(*seen, link->local);
  }
}

const Whereabouts::Link* Whereabouts::with(ast::LocalId local, const Link* outer) {
  return local && def_->locals[local].name.isWrittenIn(sources_) ? &links_.emplace_back(Link{local, outer})
                                                                 : outer;
}

const Whereabouts::Link* Whereabouts::with(const ast::Cond& cond, const Link* outer) {
  ast::forEachLastingBinder(cond, [&](const ast::Cond& each) { outer = with(each.binder, outer); });
  return outer;
}

void Whereabouts::walk(const ast::Block& block, const Link* names) {
  for (const ast::Stmt& stmt : block) {
    namesAt_[&stmt] = names;
    names = walk(stmt, names);
  }
}

void Whereabouts::walk(const ast::Choice& choice, const Link* names) {
  for (const ast::Choice::Arm& arm : choice.arms) walk(arm.body, with(arm.cond, names));
  walk(choice.otherwise, names);
}

const Whereabouts::Link* Whereabouts::walk(const ast::Stmt& stmt, const Link* names) {
  const Link* after = names;
  match(
      stmt.node,
      [&](const ast::Assign& node) { after = node.declares ? with(node.place.local, names) : names; },
      [&](const ast::Call& node) { after = with(node.result, names); },
      [&](const ast::Await& node) { after = with(node.cond, names); },
      [&](const ast::Present& node) {
        walk(node.body, with(node.cond, names));
        walk(node.later, names);
      },
      [&](const ast::NextIf& node) { walk(node.later, names); },
      [&](const ast::Watch& node) {
        walk(node.body, names);
        walk(node.handler, node.cond ? with(*node.cond, names) : names);
      },
      [&](const ast::For& node) { walk(node.body, with(node.local, node.parallel ? nullptr : names)); },
      [&](const ast::ForOnValues& node) { walk(node.body, with(node.local, names)); },
      [&](const ast::Parallel& node) {
        for (const ast::Block& branch : node.branches) walk(branch, nullptr);
      },
      [&](const ast::Thread& node) {
        const Link* captured = nullptr;
        for (const ast::LocalId local : node.captured) captured = with(local, captured);
        walk(node.body, captured);
      },
      [&](const auto&) { ast::forEachBlock(stmt, [&](const ast::Block& block) { walk(block, names); }); });
  return after;
}

} // namespace slc::viewer
