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
      if (thread == Unfolding::main ? blocks(program[id])
                                    : unfolding.forDebugging || !onlySetsUp(program, program[id]))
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
    /// Those among them that a guard or a branch waits for.
    std::set<GlobalId> awaitedAround;
    std::map<GlobalId, std::vector<EquationId>> emitted;
    std::vector<ThreadId> started;
  };

  llvm::ArrayRef<GlobalId> targetsOf(const SignalRef& ref) const {
    return ref.global ? llvm::ArrayRef<GlobalId>(ref.global) : llvm::makeArrayRef(globalsOf_[classOf_[ref]]);
  }

  void noteSignals(CondId cond, std::set<GlobalId>& signals) const {
    program_.operands.forEachSignal(
        cond, [&](const SignalRef& ref) { signals.insert(targetsOf(ref).begin(), targetsOf(ref).end()); });
  }

  void gatherUses(ThreadId id) {
    const Thread& thread = unfolding_.threads[id];
    Uses& uses = uses_[id];
    for (const ContextId context : thread.contexts)
      if (program_.contexts[context].isGuard())
        noteSignals(program_.contexts[context].cond, uses.awaitedAround);
    for (const EquationId step : thread.code) {
      const auto* spawn = program_[step].as<Spawn>();
      const bool startsBranch = spawn != nullptr && spawn->join;
      if (id == Unfolding::main && schedule_.launch.count(step) != 0 && !startsBranch) continue;
      match(
          program_[step].term, [&](const Await& t) { noteSignals(t.cond, uses.awaited); },
          [&](const Present& t) { noteSignals(t.cond, uses.awaited); },
          [&](const Emit& t) {
            for (const GlobalId target : targetsOf(t.signal)) {
              uses.emitted[target].push_back(step);
              schedule_.isEmitted[target] = true;
            }
          },
          [&](const Spawn& t) {
            const ThreadId child = unfolding_.startedBy.at(step);
            if (!t.join) return uses.started.push_back(child);
            uses.awaitedAround.insert(uses_[child].awaited.begin(), uses_[child].awaited.end());
            for (const auto& [target, steps] : uses_[child].emitted)
              llvm::append_range(uses.emitted[target], steps);
            llvm::append_range(uses.started, uses_[child].started);
          },
          [](const auto&) {});
    }
    uses.awaited.insert(uses.awaitedAround.begin(), uses.awaitedAround.end());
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
    for (auto& [component, group] : byComponent) {
      std::optional<Schedule::Group> once = withRetries(group.members);
      groups.push_back(once ? std::move(*once) : withRestarts(std::move(group)));
    }
    return groups;
  }

  /// Tries each member as the first.
  std::optional<Schedule::Group> withRetries(llvm::ArrayRef<ThreadId> members) {
    constexpr std::size_t mostMembers = 8;
    if (members.size() == 1 || members.size() > mostMembers || unfolding_.forDebugging) return std::nullopt;
    std::set<GlobalId> awaited;
    for (const ThreadId id : members) awaited.insert(uses_[id].awaited.begin(), uses_[id].awaited.end());
    for (std::size_t first = 0; first < members.size(); ++first) {
      const auto startsIt = [&](ThreadId id) {
        return llvm::is_contained(uses_[id].started, members[first]);
      };
      if (llvm::any_of(members, startsIt)) continue;
      Schedule::Group group{members};
      std::rotate(group.members.begin(), group.members.begin() + first, group.members.begin() + first + 1);
      std::map<ThreadId, Schedule::Retry> retries;
      for (std::size_t at = 0; at < members.size(); ++at)
        if (auto retry = retryOf(llvm::makeArrayRef(group.members).drop_front(at), awaited))
          retries[group.members[at]] = std::move(*retry);
      if (retries.size() < members.size()) continue;
      for (auto& [id, retry] : retries) {
        if (!retry.waits.empty()) group.retried.push_back(id);
        schedule_.retries[id] = std::move(retry);
      }
      return group;
    }
    return std::nullopt;
  }

  /// For the first of these threads, which the others follow. None if a retry is not enough, or is long.
  std::optional<Schedule::Retry> retryOf(llvm::ArrayRef<ThreadId> threads,
                                         const std::set<GlobalId>& awaitedInGroup) const {
    constexpr std::size_t mostSteps = 16;
    const Thread& thread = unfolding_.threads[threads[0]];
    const Uses& uses = uses_[threads[0]];
    const bool isReplicated = !thread.ownLanes().empty();
    const auto mayBeMissed = [&](GlobalId signal) {
      return uses.awaited.count(signal) != 0 &&
             llvm::any_of(threads.drop_front(isReplicated ? 0 : 1),
                          [&](ThreadId later) { return uses_[later].emitted.count(signal) != 0; });
    };
    if (llvm::any_of(isReplicated ? uses.awaited : uses.awaitedAround, mayBeMissed)) return std::nullopt;

    Schedule::Retry retry;
    for (const EquationId step : thread.code) {
      std::set<GlobalId> signals;
      match(
          program_[step].term, [&](const Await& t) { noteSignals(t.cond, signals); },
          [&](const Present& t) { noteSignals(t.cond, signals); }, [](const auto&) {});
      if (llvm::any_of(signals, mayBeMissed)) retry.waits.insert(step);
    }
    const auto isAwaited = [&](GlobalId signal) { return awaitedInGroup.count(signal) != 0; };
    for (std::vector<EquationId> pending(retry.waits.begin(), retry.waits.end()); !pending.empty();) {
      const EquationId step = pending.back();
      pending.pop_back();
      if (step == Program::stop || !retry.steps.insert(step).second) continue;
      const bool movesOthers = match(
          program_[step].term, [&](const Emit& t) { return llvm::any_of(targetsOf(t.signal), isAwaited); },
          [](const Spawn&) { return true; }, [](const Join&) { return true; },
          [](const auto&) { return false; });
      if (movesOthers || retry.steps.size() > mostSteps) return std::nullopt;
      llvm::append_range(pending, sequelsInInstant(program_[step].term));
    }
    return retry;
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
    : launch(findLaunches(unfolding)), runsAgain(unfolding.threads.size()), retries(unfolding.threads.size()),
      isEmitted(unfolding.program.interface.globals.size()) {
  Scheduler(unfolding, *this).run();
}

} // namespace slc::codegen
