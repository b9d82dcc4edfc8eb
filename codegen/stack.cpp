#include "codegen/stack.hpp"

namespace slc::codegen {
namespace {

using namespace cps;

/// The library's routines for floats, and for dividing in 64 bits.
constexpr std::uint64_t stackForArithmetic = 96;

class ValueStack {
public:
  explicit ValueStack(const Program& program) : program_(program), operands_(program.operands) {
    for (const Function& function : program.functions) ofFunction_[function.id] = of(function);
  }

  std::uint64_t ofProgram() const {
    std::uint64_t most = 0;
    const auto ofCond = [&](CondId id) {
      Need need;
      operands_.forEachPart(id, [&](const Value& part) { add(part, need); });
      most = std::max(most, need.total());
    };
    for (const Equation& equation : program_.equations) {
      std::vector<ValueId> values;
      const auto collect = [&](ValueId id) { values.push_back(id); };
      TermVisitor{nullptr, nullptr, nullptr, ofCond, nullptr, nullptr, nullptr, collect}(equation.term);
      if (const auto* assign = equation.as<Assign>()) values = {assign->value, assign->place};
      most = std::max(most, of(values, equation.as<Assign>() == nullptr));
    }
    for (const Context& context : program_.contexts) ofCond(context.cond);
    return most;
  }

private:
  /// The temporaries of a statement last until its end, while its calls come one after another.
  struct Need {
    std::uint64_t temporaries = 0;
    std::uint64_t deepestCall = 0;

    std::uint64_t total() const { return temporaries + deepestCall; }
  };

  std::uint64_t bytesOf(TypeId type) const { return llvm::alignTo(program_.types()[type].bytes, 4); }
  bool isScalar(TypeId type) const { return program_.types()[type].isScalar(); }

  bool callsLibrary(const Value& part) const {
    if (part.kind != Value::Operate && part.kind != Value::Convert) return false;
    const Type& operand = program_.types()[operands_[part.operands[0]].type];
    const bool divides = part.op == Operation::Divide || part.op == Operation::Remainder;
    return operand.holdsFloat || program_.types()[part.type].holdsFloat || (divides && operand.bits == 64);
  }

  void add(const Value& part, Need& need) const {
    const bool isBuilt =
        part.kind == Value::Compose || (part.kind == Value::Constant && part.constant.empty());
    if (part.kind == Value::Call || (isBuilt && !isScalar(part.type))) need.temporaries += bytesOf(part.type);
    if (callsLibrary(part)) need.deepestCall = std::max(need.deepestCall, stackForArithmetic);
    if (part.kind != Value::Call) return;
    if (const auto callee = ofFunction_.find(part.function); callee != ofFunction_.end()) {
      need.deepestCall = std::max(need.deepestCall, callee->second);
      return;
    }
    // The host gets copies of its arguments, and what it returns is checked in a copy.
    for (const ValueId argument : part.operands) need.temporaries += bytesOf(operands_[argument].type);
    need.temporaries += bytesOf(part.type);
  }

  std::uint64_t of(llvm::ArrayRef<ValueId> values, bool areCopied) const {
    Need need;
    for (const ValueId id : values) {
      if (!id) continue;
      if (areCopied) need.temporaries += bytesOf(operands_[id].type);
      operands_.forEachPart(id, [&](const Value& part) { add(part, need); });
    }
    return need.total();
  }

  /// As if no variable were in a register, and the function were never inlined.
  std::uint64_t of(const Function& function) const {
    std::map<VariableId, std::uint64_t> variables;
    std::uint64_t most = 0;
    forEachStatement(function.body, [&](const Statement& statement) {
      most = std::max(most, of(statement.values, false));
      const bool sets = statement.kind == Statement::Assign || statement.kind == Statement::For;
      if (!sets || !statement.values[0]) return;
      const Value& place = operands_[statement.values[0]];
      if (place.kind == Value::Variable) variables[place.variable] = bytesOf(place.type);
    });
    for (const VariableId id : function.parameters) {
      const TypeId type = program_.variables[id].type;
      variables[id] = isScalar(type) ? bytesOf(type) : stackTarget.pointerBytes();
    }
    std::uint64_t frame = stackForACall;
    for (const auto& variable : variables) frame += variable.second;
    return frame + most;
  }

  const Program& program_;
  const Operands& operands_;
  std::map<FunctionId, std::uint64_t> ofFunction_;
};

} // namespace

std::uint64_t stackForValues(const Program& program) { return ValueStack(program).ofProgram(); }

} // namespace slc::codegen
