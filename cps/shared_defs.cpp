#include "cps/shared_defs.hpp"

#include "frontend/graph.hpp"

namespace slc::cps {

llvm::BitVector defsWorthSharing(const ast::Program& source) {
  constexpr std::size_t fewestStatements = 3;
  Graph callers(source.defs.size());
  std::vector<Graph::Node> unfit;
  llvm::BitVector worth(source.defs.size());
  for (const ast::DefId id : source.defs.ids()) {
    std::size_t statements = 0;
    ast::forEachStmt(source.defs[id].body, [&](const ast::Stmt& stmt) {
      ++statements;
      if (const auto* call = std::get_if<ast::Call>(&stmt.node)) callers.addEdge(call->def.index, id.index);
      if (std::holds_alternative<ast::Thread>(stmt.node)) unfit.push_back(id.index);
    });
    worth[id.index] = statements >= fewestStatements && !source.defs[id].recursive;
  }
  worth.reset(callers.reachableFrom(unfit));
  std::vector<Graph::Node> calledOften;
  for (const ast::DefId id : source.defs.ids())
    if (callers.successors(id.index).size() > 1) calledOften.push_back(id.index);
  return worth &= callers.reversed().reachableFrom(calledOften);
}

} // namespace slc::cps
