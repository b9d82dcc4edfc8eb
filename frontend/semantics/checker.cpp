#include "frontend/semantics/checker.hpp"

#include "frontend/limits.hpp"
#include "frontend/semantics/declarations.hpp"
#include "frontend/semantics/evaluator.hpp"
#include "frontend/semantics/recursion.hpp"
#include "frontend/semantics/results.hpp"
#include "frontend/semantics/shared_variables.hpp"
#include "frontend/semantics/statements.hpp"

namespace slc {
namespace {

void checkDef(const Instances::Instance& instance, Instances& instances, TopLevel& top) {
  top.origin = instance.origin;
  ast::Def def = StatementChecker(top.tree.defs[instance.written], top, &instances).checkDef(instance);
  if (instance.signature.hasResult) checkEndsByReturn(def.name, def.body, top);
  checkSharedVariables(def, top);
  top.program.defs[instance.id] = std::move(def);
  top.origin.reset();
}

void findMain(TopLevel& top) {
  const TopLevel::Symbol* symbol = top.find({"main", {}});
  if (symbol == nullptr || symbol->kind != TopLevel::Symbol::Def) return;
  top.program.main = ast::DefId{symbol->index};
  const syntax::Routine& main = top.tree.defs[symbol->index];
  if (!main.parameters.empty())
    top.report(Code::Type, symbol->where, "'main' takes no parameters")
        .advise("declare its signals with 'input' and 'output' at the top level");
  if (main.result)
    top.report(Code::Type, main.result->name.where, "'main' has no result")
        .advise("emit the value on an output");
}

void noteValues(const TopLevel& top) {
  constexpr std::size_t mostScalars = 16;
  for (const auto& [written, known] : llvm::zip(top.tree.consts, top.consts)) {
    std::string& text = top.references->values[written.name.where];
    if (known.number) text = std::to_string(*known.number);
    if (known.value.type && known.value.constant.size() <= mostScalars)
      text = spell(top.program.types, known.value.type, known.value.constant);
  }
}

/// Writes the values of a property's preamble into its condition.
class ConstantParts {
public:
  ConstantParts(const Preamble& preamble, const ast::Program& program, Diagnostics& diagnostics) {
    for (const ast::Assign& assign : preamble) {
      Evaluator evaluator(program);
      evaluator.allowSteps(limits::constantSteps);
      values_[assign.place.local] = evaluator.evaluate(assign.value);
      if (evaluator.stopped())
        diagnostics.report(
            Code::Range, assign.value.where,
            "this part of the property must be a constant, but it faults, takes too long or calls the host");
    }
  }

  void writeInto(ast::Cond& cond) const {
    writeInto(cond.signal);
    for (ast::Cond& operand : cond.operands) writeInto(operand);
    for (ast::Value& test : cond.test) writeInto(test);
  }

private:
  void writeInto(ast::Ref& ref) const {
    if (ref.subscript && ref.subscript->steps[0].local)
      ref.subscript = constantNumber(static_cast<std::int32_t>(values_.at(ref.subscript->steps[0].local)[0]),
                                     ref.subscript->where);
  }
  void writeInto(ast::Value& value) const {
    writeInto(value.signal);
    for (ast::Value& operand : value.operands) writeInto(operand);
    if (const auto found = values_.find(value.local); found != values_.end())
      value = {ast::Value::Constant, {}, value.type, value.where, {}, found->second};
  }

  std::map<ast::LocalId, Datum> values_;
};

} // namespace

ast::Program checkProgram(const syntax::Program& tree, const Overrides& overrides, const Sources& sources,
                          Diagnostics& diagnostics, CrossReferences* references) {
  TopLevel top(tree, sources, diagnostics);
  top.references = references;
  checkDeclarations(top, overrides);
  if (references != nullptr) noteValues(top);
  Instances instances(top);
  for (std::uint32_t written = 0; written < tree.defs.size(); ++written)
    checkDef(instances.general(written), instances, top);
  findMain(top);

  // Only the rule on recursion keeps the instances finite.
  if (checkRecursion(top.program, diagnostics) && instances.queueCallers()) {
    while (const Instances::Instance* instance = instances.takeQueued()) checkDef(*instance, instances, top);
    checkRecursion(top.program, diagnostics);
  }
  return std::move(top.program);
}

ast::Property checkProperty(const syntax::Expr& property, ast::Program& program, const syntax::Program& tree,
                            const Overrides& overrides, const Sources& sources, Diagnostics& diagnostics) {
  TopLevel top(tree, sources, diagnostics);
  checkDeclarations(top, overrides);
  top.program.types = program.types; // The same, and after them those of the defs.
  Scope scope(top);
  ExpressionChecker expressions(top, scope);
  Preamble preamble;
  ast::Property result{{}, checkCondition(property, Read::AtEnd, preamble, expressions, scope, top)};
  result.scope.locals = scope.takeLocals();
  program.types = top.program.types;
  if (!diagnostics.hasErrors()) ConstantParts(preamble, program, diagnostics).writeInto(result.cond);
  return result;
}

} // namespace slc
