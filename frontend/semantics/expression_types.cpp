// Types as they are written.
#include "frontend/limits.hpp"
#include "frontend/semantics/expressions.hpp"

#include <llvm/ADT/StringSwitch.h>

namespace slc {
namespace {

using Symbol = TopLevel::Symbol;

/// The type that someone who comes from C probably meant.
llvm::StringRef counterpartOf(llvm::StringRef name) {
  return llvm::StringSwitch<llvm::StringRef>(name)
      .Cases("int", "integer", "i32")
      .Cases("unsigned", "uint", "u32")
      .Cases("byte", "char", "u8")
      .Case("float", "f32")
      .Case("double", "f64")
      .Case("boolean", "bool")
      .Default("");
}

TypeId namedType(const Name& name, TopLevel& top) {
  const Symbol* symbol = top.find(name);
  if (symbol != nullptr && (symbol->kind == Symbol::Enum || symbol->kind == Symbol::Struct))
    return top.types[top.resolve(name)->index];
  if (const TypeId type = top.predeclaredType(name.text)) return type;
  if (symbol != nullptr) {
    top.reportWrongKind(name, TopLevel::describe(symbol->kind), "type", symbol->where);
    return {};
  }
  const llvm::StringRef counterpart = counterpartOf(name.text);
  Suggestion suggestion(counterpart.empty() ? name.text : counterpart);
  for (TypeId id = Types::boolean; id.index <= Types::f64.index; ++id.index)
    suggestion.consider(top.program.types[id].name);
  top.reportUnknown(name, "type", {Symbol::Enum, Symbol::Struct}, std::move(suggestion));
  return {};
}

Combiner combinerNamed(llvm::StringRef word) {
  for (const Combiner each :
       {Combiner::Sum, Combiner::Min, Combiner::Max, Combiner::Or, Combiner::And, Combiner::Xor})
    if (nameOf(each) == word) return each;
  return Combiner::None;
}

} // namespace

TypeId ExpressionChecker::type(const syntax::Type& written) {
  const TypeId element = namedType(written.name, top_);
  if (!written.length) return element;
  const std::optional<std::int32_t> length =
      scope_.evaluateNow(number(*written.length), "the size of an array of values");
  return element && length ? arrayOf(element, *length, written.length->where) : TypeId{};
}

TypeId ExpressionChecker::arrayOf(TypeId element, std::int64_t length, Location where) {
  const std::int64_t bytes = length * types_[element].bytes;
  if (length < 1)
    top_.report(Code::Range, where, "the size of this array is " + llvm::Twine(length) + "; the least is 1");
  else if (bytes > limits::valueBytes)
    top_.report(Code::Limit, where,
                "this array takes " + counted(bytes, "byte") + "; the limit for one value is " +
                    llvm::Twine(limits::valueBytes));
  else
    return types_.arrayOf(element, static_cast<std::uint32_t>(length));
  return {};
}

Payload ExpressionChecker::payload(const syntax::Signal& signal) {
  if (!signal.type) return {};
  const TypeId carried = type(*signal.type);
  if (!signal.combiner) return {carried};
  const Combiner combiner = combinerNamed(signal.combiner->text);
  if (combiner == Combiner::None)
    top_.report(Code::Name, signal.combiner->where, "there is no combiner " + quote(signal.combiner->text))
        .advise("write 'sum', 'min', 'max', 'or', 'and' or 'xor'");
  else if (carried && carried != Types::boolean && !types_[carried].isInteger())
    refuse(signal.combiner->where, "only integers and bool can be combined, not " + types_.nameOf(carried),
           types_[carried].kind == Type::Float ? "a sum of floats would depend on the order of the threads"
                                               : llvm::Twine());
  else if (carried)
    return {carried, combiner};
  return {};
}

} // namespace slc
