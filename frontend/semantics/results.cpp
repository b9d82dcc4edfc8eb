#include "frontend/semantics/results.hpp"

#include "frontend/semantics/scope.hpp"

namespace slc {
namespace {

/// The ways in which a statement may end, apart from `return`.
struct Ends {
  bool finishes = false;
  bool breaks = false;
};

Ends endsOf(const ast::Block& block);

bool certainlyTurns(const ast::Expr& from, const ast::Expr& to) {
  return isConstant(from) && isConstant(to) && ast::evaluate(from, nullptr) < ast::evaluate(to, nullptr);
}

Ends endsOf(const ast::Stmt& stmt) {
  Ends any;
  bool allFinish = true;
  ast::forEachBlock(stmt, [&](const ast::Block& block) {
    const Ends ends = endsOf(block);
    any = {any.finishes || ends.finishes, any.breaks || ends.breaks};
    allFinish &= ends.finishes;
  });
  const auto counted = [&](bool turns) { return Ends{!turns || any.finishes || any.breaks}; };
  return match(
      stmt.node, [](const ast::Invalid&) { return Ends{}; }, [](const ast::Halt&) { return Ends{}; },
      [](const ast::Return&) { return Ends{}; },
      [](const ast::Break&) {
        return Ends{false, true};
      },
      [](const ast::Call& call) { return Ends{!call.returns}; },
      [&](const ast::Loop&) { return Ends{any.breaks}; },
      [&](const ast::Repeat& loop) { return counted(certainlyTurns(constantNumber(0, {}), loop.count)); },
      [&](const ast::For& loop) { return counted(certainlyTurns(loop.from, loop.to)); },
      [&](const ast::Parallel&) { return Ends{allFinish}; }, [&](const ast::Nested&) { return any; },
      [&](const ast::Watch&) { return any; }, [&](const ast::When&) { return any; },
      [&](const ast::Present&) { return any; }, [&](const ast::NextIf&) { return any; },
      [&](const ast::If&) { return any; }, [](const auto&) { return Ends{true}; });
}

Ends endsOf(const ast::Block& block) {
  Ends result{true};
  for (auto stmt = block.begin(); stmt != block.end() && result.finishes; ++stmt) {
    const Ends ends = endsOf(*stmt);
    result = {ends.finishes, result.breaks || ends.breaks};
  }
  return result;
}

} // namespace

bool checkEndsByReturn(const Name& routine, const ast::Block& body, TopLevel& top) {
  if (!endsOf(body).finishes) return true;
  Diagnostic& error = top.report(Code::Type, routine.where,
                                 quote(routine.text) + " has a result, but may end without 'return'");
  if (!body.empty())
    error.note(body.back().where, std::holds_alternative<ast::Watch>(body.back().node)
                                      ? "this may finish, or be aborted, and nothing follows it"
                                      : "this may finish, and nothing follows it");
  error.advise("add a 'return' at the end");
  return false;
}

} // namespace slc
