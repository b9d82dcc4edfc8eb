#include "frontend/semantics/recursion.hpp"

namespace slc {
namespace {

using Step = ast::Expr::Step;

void findCycles(ast::Program& program) {
  const Graph::Components components = callGraph(program).components();
  for (const ast::DefId id : program.defs.ids()) {
    program.defs[id].component = components.of[id.index];
    program.defs[id].recursive = components.cyclic[id.index];
  }
}

bool checkArguments(ast::Def& def, const ast::Program& program, Diagnostics& diagnostics) {
  Store<ast::LocalId, bool> varies(def.locals.size());
  for (const ast::Parameter& parameter : def.parameters) varies[parameter.ref.local] = parameter.isConst;
  const auto dependsOnParameter = [&](const ast::Expr& expr) {
    return llvm::any_of(expr.steps,
                        [&](const Step& step) { return step.kind == Step::Local && varies[step.local]; });
  };

  bool passed = true;
  ast::forEachStmt(def.body, [&](const ast::Stmt& stmt) {
    if (const auto* loop = std::get_if<ast::For>(&stmt.node))
      varies[loop->local] = dependsOnParameter(loop->from) || dependsOnParameter(loop->to);
    const auto* call = std::get_if<ast::Call>(&stmt.node);
    if (call == nullptr || !call->def || program.defs[call->def].component != def.component) return;
    for (const ast::Argument& argument : call->arguments) {
      const auto* expr = std::get_if<ast::Expr>(&argument);
      if (expr == nullptr || !dependsOnParameter(*expr)) continue;
      if (expr->steps.size() == 1 && expr->steps[0].local.index < def.parameters.size()) continue;
      diagnostics
          .report(Code::Range, expr->where,
                  "this argument changes a const parameter in a recursive call of " +
                      quote(call->callee.text))
          .advise("pass a const parameter as it stands, or a number that depends on none; to count, use "
                  "'repeat' or 'for'");
      const_cast<ast::Expr*>(expr)->steps = {Step{}}; // `def` is mutable; only the visitor is const.
      passed = false;
    }
  });
  return passed;
}

} // namespace

Graph callGraph(const ast::Program& program) {
  Graph calls(program.defs.size());
  for (const ast::DefId caller : program.defs.ids()) {
    ast::forEachStmt(program.defs[caller].body, [&](const ast::Stmt& stmt) {
      const auto* call = std::get_if<ast::Call>(&stmt.node);
      if (call != nullptr && call->def) calls.addEdge(caller.index, call->def.index);
    });
  }
  return calls;
}

bool checkRecursion(ast::Program& program, Diagnostics& diagnostics) {
  findCycles(program);
  bool passed = true;
  for (ast::Def& def : program.defs)
    if (def.recursive) passed &= checkArguments(def, program, diagnostics);
  return passed;
}

} // namespace slc
