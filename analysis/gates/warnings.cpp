#include "analysis/gates/warnings.hpp"

#include "analysis/gates/skipped_instants.hpp"
#include "analysis/gates/stale_values.hpp"
#include "frontend/semantics/recursion.hpp"

#include <map>

namespace slc {
namespace {

constexpr std::uint32_t rootFile = 0;

/// The defs that `main` leads to; in a library, all of them.
llvm::BitVector usedDefs(const ast::Program& program) {
  if (!program.main) return llvm::BitVector(program.defs.size(), true);
  return callGraph(program).reachableFrom({program.main.index});
}

/// What is done with each signal name, counting what the defs that it is passed to do with their parameters.
class SignalUses {
public:
  explicit SignalUses(const ast::Program& program) : program_(program) {
    std::uint32_t names = program.globals.size();
    for (const ast::Def& def : program.defs) firstLocal_.add(std::exchange(names, names + def.locals.size()));
    Graph passedFrom(names);
    Graph passedTo(names);
    std::vector<Graph::Node> lagging;
    for (const ast::GlobalId id : program.globals.ids())
      if (program.globals[id].direction != ast::Direction::Input) lagging.push_back(id.index);
    std::vector<Graph::Node> emitted;
    std::vector<Graph::Node> tested;
    mentioned_.resize(names);
    for (const ast::DefId id : program.defs.ids()) {
      const auto use = [&](const ast::Ref& ref) {
        mentioned_.set(node(id, ref));
        return node(id, ref);
      };
      ast::forEachStmt(program.defs[id].body, [&](const ast::Stmt& stmt) {
        ast::forEachCondition(stmt, [&](const ast::Cond& cond) {
          ast::forEachSignal(cond, [&](const ast::Ref& ref) { tested.push_back(use(ref)); });
        });
        ast::forEachValue(stmt, [&](const ast::Value& value) {
          ast::forEachPart(value, [&](const ast::Value& part) {
            if (part.kind == ast::Value::Held) tested.push_back(use(part.signal));
          });
        });
        if (const auto* declare = std::get_if<ast::Declare>(&stmt.node))
          for (const ast::Ref& ref : declare->signals) lagging.push_back(node(id, ref));
        if (const auto* emit = std::get_if<ast::Emit>(&stmt.node)) emitted.push_back(use(emit->signal));
        const auto* call = std::get_if<ast::Call>(&stmt.node);
        for (std::uint32_t i = 0; call != nullptr && i < call->arguments.size(); ++i) {
          const auto* ref = std::get_if<ast::Ref>(&call->arguments[i]);
          if (ref == nullptr) continue;
          passedFrom.addEdge(firstLocal_[call->def] + i, use(*ref));
          passedTo.addEdge(use(*ref), firstLocal_[call->def] + i);
        }
      });
    }
    emitted_ = passedFrom.reachableFrom(emitted);
    tested_ = passedFrom.reachableFrom(tested);
    lags_ = passedTo.reachableFrom(lagging);
  }

  void warn(Diagnostics& diagnostics) const {
    for (const ast::GlobalId id : program_.globals.ids())
      check(program_.globals[id].ref.name, id.index, program_.globals[id].direction, diagnostics);
    for (const ast::DefId id : program_.defs.ids()) {
      ast::forEachStmt(program_.defs[id].body, [&](const ast::Stmt& stmt) {
        if (const auto* declare = std::get_if<ast::Declare>(&stmt.node); declare != nullptr && !stmt.implicit)
          for (const ast::Ref& ref : declare->signals)
            check(ref.name, node(id, ref), ast::Direction::Internal, diagnostics);
      });
      warnOfStaleValues(
          program_.defs[id], [&](const ast::Ref& ref) { return lags_[node(id, ref)]; }, diagnostics);
    }
  }

private:
  Graph::Node node(ast::DefId def, const ast::Ref& ref) const {
    return ref.local ? firstLocal_[def] + ref.local.index : ref.global.index;
  }

  void check(const ast::Name& name, Graph::Node signal, ast::Direction direction,
             Diagnostics& diagnostics) const {
    if (direction == ast::Direction::Output) {
      if (!emitted_[signal])
        diagnostics.report(Code::OutputNeverEmitted, name.where,
                           "nothing emits the output " + quote(name.text));
    } else if (!mentioned_[signal]) {
      diagnostics.report(Code::UnusedSignal, name.where,
                         (direction == ast::Direction::Input ? "the input " : "the signal ") +
                             quote(name.text) + " is never used");
    } else if (direction == ast::Direction::Internal && tested_[signal] && !emitted_[signal]) {
      diagnostics.report(Code::SignalNeverEmitted, name.where,
                         quote(name.text) + " is awaited or tested, but nothing emits it");
    }
  }

  const ast::Program& program_;
  Store<ast::DefId, std::uint32_t> firstLocal_;
  llvm::BitVector mentioned_;
  llvm::BitVector emitted_;
  llvm::BitVector tested_;
  /// It may stand for a signal that is no input.
  llvm::BitVector lags_;
};

/// Which statements certainly never finish, as `break` and `return` do not, and which defs never return.
class Endlessness {
public:
  explicit Endlessness(const ast::Program& program) : program_(program), endlessDef_(program.defs.size()) {}

  /// Callees first. The defs on a cycle are first all assumed endless, and that stands if it bears itself
  /// out.
  void warn(Diagnostics& diagnostics) {
    std::map<std::uint32_t, std::vector<ast::DefId>> components;
    for (const ast::DefId id : program_.defs.ids()) components[program_.defs[id].component].push_back(id);
    for (const auto& [number, defs] : components) {
      for (const ast::DefId id : defs) endlessDef_[id] = true;
      returns_ = 0;
      const bool endless = llvm::all_of(
          defs, [&](ast::DefId id) { return isEndless(program_.defs[id].body) && returns_ == 0; });
      for (const ast::DefId id : defs) endlessDef_[id] = endless;
    }
    diagnostics_ = &diagnostics;
    for (const ast::Def& def : program_.defs) isEndless(def.body);
    for (const ast::Function& function : program_.functions) isEndless(function.body);
  }

private:
  static std::int32_t valueOf(const ast::Expr& constant) { return ast::evaluate(constant, nullptr); }

  bool isEndless(const ast::Block& block) {
    const ast::Stmt* endless = nullptr;
    bool leaves = false;
    for (const ast::Stmt& stmt : block) {
      if (endless != nullptr) {
        if (stmt.implicit) continue;
        if (diagnostics_ != nullptr)
          diagnostics_->report(Code::Unreachable, stmt.where, "this statement can never run")
              .note(endless->where, leaves ? "this leaves the block" : "this never finishes");
        break;
      }
      const std::size_t jumpsBefore = breaks_ + returns_;
      if (isEndless(stmt)) endless = &stmt;
      leaves = breaks_ + returns_ > jumpsBefore;
    }
    return endless != nullptr;
  }

  bool isEndless(const ast::Stmt& stmt) {
    const std::size_t breaksBefore = breaks_;
    const std::size_t returnsBefore = returns_;
    const std::size_t threadsBefore = endlessThreads_.size();
    std::size_t blocks = 0;
    std::size_t endless = 0;
    ast::forEachBlock(stmt, [&](const ast::Block& block) {
      ++blocks;
      endless += isEndless(block);
    });
    const bool broken = ast::isLoop(stmt) && std::exchange(breaks_, breaksBefore) > breaksBefore;
    const bool forever = std::holds_alternative<ast::Loop>(stmt.node) && !broken && returns_ == returnsBefore;
    if (forever && endless == 0 && endlessThreads_.size() > threadsBefore)
      warnOfPileUp(stmt, *endlessThreads_[threadsBefore]);
    if (forever) endlessThreads_.resize(threadsBefore);
    if (std::holds_alternative<ast::Thread>(stmt.node) && endless > 0) endlessThreads_.push_back(&stmt);

    const bool turns = match(
        stmt.node, [&](const ast::Repeat& node) { return isConstant(node.count) && valueOf(node.count) > 0; },
        [&](const ast::For& node) {
          return isConstant(node.from) && isConstant(node.to) && valueOf(node.from) < valueOf(node.to);
        },
        [](const ast::While&) { return false; }, [](const ast::ForOnValues&) { return false; },
        [](const auto&) { return true; });
    if (!turns) endlessThreads_.resize(threadsBefore);
    if (broken) return false;
    return match(
        stmt.node, [](const ast::Halt&) { return true; }, [](const ast::Loop&) { return true; },
        [](const ast::Thread&) { return false; },
        [&](const ast::Break&) {
          ++breaks_;
          return true;
        },
        [&](const ast::Return&) {
          ++returns_;
          return true;
        },
        [&](const ast::Call& node) {
          if (node.returns && !endlessDef_[node.def]) ++returns_;
          return node.returns || endlessDef_[node.def];
        },
        [&](const ast::Parallel&) { return endless > 0; },
        [&](const auto&) { return turns && blocks > 0 && endless == blocks; });
  }

  void warnOfPileUp(const ast::Stmt& loop, const ast::Stmt& thread) {
    if (diagnostics_ == nullptr) return;
    diagnostics_
        ->report(Code::ThreadPileUp, thread.where, "this starts a thread that never ends, again and again")
        .note(loop.where, "this loop repeats it")
        .advise("start it before the loop, or run it with '||' under a 'watch' that ends it");
  }

  const ast::Program& program_;
  Store<ast::DefId, bool> endlessDef_;
  /// The `thread` statements met since the innermost loop began whose threads never end.
  std::vector<const ast::Stmt*> endlessThreads_;
  /// Those met that can run. A loop takes its own `break`s off again.
  std::size_t breaks_ = 0;
  std::size_t returns_ = 0;
  Diagnostics* diagnostics_ = nullptr;
};

} // namespace

void warn(const ast::Program& program, Diagnostics& diagnostics) {
  // An imported file is a library, of which a program may well use only a part.
  const llvm::BitVector used = usedDefs(program);
  // One def of the source may be several here, one for each set of const arguments.
  std::set<std::uint32_t> usedAt;
  for (const ast::DefId id : program.defs.ids())
    if (const Location where = program.defs[id].name.where; used[id.index] && where.file == rootFile)
      usedAt.insert(where.offset);
  for (const ast::Def& def : program.defs)
    if (def.name.where.file == rootFile && usedAt.count(def.name.where.offset) == 0)
      diagnostics.report(Code::UnusedDef, def.name.where,
                         quote(def.name.text) + " is never called from 'main'");
  SignalUses(program).warn(diagnostics);
  Endlessness(program).warn(diagnostics);
  if (diagnostics.isOn(Code::SkippedInstant)) warnOfSkippedInstants(program, diagnostics);
}

} // namespace slc
