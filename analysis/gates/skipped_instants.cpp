// `present` and `next if` take until the next instant to find that their condition does not hold. If the next
// thing that a loop then waits for is a plain `pause`, that was most likely meant as the one pause of the
// turn.
#include "analysis/gates/skipped_instants.hpp"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace slc {
namespace {

bool isPlainPause(const ast::Stmt& stmt) {
  const auto* pause = std::get_if<ast::Pause>(&stmt.node);
  return pause != nullptr && pause->count.steps.size() == 1 &&
         pause->count.steps[0].kind == ast::Expr::Step::Number && pause->count.steps[0].number == 1;
}

/// What some code does, as far as it counts here. A *poll* is a `present` or `next if` that has failed.
struct Summary {
  /// It may finish, having waited for nothing but polls.
  bool passes = false;
  /// A plain `pause` that it may come to in that way.
  const ast::Stmt* firstPause = nullptr;
  /// The polls after which it may finish without another wait.
  std::vector<const ast::Stmt*> lastPolls = {};
  /// Polls, and the pauses that follow them.
  std::vector<std::pair<const ast::Stmt*, const ast::Stmt*>> skips = {};

  template <class Item>
  static void join(std::vector<Item>& items, llvm::ArrayRef<Item> more) {
    constexpr std::size_t enough = 16;
    for (const Item& each : more)
      if (items.size() < enough && !llvm::is_contained(items, each)) items.push_back(each);
  }

  Summary& orElse(const Summary& other) {
    passes |= other.passes;
    if (firstPause == nullptr) firstPause = other.firstPause;
    join(lastPolls, llvm::makeArrayRef(other.lastPolls));
    join(skips, llvm::makeArrayRef(other.skips));
    return *this;
  }

  Summary& then(const Summary& next) {
    for (const ast::Stmt* poll : lastPolls)
      if (next.firstPause != nullptr) join(skips, {{poll, next.firstPause}});
    join(skips, llvm::makeArrayRef(next.skips));
    if (passes && firstPause == nullptr) firstPause = next.firstPause;
    if (!next.passes) lastPolls.clear();
    join(lastPolls, llvm::makeArrayRef(next.lastPolls));
    passes &= next.passes;
    return *this;
  }
};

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
  Summary summaryOf(llvm::ArrayRef<ast::Stmt> block) {
    Summary summary{true};
    for (const ast::Stmt& stmt : block) summary.then(summaryOf(stmt));
    return summary;
  }

  const Summary& summaryOf(const ast::Stmt& stmt) {
    if (const auto known = known_.find(&stmt); known != known_.end()) return known->second;
    const Summary poll{true, nullptr, {&stmt}};
    Summary summary;
    match(
        stmt.node, [&](const ast::Call& call) { summary = call.returns ? Summary{} : summaries_[call.def]; },
        [&](const ast::Pause&) { summary.firstPause = isPlainPause(stmt) ? &stmt : nullptr; },
        [&](const ast::Present& present) {
          summary = summaryOf(present.body).orElse(Summary(poll).then(summaryOf(present.later.otherwise)));
          for (const ast::Choice::Arm& arm : present.later.arms)
            summary.orElse(Summary{}.then(summaryOf(arm.body)));
          summary.firstPause = nullptr; // It looks at the instant before any pause of its own.
        },
        [&](const ast::NextIf& next) { summary.then(poll).then(summaryOf(next.later.otherwise)); },
        [&](const ast::Watch& watch) {
          summary = summaryOf(watch.body).orElse(Summary{}.then(summaryOf(watch.handler)));
        },
        [&](const auto&) { summary = summaryOfOther(stmt); });
    return known_[&stmt] = std::move(summary);
  }

  Summary summaryOfOther(const ast::Stmt& stmt) {
    const auto* loop = std::get_if<ast::For>(&stmt.node);
    const bool joins = isOneOf<ast::Parallel>(stmt.node) || (loop != nullptr && loop->parallel);
    if (!joins && !isOneOf<ast::If, ast::Nested>(stmt.node))
      return {
          isOneOf<ast::Emit, ast::Declare, ast::Thread, ast::Assign, ast::Assert, ast::HostCall>(stmt.node)};
    Summary summary;
    bool allPass = true;
    ast::forEachBlock(stmt, [&](const ast::Block& block) {
      const Summary part = summaryOf(block);
      allPass &= part.passes;
      summary.orElse(part);
    });
    // A branch that waits takes as long as the polls beside it.
    return joins && !allPass ? Summary{false, nullptr, {}, summary.skips} : summary;
  }

  /// Goes round twice, since the `pause` may come first. A def's turn ends with a call of itself.
  void checkTurn(llvm::ArrayRef<ast::Stmt> turn, const ast::Def* def) {
    if (def != nullptr) {
      const auto* call = turn.empty() ? nullptr : std::get_if<ast::Call>(&turn.back().node);
      if (call == nullptr || &program_.defs[call->def] != def) return;
      turn = turn.drop_back();
    }
    const Summary once = summaryOf(turn);
    const Summary twice = Summary(once).then(once);
    for (const auto& [poll, pause] : twice.skips) report(*poll, *pause);
  }

  void report(const ast::Stmt& poll, const ast::Stmt& pause) {
    const bool isPresent = isOneOf<ast::Present>(poll.node);
    diagnostics_
        .report(
            Code::SkippedInstant, poll.where,
            "if its condition does not hold, this turn of the loop takes an instant more, and misses what "
            "happens in it")
        .note(pause.where, quote(isPresent ? "present" : "next if") +
                               " has then waited for the next instant already, and this waits for another")
        .advise(isPresent ? "pause only in the first block of the 'present'; to test several signals, give "
                            "each a thread"
                          : "'next if' is itself a pause, so this one can go");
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
