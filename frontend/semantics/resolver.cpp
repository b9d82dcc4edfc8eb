#include "frontend/semantics/resolver.hpp"

#include "frontend/semantics/recursion.hpp"

#include <llvm/ADT/DenseMap.h>

namespace slc {
namespace {

using Step = ast::Expr::Step;
using Symbol = TopLevel::Symbol;

/// When a condition is read. Absence is known only at the end of an instant.
enum class Read { During, AtEnd };

Location placeOf(const ast::Argument& argument) {
  return match(
      argument, [](const ast::Expr& expr) { return expr.where; },
      [](const ast::Ref& ref) { return ref.name.where; },
      [](const ast::Value& value) { return value.where; });
}

/// Resolves the names in one def.
class DefResolver {
public:
  DefResolver(ast::Def& def, const ast::Program& program, const TopLevel& topLevel, const Sources& sources,
              Diagnostics& diagnostics)
      : def_(def), program_(program), topLevel_(topLevel), sources_(sources), diagnostics_(diagnostics) {}

  void run() {
    for (ast::Parameter& parameter : def_.parameters) {
      if (const ast::LocalId earlier = visible_.lookup(parameter.ref.name.text))
        reportTwice(parameter.ref.name, earlier);
      parameter.ref.local =
          declare(parameter.ref.name, parameter.isConst ? ast::Local::Integer : kindOf(parameter.ref));
    }
    for (ast::Parameter& parameter : def_.parameters)
      if (parameter.ref.subscript) resolve(*parameter.ref.subscript);
    resolve(def_.body);
  }

  void resolve(ast::Cond& cond, Read read) {
    if (read == Read::During && (cond.kind == ast::Cond::Not || cond.kind == ast::Cond::Xor)) {
      diagnostics_
          .report(
              Code::Absence, cond.where,
              llvm::Twine(cond.kind == ast::Cond::Not ? "'not'" : "'xor'") +
                  " cannot be read during an instant: a signal that is absent so far may still be emitted")
          .advise("absence is known at the end of the instant; test it with 'next if', 'watch' or 'else if'");
      read = Read::AtEnd;
    }
    if (cond.kind == ast::Cond::Signal) resolveSingle(cond.signal);
    for (ast::Cond& operand : cond.operands) resolve(operand, read);
  }

private:
  static ast::Local::Kind kindOf(const ast::Ref& declared) {
    return declared.subscript ? ast::Local::Array : ast::Local::Signal;
  }

  ast::LocalId declare(const ast::Name& name, ast::Local::Kind kind) {
    const ast::LocalId id = def_.locals.add({kind, name});
    shadowed_.emplace_back(name.text, std::exchange(visible_[name.text], id));
    return id;
  }

  const ast::Local& use(ast::LocalId id) {
    for (OpenThread& thread : llvm::reverse(threads_))
      if (id.index >= thread.firstLocal || !thread.captured.insert(id).second) break;
    def_.locals[id].used = true;
    return def_.locals[id];
  }

  void leaveScope(std::size_t outerSize) {
    for (; shadowed_.size() > outerSize; shadowed_.pop_back())
      visible_[shadowed_.back().first] = shadowed_.back().second;
  }

  void reportTwice(const ast::Name& name, ast::LocalId earlier) {
    diagnostics_.report(Code::Name, name.where, quote(name.text) + " is declared twice")
        .note(def_.locals[earlier].name.where, "the other declaration is here");
  }

  Suggestion nearestLocal(llvm::StringRef name, bool integer) const {
    constexpr std::size_t innermost = 1000;
    Suggestion suggestion(name);
    for (const auto& entry : llvm::makeArrayRef(shadowed_).take_back(innermost))
      if ((def_.locals[visible_.lookup(entry.first)].kind == ast::Local::Integer) == integer)
        suggestion.consider(entry.first);
    return suggestion;
  }

  void resolve(ast::Expr& expr) {
    for (Step& step : expr.steps) {
      if (step.kind != Step::Name) continue;
      const llvm::StringRef name = sources_.text(step.where);
      step.local = visible_.lookup(name);
      if (!step.local) {
        topLevel_.resolveConst(step,
                               topLevel_.find(name) != nullptr ? Suggestion(name) : nearestLocal(name, true));
        continue;
      }
      const ast::Local& local = use(step.local);
      step.kind = local.kind == ast::Local::Integer ? Step::Local : Step::Invalid;
      if (step.kind == Step::Invalid)
        topLevel_.reportWrongKind({name, step.where}, "signal", "number", local.name.where);
    }
  }

  /// Binds a use of a signal or array. Tells whether the name is an array, or nothing after an error.
  std::optional<bool> bind(ast::Ref& ref) {
    if (ref.subscript) resolve(*ref.subscript);
    if (const ast::LocalId id = visible_.lookup(ref.name.text)) {
      const ast::Local& local = use(id);
      if (local.kind != ast::Local::Integer) {
        ref.local = id;
        return local.kind == ast::Local::Array;
      }
      topLevel_.reportWrongKind(ref.name, "number", "signal", local.name.where);
    } else if (const Symbol* symbol = topLevel_.find(ref.name.text)) {
      if (symbol->kind == Symbol::Global) {
        ref.global = ast::GlobalId{symbol->index};
        return program_.globals[ref.global].isArray();
      }
      topLevel_.reportWrongKind(ref.name, TopLevel::describe(symbol->kind), "signal", symbol->where);
    } else {
      topLevel_.reportUnknown(ref.name, Symbol::Global, nearestLocal(ref.name.text, false));
    }
    return std::nullopt;
  }

  Diagnostic& reject(ast::Ref& ref, const llvm::Twine& why) {
    ref.global = {};
    ref.local = {};
    return diagnostics_.report(Code::Type, ref.name.where, why);
  }

  void resolveSingle(ast::Ref& ref) {
    const std::optional<bool> isArray = bind(ref);
    if (!isArray || *isArray == ref.subscript.has_value()) return;
    if (*isArray)
      reject(ref, quote(ref.name.text) + " is an array, but one signal is needed here")
          .advise("choose one, as in " + quote(ref.name.text.str() + "[0]"));
    else
      reject(ref, quote(ref.name.text) + " is a single signal and takes no index");
  }

  void resolveArgument(ast::Argument& argument, const ast::Parameter& parameter) {
    const auto mismatch = [&](llvm::StringRef wanted) {
      diagnostics_
          .report(Code::Type, placeOf(argument),
                  "the parameter " + quote(parameter.ref.name.text) + " takes " + wanted)
          .note(parameter.ref.name.where, "it is declared here");
      argument = parameter.isConst ? ast::Argument(ast::Expr{{Step{}}, placeOf(argument)})
                                   : ast::Argument(ast::Ref{{"", placeOf(argument)}, {}, {}, {}});
    };
    auto* expr = std::get_if<ast::Expr>(&argument);
    if (parameter.isConst) return expr != nullptr ? resolve(*expr) : mismatch("a number, not a signal");
    if (expr != nullptr) {
      const Step only = expr->steps.back();
      if (only.kind != Step::Name) return mismatch("a signal, not a number");
      argument = ast::Ref{{sources_.text(only.where), only.where}, {}, {}, {}};
    }
    auto& ref = std::get<ast::Ref>(argument);
    if (!parameter.ref.subscript) return resolveSingle(ref);
    const std::optional<bool> isArray = bind(ref);
    if (isArray && (!*isArray || ref.subscript)) mismatch("a whole array, not one signal");
  }

  void resolve(ast::Call& call) {
    const Symbol* symbol = topLevel_.find(call.callee.text);
    if (symbol == nullptr)
      return topLevel_.reportUnknown(call.callee, Symbol::Def, Suggestion(call.callee.text));
    if (symbol->kind != Symbol::Def)
      return topLevel_.reportWrongKind(call.callee, TopLevel::describe(symbol->kind), "def", symbol->where);
    const ast::Def& callee = program_.defs[ast::DefId{symbol->index}];
    if (callee.headerInvalid) return;
    if (call.arguments.size() != callee.parameters.size()) {
      diagnostics_
          .report(Code::Type, call.callee.where,
                  quote(call.callee.text) + " takes " +
                      counted(static_cast<std::int64_t>(callee.parameters.size()), "argument") + ", not " +
                      llvm::Twine(call.arguments.size()))
          .note(callee.name.where, "it is defined here");
      return;
    }
    call.def = ast::DefId{symbol->index};
    for (std::size_t i = 0; i < call.arguments.size(); ++i)
      resolveArgument(call.arguments[i], callee.parameters[i]);
  }

  void resolve(ast::Declare& declaration) {
    const std::uint32_t firstOfStatement = def_.locals.size();
    for (ast::Ref& signal : declaration.signals) {
      if (signal.subscript) resolve(*signal.subscript);
      const ast::LocalId earlier = visible_.lookup(signal.name.text);
      if (earlier && earlier.index >= firstOfStatement) reportTwice(signal.name, earlier);
      signal.local = declare(signal.name, kindOf(signal));
    }
  }

  void resolve(ast::Choice& choice) {
    for (ast::Choice::Arm& arm : choice.arms) {
      resolve(arm.cond, Read::AtEnd);
      resolve(arm.body);
    }
    resolve(choice.otherwise);
  }

  void resolve(ast::Block& block) {
    const std::size_t outerSize = shadowed_.size();
    for (ast::Stmt& stmt : block) std::visit([this](auto& node) { resolve(node); }, stmt.node);
    leaveScope(outerSize);
  }

  template <class Node>
  void resolve(Node& /*unused*/) {}
  void resolve(ast::Halt& /*unused*/) {}
  void resolve(ast::Emit& emit) { resolveSingle(emit.signal); }
  void resolve(ast::Await& await) { resolve(await.cond, Read::During); }
  void resolve(ast::Pause& pause) { resolve(pause.count); }
  void resolve(ast::Thread& thread) {
    threads_.push_back({def_.locals.size(), {}});
    for (const ast::Parameter& parameter : def_.parameters)
      if (parameter.isConst) threads_.back().captured.insert(parameter.ref.local);
    resolve(thread.body);
    thread.captured.assign(threads_.back().captured.begin(), threads_.back().captured.end());
    threads_.pop_back();
  }
  void resolve(ast::Nested& nested) { resolve(nested.body); }
  void resolve(ast::Loop& loop) { resolve(loop.body); }
  void resolve(ast::NextIf& next) { resolve(next.later); }
  void resolve(ast::Parallel& parallel) {
    for (ast::Block& branch : parallel.branches) resolve(branch);
  }
  void resolve(ast::Watch& watch) {
    if (watch.cond) resolve(*watch.cond, Read::AtEnd);
    resolve(watch.body);
    resolve(watch.handler);
  }
  void resolve(ast::When& when) {
    resolve(when.cond, Read::During);
    resolve(when.body);
  }
  void resolve(ast::Present& present) {
    resolve(present.cond, Read::During);
    resolve(present.body);
    resolve(present.later);
  }
  void resolve(ast::Repeat& repeat) {
    resolve(repeat.count);
    resolve(repeat.body);
  }
  void resolve(ast::For& loop) {
    resolve(loop.from);
    resolve(loop.to);
    const std::size_t outerSize = shadowed_.size();
    loop.local = declare(loop.variable, ast::Local::Integer);
    resolve(loop.body);
    leaveScope(outerSize);
  }

  ast::Def& def_;
  const ast::Program& program_;
  const TopLevel& topLevel_;
  const Sources& sources_;
  Diagnostics& diagnostics_;
  llvm::DenseMap<llvm::StringRef, ast::LocalId> visible_;
  /// For each name in scope, innermost last, what it meant before.
  std::vector<std::pair<llvm::StringRef, ast::LocalId>> shadowed_;
  struct OpenThread {
    std::uint32_t firstLocal;
    std::set<ast::LocalId> captured;
  };
  std::vector<OpenThread> threads_;
};

void findMain(ast::Program& program, const TopLevel& topLevel, Diagnostics& diagnostics) {
  const Symbol* symbol = topLevel.find("main");
  if (symbol == nullptr || symbol->kind != Symbol::Def) return;
  program.main = ast::DefId{symbol->index};
  if (!program.defs[program.main].parameters.empty())
    diagnostics.report(Code::Type, symbol->where, "'main' takes no parameters")
        .advise("declare its signals with 'input' and 'output' at the top level");
}

} // namespace

void resolve(ast::Program& program, const Overrides& overrides, const Sources& sources,
             Diagnostics& diagnostics) {
  const TopLevel topLevel(program, overrides, sources, diagnostics);
  for (ast::Def& def : program.defs) DefResolver(def, program, topLevel, sources, diagnostics).run();
  findMain(program, topLevel, diagnostics);
  checkRecursion(program, diagnostics);
}

void resolveCondition(ast::Cond& cond, ast::Program& program, const Overrides& overrides,
                      const Sources& sources, Diagnostics& diagnostics) {
  const TopLevel topLevel(program, overrides, sources, diagnostics);
  ast::Def outside;
  DefResolver(outside, program, topLevel, sources, diagnostics).resolve(cond, Read::AtEnd);
}

} // namespace slc
