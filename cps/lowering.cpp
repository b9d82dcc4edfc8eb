#include "cps/lowering.hpp"

namespace slc::cps {

Lowering::Lowering(const ast::Program& source, const Store<ast::LocalId, ast::Local>& locals, Program& core,
                   std::size_t& size)
    : source_(source), locals_(locals), core_(core), operands_(core.operands), size_(size),
      meanings_(locals.size()) {}

VariableId Lowering::variableFor(const ast::Local& local, Variable::Kind integerKind, Program& core) {
  const Variable::Kind kinds[] = {Variable::Signal, Variable::Array, integerKind, Variable::Data,
                                  Variable::Data};
  const bool isData = kinds[local.kind] == Variable::Data;
  return core.variables.add(
      {kinds[local.kind], local.name.text, local.name.where, isData ? local.type : TypeId{}, local.payload});
}

Operand Lowering::operandFor(VariableId variable, Program& core) {
  if (core.variables[variable].isInteger()) return core.operands.expr({Step::of(variable)});
  if (const TypeId type = core.variables[variable].type) return core.operands.read(variable, type);
  return SignalRef{{}, variable, {}};
}

void Lowering::completeLocals() {
  for (const ast::LocalId id : locals_.ids()) {
    if (!std::holds_alternative<std::monostate>(meanings_[id])) continue;
    const VariableId variable = variableFor(locals_[id], Variable::Index, core_);
    if (locals_[id].assignedInBranch) core_.variables[variable].kind = Variable::Cell;
    meanings_[id] = operandFor(variable, core_);
  }
}

VariableId Lowering::variableOf(ast::LocalId local) const {
  return match(
      meanings_[local], [](std::monostate) { return VariableId{}; },
      [](const SignalRef& ref) { return ref.variable; },
      [&](ExprId id) { return operands_[id][0].variable(); },
      [&](ValueId id) { return operands_[id].variable; });
}

ExprId Lowering::operator()(const ast::Expr& expr) {
  size_ += expr.steps.size() - 1;
  Expr steps;
  for (const ast::Expr::Step& step : expr.steps) {
    switch (step.kind) {
    case ast::Expr::Step::Apply: steps.push_back(Step::of(step.op)); break;
    case ast::Expr::Step::Local:
      steps.push_back(operands_[std::get<ExprId>(meanings_[step.local])][0]);
      break;
    default: steps.push_back({Step::Number, step.number});
    }
  }
  return operands_.expr(steps);
}

SignalRef Lowering::operator()(const ast::Ref& use) {
  SignalRef ref = use.local ? std::get<SignalRef>(meanings_[use.local]) : SignalRef{use.global, {}, {}};
  if (!use.subscript) return ref;
  ref.index = (*this)(*use.subscript);
  // Only code that never runs can be out of range, but the back ends should not have to know.
  const std::optional<std::int32_t> index = operands_.constant(ref.index);
  if (index && (*index < 0 || (ref.global && *index >= source_.globals[ref.global].size)))
    ref.index = operands_.number(0);
  return ref;
}

CondId Lowering::operator()(const ast::Cond& cond) {
  ++conditionDepth_;
  if (cond.binder) bound_[cond.binder] = current(cond);
  std::vector<CondId> parts;
  for (const ast::Cond& operand : cond.operands) parts.push_back((*this)(operand));
  size_ += parts.size();
  CondId result;
  switch (cond.kind) {
  case ast::Cond::Signal: result = operands_.signal((*this)(cond.signal)); break;
  case ast::Cond::Test: result = operands_.test((*this)(cond.test[0])); break;
  case ast::Cond::Not: result = operands_.negation(parts[0]); break;
  case ast::Cond::And: result = operands_.combination(Cond::And, parts); break;
  case ast::Cond::Xor: result = operands_.combination(Cond::Xor, parts); break;
  case ast::Cond::Or: result = operands_.combination(Cond::Or, parts); break;
  }
  if (--conditionDepth_ == 0) bound_.clear();
  return result;
}

ValueId Lowering::current(const ast::Cond& binding) {
  Value value{Value::Current, locals_[binding.binder].type};
  value.signal = (*this)(binding.signal);
  return operands_.value(value);
}

std::vector<Binding> Lowering::bindersOf(const ast::Cond& cond) {
  std::vector<Binding> bindings;
  ast::forEachLastingBinder(cond, [&](const ast::Cond& each) {
    bindings.push_back({variableOf(each.binder), current(each)});
  });
  return bindings;
}

ValueId Lowering::number(ExprId number, TypeId type) {
  Value value{Value::Number, type};
  value.number = number;
  return operands_.value(value);
}

ValueId Lowering::operator()(const ast::Value& value) {
  constexpr std::size_t scalarsInAStep = 256;
  size_ += 1 + value.constant.size() / scalarsInAStep;
  Value result{Value::Constant, value.type};
  for (const ast::Value& operand : value.operands) result.operands.push_back((*this)(operand));
  switch (value.kind) {
  case ast::Value::Invalid: llvm_unreachable("a program with errors is not translated");
  case ast::Value::Constant: result.constant = value.constant; break;
  case ast::Value::Number: return number((*this)(value.number), value.type);
  case ast::Value::Local:
    if (const auto found = bound_.find(value.local); found != bound_.end()) return found->second;
    if (const auto* integer = std::get_if<ExprId>(&meanings_[value.local]))
      return number(*integer, value.type);
    return std::get<ValueId>(meanings_[value.local]);
  case ast::Value::Held:
    result.kind = Value::Held;
    result.signal = (*this)(value.signal);
    break;
  case ast::Value::Operate:
    result.kind = Value::Operate;
    result.op = value.op;
    break;
  case ast::Value::And: result.kind = Value::And; break;
  case ast::Value::Or: result.kind = Value::Or; break;
  case ast::Value::Convert: result.kind = Value::Convert; break;
  case ast::Value::Field:
    result.kind = Value::Field;
    result.field = value.field;
    break;
  case ast::Value::Element: result.kind = Value::Element; break;
  case ast::Value::Compose: result.kind = Value::Compose; break;
  case ast::Value::Call:
    result.kind = Value::Call;
    result.function = value.function;
    lowerFunction(value.function);
    break;
  case ast::Value::InRange:
    result.kind = Value::InRange;
    result.number = (*this)(value.number);
    result.where = value.where;
    break;
  case ast::Value::NonZero:
    result.kind = Value::NonZero;
    result.where = value.where;
    break;
  }
  return operands_.value(std::move(result));
}

ValueId Lowering::asserted(const ast::Value& test, Location where) {
  Value check{Value::Asserted, Types::boolean, {(*this)(test)}};
  check.where = where;
  return operands_.value(check);
}

// Functions

void Lowering::lowerFunction(FunctionId id) {
  if (!core_.functionNames[id].empty()) return;
  const ast::Function& source = source_.functions[id];
  core_.functionNames[id] = source.name.text;
  Lowering inner(source_, source.locals, core_, size_);
  inner.completeLocals();
  Function function{id, source.name.text, source.name.where, source.result, {}, {}};
  for (std::uint32_t i = 0; i < source.parameters; ++i) function.parameters.push_back(inner.variableOf({i}));
  inner.lower(source.body, function.body);
  noteWhetherFaulty(function, operands_);
  core_.functions.push_back(std::move(function));
}

Statement Lowering::loop(Location where, ValueId variable, ValueId from, ValueId to, const ast::Block& body) {
  Statement result{Statement::For, where, {variable, from, to}, {{}}};
  lower(body, result.blocks[0]);
  return result;
}

void Lowering::lower(const ast::Block& block, std::vector<Statement>& into) {
  const auto bound = [&](const ast::Expr& expr) { return number((*this)(expr), Types::i32); };
  for (const ast::Stmt& stmt : block) {
    const Location where = stmt.where;
    const auto assign = [&](const ast::Assign& node) {
      into.push_back({Statement::Assign, where, {(*this)(node.place), (*this)(node.value)}});
    };
    llvm::for_each(stmt.preamble, assign);
    match(
        stmt.node, assign, [&](const ast::Nested& node) { lower(node.body, into); },
        [&](const ast::Assert& node) {
          into.push_back({Statement::Assign, where, {{}, asserted(node.test, where)}});
        },
        [&](const ast::Break&) {
          into.push_back({Statement::Break, where});
        },
        [&](const ast::Return& node) {
          into.push_back({Statement::Return, where, {(*this)(*node.value)}});
        },
        [&](const ast::If& node) {
          Statement choice{Statement::If, where};
          for (const ast::If::Arm& arm : node.arms) {
            choice.values.push_back((*this)(arm.test));
            lower(arm.body, choice.blocks.emplace_back());
          }
          lower(node.otherwise, choice.blocks.emplace_back());
          into.push_back(std::move(choice));
        },
        [&](const ast::ForOnValues& node) {
          const ValueId variable = std::get<ValueId>(meanings_[node.local]);
          into.push_back(loop(where, variable, (*this)(node.from), (*this)(node.to), node.body));
        },
        [&](const ast::For& node) {
          const ValueId variable = operands_.read(variableOf(node.local), Types::i32);
          into.push_back(loop(where, variable, bound(node.from), bound(node.to), node.body));
        },
        [&](const ast::Repeat& node) {
          const ValueId turn =
              operands_.read(core_.variables.add({Variable::Index, "turn", where}), Types::i32);
          into.push_back(loop(where, turn, operands_.zero(Types::i32), bound(node.count), node.body));
        },
        [](const auto&) { llvm_unreachable("a fn has no such statement"); });
  }
}

CondId lower(const ast::Property& property, const ast::Program& source, Program& core) {
  std::size_t size = 0;
  return Lowering(source, property.scope.locals, core, size)(property.cond);
}

} // namespace slc::cps
