// A `present` whose blocks take no time ends at once if its condition holds, and an instant later if not. If
// the next thing that a loop waits for is a plain `pause`, that was most likely meant as the one pause of
// each turn.
#include "analysis/gates/skipped_instants.hpp"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace slc {
namespace {

using Presents = std::vector<const ast::Stmt*>;

bool isPlainPause(const ast::Stmt& stmt) {
  const auto* pause = std::get_if<ast::Pause>(&stmt.node);
  return pause != nullptr && pause->count.steps.size() == 1 &&
         pause->count.steps[0].kind == ast::Expr::Step::Number && pause->count.steps[0].number == 1;
}

class Search {
public:
  Search(const ast::Program& program, Diagnostics& diagnostics)
      : program_(program), diagnostics_(diagnostics), summaries_(program.defs.size()) {}

  void run() {
    std::vector<ast::DefId> calleesFirst;
    for (const ast::DefId id : program_.defs.ids()) calleesFirst.push_back(id);
    llvm::stable_sort(calleesFirst, [&](ast::DefId a, ast::DefId b) {
      return program_.defs[a].component < program_.defs[b].component;
    });
    for (const ast::DefId id : calleesFirst) {
      const ast::Def& def = program_.defs[id];
      if (def.recursive)
        checkTurn(def.body, &def);
      else
        summaries_[id] = summaryOf(def.body);
      ast::forEachStmt(def.body, [&](const ast::Stmt& stmt) {
        if (ast::isLoop(stmt))
          ast::forEachBlock(stmt, [&](const ast::Block& body) { checkTurn(body, nullptr); });
      });
    }
  }

private:
  struct Summary {
    /// It always finishes, and waits for nothing but such presents.
    bool onlyPolls = false;
    /// Those after which it finishes without another wait.
    Presents last;
  };

  static void join(Presents& presents, const Presents& more) {
    constexpr std::size_t enough = 16;
    for (const ast::Stmt* each : more)
      if (presents.size() < enough && !llvm::is_contained(presents, each)) presents.push_back(each);
  }

  static void append(Summary& summary, const Summary& next) {
    if (next.onlyPolls)
      join(summary.last, next.last);
    else
      summary = next;
  }

  Summary summaryOf(const ast::Block& block) {
    Summary summary{true, {}};
    for (const ast::Stmt& stmt : block) append(summary, summaryOf(stmt));
    return summary;
  }

  const Summary& summaryOf(const ast::Stmt& stmt) {
    if (const auto known = known_.find(&stmt); known != known_.end()) return known->second;
    Summary summary{true, {}};
    if (const auto* call = std::get_if<ast::Call>(&stmt.node)) {
      summary = call->returns ? Summary{} : summaries_[call->def];
    } else if (isOneOf<ast::If, ast::Nested, ast::Watch, ast::Present>(stmt.node)) {
      ast::forEachBlock(stmt, [&](const ast::Block& block) {
        const Summary part = summaryOf(block);
        summary.onlyPolls &= part.onlyPolls;
        join(summary.last, part.last);
      });
      if (isOneOf<ast::Present>(stmt.node) && summary.onlyPolls) join(summary.last, {&stmt});
    } else if (!isOneOf<ast::Emit, ast::Declare, ast::Thread, ast::Assign, ast::Assert, ast::HostCall>(
                   stmt.node)) {
      summary.onlyPolls = false;
    }
    return known_[&stmt] = std::move(summary);
  }

  /// Goes round twice, since the `pause` may come first. A def's turn ends with a call of itself.
  void checkTurn(llvm::ArrayRef<ast::Stmt> turn, const ast::Def* def) {
    if (def != nullptr) {
      const auto* call = turn.empty() ? nullptr : std::get_if<ast::Call>(&turn.back().node);
      if (call == nullptr || &program_.defs[call->def] != def) return;
      turn = turn.drop_back();
    }
    Summary sofar;
    for (const ast::Stmt& stmt : llvm::concat<const ast::Stmt>(turn, turn)) {
      if (isPlainPause(stmt))
        for (const ast::Stmt* present : sofar.last) report(*present, stmt);
      append(sofar, summaryOf(stmt));
    }
  }

  void report(const ast::Stmt& present, const ast::Stmt& pause) {
    diagnostics_
        .report(
            Code::SkippedInstant, present.where,
            "if its condition does not hold, this turn of the loop takes an instant more, and misses what "
            "happens in it")
        .note(pause.where,
              "'present' has then waited for the next instant already, and this waits for another")
        .advise(
            "move the 'pause' into the block of the 'present'; to test several signals, give each a thread");
  }

  const ast::Program& program_;
  Diagnostics& diagnostics_;
  Store<ast::DefId, Summary> summaries_;
  std::map<const ast::Stmt*, Summary> known_;
};

} // namespace

void warnOfSkippedInstants(const ast::Program& program, Diagnostics& diagnostics) {
  Search(program, diagnostics).run();
}

} // namespace slc
