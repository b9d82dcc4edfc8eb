#include "cps/verify.hpp"

#include "cps/flow.hpp"
#include "cps/liveness.hpp"

namespace slc::cps {
namespace {

class Verifier {
public:
  explicit Verifier(const Program& program) : program_(program), operands_(program.operands) {}

  std::optional<std::string> run() {
    checkLinks();
    if (fault_) return fault_;
    require(program_[Program::stop].as<Stop>() != nullptr, "the first equation is not 0");
    runs(program_.entry);
    for (const ContextId id : program_.contexts.ids()) checkContext(id);
    for (const EquationId id : layOut(program_)) {
      place_ = "equation " + std::to_string(id.index);
      checkOperands(program_[id].term);
      checkTerm(program_[id].term);
    }
    place_ = "the entry";
    const Liveness liveness(program_);
    require(liveness.overflowedAt() || liveness[program_.entry].empty(),
            "a variable is used before it is bound");
    return fault_;
  }

private:
  void require(bool holds, llvm::StringRef otherwise) {
    if (!holds && !fault_) fault_ = place_ + ": " + otherwise.str();
  }

  void checkLinks() {
    const auto equation = [&](EquationId id) {
      require(id.index < program_.equations.size(), "no such equation");
    };
    const auto context = [&](ContextId id) {
      require(id.index < program_.contexts.size(), "no such context");
    };
    equation(program_.entry);
    for (const Equation& each : program_.equations) TermVisitor{equation, equation, context}(each.term);
    for (const ContextId id : program_.contexts.ids()) {
      const Context& entry = program_.contexts[id];
      if (entry.handler) equation(entry.handler);
      require(!entry.outer || entry.outer < id, "a context comes before the one outside it");
    }
  }

  void runs(EquationId id) {
    require(program_[id].as<Capture>() == nullptr, "a capture is taken during an instant");
    resumes(id);
  }
  void resumes(EquationId id) {
    require(program_[id].as<Ite>() == nullptr, "an ite is read during an instant");
  }
  void readDuringInstant(CondId cond) {
    require(operands_.isMonotonic(cond), "absence is read during an instant");
  }
  void isOfKind(VariableId id, Variable::Kind kind) {
    require(program_.variables[id].kind == kind, "a variable is of the wrong kind");
  }

  /// Whether the reference is to a whole array.
  bool checkRef(const SignalRef& ref) {
    require(bool(ref.global) != bool(ref.variable), "a signal is not exactly one of global and variable");
    if (fault_) return false;
    const bool isArray = ref.global ? program_.interface.globals[ref.global].isArray
                                    : program_.variables[ref.variable].kind == Variable::Array;
    if (ref.variable && !isArray) isOfKind(ref.variable, Variable::Signal);
    require(isArray || !ref.index, "a single signal has an index");
    if (ref.index) checkExpr(ref.index);
    return isArray && !ref.index;
  }
  void checkSingle(const SignalRef& ref) { require(!checkRef(ref), "an array is used as one signal"); }
  void checkCond(CondId cond) {
    operands_.forEachSignal(cond, [&](const SignalRef& ref) { checkSingle(ref); });
    operands_.forEachPart(cond, [&](const Value& part) {
      checkValue(part);
      require(!part.isCheck() && part.kind != Value::Call, "a condition may fault");
    });
  }
  void checkExpr(ExprId expr) {
    operands_.forEachVariable(expr, [&](VariableId id) {
      require(program_.variables[id].isInteger(), "a signal is used as a number");
    });
  }

  void checkOperands(const Term& term) {
    const auto cond = [&](CondId id) { checkCond(id); };
    const auto expr = [&](ExprId id) { checkExpr(id); };
    const auto next = [&](EquationId id) { runs(id); };
    TermVisitor visitor{next, next, nullptr, cond, expr};
    if (std::holds_alternative<Present>(term) || std::holds_alternative<Ite>(term)) visitor.next = nullptr;
    const auto value = [&](ValueId id) {
      operands_.forEachPart(id, [&](const Value& part) { checkValue(part); });
      require(std::holds_alternative<Assign>(term) || !operands_.mayFault(id),
              "only an assignment may fault");
    };
    visitor.value = value;
    visitor(term);
  }

  void hasType(ValueId id, TypeId type) { require(operands_[id].type == type, "a value has the wrong type"); }

  void checkValue(const Value& value) {
    if (value.number) checkExpr(value.number);
    if (value.variable && !program_.variables[value.variable].isInteger())
      require(program_.variables[value.variable].type == value.type, "a variable is read as another type");
    if (value.kind == Value::Held || value.kind == Value::Current) {
      require(checkRef(value.signal) == !value.operands.empty(),
              "exactly an array of signals needs an index");
      require(program_.payloadOf(value.signal).type == value.type, "a signal is read as another type");
    }
    if (value.kind != Value::Operate) return;
    const TypeId type = operands_[value.operands[0]].type;
    require(value.type == (isComparison(value.op) ? Types::boolean : type), "an operator changes a type");
    if (value.op != Operation::ShiftLeft && value.op != Operation::ShiftRight)
      hasType(value.operands.back(), type);
  }

  void checkContext(ContextId id) {
    place_ = "context " + std::to_string(id.index);
    const Context& entry = program_.contexts[id];
    checkCond(entry.cond);
    if (entry.isGuard())
      readDuringInstant(entry.cond);
    else
      resumes(entry.handler);
    require(entry.guarded == (entry.isGuard() || program_.isGuarded(entry.outer)),
            "'guarded' is out of date");
    require(entry.depth == (entry.outer ? program_.contexts[entry.outer].depth + 1 : 1),
            "'depth' is out of date");
  }

  void checkBinding(const Binding& binding) {
    if (const auto* ref = std::get_if<SignalRef>(&binding.value))
      isOfKind(binding.variable, checkRef(*ref) ? Variable::Array : Variable::Signal);
    else if (const auto* value = std::get_if<ValueId>(&binding.value))
      hasType(*value, program_.variables[binding.variable].type);
    else
      require(program_.variables[binding.variable].isInteger(), "a number is passed for a signal");
  }

  void checkTerm(const Term& term) {
    for (const Binding& binding : bindingsOf(term)) checkBinding(binding);
    match(
        term,
        [&](const Emit& t) {
          checkSingle(t.signal);
          require(program_.payloadOf(t.signal).type == (t.value ? operands_[t.value].type : TypeId{}),
                  "a signal is emitted with the wrong value");
        },
        [&](const Assign& t) {
          if (t.place) hasType(t.value, operands_[t.place].type);
        },
        [&](const If& t) { hasType(t.test, Types::boolean); },
        [&](const Fresh& t) {
          const Variable& variable = program_.variables[t.variable];
          require(!variable.isInteger(), "a number is made fresh");
          require(bool(t.size) == (variable.kind == Variable::Array), "exactly the arrays have a size");
        },
        [&](const Spawn& t) {
          if (t.join) isOfKind(t.join, Variable::Join);
        },
        [&](const Arrive& t) { isOfKind(t.join, Variable::Join); },
        [&](const Join& t) { isOfKind(t.join, Variable::Join); },
        [&](const Iterate& t) {
          require(program_.variables[t.counter].isCounter(), "a loop has no counter");
        },
        [&](const Present& t) {
          readDuringInstant(t.cond);
          runs(t.then);
        },
        [&](const Ite& t) { resumes(t.yes); }, [&](const Await& t) { readDuringInstant(t.cond); },
        [&](const Sleep& t) {
          if (t.value) return hasType(t.value, Types::u32);
          require(operands_.constant(t.count).value_or(1) >= 1, "a sleep takes no time");
        },
        [](const auto&) {});
  }

  const Program& program_;
  const Operands& operands_;
  std::string place_ = "the program";
  std::optional<std::string> fault_;
};

} // namespace

std::optional<std::string> findFault(const Program& program) { return Verifier(program).run(); }

} // namespace slc::cps
