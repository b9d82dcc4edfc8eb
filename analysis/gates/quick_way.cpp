#include "analysis/gates/quick_way.hpp"

namespace slc {

QuickWay::QuickWay(const ast::Program& program, const Outline& outline, const Store<ClaimId, bool>& holds)
    : program_(program), outline_(outline) {
  for (const Outline::Way& way : outline.ways) {
    if (holds[way.ends.finishes]) ends_.emplace(way.through, way.instance, Finish);
    if (holds[way.ends.breaks]) ends_.emplace(way.through, way.instance, Break);
    if (holds[way.ends.returns]) ends_.emplace(way.through, way.instance, Return);
  }
  for (const Outline::Call& call : outline.calls)
    if (holds[outline.instances[call.callee].quick])
      quickCallees_.insert({{call.stmt, call.caller}, call.callee});
}

void QuickWay::follow(const ast::Block& block, End end, InstanceId instance, Diagnostic& error) const {
  constexpr std::size_t enoughNotes = 16;
  for (const ast::Stmt& stmt : block) {
    if (error.notes.size() >= enoughNotes) return;
    if (end != Finish && mayEnd(&stmt, end, instance)) return follow(stmt, end, instance, error);
    follow(stmt, Finish, instance, error);
  }
}

void QuickWay::follow(const ast::Stmt& stmt, End end, InstanceId instance, Diagnostic& error) const {
  const auto note = [&](const llvm::Twine& why) { error.note(stmt.where, why); };
  const auto into = [&](const ast::Block& block) { follow(block, end, instance, error); };
  const auto intoLoop = [&](const ast::Block& body, const llvm::Twine& withoutJump) {
    if (end == Return)
      into(body);
    else if (mayEnd(&body, Break, instance))
      follow(body, Break, instance, error);
    else
      note(withoutJump);
  };
  const auto intoCounted = [&](const ast::Block& body) {
    intoLoop(body, "this has no turns, or none that pauses");
  };
  match(
      stmt.node, [&](const ast::Await&) { note("'await' goes on at once if its condition already holds"); },
      [&](const ast::Pause&) { note("the count of this pause is 0"); },
      [&](const ast::Thread&) { note("'thread' goes on at once, whatever the new thread does"); },
      [&](const ast::Nested& nested) { into(nested.body); },
      [&](const ast::Watch& watch) { into(watch.body); },
      [&](const ast::When& when) {
        note("'when' does not wait if its condition holds");
        into(when.body);
      },
      [&](const ast::Present& present) {
        note("if this condition holds, the first block runs in the same instant");
        into(present.body);
      },
      [&](const ast::Parallel& parallel) { llvm::for_each(parallel.branches, into); },
      [&](const ast::If& choice) { followIf(stmt, choice, end, instance, error); },
      [&](const ast::Loop& loop) { follow(loop.body, end == Finish ? Break : Return, instance, error); },
      [&](const ast::Repeat& loop) { intoCounted(loop.body); },
      [&](const ast::For& loop) { intoCounted(loop.body); },
      [&](const ast::While& loop) {
        intoLoop(loop.body, "'while' has no turns if its test is false at first");
      },
      [&](const ast::ForOnValues& loop) {
        intoLoop(loop.body, "this counts on values, so it may have no turns");
      },
      [&](const ast::Break&) { note("this may leave its loop in the instant in which that starts"); },
      [&](const ast::Return&) { note("this may be reached with no pause before"); },
      [&](const ast::Call&) { followCall(stmt, instance, error); }, [](const auto&) {});
}

void QuickWay::followIf(const ast::Stmt& stmt, const ast::If& choice, End end, InstanceId instance,
                        Diagnostic& error) const {
  const auto mayPause = [&](const ast::Block& block) { return !mayEnd(&block, Finish, instance); };
  const bool choiceMatters =
      mayPause(choice.otherwise) || llvm::any_of(choice.arms, [&](auto& arm) { return mayPause(arm.body); });
  for (const ast::If::Arm& arm : choice.arms) {
    if (!mayEnd(&arm.body, end, instance)) continue;
    if (choiceMatters) error.note(arm.test.where, "this may be true");
    return follow(arm.body, end, instance, error);
  }
  error.note(stmt.where, choice.otherwise.empty() ? "this 'if' may run none of its blocks"
                                                  : "this 'if' may run its 'else' block");
  follow(choice.otherwise, end, instance, error);
}

void QuickWay::followCall(const ast::Stmt& stmt, InstanceId instance, Diagnostic& error) const {
  const auto found = quickCallees_.find({&stmt, instance});
  if (found == quickCallees_.end()) return;
  const InstanceId callee = found->second;
  const ast::Block& body = program_.defs[outline_.instances[callee].def].body;
  error.note(stmt.where, outline_.describe(callee, program_) + " may return in the instant of its call");
  follow(body, mayEnd(&body, Return, callee) ? Return : Finish, callee, error);
}

} // namespace slc
