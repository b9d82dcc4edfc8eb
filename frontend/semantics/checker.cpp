#include "frontend/semantics/checker.hpp"

#include "frontend/semantics/declarations.hpp"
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
  const TopLevel::Symbol* symbol = top.find("main");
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

void requirePresenceOnly(const ast::Cond& cond, TopLevel& top) {
  if (cond.binder || (cond.kind == ast::Cond::Test && cond.test[0].type))
    top.report(Code::Type, cond.where, "a property tests only the presence of signals, and no value");
  for (const ast::Cond& operand : cond.operands) requirePresenceOnly(operand, top);
}

} // namespace

ast::Program checkProgram(const syntax::Program& tree, const Overrides& overrides, const Sources& sources,
                          Diagnostics& diagnostics) {
  TopLevel top(tree, sources, diagnostics);
  checkDeclarations(top, overrides);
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

ast::Cond checkProperty(const syntax::Expr& property, const syntax::Program& tree, const Overrides& overrides,
                        const Sources& sources, Diagnostics& diagnostics) {
  TopLevel top(tree, sources, diagnostics);
  checkDeclarations(top, overrides);
  Scope scope(top);
  ExpressionChecker expressions(top, scope);
  Preamble preamble;
  ast::Cond cond = checkCondition(property, Read::AtEnd, preamble, expressions, scope, top);
  requirePresenceOnly(cond, top);
  if (!preamble.empty() && !diagnostics.hasErrors())
    top.report(Code::Type, preamble[0].value.where, "an index in a property is a number, and no value");
  return cond;
}

} // namespace slc
