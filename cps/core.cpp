#include "cps/core.hpp"

namespace slc::cps {

std::string Global::nameOf(std::uint32_t element) const {
  return isArray ? name.str() + "[" + std::to_string(element) + "]" : name.str();
}

Interface::Interface(const ast::Program& program)
    : types(&program.types), periodInNanoseconds(program.periodInNanoseconds) {
  for (const ast::Global& global : program.globals) {
    const auto size = static_cast<std::uint32_t>(global.size);
    globals.add({global.ref.name.text, global.direction, global.isArray(), size, 0, global.payload,
                 global.initial, global.ref.name.where});
  }
  layOut();
  for (const FunctionId id : program.functions.ids()) {
    const ast::Function& function = program.functions[id];
    if (!function.isExtern) continue;
    HostFunction& host = hostFunctions.emplace_back(
        HostFunction{id, function.name.text, function.name.where, function.result, {}});
    for (std::uint32_t i = 0; i < function.parameters; ++i) {
      const ast::Local& parameter = function.locals[ast::LocalId{i}];
      host.parameters.emplace_back(parameter.name.text, parameter.type);
    }
  }
}

void Interface::layOut() {
  total = 0;
  const auto place = [&](Direction direction) {
    const std::uint32_t before = total;
    for (Global& global : globals)
      if (global.direction == direction) global.first = std::exchange(total, total + global.size);
    return total - before;
  };
  inputs = place(Direction::Input);
  outputs = place(Direction::Output);
  place(Direction::Internal);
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

Program::Program(Interface signals) : interface(std::move(signals)), operands(types()), entry(stop) {
  equations.add({});
}

Payload Program::payloadOf(const SignalRef& ref) const {
  return ref.global ? interface.globals[ref.global].payload : variables[ref.variable].payload;
}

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
                              [&](VariableId& id) { callIf(bool(id), variable, id); },
                              [&](ValueId& id) { callIf(bool(id), value, id); }};
  const auto each = [&](auto&... operands) { (one(operands), ...); };
  const auto bind = [&](auto& t) {
    for (Binding& binding : t.bindings) std::visit(one, binding.value);
    each(t.next);
  };
  match(
      term, [](Stop&) {}, [&](Jump& t) { bind(t); }, [&](Capture& t) { bind(t); },
      [&](Assign& t) { each(t.place, t.value, t.next); }, [&](If& t) { each(t.test, t.yes, t.no); },
      [&](HostCall& t) {
        llvm::for_each(t.arguments, one);
        each(t.next);
      },
      [&](Emit& t) { each(t.signal, t.value, t.next); }, [&](Fresh& t) { each(t.size, t.initial, t.next); },
      [&](Spawn& t) {
        if (child) child(t.child);
        each(t.join, t.next);
      },
      [&](Arrive& t) { each(t.join); }, [&](Test& t) { each(t.left, t.right, t.yes, t.no); },
      [&](Iterate& t) { each(t.counter, t.bound, t.body, t.exit); },
      [&](Present& t) { each(t.cond, t.then, t.later, t.context); },
      [&](Ite& t) { each(t.cond, t.yes, t.no); }, [&](Await& t) { each(t.cond, t.next, t.context); },
      [&](Sleep& t) { each(t.count, t.value, t.next, t.context); },
      [&](Join& t) { each(t.join, t.next, t.context); });
}

ContextId contextOf(const Term& term) {
  ContextId result;
  const auto keep = [&](ContextId id) { result = id; };
  TermVisitor visitor;
  visitor.context = keep;
  visitor(term);
  return result;
}

llvm::ArrayRef<Binding> bindingsOf(const Term& term) {
  if (const auto* jump = std::get_if<Jump>(&term)) return jump->bindings;
  if (const auto* capture = std::get_if<Capture>(&term)) return capture->bindings;
  return {};
}

bool hasEffect(const Program& program, const Term& term) {
  const auto* assign = std::get_if<Assign>(&term);
  if (assign == nullptr) return std::holds_alternative<Emit>(term) || std::holds_alternative<HostCall>(term);
  const Operands& operands = program.operands;
  return operands.mayFault(assign->value) ||
         (assign->place && (operands.mayFault(assign->place) ||
                            program.variables[operands.rootOf(assign->place)].kind == Variable::Cell));
}

std::optional<Location> findValue(const Program& program) {
  for (const Global& global : program.interface.globals)
    if (global.payload) return global.where;
  for (const Context& context : program.contexts)
    if (program.operands.hasTest(context.cond)) return context.where;
  for (const Equation& equation : program.equations) {
    const auto* fresh = equation.as<Fresh>();
    bool found = equation.as<HostCall>() != nullptr ||
                 (fresh != nullptr && program.variables[fresh->variable].kind == Variable::Cell);
    const auto cond = [&](CondId id) { found |= program.operands.hasTest(id); };
    const auto value = [&](ValueId) { found = true; };
    TermVisitor visitor;
    visitor.cond = cond;
    visitor.value = value;
    visitor(equation.term);
    if (found) return equation.where;
  }
  return std::nullopt;
}

void forEachStatement(std::vector<Statement>& block, llvm::function_ref<void(Statement&)> visit) {
  for (Statement& statement : block) {
    visit(statement);
    for (std::vector<Statement>& inner : statement.blocks) forEachStatement(inner, visit);
  }
}

void forEachStatement(const std::vector<Statement>& block, llvm::function_ref<void(const Statement&)> visit) {
  forEachStatement(const_cast<std::vector<Statement>&>(block),
                   [&](Statement& statement) { visit(statement); });
}

void forEachPart(const Program& program, Operands::ValueVisit visit) {
  const auto cond = [&](CondId id) { program.operands.forEachPart(id, visit); };
  const auto value = [&](ValueId id) {
    if (id) program.operands.forEachPart(id, visit);
  };
  TermVisitor visitor;
  visitor.cond = cond;
  visitor.value = value;
  for (const Equation& equation : program.equations) visitor(equation.term);
  for (const Context& context : program.contexts) cond(context.cond);
  for (const Function& function : program.functions)
    forEachStatement(function.body,
                     [&](const Statement& statement) { llvm::for_each(statement.values, value); });
}

void noteWhetherFaulty(const Function& function, Operands& operands) {
  bool faulty = false;
  forEachStatement(function.body, [&](const Statement& statement) {
    faulty |= llvm::any_of(statement.values, [&](ValueId id) { return id && operands.mayFault(id); });
  });
  operands.faultyFunctions[function.id.index] = faulty;
}

llvm::SmallVector<EquationId, 2> successorsOf(const Term& term) {
  llvm::SmallVector<EquationId, 2> result;
  const auto keep = [&](EquationId id) { result.push_back(id); };
  TermVisitor{keep, keep}(term);
  return result;
}

llvm::SmallVector<EquationId, 2> sequelsInInstant(const Term& term) {
  llvm::SmallVector<EquationId, 2> sequels;
  const auto add = [&](EquationId next) { sequels.push_back(next); };
  match(
      term,
      [&](const Present& t) {
        if (t.cond != Operands::never) add(t.then);
      },
      [&](const Await& t) {
        if (t.cond != Operands::never) add(t.next);
      },
      [](const Sleep&) {}, [](const Ite&) {}, [](const Capture&) {},
      [&](const auto&) { TermVisitor{add}(term); });
  return sequels;
}

} // namespace slc::cps
