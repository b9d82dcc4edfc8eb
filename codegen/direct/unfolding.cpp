#include "codegen/direct/unfolding.hpp"

#include "codegen/direct/preparation.hpp"
#include "codegen/direct/repetition.hpp"
#include "codegen/direct/substitution.hpp"
#include "cps/ranges.hpp"
#include "frontend/limits.hpp"

#include <llvm/ADT/StringMap.h>

#include <deque>

namespace slc::codegen {
namespace {

using namespace cps;
using Meanings = Substitution::Meanings;

/// C++ compilers give up on calls and structs that are nested much deeper.
constexpr std::uint32_t deepestBranch = 256;

/// What is known of a thread when its parent has been copied, and it has not.
struct Order {
  ThreadId id;
  /// In the original.
  EquationId spawn;
  EquationId start;
  /// The entries of its stacks that are its parent's.
  std::uint32_t inheritedDepth = 0;
  Meanings meanings = {};
  /// The counters of the loops in which the branches around it are started, and where one is started again
  /// and again.
  std::vector<Lane> outerLoops = {};
  Location restartedAt = {};
  const Order* parent = nullptr;
  std::uint32_t depth = 0;
};

class Unfolder {
public:
  Unfolder(const Program& source, Diagnostics& diagnostics, bool forDebugging)
      : source_(source), diagnostics_(diagnostics), liveness_(source), ranges_(source),
        repetition_(source, liveness_), result_{source, {}, {}, {}, {}, {}, {}}, copy_(result_.program),
        operands_(copy_.operands) {
    copy_.equations = Store<EquationId, Equation>(1);
    copy_.contexts = {};
    result_.forDebugging = forDebugging;
  }

  std::optional<Unfolding> run() {
    result_.threads.add({uniqueName("main"), {}, {}, {}, {}, {}, 0, {}, {}});
    orders_.push_back({Unfolding::main, {}, source_.entry});
    for (std::size_t next = 0; next < orders_.size() && !failed_; ++next) copyThread(orders_[next]);
    if (failed_) return std::nullopt;
    copy_.entry = result_.threads[Unfolding::main].start;
    if (!givesEachVariableAnOwner()) return std::nullopt;
    copy_.interface.layOut();
    return std::move(result_);
  }

private:
  Thread& thread() { return result_.threads[order_->id]; }
  Substitution substitution() { return {operands_, order_->meanings}; }

  Diagnostic& refuse(Code code, Location where, const llvm::Twine& message) {
    failed_ = true;
    return diagnostics_.report(code, where, message);
  }
  void refuseSize(Location where, const llvm::Twine& what) {
    refuse(Code::Limit, where, "the direct back end cannot lay out " + what)
        .advise("the scheduler has no such limit");
  }

  /// A def whose calls are shared seems to return to each of them, even to one that is never made. What is
  /// read there is then set nowhere, and is live from the start.
  bool givesEachVariableAnOwner() {
    if (liveness_[source_.entry].empty()) return true;
    const Liveness liveness(copy_);
    for (const Parameter each : liveness[copy_.entry])
      if (result_.ownerOf.count(each.variable) == 0)
        refuseSize(copy_.variables[each.variable].where, "a variable that is never set");
    return !failed_;
  }

  std::string uniqueName(const std::string& stem) {
    std::string name = stem;
    while (names_[name]++ != 0) name = stem + "_" + std::to_string(names_[stem]++);
    return name;
  }

  VariableId newVariable(VariableId original, ThreadId owner) {
    const VariableId id = copy_.variables.add(source_.variables[original]);
    result_.ownerOf[id] = owner;
    return id;
  }

  // A thread's code

  /// Its equations and its own contexts, each after one that leads to it.
  void gather(std::vector<EquationId>& code, std::set<ContextId>& contexts) const {
    std::set<EquationId> seen{Program::stop};
    for (std::vector<EquationId> pending{order_->start}; !pending.empty();) {
      const EquationId id = pending.back();
      pending.pop_back();
      if (source_[id].as<Arrive>() != nullptr || !seen.insert(id).second) continue;
      code.push_back(id);
      for (ContextId in = contextOf(source_[id].term); isOwn(in) && contexts.insert(in).second;
           in = source_.contexts[in].outer)
        if (source_.contexts[in].handler) pending.push_back(source_.contexts[in].handler);
      const std::size_t before = pending.size();
      const auto follow = [&](EquationId next) { pending.push_back(next); };
      TermVisitor{follow}(source_[id].term);
      std::reverse(pending.begin() + before, pending.end());
    }
  }
  bool isOwn(ContextId id) const { return id && source_.contexts[id].depth > order_->inheritedDepth; }

  void copyThread(Order& order) {
    order_ = &order;
    std::vector<EquationId> code;
    std::set<ContextId> contexts;
    gather(code, contexts);
    if (copy_.equations.size() + code.size() > limits::coreSize)
      return refuseSize(source_[order.start].where, "more than " + counted(limits::coreSize, "step"));
    nameVariables(code);

    std::map<EquationId, EquationId> copies;
    const auto isSkipped = [&](EquationId id) {
      if (result_.forDebugging) return false;
      return id == order.start ? passesNothing(id)
                               : !bindingsOf(source_[id].term).empty() && passesNothing(id);
    };
    for (const EquationId id : code)
      if (!isSkipped(id)) thread().code.push_back(copies[id] = copy_.equations.add(source_[id]));
    const auto equation = [&](EquationId& id) {
      while (isSkipped(id)) id = source_[id].as<Jump>()->next;
      id = copies.count(id) != 0 ? copies[id] : Program::stop;
    };
    llvm::erase_if(code, isSkipped);
    std::map<ContextId, ContextId> copiedContexts;
    for (const ContextId id : contexts) {
      Context entry = source_.contexts[id];
      if (entry.handler) equation(entry.handler);
      const ContextId copy =
          copy_.push(copiedContexts[entry.outer], substitution()(entry.cond), entry.handler, entry.where);
      thread().contexts.push_back(copiedContexts[id] = copy);
    }
    const auto context = [&](ContextId& id) { id = copiedContexts[id]; };
    const auto operand = [&](auto& each) { each = substitution()(each); };
    for (const EquationId id : code) {
      Term term = withoutDeadStore(source_[id].term);
      match(
          term, [&](Jump& t) { rename(t.bindings, t.next); }, [&](Capture& t) { rename(t.bindings, t.next); },
          [&](Fresh& t) {
            t = {freshCopies_.at(t.variable), {}, t.next, t.initial};
          },
          [](auto&) {});
      TermVisitor{equation, nullptr, context, operand, operand, operand, operand, operand}(term);
      if (auto* spawn = std::get_if<Spawn>(&term)) start(id, copies[id], *spawn);
      copy_.equations[copies[id]].term = std::move(term);
    }

    thread().start = order.start;
    equation(thread().start);
    if (order.parent != nullptr)
      std::get<Jump>(copy_.equations[copy_[thread().spawn].as<Spawn>()->child].term).next = thread().start;
  }

  /// A call whose arguments have all been replaced.
  bool passesNothing(EquationId id) const {
    const auto* jump = source_[id].as<Jump>();
    return jump != nullptr && jump->next != id && llvm::all_of(jump->bindings, [&](const Binding& each) {
             return replaced_.count(each.variable) != 0 || !liveness_.isLive(jump->next, each.variable);
           });
  }

  /// What such a store reads has no meaning here, since it is not live.
  Term withoutDeadStore(const Term& term) const {
    const auto* assign = std::get_if<Assign>(&term);
    if (assign == nullptr || !isDeadStore(source_, liveness_, *assign)) return term;
    if (operands_.mayFault(assign->value)) return Assign{{}, assign->value, assign->next};
    return Jump{{}, assign->next};
  }

  void rename(std::vector<Binding>& bindings, EquationId next) {
    llvm::erase_if(bindings, [&](const Binding& each) {
      return replaced_.count(each.variable) != 0 || !liveness_.isLive(next, each.variable);
    });
    for (Binding& each : bindings) each.variable = substitution()(each.variable);
  }

  // Its variables

  using Argument = decltype(Binding::value);

  /// Gives a meaning to each variable that the thread binds.
  void nameVariables(llvm::ArrayRef<EquationId> code) {
    replaced_.clear();
    freshCopies_.clear();
    std::map<VariableId, std::set<Argument>> arguments;
    for (const EquationId id : code)
      for (const Binding& each : bindingsOf(source_[id].term))
        if (!isUnchanged(each)) arguments[each.variable].insert(each.value);

    for (const EquationId id : code) {
      const Equation& equation = source_[id];
      for (const Binding& each : bindingsOf(equation.term)) {
        if (order_->meanings.count(each.variable) != 0 ||
            !liveness_.isLive(successorsOf(equation.term)[0], each.variable))
          continue;
        if (arguments[each.variable].size() == 1 && replace(each)) continue;
        declare(each.variable);
      }
      if (const auto* assign = equation.as<Assign>(); assign != nullptr && assign->place)
        declare(operands_.rootOf(assign->place));
      if (const auto* fresh = equation.as<Fresh>()) declare(id, *fresh);
    }
  }

  bool isUnchanged(const Binding& binding) {
    return match(
        binding.value, [&](const SignalRef& ref) { return ref.variable == binding.variable && !ref.index; },
        [&](ExprId id) { return id == operands_.expr({Step::of(binding.variable)}); },
        [](ValueId) { return false; });
  }

  /// Lets a parameter stand for its only argument, if that stays the same for as long as the thread lives.
  bool replace(const Binding& binding) {
    if (source_.variables[binding.variable].isCounter() || std::holds_alternative<ValueId>(binding.value))
      return false;
    bool isFixed = true;
    const auto check = [&](VariableId id) {
      const auto owner = result_.ownerOf.find(id);
      isFixed &= owner != result_.ownerOf.end() && (owner->second != order_->id || isLane(id));
    };
    const Operand meaning = match(binding.value, [&](const auto& argument) {
      const auto renamed = substitution()(argument);
      operands_.forEachVariable(renamed, check);
      return Operand(renamed);
    });
    if (!isFixed) return false;
    order_->meanings[binding.variable] = meaning;
    replaced_.insert(binding.variable);
    return true;
  }
  bool isLane(VariableId id) {
    return llvm::any_of(thread().lanes, [&](const Lane& lane) { return lane.variable == id; });
  }

  void declare(VariableId original) {
    if (order_->meanings.count(original) == 0)
      order_->meanings[original] = Lowering::operandFor(newVariable(original, order_->id), copy_);
  }

  void declare(EquationId id, const Fresh& fresh) {
    const Variable& variable = source_.variables[fresh.variable];
    const VariableId copy = freshCopies_[fresh.variable] = newVariable(fresh.variable, order_->id);
    if (variable.kind == Variable::Join || variable.kind == Variable::Cell) {
      order_->meanings[fresh.variable] = Lowering::operandFor(copy, copy_);
      return;
    }
    if (repetition_.meetsItsSuccessor(fresh))
      refuse(Code::NotStatic, variable.where,
             "a recursion passes " + quote(variable.name) + " back to where it is declared again");

    // A thread may outlive the turn of a loop, so each turn needs a signal of its own.
    const bool escapes = repetition_.escapes(fresh.variable);
    const std::vector<Lane> lanes = escapes ? placesOf(id) : thread().lanes;
    const auto count =
        static_cast<std::uint32_t>(fresh.size ? std::max<std::int64_t>(ranges_[fresh.size].second, 1) : 1);
    ExprId first;
    std::uint64_t size = count;
    const Substitution build = substitution();
    for (const Lane& lane : lanes) {
      const ExprId offset = build.apply(Operator::Subtract, operands_.expr({Step::of(lane.variable)}),
                                        operands_.number(lane.low));
      first = build.apply(
          Operator::Add,
          build.apply(Operator::Multiply, first, operands_.number(static_cast<std::int32_t>(lane.count))),
          offset);
      size = std::min<std::uint64_t>(size * lane.count, limits::replicas + 1);
    }
    if ((signals_ += size) > limits::replicas)
      return refuseSize(variable.where, "more than " + counted(limits::replicas, "signal"));
    const GlobalId global = copy_.interface.globals.add({variable.name,
                                                         Direction::Internal,
                                                         true,
                                                         static_cast<std::uint32_t>(size),
                                                         0,
                                                         variable.payload,
                                                         {},
                                                         variable.where});
    const SignalRef ref{
        global,
        {},
        build.apply(Operator::Multiply, first, operands_.number(static_cast<std::int32_t>(count)))};
    order_->meanings[fresh.variable] = ref;
    result_.renewals[copy] = {ref, count};
    if (!escapes) result_.confinedTo[global] = order_->id;
  }

  // The threads that it starts

  Lane laneOf(VariableId counter) {
    const Bounds bounds = *ranges_[counter];
    const std::int64_t count =
        std::clamp<std::int64_t>(bounds.second - bounds.first + 1, 1, limits::replicas + 1);
    return {substitution()(counter), static_cast<std::int32_t>(bounds.first),
            static_cast<std::uint32_t>(count)};
  }

  /// What tells apart all the times that the program comes to an equation of this thread.
  std::vector<Lane> placesOf(EquationId id) {
    std::vector<Lane> lanes = thread().lanes;
    llvm::append_range(lanes, order_->outerLoops);
    for (const VariableId counter : repetition_.countersAround(id)) lanes.push_back(laneOf(counter));
    return lanes;
  }

  void start(EquationId original, EquationId copy, Spawn& term) {
    const Spawn& spawn = *source_[original].as<Spawn>();
    const Join* wait = repetition_.waitFor(spawn.join);
    if (wait == nullptr) term.join = {};
    const Location where = source_[original].where;
    Order order{ThreadId{result_.threads.size()}, original, spawn.child};
    order.parent = order_;
    order.depth = order_->depth + 1;
    order.restartedAt = repetition_.mayRecur(original) ? where : order_->restartedAt;
    if (!isStartedOnce(order, wait != nullptr)) return;

    Thread child{nameFor(spawn, wait != nullptr), order_->id, term.join, copy, {}, {}, 0, {}, {}};
    std::vector<Lane> ownLanes = placesOf(original);
    if (wait != nullptr) {
      child.lanes = thread().lanes;
      child.inheritedLanes = child.lanes.size();
      order.inheritedDepth = wait->context ? source_.contexts[wait->context].depth : 0;
      order.outerLoops.assign(ownLanes.begin() + child.inheritedLanes, ownLanes.end());
      ownLanes.clear();
      if (const auto* replicas = source_[spawn.next].as<Iterate>()) {
        ownLanes.push_back(laneOf(replicas->counter));
        llvm::erase_if(order.outerLoops,
                       [&](const Lane& each) { return each.variable == ownLanes[0].variable; });
      }
      result_.branchesOf[term.join].push_back(order.id);
    }

    Jump entry{{}, Program::stop};
    Meanings asLanes;
    for (Lane lane : ownLanes) {
      const VariableId own =
          copy_.variables.add({Variable::Constant, copy_.variables[lane.variable].name, where});
      result_.ownerOf[own] = order.id;
      entry.bindings.push_back({own, operands_.expr({Step::of(lane.variable)})});
      asLanes[std::exchange(lane.variable, own)] = operands_.expr({Step::of(own)});
      child.lanes.push_back(lane);
    }
    for (const Parameter parameter : liveness_[spawn.child])
      passOn(parameter.variable, asLanes, wait != nullptr, order, entry);

    std::uint64_t replicas = 1;
    for (const Lane& lane : child.lanes)
      replicas = std::min<std::uint64_t>(replicas * lane.count, limits::replicas + 1);
    if ((replicas_ += replicas) > limits::replicas)
      return refuseSize(where, "more than " + counted(limits::replicas, "thread"));
    term.child = copy_.equations.add({std::move(entry), where, source_[original].def});
    result_.startedBy[copy] = result_.threads.add(std::move(child));
    orders_.push_back(std::move(order));
  }

  bool isStartedOnce(const Order& order, bool isBranch) {
    const Location where = source_[order.spawn].where;
    if (order.depth > deepestBranch) {
      refuseSize(where,
                 "threads and branches that are nested more than " + llvm::Twine(deepestBranch) + " deep");
      return false;
    }
    bool startsItself = false;
    for (const Order* above = order.parent; above != nullptr; above = above->parent)
      startsItself |= above->spawn == order.spawn;
    if (!startsItself && (isBranch || !order.restartedAt.known())) return true;
    Diagnostic& error =
        refuse(Code::NotStatic, where,
               "this 'thread' may run again and again, so its threads have no place of their own");
    error.advise("start it once, before the loop, or run it with '||'");
    return false;
  }

  std::string nameFor(const Spawn& spawn, bool isBranch) {
    EquationId first = spawn.child;
    while (source_[first].as<Jump>() != nullptr && !source_[first].startsDef)
      first = source_[first].as<Jump>()->next;
    if (source_[first].startsDef) return uniqueName(source_[first].def.str());
    return uniqueName(source_[spawn.child].def.str() + (isBranch ? "_branch" : "_thread"));
  }

  /// A branch sees its parent's variables. A thread gets a copy, unless its lanes tell it all. So does a
  /// branch that nothing waits for, and its copy of a cell stays a cell, which its own branches may assign.
  void passOn(VariableId original, const Meanings& asLanes, bool isBranch, Order& order, Jump& entry) {
    const auto found = order_->meanings.find(original);
    if (found == order_->meanings.end() || source_.variables[original].kind == Variable::Join) return;
    match(
        found->second, [](std::monostate) {},
        [&](const auto& meaning) {
          bool isKnown = true;
          operands_.forEachVariable(meaning, [&](VariableId id) { isKnown &= asLanes.count(id) != 0; });
          if (isBranch || isKnown) {
            order.meanings[original] = Substitution(operands_, asLanes)(meaning);
            return;
          }
          const VariableId own = newVariable(original, order.id);
          entry.bindings.push_back({own, meaning});
          order.meanings[original] = Lowering::operandFor(own, copy_);
        });
  }

  const Program& source_;
  Diagnostics& diagnostics_;
  const Liveness liveness_;
  const Ranges ranges_;
  const Repetition repetition_;
  Unfolding result_;
  Program& copy_;
  Operands& operands_;
  std::deque<Order> orders_;
  llvm::StringMap<unsigned> names_;
  std::uint64_t signals_ = 0;
  std::uint64_t replicas_ = 0;
  bool failed_ = false;

  // Of the thread that is being copied.
  Order* order_ = nullptr;
  std::set<VariableId> replaced_;
  std::map<VariableId, VariableId> freshCopies_;
};

} // namespace

std::optional<Unfolding> unfold(const Program& program, Diagnostics& diagnostics, bool forDebugging) {
  Program prepared = program;
  removeEmptyJoins(prepared);
  if (!forDebugging) workAhead(prepared);
  return Unfolder(prepared, diagnostics, forDebugging).run();
}

} // namespace slc::codegen
