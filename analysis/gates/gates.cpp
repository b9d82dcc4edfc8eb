#include "analysis/gates/gates.hpp"

#include "analysis/gates/intervals.hpp"
#include "analysis/gates/numbers_in_values.hpp"
#include "analysis/gates/outline.hpp"
#include "analysis/gates/quick_way.hpp"
#include "frontend/graph.hpp"
#include "frontend/limits.hpp"

#include <llvm/ADT/DenseMap.h>

namespace slc {
namespace {

using Call = Outline::Call;
using CallFilter = llvm::function_ref<bool(const Call&)>;

class Gates {
public:
  Gates(const ast::Program& program, Diagnostics& diagnostics)
      : program_(program), diagnostics_(diagnostics), outline_(outline(program, diagnostics)),
        holds_(outline_.solve()), callsFrom_(outline_.instances.size()) {
    for (const Call& call : outline_.calls) callsFrom_[call.caller].push_back(&call);
  }

  void checkLoops() {
    llvm::DenseSet<const ast::Stmt*> reported;
    std::optional<QuickWay> way;
    for (const Outline::Loop& loop : outline_.loops) {
      if (!holds_[loop.quick] || diagnostics_.full() || !reported.insert(loop.stmt).second) continue;
      Diagnostic& error =
          diagnostics_.report(Code::NonReactive, loop.stmt->where,
                              "the body of this loop may finish in the instant in which it starts, so that "
                              "instant would never end");
      if (!way) way.emplace(program_, outline_, holds_);
      way->explain(*loop.body, loop.instance, error);
      outline_.noteOrigin(loop.instance, program_, error);
      advisePause(loop, error);
    }
  }

  void checkInstantRecursion() {
    const auto instant = [&](const Call& call) { return holds_[call.instantly]; };
    forEachCycle(instant, instant, [&](llvm::ArrayRef<const Call*> cycle) {
      Diagnostic& error = diagnostics_.report(Code::NonReactive, cycle[0]->stmt->where,
                                              name(cycle[0]->caller) + " may call itself within one instant, "
                                                                       "so that instant would never end");
      for (const Call* call : cycle)
        error.note(call->stmt->where, name(call->caller) +
                                          (call->inThread ? " starts a thread that calls " : " calls ") +
                                          name(call->callee) + " with no pause before");
      error.advise("add a 'pause' before one of these calls; 'await' and 'thread' may take no time");
    });
  }

  void checkContexts() {
    forEachCycle(
        [](const Call& call) { return !call.inThread; }, [](const Call& call) { return !call.tail; },
        [&](llvm::ArrayRef<const Call*> cycle) {
          Diagnostic& error =
              diagnostics_.report(Code::UnboundedContext, cycle[0]->stmt->where,
                                  "this recursive call is not in tail position, so " +
                                      name(cycle[0]->caller) + " would nest deeper at every turn");
          for (const Call* call : cycle)
            error.note(call->stmt->where, name(call->caller) + " calls " + name(call->callee) +
                                              (call->tail ? "" : ", and waits for it or watches it"));
          error.advise("make the call the last thing that its def does, outside any 'watch', 'when', "
                       "'||' or loop; or start it with 'thread'; or use 'loop' in place of recursion");
        });
  }

  /// Bounds how many threads or signals one statement can make at once, through calls too.
  void checkReplicas() {
    Store<BurstId, std::int64_t> copies(outline_.bursts.size());
    const auto times = [&](BurstId burst, std::int64_t count) {
      return std::min<std::int64_t>((burst ? copies[burst] : 1) * count, limits::replicas + 1);
    };
    for (const BurstId id : outline_.bursts.ids()) {
      const Outline::Burst& burst = outline_.bursts[id];
      copies[id] = times(burst.outer, holds_[burst.atOnce] ? burst.count : 1);
    }

    Store<InstanceId, std::int64_t> widest(outline_.instances.size());
    const auto account = [&](InstanceId instance, Location where, BurstId burst, std::int64_t count) {
      if (times(burst, count) <= limits::replicas) {
        widest[instance] = std::max(widest[instance], times(burst, count));
        return;
      }
      Diagnostic& error = diagnostics_.report(Code::Limit, where,
                                              "this makes more than " + llvm::Twine(limits::replicas) +
                                                  " threads or signals at once");
      for (; burst; burst = outline_.bursts[burst].outer)
        error.note(outline_.bursts[burst].where,
                   "this runs it " + counted(outline_.bursts[burst].count, "time"));
    };
    for (const Outline::Creation& made : outline_.creations)
      account(made.instance, made.where, made.burst, made.count);
    const Graph::Components components = callGraph([](const Call&) { return true; }).components();
    for (const Graph::Node caller : components.order) {
      for (const Call* call : callsFrom_[InstanceId{caller}])
        if (components.of[call->callee.index] != components.of[caller])
          account(call->caller, call->stmt->where, call->burst, widest[call->callee]);
    }
  }

  cps::CallPlan plan() const {
    cps::CallPlan plan{defsBoundedByZeroCounts(), {}};
    const auto valuesOf = [&](InstanceId id) -> std::optional<cps::CallPlan::Arguments> {
      cps::CallPlan::Arguments values;
      if (plan.byValue.count(outline_.instances[id].def) == 0) return values;
      for (const std::optional<std::int32_t>& argument : outline_.instances[id].arguments) {
        if (!argument) return std::nullopt;
        values.push_back(*argument);
      }
      return values;
    };
    for (const Call& call : outline_.calls) {
      if (plan.byValue.count(outline_.instances[call.callee].def) == 0) continue;
      const auto caller = valuesOf(call.caller);
      const auto callee = valuesOf(call.callee);
      if (caller && callee) plan.arguments[{call.stmt, *caller}].insert(*callee);
    }
    return plan;
  }

private:
  /// After a `present`, a `pause` would make the loop skip instants.
  static void advisePause(const Outline::Loop& loop, Diagnostic& error) {
    const auto isPresent = [](const ast::Stmt& stmt) { return isOneOf<ast::Present>(stmt.node); };
    const bool polls = llvm::count_if(*loop.body, isPresent) == 1;
    error.advise(polls ? "add a 'pause' to the first block of the 'present', which waits by itself otherwise"
                       : "add a 'pause' that every turn of the loop passes, such as at the end of its body");
    error.fix = {polls ? llvm::find_if(*loop.body, isPresent)->where : loop.stmt->where, "pause;", true};
  }

  std::string name(InstanceId instance) const { return outline_.describe(instance, program_); }

  Graph callGraph(CallFilter included) const {
    Graph graph(outline_.instances.size());
    for (const Call& call : outline_.calls)
      if (included(call)) graph.addEdge(call.caller.index, call.callee.index);
    return graph;
  }

  /// For each knot of `included` calls that holds an `offending` one, gives a shortest cycle from that call.
  void forEachCycle(CallFilter included, CallFilter offending,
                    llvm::function_ref<void(llvm::ArrayRef<const Call*>)> report) const {
    const Graph::Components components = callGraph(included).components();
    const auto inKnot = [&](const Call& call) {
      return included(call) && components.of[call.caller.index] == components.of[call.callee.index];
    };
    const Graph knots = callGraph(inKnot);
    llvm::DenseSet<std::uint32_t> reported;
    for (const Call& first : outline_.calls) {
      if (!inKnot(first) || !offending(first) || !reported.insert(components.of[first.caller.index]).second)
        continue;
      std::vector<const Call*> cycle{&first};
      const std::vector<Graph::Node> path = knots.shortestPath(first.callee.index, first.caller.index);
      for (std::size_t i = 1; i < path.size(); ++i) {
        cycle.push_back(*llvm::find_if(callsFrom_[InstanceId{path[i - 1]}], [&](const Call* call) {
          return call->callee.index == path[i] && included(*call);
        }));
      }
      report(cycle);
    }
  }

  /// The defs on a cycle of calls, none inside a `thread`, that goes through a counted loop. In a program
  /// that passes the gates, some count on such a cycle is zero, unless the loop makes its call by `return`.
  std::set<ast::DefId> defsBoundedByZeroCounts() const {
    Graph calls(program_.defs.size());
    std::vector<std::pair<Graph::Node, Graph::Node>> countedCalls;
    const std::function<void(Graph::Node, const ast::Block&, bool)> scan =
        [&](Graph::Node caller, const ast::Block& block, bool inCount) {
          for (const ast::Stmt& stmt : block) {
            if (std::holds_alternative<ast::Thread>(stmt.node)) continue;
            if (const auto* call = std::get_if<ast::Call>(&stmt.node); call != nullptr && call->def) {
              calls.addEdge(caller, call->def.index);
              if (inCount) countedCalls.emplace_back(caller, call->def.index);
            }
            const bool counts =
                std::holds_alternative<ast::Repeat>(stmt.node) || std::holds_alternative<ast::For>(stmt.node);
            ast::forEachBlock(stmt, [&](const ast::Block& inner) { scan(caller, inner, inCount || counts); });
          }
        };
    for (const ast::DefId id : program_.defs.ids()) scan(id.index, program_.defs[id].body, false);

    const Graph::Components components = calls.components();
    llvm::DenseSet<std::uint32_t> knots;
    for (const auto& [caller, callee] : countedCalls)
      if (components.of[caller] == components.of[callee]) knots.insert(components.of[caller]);
    std::set<ast::DefId> defs;
    for (const ast::DefId id : program_.defs.ids())
      if (knots.contains(components.of[id.index])) defs.insert(id);
    return defs;
  }

  const ast::Program& program_;
  Diagnostics& diagnostics_;
  const Outline outline_;
  const Store<ClaimId, bool> holds_;
  Store<InstanceId, llvm::SmallVector<const Call*, 1>> callsFrom_;
};

} // namespace

cps::CallPlan gate(const ast::Program& program, Diagnostics& diagnostics) {
  Gates gates(program, diagnostics);
  gates.checkLoops();
  gates.checkInstantRecursion();
  gates.checkContexts();
  gates.checkReplicas();
  return gates.plan();
}

std::map<Location, Quickness> quicknessOfDefs(const ast::Program& program) {
  Diagnostics ignored;
  const Outline claims = outline(program, ignored);
  const Store<ClaimId, bool> holds = claims.solve();
  std::map<Location, Quickness> all;
  for (const Outline::Instance& instance : claims.instances) {
    const Quickness own = holds[instance.quick] ? Quickness::May : Quickness::Never;
    Quickness& known = all.try_emplace(program.defs[instance.def].name.where, own).first->second;
    if (known != own) known = Quickness::DependsOnArguments;
  }
  return all;
}

void gate(const ast::Property& property, const ast::Program& program, Diagnostics& diagnostics) {
  Intervals numbers(diagnostics, [](Diagnostic&) {});
  ast::forEachMention(property.cond, [&](const ast::Ref& ref) {
    if (ref.subscript) numbers.checkIndex(ref, Interval::exactly(program.globals[ref.global].size));
  });
  ast::forEachPart(property.cond,
                   [&](const ast::Value& part) { checkNumbers(part, program.types, numbers); });
}

} // namespace slc
