#include "cps/liveness.hpp"

#include "cps/flow.hpp"
#include "frontend/limits.hpp"

namespace slc::cps {
namespace {

using Set = std::vector<Parameter>;
using SharedSet = std::shared_ptr<const Set>;

bool byVariable(Parameter a, Parameter b) { return a.variable < b.variable; }

const Parameter* lookUp(llvm::ArrayRef<Parameter> set, VariableId variable) {
  const auto* found = llvm::lower_bound(set, Parameter{variable}, byVariable);
  return found != set.end() && found->variable == variable ? found : nullptr;
}

/// Folds the neighbours that name the same variable in a sorted list.
void coalesce(Set& set) {
  std::size_t kept = 0;
  for (const Parameter each : set) {
    if (kept > 0 && set[kept - 1].variable == each.variable)
      set[kept - 1].emits |= each.emits;
    else
      set[kept++] = each;
  }
  set.resize(kept);
}

SharedSet united(const SharedSet& a, const SharedSet& b) {
  if (a == b || b->empty()) return a;
  if (a->empty()) return b;
  Set result;
  result.reserve(a->size() + b->size());
  std::merge(a->begin(), a->end(), b->begin(), b->end(), std::back_inserter(result), byVariable);
  coalesce(result);
  if (result == *a) return a;
  return result == *b ? b : std::make_shared<const Set>(result);
}

/// What a step uses and binds, given what is live after it.
struct Effect {
  Set uses;
  llvm::SmallVector<VariableId, 2> binds;

  Effect(const Program& program, const Term& term, const Set& after) {
    const Operands& operands = program.operands;
    const auto read = [&](VariableId variable) { uses.push_back({variable, false}); };
    const auto readAll = [&](const auto& operand) { operands.forEachVariable(operand, read); };
    const auto emitThrough = [&](VariableId variable) {
      if (variable) uses.push_back({variable, true});
    };

    if (!bindingsOf(term).empty()) {
      for (const Binding& binding : bindingsOf(term)) {
        const Parameter* taker = lookUp(after, binding.variable);
        if (taker == nullptr) continue;
        binds.push_back(binding.variable);
        std::visit(readAll, binding.value);
        if (taker->emits) emitThrough(std::get<SignalRef>(binding.value).variable);
      }
      return;
    }
    if (const auto* fresh = std::get_if<Fresh>(&term)) {
      if (fresh->initial) readAll(fresh->initial);
      if (lookUp(after, fresh->variable) == nullptr) return;
      binds.push_back(fresh->variable);
    }
    if (const auto* assign = std::get_if<Assign>(&term)) {
      const VariableId root = assign->place ? operands.rootOf(assign->place) : VariableId{};
      if ((!root || lookUp(after, root) == nullptr) && !hasEffect(program, term)) return;
      if (root && operands[assign->place].variable && program.variables[root].kind != Variable::Cell) {
        binds.push_back(root);
        readAll(assign->value);
        return;
      }
    }
    TermVisitor{nullptr, nullptr, nullptr, readAll, readAll, readAll, read, readAll}(term);
    if (const auto* emit = std::get_if<Emit>(&term)) emitThrough(emit->signal.variable);
    if (const auto* arrive = std::get_if<Arrive>(&term)) emitThrough(arrive->join);
  }

  Effect(const Operands& operands, const Context& context) {
    operands.forEachVariable(context.cond, [&](VariableId variable) { uses.push_back({variable, false}); });
  }

  SharedSet before(SharedSet after) {
    if (!binds.empty()) {
      llvm::sort(binds);
      Set rest = *after;
      llvm::erase_if(rest, [&](Parameter each) {
        return std::binary_search(binds.begin(), binds.end(), each.variable);
      });
      after = std::make_shared<const Set>(std::move(rest));
    }
    llvm::erase_if(uses, [&](Parameter use) {
      const Parameter* known = lookUp(*after, use.variable);
      return known != nullptr && (known->emits || !use.emits);
    });
    if (uses.empty()) return after;
    llvm::sort(uses, byVariable);
    coalesce(uses);
    return united(after, std::make_shared<const Set>(std::move(uses)));
  }
};

} // namespace

Liveness::Liveness(const Program& program, const Store<EquationId, VariableId>* pinned) {
  const Flow flow(program, Flow::Edges::AndSpawns);
  const Graph predecessors = flow.graph().reversed();
  const std::vector<Graph::Node> order = flow.graph().postOrder({Flow::node(program.entry)});
  const SharedSet nothing = std::make_shared<const Set>();
  sets_.assign(flow.graph().size(), nothing);

  // Sweeps in post-order over the nodes whose successors have changed.
  std::vector<std::uint32_t> rank(flow.graph().size(), UINT32_MAX);
  for (std::uint32_t i = 0; i < order.size(); ++i) rank[order[i]] = i;
  llvm::BitVector stale(static_cast<unsigned>(order.size()), true);
  std::uint64_t total = 0;
  for (int at = 0; at >= 0; at = stale.find_next(at) >= 0 ? stale.find_next(at) : stale.find_first()) {
    stale.reset(at);
    const Graph::Node node = order[at];
    SharedSet after = nothing;
    for (const Graph::Node next : flow.graph().successors(node)) after = united(after, sets_[next]);
    const EquationId id = flow.equation(node);
    Effect effect = id ? Effect(program, program[id].term, *after)
                       : Effect(program.operands, program.contexts[flow.context(node)]);
    if (id && pinned != nullptr && (*pinned)[id]) effect.uses.push_back({(*pinned)[id], false});
    SharedSet before = effect.before(std::move(after));
    if (before == sets_[node] || *before == *sets_[node]) continue;

    total += before->size() - sets_[node]->size();
    if (total > limits::coreParameters && id) {
      overflowedAt_ = id;
      return;
    }
    sets_[node] = std::move(before);
    for (const Graph::Node earlier : predecessors.successors(node))
      if (rank[earlier] != UINT32_MAX) stale.set(rank[earlier]);
  }
}

bool isDeadStore(const Program& program, const Liveness& liveness, const Assign& assign) {
  if (!assign.place) return true;
  const VariableId root = program.operands.rootOf(assign.place);
  return !liveness.isLive(assign.next, root) && !program.operands.mayFault(assign.place) &&
         program.variables[root].kind != Variable::Cell;
}

const Parameter* Liveness::find(EquationId id, VariableId variable) const {
  return lookUp((*this)[id], variable);
}

} // namespace slc::cps
