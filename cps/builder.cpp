#include "cps/builder.hpp"

#include "frontend/limits.hpp"
#include "frontend/source/diagnostic.hpp"

namespace slc::cps {

EquationId Builder::add(Term term) {
  spend(1);
  return core_.equations.add({std::move(term), where_, defName_});
}

void Builder::spend(std::size_t size) {
  size_ += size;
  if (size_ > limits::coreSize)
    refuse("the program grows past " + counted(limits::coreSize, "step") + " once its calls are expanded",
           "a def is copied for each call that is not in tail position; use 'repeat' in place of repeated "
           "calls, or start them with 'thread'");
}

ValueId Builder::copyOf(ValueId value, llvm::StringRef name, Checks& checks) {
  const TypeId type = operands_[value].type;
  const ValueId place = operands_.read(core_.variables.add({Variable::Data, name, where_, type}), type);
  checks.push_back({place, value, {}});
  return place;
}

ValueId Builder::faultless(ValueId value, Checks& checks) {
  return operands_.mayFault(value) ? copyOf(value, "checked", checks) : value;
}

EquationId Builder::after(const Checks& checks, EquationId k) {
  for (const Assign& check : llvm::reverse(checks)) k = add(Assign{check.place, check.value, k});
  return k;
}

EquationId Builder::declared(VariableId variable, EquationId k) {
  return core_.variables[variable].kind == Variable::Cell ? add(Fresh{variable, {}, k}) : k;
}

std::optional<bool> Builder::isLess(ExprId left, ExprId right) const {
  const Bounds a = operands_.bounds(left);
  const Bounds b = operands_.bounds(right);
  return a.second < b.first || a.first >= b.second ? std::optional(a.second < b.first) : std::nullopt;
}

EquationId Builder::ifLess(ExprId left, ExprId right, EquationId yes, EquationId no) {
  if (const std::optional<bool> less = isLess(left, right)) return *less ? yes : no;
  return add(Test{left, right, yes, no});
}

EquationId Builder::select(VariableId number, llvm::ArrayRef<EquationId> targets, std::int32_t first) {
  if (targets.size() == 1) return targets.front();
  const std::size_t half = targets.size() / 2;
  const std::int32_t middle = first + static_cast<std::int32_t>(half);
  const EquationId lower = select(number, targets.take_front(half), first);
  return add(Test{operands_.expr({Step::of(number)}), operands_.number(middle), lower,
                  select(number, targets.drop_front(half), middle)});
}

EquationId Builder::resumed(EquationId k, ContextId tau) {
  return core_.isGuarded(tau) ? add(Await{Operands::always, k, tau}) : k;
}

ContextId Builder::push(ContextId tau, CondId cond, EquationId handler) {
  const ContextId id = core_.push(tau, cond, handler, where_);
  if (core_.contexts[id].depth > limits::contextDepth)
    refuse("more than " + llvm::Twine(limits::contextDepth) + " 'watch', 'now' and 'when' surround this one",
           "start some of the calls with 'thread'");
  return id;
}

ContextId Builder::forBranches(ContextId tau) {
  std::vector<ContextId> missing;
  for (; tau && branchContexts_.count(tau.index) == 0; tau = core_.contexts[tau].outer)
    missing.push_back(tau);
  ContextId copy = tau ? branchContexts_[tau.index] : ContextId{};
  for (const ContextId original : llvm::reverse(missing)) {
    const Context entry = core_.contexts[original];
    copy = core_.push(copy, entry.cond, entry.isGuard() ? EquationId{} : Program::stop, entry.where);
    branchContexts_[original.index] = copy;
    branchContexts_[copy.index] = copy;
  }
  return copy;
}

EquationId Builder::countedLoop(VariableId counter, ExprId first, ExprId bound, EquationId k, Body body) {
  const bool upwards = core_.variables[counter].kind == Variable::Index;
  const ExprId low = upwards ? first : bound;
  const ExprId high = upwards ? bound : first;
  if (isLess(low, high) == false) return k;
  const EquationId turn = forward();
  const EquationId start = body(turn);
  define(turn, Iterate{counter, bound, start, k});
  return ifLess(low, high, add(Jump{{{counter, first}}, start}), k);
}

EquationId Builder::repeated(ExprId count, EquationId k, Body body) {
  const VariableId counter = core_.variables.add({Variable::Count, "turns", where_});
  return countedLoop(counter, count, operands_.number(0), k, body);
}

EquationId Builder::forkJoin(EquationId k, ContextId tau,
                             llvm::function_ref<EquationId(VariableId, EquationId, EquationId)> spawnAll) {
  const VariableId join = core_.variables.add({Variable::Join, "join", where_});
  const EquationId arrive = add(Arrive{join});
  return add(Fresh{join, {}, spawnAll(join, arrive, add(Join{join, k, tau}))});
}

} // namespace slc::cps
