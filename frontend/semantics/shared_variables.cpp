#include "frontend/semantics/shared_variables.hpp"

#include <map>

namespace slc {
namespace {

/// Where a piece of text first mentions a variable, and first assigns it if it does.
struct Use {
  Location mentioned;
  Location assigned;
};
/// Of the variables that are declared outside that text.
using Uses = std::map<ast::LocalId, Use>;

/// Takes time by the smaller of the two.
void append(Uses& earlier, Uses later) {
  const bool swapped = earlier.size() < later.size();
  if (swapped) earlier.swap(later);
  for (const auto& [variable, use] : later) {
    const auto [entry, fresh] = earlier.try_emplace(variable, use);
    if (swapped) entry->second.mentioned = use.mentioned;
    if (use.assigned.known() && (swapped || !entry->second.assigned.known()))
      entry->second.assigned = use.assigned;
  }
}

const ast::Value& rootOf(const ast::Value& place) {
  return place.operands.empty() ? place : rootOf(place.operands[0]);
}

class SharingChecker {
public:
  SharingChecker(ast::Def& def, TopLevel& top) : def_(def), top_(top) {}

  Uses usesOf(const ast::Block& block) {
    Uses uses;
    for (const ast::Stmt& stmt : block) append(uses, usesOf(stmt));
    for (const ast::Stmt& stmt : block)
      if (const auto* assign = std::get_if<ast::Assign>(&stmt.node); assign != nullptr && assign->declares)
        uses.erase(assign->place.local);
    return uses;
  }

private:
  Uses usesOf(const ast::Stmt& stmt) {
    Uses own;
    ast::forEachValue(stmt, [&](const ast::Value& whole) {
      ast::forEachPart(whole, [&](const ast::Value& part) {
        if (part.kind == ast::Value::Local && def_.locals[part.local].kind == ast::Local::Var)
          own.try_emplace(part.local, Use{part.where, {}});
      });
    });
    const auto inBlocks = [&] {
      ast::forEachBlock(stmt, [&](const ast::Block& block) { append(own, usesOf(block)); });
    };
    match(
        stmt.node,
        [&](const ast::Assign& assign) {
          const ast::Value& root = rootOf(assign.place);
          if (!assign.declares) own[root.local].assigned = root.where;
        },
        [&](const ast::Parallel& parallel) { own = branches(parallel, stmt.implicit ? "'or'" : "'||'"); },
        [&](const ast::Thread& thread) {
          own = readOnly(thread.body, stmt, "a 'thread'",
                         "a thread reads copies, taken when it starts; send the value back with a signal");
        },
        [&](const ast::For& loop) {
          if (!loop.parallel) return inBlocks();
          own = readOnly(
              loop.body, stmt, "the body of 'par'",
              "its branches run side by side; use 'for', or gather their values with a combined signal");
        },
        [&](const ast::Watch& watch) {
          guarded(own, watch.body, "'watch'");
          append(own, usesOf(watch.handler));
        },
        [&](const ast::When& when) { guarded(own, when.body, "'when'"); }, [&](const auto&) { inBlocks(); });
    return own;
  }

  std::string name(ast::LocalId variable) const { return quote(def_.locals[variable].name.text); }

  Uses branches(const ast::Parallel& parallel, llvm::StringRef sign) {
    Uses all;
    for (const ast::Block& branch : parallel.branches) {
      Uses uses = usesOf(branch);
      for (const auto& [variable, use] : uses) {
        def_.locals[variable].assignedInBranch |= use.assigned.known();
        const auto earlier = all.find(variable);
        if (earlier == all.end() || !(use.assigned.known() || earlier->second.assigned.known())) continue;
        const auto place = [](const Use& each) {
          return each.assigned.known() ? each.assigned : each.mentioned;
        };
        const auto verb = [](const Use& each) { return each.assigned.known() ? " assigns " : " reads "; };
        top_.report(Code::SharedVariable, place(use),
                    "this branch of " + sign + verb(use) + name(variable) + ", and another" +
                        verb(earlier->second) + "it")
            .note(place(earlier->second), llvm::Twine("the other branch") + verb(earlier->second) + "it here")
            .advise("give each branch a variable of its own, copy it with 'let' before they start, or pass "
                    "the value on with a signal");
      }
      append(all, std::move(uses));
    }
    return all;
  }

  Uses readOnly(const ast::Block& body, const ast::Stmt& stmt, llvm::StringRef what, llvm::StringRef advice) {
    Uses uses = usesOf(body);
    for (auto& [variable, use] : uses) {
      if (!use.assigned.known()) continue;
      top_.report(Code::SharedVariable, std::exchange(use.assigned, {}),
                  what + " cannot assign " + name(variable) + ", which is declared outside it")
          .note(stmt.where, "it starts here")
          .note(def_.locals[variable].name.where, name(variable) + " is declared here")
          .advise(advice);
    }
    return uses;
  }

  void guarded(Uses& condition, const ast::Block& body, llvm::StringRef word) {
    Uses uses = usesOf(body);
    for (const auto& [variable, read] : condition) {
      const auto use = uses.find(variable);
      if (use == uses.end() || !use->second.assigned.known()) continue;
      top_.report(Code::SharedVariable, read.mentioned,
                  "the condition of this " + word + " reads " + name(variable) + ", and its body assigns it")
          .note(use->second.assigned, "it is assigned here")
          .advise("the condition would never see the change; test it with 'if' or 'while' in the body, or "
                  "emit a signal");
    }
    append(condition, std::move(uses));
  }

  ast::Def& def_;
  TopLevel& top_;
};

} // namespace

void checkSharedVariables(ast::Def& def, TopLevel& top) {
  if (llvm::any_of(def.locals, [](const ast::Local& local) { return local.kind == ast::Local::Var; }))
    SharingChecker(def, top).usesOf(def.body);
}

} // namespace slc
