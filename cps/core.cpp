#include "cps/core.hpp"

namespace slc::cps {

std::string Global::nameOf(std::uint32_t element) const {
  return isArray ? name.str() + "[" + std::to_string(element) + "]" : name.str();
}

Interface::Interface(const ast::Program& program) {
  for (const ast::Global& global : program.globals) {
    const auto size = static_cast<std::uint32_t>(global.size);
    globals.add({global.ref.name.text, global.direction, global.isArray(), size});
    inputs += global.direction == ast::Direction::Input ? size : 0;
    outputs += global.direction == ast::Direction::Output ? size : 0;
  }
  for (const ast::Direction direction :
       {ast::Direction::Input, ast::Direction::Output, ast::Direction::Internal})
    for (Global& global : globals)
      if (global.direction == direction) global.first = std::exchange(total, total + global.size);
}

std::vector<Global> Interface::declared(ast::Direction direction) const {
  std::vector<Global> result;
  llvm::copy_if(globals, std::back_inserter(result),
                [&](const Global& each) { return each.direction == direction; });
  return result;
}

std::string Interface::nameOf(std::uint32_t signal) const {
  const Global& global =
      *llvm::find_if(globals, [&](const Global& each) { return signal - each.first < each.size; });
  return global.nameOf(signal - global.first);
}

std::vector<std::string> Interface::names(ast::Direction direction) const {
  std::vector<std::string> result;
  for (const Global& global : declared(direction))
    for (std::uint32_t element = 0; element < global.size; ++element)
      result.push_back(global.nameOf(element));
  return result;
}

Program::Program(Interface signals) : interface(std::move(signals)), entry(stop) { equations.add({}); }

ContextId Program::push(ContextId outer, CondId cond, EquationId handler, Location where) {
  return contexts.add(
      {outer, cond, handler, where, !handler || isGuarded(outer), outer ? contexts[outer].depth + 1 : 1});
}

std::vector<ContextId> Program::stack(ContextId innermost) const {
  std::vector<ContextId> entries(innermost ? contexts[innermost].depth : 0);
  for (ContextId id = innermost; id; id = contexts[id].outer) entries[contexts[id].depth - 1] = id;
  return entries;
}

void TermVisitor::operator()(Term& term) const {
  const auto callIf = [](bool present, const auto& visit, auto& operand) {
    if (present && visit) visit(operand);
  };
  const auto one = Overloaded{[&](EquationId& id) { callIf(true, next, id); },
                              [&](ContextId& id) { callIf(bool(id), context, id); },
                              [&](CondId& id) { callIf(true, cond, id); },
                              [&](ExprId& id) { callIf(bool(id), expr, id); },
                              [&](SignalRef& ref) { callIf(true, signal, ref); },
                              [&](VariableId& id) { callIf(bool(id), variable, id); }};
  const auto each = [&](auto&... operands) { (one(operands), ...); };
  match(
      term, [](Stop&) {},
      [&](Jump& t) {
        for (Binding& binding : t.bindings) std::visit(one, binding.value);
        each(t.next);
      },
      [&](Emit& t) { each(t.signal, t.next); }, [&](Fresh& t) { each(t.size, t.next); },
      [&](Spawn& t) {
        if (child) child(t.child);
        each(t.join, t.next);
      },
      [&](Arrive& t) { each(t.join); }, [&](Test& t) { each(t.left, t.right, t.yes, t.no); },
      [&](Iterate& t) { each(t.counter, t.bound, t.body, t.exit); },
      [&](Present& t) { each(t.cond, t.then, t.later, t.context); },
      [&](Ite& t) { each(t.cond, t.yes, t.no); }, [&](Await& t) { each(t.cond, t.next, t.context); },
      [&](Sleep& t) { each(t.count, t.next, t.context); }, [&](Join& t) { each(t.join, t.next, t.context); });
}

ContextId contextOf(const Term& term) {
  ContextId result;
  const auto keep = [&](ContextId id) { result = id; };
  TermVisitor visitor;
  visitor.context = keep;
  visitor(term);
  return result;
}

llvm::SmallVector<EquationId, 2> successorsOf(const Term& term) {
  llvm::SmallVector<EquationId, 2> result;
  const auto keep = [&](EquationId id) { result.push_back(id); };
  TermVisitor{keep, keep}(term);
  return result;
}

} // namespace slc::cps
