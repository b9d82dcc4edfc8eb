// The pass that carries what is known of variables into the values that read them.
#include "cps/optimise.hpp"
#include "cps/ranges.hpp"

namespace slc::cps {
namespace {

class Folder {
public:
  explicit Folder(Program& program)
      : program_(program), operands_(program.operands), ranges_(program), sources_(program.variables.size()) {
    for (const Equation& equation : program.equations) {
      for (const Binding& binding : bindingsOf(equation.term))
        if (const auto* value = std::get_if<ValueId>(&binding.value)) noteSource(binding.variable, *value);
      if (const auto* assign = equation.as<Assign>()) noteAssignment(assign->place, assign->value);
    }
    for (const Function& function : program.functions) {
      for (const VariableId parameter : function.parameters) sources_[parameter].varies = true;
      forEachStatement(function.body, [&](const Statement& statement) {
        if (statement.kind == Statement::Assign) noteAssignment(statement.values[0], statement.values[1]);
      });
    }
  }

  void run() {
    for (Function& function : program_.functions) {
      forEachStatement(function.body, [&](Statement& statement) {
        const bool hasPlace = statement.kind == Statement::Assign || statement.kind == Statement::For;
        if (hasPlace) statement.values[0] = place(statement.values[0]);
        for (ValueId& value : llvm::drop_begin(statement.values, hasPlace ? 1 : 0)) value = fold(value);
      });
      noteWhetherFaulty(function, operands_);
    }
    const auto value = [&](ValueId& id) { id = fold(id); };
    const auto cond = [&](CondId& id) {
      id = operands_.substituteTests(id, [&](ValueId test) { return fold(test); });
    };
    TermVisitor visitor;
    visitor.cond = cond;
    visitor.value = value;
    for (Context& context : program_.contexts) cond(context.cond);
    for (Equation& equation : program_.equations) {
      if (auto* assign = std::get_if<Assign>(&equation.term))
        *assign = {place(assign->place), fold(assign->value), assign->next};
      else
        visitor(equation.term);
      auto* sleep = std::get_if<Sleep>(&equation.term);
      if (sleep != nullptr && sleep->value &&
          operands_.constant(sleep->value).value_or(UINT32_MAX) <= INT32_MAX)
        sleep->count =
            operands_.number(static_cast<std::int32_t>(*operands_.constant(std::exchange(sleep->value, {}))));
    }
  }

private:
  /// The one value that a variable is ever given, unless it varies.
  struct Source {
    ValueId value;
    bool varies = false;
  };

  void noteSource(VariableId variable, ValueId value) {
    Source& source = sources_[variable];
    source.varies |= source.value && source.value != value;
    source.value = value;
  }
  void noteAssignment(ValueId place, ValueId value) {
    if (!place) return;
    noteSource(operands_.rootOf(place), value);
    sources_[operands_.rootOf(place)].varies |= !operands_[place].variable;
  }

  ValueId place(ValueId id) {
    if (!id || operands_[id].variable) return id;
    Value copy = operands_[id];
    copy.operands[0] = place(copy.operands[0]);
    if (copy.kind == Value::Element) copy.operands[1] = fold(copy.operands[1]);
    return operands_.value(copy);
  }

  ValueId fold(ValueId id) {
    Value copy = operands_[id];
    if (copy.variable) {
      const Source source = sources_[copy.variable];
      if (source.value && !source.varies && operands_[source.value].kind == Value::Constant)
        return source.value;
    }
    const bool cannotFail = copy.isCheck() && holds(copy);
    for (ValueId& operand : copy.operands) operand = fold(operand);
    const ValueId result =
        cannotFail ? operands_.convert(copy.operands[0], copy.type) : operands_.value(copy);
    const std::optional<Bounds> bounds = ranges_[id];
    if (!bounds || bounds->first != bounds->second || operands_.mayFault(result)) return result;
    return operands_.scalar(copy.type, static_cast<Scalar>(bounds->first));
  }

  bool holds(const Value& check) const {
    const std::optional<Bounds> bounds = ranges_[check.operands[0]];
    if (!bounds) return false;
    if (check.kind == Value::InRange)
      return bounds->first >= 0 && bounds->second < ranges_[check.number].first;
    return bounds->first > 0 || bounds->second < 0;
  }

  Program& program_;
  Operands& operands_;
  const Ranges ranges_;
  Store<VariableId, Source> sources_;
};

} // namespace

void foldValues(Program& program) {
  if (findValue(program)) Folder(program).run();
}

} // namespace slc::cps
