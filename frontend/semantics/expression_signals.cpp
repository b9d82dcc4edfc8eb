// Names of signals, their indices, and `?s`.
#include "frontend/semantics/expressions.hpp"

namespace slc {

using ast::Value;
using syntax::Expr;
using Step = ast::Expr::Step;
using Symbol = TopLevel::Symbol;

bool ExpressionChecker::namesSignal(const Name& name) const {
  if (const ast::LocalId id = scope_.find(name.text)) return scope_[id].kind <= ast::Local::Array;
  const Symbol* symbol = top_.find(name);
  return symbol != nullptr && symbol->kind == Symbol::Global;
}

SignalUse ExpressionChecker::signalOrArray(const Name& name) {
  SignalUse use{{name, {}, {}, {}}};
  if (const ast::LocalId id = scope_.find(name.text)) {
    const ast::Local& local = scope_.use(id);
    use.declared = local.name.where;
    top_.resolve(name, use.declared);
    if (local.kind > ast::Local::Array) {
      Diagnostic& error = top_.reportWrongKind(name, slc::describe(local.kind), "signal", use.declared);
      if (scope_.facts(id).mayBeMeantAsSignal) error.advise(signalParameterAdvice);
      return use;
    }
    use.ref.local = id;
    use.isArray = local.kind == ast::Local::Array;
    use.isInput = scope_.facts(id).isInput;
    use.payload = local.payload;
    use.payloadUnknown = scope_.facts(id).payloadUnknown;
  } else if (const Symbol* symbol = top_.resolve(name)) {
    use.declared = symbol->where;
    if (symbol->kind != Symbol::Global) {
      top_.reportWrongKind(name, TopLevel::describe(symbol->kind), "signal", use.declared);
      return use;
    }
    const syntax::Global& written = top_.tree.globals[symbol->index];
    use.ref.global = ast::GlobalId{symbol->index};
    use.isArray = written.signal.ref.subscript.has_value();
    use.isInput = written.direction == Direction::Input && written.signal.type;
    use.payload = top_.program.globals[use.ref.global].payload;
    use.payloadUnknown = written.signal.type && !use.payload;
  } else {
    top_.reportUnknown(name, "signal", Symbol::Global, scope_.nearest(name.text, true));
  }
  return use;
}

SignalUse ExpressionChecker::oneSignal(const Name& name, const Expr* index) {
  Operand position = index != nullptr ? count(*index) : Operand();
  SignalUse use = signalOrArray(name);
  if (use && use.isArray != (index != nullptr)) {
    if (use.isArray)
      refuse(name.where, quote(name.text) + " is an array, but one signal is needed here",
             "choose one, as in " + quote(name.text.str() + "[0]"));
    else
      refuse(name.where, quote(name.text) + " is a single signal and takes no index");
    use = {{name, {}, {}, {}}};
  }
  if (index == nullptr) return use;
  if (use && position && !isStatic(position)) {
    position = checkedIndex(std::move(position), sizeOf(use.ref));
    if (position) {
      use.index = std::move(position);
      return use;
    }
  }
  use.ref.subscript = asNumber(std::move(position));
  return use;
}

ast::Expr ExpressionChecker::sizeOf(const ast::Ref& array) const {
  const ast::Expr invalid{{Step{}}, array.name.where};
  if (array.local) return scope_.facts(array.local).size.value_or(invalid);
  const std::int32_t size = top_.program.globals[array.global].size;
  return size > 0 ? constantNumber(size, array.name.where) : invalid;
}

ast::LocalId ExpressionChecker::fix(Value value, ast::Local::Kind kind, Preamble& preamble) {
  const ast::LocalId id =
      scope_.add({kind, {kind == ast::Local::Integer ? "index" : "fixed", value.where}, true, value.type});
  Value place = Operand::local(id, value.type, value.where).value;
  preamble.push_back({std::move(place), std::move(value), true});
  return id;
}

void ExpressionChecker::fixIndex(ast::Ref& ref, Value index, Preamble& preamble) {
  const Location where = index.where;
  ref.subscript = {{{Step::Local, {}, 0, fix(std::move(index), ast::Local::Integer, preamble), where}},
                   where};
}

ast::Ref ExpressionChecker::fixIndex(SignalUse use, Preamble& preamble) {
  if (use.index) fixIndex(use.ref, std::move(use.index->value), preamble);
  return std::move(use.ref);
}

Operand ExpressionChecker::held(const Expr& head, PathView& path) {
  const Name& name = head.word;
  if (!pureContext.empty()) return refuse(head.where, pureContext + " cannot read a signal");
  // After a single signal, an index belongs to its value.
  const Expr* index = namesSignal(name) && signalOrArray(name).isArray ? path.take(Expr::Index) : nullptr;
  SignalUse use = oneSignal(name, index != nullptr ? index->operands.data() : nullptr);
  const Location where = index != nullptr ? head.where.through(index->where) : head.where;
  if (use.payloadUnknown) return Operand::invalid(where);
  if (!use.payload) {
    top_.report(Code::Type, head.where, quote(name.text) + " has no value to read")
        .note(use.declared, "it is declared without a type");
    return Operand::invalid(where);
  }
  Operand result =
      node(Value::Held, use.payload.type, where, use.index ? listOf(std::move(*use.index)) : listOf());
  result.value.signal = std::move(use.ref);
  return result;
}

} // namespace slc
