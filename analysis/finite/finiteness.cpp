#include "analysis/finite/finiteness.hpp"

#include "cps/flow.hpp"

#include <llvm/ADT/DenseSet.h>

namespace slc {
namespace {

using namespace cps;
using Nodes = std::vector<Graph::Node>;

class Prover {
public:
  Prover(const Program& program, const Liveness& liveness, Diagnostics& diagnostics)
      : program_(program), liveness_(liveness), diagnostics_(diagnostics),
        flow_(program, Flow::Edges::AndSpawns), backwards_(flow_.graph().reversed()),
        passedTo_(program.variables.size()) {
    for (const EquationId id : program.equations.ids()) {
      match(
          program[id].term,
          [&](const Fresh& t) {
            if (liveness.isLive(t.next, t.variable)) sites_.push_back(id.index);
          },
          [&](const Spawn& t) { (t.join ? branches_ : threads_).push_back(id.index); },
          [&](const Jump& t) {
            for (const Binding& binding : t.bindings) {
              const auto* ref = std::get_if<SignalRef>(&binding.value);
              if (ref != nullptr && ref->variable && liveness.isLive(t.next, binding.variable))
                passedTo_.addEdge(ref->variable.index, binding.variable.index);
            }
          },
          [](const auto&) {});
    }
    reachesSite_ = backwards_.reachableFrom(sites_);
  }

  std::optional<Finiteness> run() {
    chooseUnrolled();
    unrollForRegisters();
    findRepetition();
    Nodes repeatedThreads;
    llvm::copy_if(threads_, std::back_inserter(repeatedThreads),
                  [&](Graph::Node each) { return result_.repeats[each]; });
    for (const Graph::Node thread : repeatedThreads) checkMakesNothing(EquationId{thread});
    const llvm::BitVector escapes = takenAlongBy(repeatedThreads);
    for (const Graph::Node site : sites_) {
      if (!result_.repeats[site] || blamed_.contains(site) || diagnostics_.full()) continue;
      const VariableId made = variableOf(site);
      if (passedTo_.successors(made.index).empty() && !escapes[made.index]) continue;
      const llvm::BitVector aliases = passedTo_.reachableFrom({made.index});
      if (escapes[made.index])
        reportEscape(site, aliases, repeatedThreads);
      else
        checkNotHandedBack(site, aliases);
    }
    if (failed_) return std::nullopt;
    return std::move(result_);
  }

private:
  EquationId childOf(Graph::Node spawn) const { return program_[EquationId{spawn}].as<Spawn>()->child; }
  VariableId variableOf(Graph::Node site) const { return program_[EquationId{site}].as<Fresh>()->variable; }

  /// The variables whose signals one of these threads may hold.
  llvm::BitVector takenAlongBy(const Nodes& threads) const {
    Nodes held;
    for (const Graph::Node thread : threads)
      for (const Parameter parameter : liveness_[childOf(thread)]) held.push_back(parameter.variable.index);
    return passedTo_.reversed().reachableFrom(held);
  }

  void unrollCountersAt(Graph::Node step) {
    for (const Parameter parameter : liveness_[EquationId{step}])
      if (program_.variables[parameter.variable].isCounter()) result_.unrolled.set(parameter.variable.index);
  }

  /// Every `for` and `par`, and each `repeat` around a step that needs a place of its own, through `||` too.
  void chooseUnrolled() {
    result_.unrolled.resize(program_.variables.size());
    for (const VariableId id : program_.variables.ids())
      result_.unrolled[id.index] = program_.variables[id].kind == Variable::Index;

    const llvm::BitVector escapes = takenAlongBy(threads_);
    Nodes steps;
    llvm::copy_if(sites_, std::back_inserter(steps),
                  [&](Graph::Node site) { return escapes[variableOf(site).index]; });
    llvm::copy_if(threads_, std::back_inserter(steps),
                  [&](Graph::Node each) { return reachesSite_[childOf(each).index]; });
    const llvm::BitVector leadsToStep = backwards_.reachableFrom(steps);
    llvm::copy_if(branches_, std::back_inserter(steps),
                  [&](Graph::Node each) { return leadsToStep[childOf(each).index]; });
    for (const Graph::Node step : steps) unrollCountersAt(step);
  }

  /// The `thread` statements that run a few times in `repeat` loops, and start something with a long count.
  Nodes fewStartersOfLongCounts() const {
    constexpr std::int64_t longCount = 256;
    constexpr std::int64_t fewTurns = 64;
    Nodes longCounts;
    Store<VariableId, std::int64_t> turns(program_.variables.size(), 1);
    for (const EquationId id : program_.equations.ids()) {
      const auto* sleep = program_[id].as<Sleep>();
      std::int64_t count =
          sleep != nullptr && !sleep->value ? program_.operands.bounds(sleep->count).second : 0;
      const auto* jump = program_[id].as<Jump>();
      if (jump != nullptr && jump->bindings.size() == 1 &&
          program_.variables[jump->bindings[0].variable].kind == Variable::Count)
        count = turns[jump->bindings[0].variable] =
            program_.operands.bounds(std::get<ExprId>(jump->bindings[0].value)).second;
      if (count > longCount) longCounts.push_back(id.index);
    }
    const llvm::BitVector countsLong = backwards_.reachableFrom(longCounts);
    Nodes starters;
    llvm::copy_if(threads_, std::back_inserter(starters), [&](Graph::Node thread) {
      std::int64_t copies = 1;
      for (const Parameter parameter : liveness_[EquationId{thread}])
        copies = std::min(copies * turns[parameter.variable], fewTurns + 1);
      return countsLong[childOf(thread).index] && copies > 1 && copies <= fewTurns;
    });
    return starters;
  }

  /// A few threads with a register each are smaller than a bit for every value of a long count. So their
  /// loops are unrolled too, if that is enough to give each a place of its own.
  void unrollForRegisters() {
    Nodes starters = fewStartersOfLongCounts();
    if (starters.empty()) return;
    const llvm::BitVector before = result_.unrolled;
    for (const Graph::Node thread : starters) unrollCountersAt(thread);
    findRepetition();
    result_.unrolled = before;
    for (const Graph::Node thread : starters)
      if (!result_.repeats[thread]) unrollCountersAt(thread);
  }

  /// A cycle through the turn of an unrolled loop changes the place, unless it can also start that loop anew.
  /// Cutting such turns may split a knot and show the same of the loops inside, hence the rounds.
  void findRepetition() {
    constexpr int deepestNest = 300;
    Nodes turns;
    Store<VariableId, Graph::Node> startOf(program_.variables.size());
    for (const EquationId id : program_.equations.ids()) {
      if (const auto* iterate = program_[id].as<Iterate>();
          iterate != nullptr && result_.unrolled[iterate->counter.index])
        turns.push_back(id.index);
      if (const auto* jump = program_[id].as<Jump>())
        for (const Binding& binding : jump->bindings) startOf[binding.variable] = id.index;
    }

    llvm::BitVector cut(flow_.graph().size());
    for (int round = 0, cuts = 1; cuts > 0 && round < deepestNest; ++round) {
      Graph graph(flow_.graph().size());
      for (Graph::Node node = 0; node < graph.size(); ++node) {
        if (cut[node])
          graph.addEdge(node, program_[EquationId{node}].as<Iterate>()->exit.index);
        else
          for (const Graph::Node next : flow_.graph().successors(node)) graph.addEdge(node, next);
      }
      const Graph::Components components = graph.components();
      onCycle_ = components.cyclic;
      cuts = 0;
      for (const Graph::Node turn : turns) {
        const Graph::Node start = startOf[program_[EquationId{turn}].as<Iterate>()->counter];
        if (cut[turn] || !onCycle_[turn] || components.of[start] == components.of[turn]) continue;
        cut.set(turn);
        ++cuts;
      }
    }

    Nodes startedAgain;
    for (const Graph::Node spawn : llvm::concat<const Graph::Node>(threads_, branches_))
      if (onCycle_[spawn]) startedAgain.push_back(childOf(spawn).index);
    result_.repeats = flow_.graph().reachableFrom(startedAgain);
    result_.repeats |= onCycle_;
  }

  Diagnostic& report(Location where, const llvm::Twine& message) {
    failed_ = true;
    return diagnostics_.report(Code::NotStatic, where, message);
  }

  void checkMakesNothing(EquationId thread) {
    // What an earlier thread has been blamed for is not walked again.
    Nodes made;
    for (Nodes pending{childOf(thread.index).index}; !pending.empty();) {
      const Graph::Node node = pending.back();
      pending.pop_back();
      if (!reachesSite_[node] || !blamed_.insert(node).second) continue;
      if (std::binary_search(sites_.begin(), sites_.end(), node)) made.push_back(node);
      llvm::append_range(pending, flow_.graph().successors(node));
    }
    if (made.empty()) return;
    const Variable& first = program_.variables[variableOf(made[0])];
    report(program_[thread].where,
           llvm::Twine("any number of these threads may be alive at once, each with ") +
               (first.kind == Variable::Join ? "branches" : "signals") + " of its own")
        .note(first.where, first.kind == Variable::Join ? "each starts these branches"
                                                        : "each makes its own " + quote(first.name) + " here")
        .advise("a loop or a recursion can run this 'thread' again; start it once, or run it with '||', so "
                "that one copy ends before the next begins");
  }

  void reportEscape(Graph::Node site, const llvm::BitVector& aliases, const Nodes& threads) {
    const Variable& made = program_.variables[variableOf(site)];
    const Graph::Node taker = *llvm::find_if(threads, [&](Graph::Node thread) {
      return llvm::any_of(liveness_[childOf(thread)],
                          [&](Parameter each) { return aliases[each.variable.index]; });
    });
    report(made.where, "any number of the signals " + quote(made.name) + " may be in use at once")
        .note(program_[EquationId{taker}].where,
              "this thread keeps its " + quote(made.name) + " while a loop or a recursion makes the next")
        .advise("declare the signal outside the loop, or use '||' in place of 'thread'");
  }

  void checkNotHandedBack(Graph::Node site, const llvm::BitVector& aliases) {
    const Variable& made = program_.variables[variableOf(site)];
    for (const Parameter parameter : liveness_[EquationId{site}]) {
      if (!aliases[parameter.variable.index]) continue;
      const Variable& older = program_.variables[parameter.variable];
      report(made.where, "a recursion hands " + quote(made.name) + " back to the place that makes it")
          .note(older.where, "an older " + quote(made.name) + " is still in use as " + quote(older.name))
          .advise("make the signals once, outside the recursion, and pass them round");
    }
  }

  const Program& program_;
  const Liveness& liveness_;
  Diagnostics& diagnostics_;
  const Flow flow_;
  const Graph backwards_;
  /// From each variable to the parameters that it is passed for.
  Graph passedTo_;
  Nodes sites_;
  Nodes threads_;
  Nodes branches_;
  llvm::BitVector reachesSite_;
  llvm::BitVector onCycle_;
  llvm::DenseSet<Graph::Node> blamed_;
  Finiteness result_;
  bool failed_ = false;
};

} // namespace

std::optional<Finiteness> proveFinite(const Program& program, const Liveness& liveness,
                                      Diagnostics& diagnostics) {
  return Prover(program, liveness, diagnostics).run();
}

} // namespace slc
