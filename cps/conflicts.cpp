// # Signals that are emitted at most once in an instant
//
// Two emissions of one signal in one instant are either in threads that run side by side, or one leads to the
// other within the instant. The second is a search from the emissions along the steps that take no time,
// forks and joins included. The first is ruled out by the tree of threads: each emitter exists only once at a
// time, and any two are a parent and its branch, or branches of different joins.
#include "cps/aliases.hpp"
#include "cps/flow.hpp"
#include "cps/optimise.hpp"
#include "cps/threads.hpp"

#include <llvm/ADT/DenseSet.h>

namespace slc::cps {
namespace {

class Emitters {
public:
  explicit Emitters(const Program& program)
      : program_(program),
        owners_(program, [](EquationId spawn) { return ThreadLabels::Label{spawn.index}; }),
        onCycle_(Flow(program, Flow::Edges::OwnThread).graph().components().cyclic),
        instantly_(program.equations.size() + program.variables.size()) {
    const auto nodeOf = [&](VariableId join) { return program.equations.size() + join.index; };
    for (const EquationId id : program.equations.ids()) {
      const auto goOn = [&](EquationId next) { instantly_.addEdge(id.index, next.index); };
      match(
          program[id].term, [&](const Present& t) { goOn(t.then); }, [](const Sleep&) {},
          [&](const Arrive& t) { instantly_.addEdge(id.index, nodeOf(t.join)); },
          [&](const Join& t) {
            instantly_.addEdge(nodeOf(t.join), id.index);
            goOn(t.next);
          },
          [&](const auto&) {
            TermVisitor{goOn, goOn}(program[id].term);
          });
    }
  }

  bool areExclusive(llvm::ArrayRef<EquationId> emissions) {
    constexpr std::size_t mostCompared = 32;
    if (emissions.size() > mostCompared) return false;
    std::vector<Lineage> lineages;
    for (const EquationId emission : emissions) {
      std::optional<Lineage> lineage = lineageOf(emission);
      if (!lineage ||
          llvm::any_of(lineages, [&](const Lineage& other) { return runSideBySide(*lineage, other); }))
        return false;
      lineages.push_back(std::move(*lineage));
    }
    return !oneLeadsToAnother(emissions);
  }

private:
  /// The spawns that lead from the first thread to another.
  using Lineage = std::vector<EquationId>;

  VariableId joinOf(EquationId spawn) const { return program_[spawn].as<Spawn>()->join; }
  bool spend() { return ++steps_ <= mostSteps; }

  /// None unless only one thread at a time can be at the equation.
  std::optional<Lineage> lineageOf(EquationId id) {
    Lineage lineage;
    bool belowIsThread = false;
    for (; owners_[id] != ThreadLabels::first; lineage.push_back(id)) {
      if (!owners_[id] || owners_[id] == ThreadLabels::several || !spend()) return std::nullopt;
      id = EquationId{owners_[id].index};
      const Spawn& spawn = *program_[id].as<Spawn>();
      // A thread outlives the branch that starts it, so nothing above it may run twice.
      belowIsThread |= !spawn.join;
      const bool isReplica = spawn.join && program_[spawn.next].as<Iterate>() != nullptr;
      if (isReplica || (belowIsThread && onCycle_[id.index])) return std::nullopt;
    }
    std::reverse(lineage.begin(), lineage.end());
    return lineage;
  }

  bool runSideBySide(const Lineage& a, const Lineage& b) const {
    const auto isThread = [&](EquationId spawn) { return !joinOf(spawn); };
    const auto [restOfA, restOfB] = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
    if (std::any_of(restOfA, a.end(), isThread) || std::any_of(restOfB, b.end(), isThread)) return true;
    return restOfA != a.end() && restOfB != b.end() && joinOf(*restOfA) == joinOf(*restOfB);
  }

  bool oneLeadsToAnother(llvm::ArrayRef<EquationId> emissions) {
    std::vector<Graph::Node> pending;
    for (const EquationId emission : emissions) pending.push_back(program_[emission].as<Emit>()->next.index);
    for (llvm::DenseSet<Graph::Node> seen; !pending.empty();) {
      const Graph::Node node = pending.back();
      pending.pop_back();
      if (llvm::is_contained(emissions, EquationId{node}) || !spend()) return true;
      if (seen.insert(node).second) llvm::append_range(pending, instantly_.successors(node));
    }
    return false;
  }

  /// Past this the remaining checks stay, so that the pass is linear.
  static constexpr std::uint64_t mostSteps = 1U << 21;

  const Program& program_;
  /// A thread's label is its spawn; equation 0 is none, so that is free for the first.
  const ThreadLabels owners_;
  const llvm::BitVector onCycle_;
  /// The equations, then the joins.
  Graph instantly_;
  std::uint64_t steps_ = 0;
};

} // namespace

void removeConflictChecks(Program& program) {
  const auto isChecked = [](const Equation& each) {
    return each.as<Emit>() != nullptr && each.as<Emit>()->mayConflict;
  };
  if (llvm::none_of(program.equations, isChecked)) return;
  const AliasClasses classOf(program);
  std::map<unsigned, std::vector<EquationId>> emissions;
  for (const EquationId id : layOut(program))
    if (isChecked(program[id])) emissions[classOf[program[id].as<Emit>()->signal]].push_back(id);
  Emitters emitters(program);
  for (const auto& [signals, places] : emissions) {
    if (!emitters.areExclusive(places)) continue;
    for (const EquationId id : places) std::get<Emit>(program.equations[id].term).mayConflict = false;
  }
}

} // namespace slc::cps
