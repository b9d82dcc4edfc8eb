#include "frontend/semantics/signatures.hpp"

namespace slc {
namespace {

using syntax::Parameter;

ast::Local::Kind kindOf(const Parameter& parameter) {
  if (parameter.kind == Parameter::Const) return ast::Local::Integer;
  if (parameter.kind == Parameter::Plain && parameter.declared.type) return ast::Local::Let;
  return parameter.declared.ref.subscript ? ast::Local::Array : ast::Local::Signal;
}

TypeId valueType(const syntax::Signal& declared, ExpressionChecker& expressions) {
  if (!declared.ref.subscript && !declared.combiner) return expressions.type(*declared.type);
  expressions.refuse(declared.ref.name.where,
                     quote(declared.ref.name.text) + " is written as a signal, but is declared a value",
                     signalParameterAdvice + "; an array of values is 'x: u8[4]'");
  return {};
}

} // namespace

Signature checkSignature(const syntax::Routine& routine,
                         llvm::ArrayRef<std::optional<std::int32_t>> arguments,
                         ExpressionChecker& expressions, Scope& scope, TopLevel& top) {
  const bool onlyValues = routine.isFn || routine.isExtern;
  // All are declared first, since a const parameter is in scope in the sizes of those before it.
  for (const Parameter& parameter : routine.parameters) {
    const Name& name = parameter.declared.ref.name;
    const ast::LocalId id =
        scope.declare({onlyValues ? ast::Local::Let : kindOf(parameter), name}, ast::LocalId{0});
    if (scope[id].kind == ast::Local::Integer)
      scope.markConstParameter(id, arguments.empty() ? std::nullopt : arguments[id.index]);
    if (scope[id].kind != kindOf(parameter))
      top.report(Code::Type, name.where,
                 llvm::Twine(routine.isFn ? "a fn" : "an extern def") + " takes only values")
          .advise("give it a type, as in " + quote(name.text.str() + ": i32"));
  }

  Signature signature;
  for (const Parameter& parameter : routine.parameters) {
    const ast::LocalId id{static_cast<std::uint32_t>(signature.parameters.size())};
    const syntax::Signal& declared = parameter.declared;
    if (kindOf(parameter) == ast::Local::Let) {
      scope[id].type = valueType(declared, expressions);
      scope.facts(id).mayBeMeantAsSignal = !onlyValues;
    } else if (scope[id].kind <= ast::Local::Array) {
      if (declared.ref.subscript) scope.facts(id).size = expressions.number(*declared.ref.subscript);
      scope[id].payload = expressions.payload(declared);
      scope.facts(id).payloadUnknown = declared.type && !scope[id].payload;
      scope.facts(id).isInput = parameter.kind == Parameter::Input;
    }
    const Scope::Facts& facts = scope.facts(id);
    signature.parameters.push_back(
        {scope[id], facts.isInput, facts.payloadUnknown || (facts.isInput && !declared.type)});
  }
  signature.hasResult = routine.result.has_value();
  if (routine.result) signature.result = expressions.type(*routine.result);
  return signature;
}

} // namespace slc
