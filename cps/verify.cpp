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

  void runs(EquationId id) { require(program_[id].as<Ite>() == nullptr, "an ite is read during an instant"); }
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
    visitor(term);
  }

  void checkContext(ContextId id) {
    place_ = "context " + std::to_string(id.index);
    const Context& entry = program_.contexts[id];
    checkCond(entry.cond);
    if (entry.isGuard())
      readDuringInstant(entry.cond);
    else
      runs(entry.handler);
    require(entry.guarded == (entry.isGuard() || program_.isGuarded(entry.outer)),
            "'guarded' is out of date");
    require(entry.depth == (entry.outer ? program_.contexts[entry.outer].depth + 1 : 1),
            "'depth' is out of date");
  }

  void checkBinding(const Binding& binding) {
    if (const auto* ref = std::get_if<SignalRef>(&binding.value))
      isOfKind(binding.variable, checkRef(*ref) ? Variable::Array : Variable::Signal);
    else
      require(program_.variables[binding.variable].isInteger(), "a number is passed for a signal");
  }

  void checkTerm(const Term& term) {
    match(
        term,
        [&](const Jump& t) {
          for (const Binding& binding : t.bindings) checkBinding(binding);
        },
        [&](const Emit& t) { checkSingle(t.signal); },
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
        [&](const Ite& t) { runs(t.yes); }, [&](const Await& t) { readDuringInstant(t.cond); },
        [&](const Sleep& t) {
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
