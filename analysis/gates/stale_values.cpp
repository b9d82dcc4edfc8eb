#include "analysis/gates/stale_values.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {
namespace {

/// A signal that is known to be present.
struct Fresh {
  const ast::Ref* signal;
  bool emitted;
};
/// Only the last few are kept, so that a long block takes linear time.
using Recent = llvm::SmallVector<Fresh, 16>;

bool areSame(const ast::Ref& a, const ast::Ref& b) {
  if (a.global != b.global || a.local != b.local || a.subscript.has_value() != b.subscript.has_value())
    return false;
  const auto sameStep = [](const ast::Expr::Step& x, const ast::Expr::Step& y) {
    return x.kind == y.kind && x.op == y.op && x.number == y.number && x.local == y.local;
  };
  return !a.subscript || std::equal(a.subscript->steps.begin(), a.subscript->steps.end(),
                                    b.subscript->steps.begin(), b.subscript->steps.end(), sameStep);
}

class Search {
public:
  Search(llvm::function_ref<bool(const ast::Ref&)> lags, Diagnostics& diagnostics)
      : lags_(lags), diagnostics_(diagnostics) {}

  void scan(const ast::Block& block, Recent recent) {
    for (const ast::Stmt& stmt : block) {
      // A condition may be read in later instants too.
      if (!isOneOf<ast::Await, ast::Watch, ast::When, ast::While>(stmt.node))
        ast::forEachValue(stmt, [&](const ast::Value& value) { checkReads(value, recent); });
      const bool entersAtOnce = isOneOf<ast::If, ast::Nested, ast::Parallel, ast::Thread>(stmt.node);
      ast::forEachBlock(stmt,
                        [&](const ast::Block& inner) { scan(inner, entersAtOnce ? recent : Recent{}); });

      if (!isOneOf<ast::Emit, ast::Assign, ast::Assert, ast::HostCall, ast::Declare, ast::Thread>(stmt.node))
        recent.clear();
      if (const auto* emit = std::get_if<ast::Emit>(&stmt.node); emit != nullptr && emit->value)
        add({&emit->signal, true}, recent);
      if (const auto* await = std::get_if<ast::Await>(&stmt.node)) addAwaited(await->cond, recent);
    }
  }

private:
  static void add(Fresh fresh, Recent& recent) {
    if (recent.size() == recent.capacity()) recent.erase(recent.begin());
    recent.push_back(fresh);
  }

  /// Whoever has named the new value means the old one by `?s`.
  void addAwaited(const ast::Cond& cond, Recent& recent) const {
    if (cond.kind == ast::Cond::Signal && !cond.binder && lags_(cond.signal))
      add({&cond.signal, false}, recent);
    if (cond.kind == ast::Cond::And)
      for (const ast::Cond& operand : cond.operands) addAwaited(operand, recent);
  }

  void checkReads(const ast::Value& value, const Recent& recent) {
    ast::forEachPart(value, [&](const ast::Value& part) {
      if (part.kind != ast::Value::Held) return;
      const auto* fresh =
          llvm::find_if(recent, [&](Fresh each) { return areSame(*each.signal, part.signal); });
      if (fresh != recent.end()) report(part, *fresh);
    });
  }

  void report(const ast::Value& read, Fresh fresh) {
    const std::string name = read.signal.name.text.str() + (read.signal.subscript ? "[...]" : "");
    Diagnostic& warning =
        diagnostics_.report(Code::StaleValue, read.where,
                            quote("?" + name) + " is the value from before this instant, not the one just " +
                                (fresh.emitted ? "emitted" : "awaited"));
    warning.note(fresh.signal->name.where, fresh.emitted ? "it is emitted here" : "it is awaited here");
    if (fresh.emitted)
      warning.advise("name the new value with 'let' before the 'emit'; or read the old one before it");
    else
      warning.advise("write " + quote(name + "(x)") +
                     " in the condition to name the new value; for a combined "
                     "signal, in a 'next if'");
  }

  llvm::function_ref<bool(const ast::Ref&)> lags_;
  Diagnostics& diagnostics_;
};

} // namespace

void warnOfStaleValues(const ast::Def& def, llvm::function_ref<bool(const ast::Ref&)> lags,
                       Diagnostics& diagnostics) {
  Search(lags, diagnostics).scan(def.body, {});
}

} // namespace slc
