#include "frontend/semantics/top_level.hpp"

#include "frontend/graph.hpp"
#include "frontend/semantics/range_errors.hpp"

namespace slc {

using Step = ast::Expr::Step;

TopLevel::TopLevel(ast::Program& program, const Overrides& overrides, const Sources& sources,
                   Diagnostics& diagnostics)
    : program_(program), sources_(sources), diagnostics_(diagnostics), values_(program.consts.size()) {
  for (std::uint32_t i = 0; i < program.consts.size(); ++i) declare(program.consts[i].name, Symbol::Const, i);
  for (const ast::GlobalId id : program.globals.ids())
    declare(program.globals[id].ref.name, Symbol::Global, id.index);
  for (const ast::DefId id : program.defs.ids()) declare(program.defs[id].name, Symbol::Def, id.index);
  evaluateConsts(overrides);
  sizeGlobals();
}

void TopLevel::declare(const ast::Name& name, Symbol::Kind kind, std::uint32_t index) {
  const auto [entry, fresh] = symbols_.try_emplace(name.text, Symbol{kind, index, name.where});
  if (fresh) return;
  Location first = entry->second.where;
  Location second = name.where;
  if (first.file == second.file && first.offset > second.offset) std::swap(first, second);
  diagnostics_.report(Code::Name, second, quote(name.text) + " is declared twice")
      .note(first, "the other declaration is here");
}

const TopLevel::Symbol* TopLevel::find(llvm::StringRef name) const {
  const auto entry = symbols_.find(name);
  return entry == symbols_.end() ? nullptr : &entry->second;
}

llvm::StringRef TopLevel::describe(Symbol::Kind kind) {
  static constexpr llvm::StringLiteral nouns[] = {"const", "signal", "def"};
  return nouns[kind];
}

void TopLevel::reportUnknown(const ast::Name& name, Symbol::Kind wanted, Suggestion suggestion) const {
  if (program_.incomplete || program_.unparsedNames.contains(name.text) || diagnostics_.full()) return;
  // Bounded, so that a thousand errors in a huge program are still reported at once.
  std::size_t budget = 20000;
  for (auto entry = symbols_.begin(); entry != symbols_.end() && budget > 0; ++entry, --budget)
    if (entry->second.kind == wanted) suggestion.consider(entry->first());
  suggestion.addTo(diagnostics_.report(Code::Name, name.where,
                                       "there is no " + describe(wanted) + " " + quote(name.text)));
}

void TopLevel::reportWrongKind(const ast::Name& name, llvm::StringRef actual, llvm::StringRef wanted,
                               Location declared) const {
  diagnostics_
      .report(Code::Type, name.where,
              quote(name.text) + " is a " + actual + ", but a " + wanted + " is needed here")
      .note(declared, quote(name.text) + " is declared here");
}

void TopLevel::resolveConst(Step& step, Suggestion suggestion) const {
  const ast::Name name{sources_.text(step.where), step.where};
  const Symbol* symbol = find(name.text);
  step.kind = Step::Invalid;
  if (symbol == nullptr) return reportUnknown(name, Symbol::Const, std::move(suggestion));
  if (symbol->kind != Symbol::Const)
    return reportWrongKind(name, describe(symbol->kind), "number", symbol->where);
  if (!values_[symbol->index]) return;
  step.kind = Step::Number;
  step.number = *values_[symbol->index];
}

std::optional<std::int32_t> TopLevel::evaluate(ast::Expr& expr) const {
  llvm::SmallVector<std::optional<std::int32_t>, 8> stack;
  for (Step& step : expr.steps) {
    if (step.kind == Step::Name) resolveConst(step, Suggestion(sources_.text(step.where)));
    if (step.kind != Step::Apply) {
      stack.push_back(step.kind == Step::Number ? std::optional(step.number) : std::nullopt);
      continue;
    }
    const std::optional<std::int32_t> right = stack.pop_back_val();
    const std::optional<std::int32_t> left = std::exchange(stack.back(), std::nullopt);
    if (!left || !right) continue;
    if (const std::string fault = arithmeticFault(step.op, *left, *right); !fault.empty())
      diagnostics_.report(Code::Range, step.where, fault);
    else
      stack.back() = static_cast<std::int32_t>(apply(step.op, *left, *right));
  }
  return stack.back();
}

void TopLevel::evaluateConsts(const Overrides& overrides) {
  Graph uses(program_.consts.size());
  for (Graph::Node user = 0; user < uses.size(); ++user) {
    for (const Step& step : program_.consts[user].value.steps) {
      const Symbol* used = step.kind == Step::Name ? find(sources_.text(step.where)) : nullptr;
      if (used != nullptr && used->kind == Symbol::Const) uses.addEdge(user, used->index);
    }
  }
  const Graph::Components components = uses.components();
  std::map<std::uint32_t, std::vector<Graph::Node>> cycles;
  for (const Graph::Node index : components.order) {
    ast::Const& constant = program_.consts[index];
    const auto overridden = overrides.find(constant.name.text.str());
    if (components.cyclic[index]) {
      cycles[components.of[index]].push_back(index);
    } else if (overridden == overrides.end()) {
      values_[index] = evaluate(constant.value);
    } else {
      for (Step& step : constant.value.steps)
        if (step.kind == Step::Name) resolveConst(step, Suggestion(sources_.text(step.where)));
      values_[index] = overridden->second;
    }
  }
  for (auto& [component, members] : cycles) {
    llvm::sort(members);
    const ast::Name& first = program_.consts[members[0]].name;
    Diagnostic& error = diagnostics_.report(Code::Name, first.where,
                                            "the value of " + quote(first.text) + " depends on itself");
    for (const Graph::Node other : llvm::drop_begin(members))
      error.note(program_.consts[other].name.where, "through " + quote(program_.consts[other].name.text));
  }
}

void TopLevel::sizeGlobals() {
  std::int64_t total = 0;
  for (ast::Global& global : program_.globals) {
    if (global.isArray()) {
      const std::optional<std::int32_t> size = evaluate(*global.ref.subscript);
      global.size = size && checkArraySize(global.ref, *size, diagnostics_) == nullptr ? *size : 0;
    }
    if (total <= limits::replicas && total + global.size > limits::replicas)
      diagnostics_.report(Code::Limit, global.ref.name.where,
                          "with " + quote(global.ref.name.text) + " the program has more than " +
                              counted(limits::replicas, "global signal"));
    total += global.size;
  }
}

} // namespace slc
