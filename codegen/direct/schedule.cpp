#include "codegen/direct/schedule.hpp"

#include "cps/aliases.hpp"
#include "cps/flow.hpp"

namespace slc::codegen {
namespace {

using namespace cps;

bool blocks(const Equation& equation) {
  return equation.as<Present>() != nullptr || equation.as<Await>() != nullptr ||
         equation.as<Sleep>() != nullptr || equation.as<Join>() != nullptr;
}

/// Whether the step can be taken at any time in its instant, and leaves no choice of where to go on.
bool onlySetsUp(const Program& program, const Equation& equation) {
  return match(
      equation.term, [](const Jump&) { return true; }, [](const Fresh&) { return true; },
      [](const Spawn&) { return true; }, [](const Iterate&) { return true; },
      [&](const Assign&) { return !hasEffect(program, equation.term); }, [](const auto&) { return false; });
}

/// The steps that nothing can come back to once the thread has gone beyond them.
std::set<EquationId> findLaunches(const Unfolding& unfolding) {
  const Program& program = unfolding.program;
  const Flow flow(program, Flow::Edges::OwnThread);
  std::vector<Graph::Node> late;
  for (const ThreadId thread : unfolding.threads.ids())
    for (const EquationId id : unfolding.threads[thread].code)
      if (thread == Unfolding::main ? blocks(program[id]) : unfolding.forDebugging || !onlySetsUp(program, program[id]))
        late.push_back(Flow::node(id));
  const llvm::BitVector isLate = flow.graph().reachableFrom(late);
  std::set<EquationId> launch;
  for (const Thread& thread : unfolding.threads)
    for (const EquationId id : thread.code)
      if (!isLate[id.index]) launch.insert(id);
  return launch;
}

class Scheduler {
public:
  Scheduler(const Unfolding& unfolding, Schedule& schedule)
      : unfolding_(unfolding), program_(unfolding.program), schedule_(schedule), classOf_(program_),
        globalsOf_(classOf_.size()), uses_(unfolding.threads.size()) {
    for (const GlobalId id : program_.interface.globals.ids())
      globalsOf_[classOf_[{id, {}, {}}]].push_back(id);
  }

  void run() {
    std::vector<ThreadId> threads;
    for (std::uint32_t index = unfolding_.threads.size(); index-- > 0;) {
      gatherUses(ThreadId{index});
      if (!unfolding_.threads[ThreadId{index}].join) threads.push_back(ThreadId{index});
    }
    std::reverse(threads.begin(), threads.end());
    schedule_.threads = sort(threads);
    for (const auto& [join, branches] : unfolding_.branchesOf) schedule_.branches[join] = sort(branches);
    for (const ThreadId id : unfolding_.threads.ids())
      if (unfolding_.threads[id].join && schedule_.runsAgain[unfolding_.threads[id].parent])
        schedule_.runsAgain[id] = true;
  }

private:
  /// What a thread and its branches do within an instant that others can tell.
  struct Uses {
    std::set<GlobalId> awaited;
    std::map<GlobalId, std::vector<EquationId>> emitted;
    std::vector<ThreadId> started;
  };

  llvm::ArrayRef<GlobalId> targetsOf(const SignalRef& ref) const {
    return ref.global ? llvm::ArrayRef<GlobalId>(ref.global) : llvm::makeArrayRef(globalsOf_[classOf_[ref]]);
  }

  void gatherUses(ThreadId id) {
    const Thread& thread = unfolding_.threads[id];
    Uses& uses = uses_[id];
    const auto await = [&](CondId cond) {
      program_.operands.forEachSignal(cond, [&](const SignalRef& ref) {
        uses.awaited.insert(targetsOf(ref).begin(), targetsOf(ref).end());
      });
    };
    for (const ContextId context : thread.contexts)
      if (program_.contexts[context].isGuard()) await(program_.contexts[context].cond);
    for (const EquationId step : thread.code) {
      const auto* spawn = program_[step].as<Spawn>();
      const bool startsBranch = spawn != nullptr && spawn->join;
      if (id == Unfolding::main && schedule_.launch.count(step) != 0 && !startsBranch) continue;
      match(
          program_[step].term, [&](const Await& t) { await(t.cond); },
          [&](const Present& t) { await(t.cond); },
          [&](const Emit& t) {
            for (const GlobalId target : targetsOf(t.signal)) uses.emitted[target].push_back(step);
          },
          [&](const Spawn& t) {
            const ThreadId child = unfolding_.startedBy.at(step);
            if (!t.join) return uses.started.push_back(child);
            uses.awaited.insert(uses_[child].awaited.begin(), uses_[child].awaited.end());
            for (const auto& [target, steps] : uses_[child].emitted)
              llvm::append_range(uses.emitted[target], steps);
            llvm::append_range(uses.started, uses_[child].started);
          },
          [](const auto&) {});
    }
    const auto isOwn = [&](GlobalId global) {
      const auto found = unfolding_.confinedTo.find(global);
      return found != unfolding_.confinedTo.end() && found->second == id;
    };
    for (auto each = uses.awaited.begin(); each != uses.awaited.end();)
      each = isOwn(*each) ? uses.awaited.erase(each) : std::next(each);
  }

  Schedule::Groups sort(llvm::ArrayRef<ThreadId> members) {
    // The nodes are the members and then the signals. Edges lead to what must come earlier.
    std::map<GlobalId, Graph::Node> nodeOf;
    for (const ThreadId id : members)
      for (const GlobalId global : uses_[id].awaited)
        nodeOf.try_emplace(global, members.size() + nodeOf.size());
    Graph follows(members.size() + nodeOf.size());
    for (Graph::Node node = 0; node < members.size(); ++node) {
      const Uses& uses = uses_[members[node]];
      for (const GlobalId global : uses.awaited) follows.addEdge(node, nodeOf[global]);
      for (const auto& emitted : uses.emitted)
        if (const auto found = nodeOf.find(emitted.first); found != nodeOf.end())
          follows.addEdge(found->second, node);
      for (const ThreadId child : uses.started)
        if (const auto* found = llvm::lower_bound(members, child); found != members.end() && *found == child)
          follows.addEdge(found - members.begin(), node);
    }
    const Graph::Components components = follows.components();
    std::map<std::uint32_t, Schedule::Group> byComponent;
    for (Graph::Node node = 0; node < members.size(); ++node)
      byComponent[components.of[node]].members.push_back(members[node]);
    Schedule::Groups groups;
    for (auto& [component, group] : byComponent) groups.push_back(withRestarts(std::move(group)));
    return groups;
  }

  /// A parent comes before the threads that it starts, so only signals can be missed.
  Schedule::Group withRestarts(Schedule::Group group) {
    std::set<GlobalId> awaited;
    for (const ThreadId id : group.members) {
      const Uses& uses = uses_[id];
      const bool isReplicated = !unfolding_.threads[id].ownLanes().empty();
      for (const auto& [target, steps] : uses.emitted) {
        if (awaited.count(target) == 0 && !(isReplicated && uses.awaited.count(target) != 0)) continue;
        group.repeats = true;
        schedule_.restarting.insert(steps.begin(), steps.end());
      }
      awaited.insert(uses.awaited.begin(), uses.awaited.end());
    }
    for (const ThreadId id : group.members) schedule_.runsAgain[id] = group.repeats;
    return group;
  }

  const Unfolding& unfolding_;
  const Program& program_;
  Schedule& schedule_;
  const AliasClasses classOf_;
  std::vector<std::vector<GlobalId>> globalsOf_;
  Store<ThreadId, Uses> uses_;
};

} // namespace

Schedule::Schedule(const Unfolding& unfolding)
    : launch(findLaunches(unfolding)), runsAgain(unfolding.threads.size()) {
  Scheduler(unfolding, *this).run();
}

} // namespace slc::codegen
