#include "frontend/semantics/declarations.hpp"

#include "frontend/graph.hpp"
#include "frontend/semantics/evaluator.hpp"
#include "frontend/semantics/literals.hpp"
#include "frontend/semantics/mentions.hpp"
#include "frontend/semantics/range_errors.hpp"
#include "frontend/semantics/results.hpp"
#include "frontend/semantics/statements.hpp"

namespace slc {
namespace {

using Symbol = TopLevel::Symbol;

llvm::StringRef causeOf(sl::Fault::Kind fault) {
  switch (fault) {
  case sl::Fault::Kind::division: return "division by zero";
  case sl::Fault::Kind::index: return "this index is out of range";
  default: return "this assertion fails";
  }
}

/// Consts, types and functions may use each other in any order. They are the nodes of one graph, in that
/// order of kinds, and each is checked after all that it mentions.
class DeclarationChecker {
public:
  DeclarationChecker(TopLevel& top, const Overrides& overrides)
      : top_(top), tree_(top.tree), types_(top.program.types), overrides_(overrides),
        firstType_(tree_.consts.size()), firstFunction_(firstType_ + tree_.types.size()), scope_(top),
        expressions_(top, scope_), evaluator_(top.program) {
    expressions_.pureContext = "a const or an initial value at the top level";
    expressions_.gated = false;
    evaluator_.allowSteps(limits::constantSteps);
  }

  void run() {
    // A mistaken const or fn may name a signal, so these are there from the start.
    top_.program.globals.resize(tree_.globals.size());
    checkPeriod();
    const Graph::Components components = mentions().components();
    std::map<std::uint32_t, std::vector<Graph::Node>> cycles;
    for (const Graph::Node node : components.order) {
      if (components.cyclic[node])
        cycles[components.of[node]].push_back(node);
      else if (node < firstType_)
        checkConst(tree_.consts[node], top_.consts[node]);
      else if (node < firstFunction_)
        top_.types[node - firstType_] = checkType(tree_.types[node - firstType_]);
      else
        checkFunction(tree_.functions[node - firstFunction_], top_.functions[node - firstFunction_]);
    }
    for (auto& [component, members] : cycles) reportCycle(members);
    for (const syntax::Const& constant : tree_.consts) top_.program.consts.push_back(constant.name);
    checkGlobals();
  }

private:
  void checkPeriod() {
    if (tree_.periods.empty()) return;
    top_.program.periodInNanoseconds = periodInNanoseconds(tree_.periods[0].word, top_);
    for (const syntax::Expr& other : llvm::drop_begin(tree_.periods))
      top_.reportTwice({"period", other.where}, tree_.periods[0].where);
  }

  Graph mentions() const {
    Graph graph(firstFunction_ + tree_.functions.size());
    Graph::Node user = 0;
    const auto addEdge = [&](const Name& name, bool asType) {
      const Symbol* symbol = top_.find(name);
      if (symbol == nullptr) return;
      if (symbol->kind == Symbol::Enum || symbol->kind == Symbol::Struct)
        graph.addEdge(user, firstType_ + symbol->index);
      if (symbol->kind == Symbol::Const && !asType) graph.addEdge(user, symbol->index);
      if (symbol->kind == Symbol::Fn && !asType) graph.addEdge(user, firstFunction_ + symbol->index);
    };
    const auto addEdges = [&](const auto& declarations) {
      for (const auto& declaration : declarations) {
        forEachMention(declaration, addEdge);
        ++user;
      }
    };
    addEdges(tree_.consts);
    addEdges(tree_.types);
    addEdges(tree_.functions);
    return graph;
  }

  const Name& nameOf(Graph::Node node) const {
    if (node < firstType_) return tree_.consts[node].name;
    return node < firstFunction_ ? tree_.types[node - firstType_].name
                                 : tree_.functions[node - firstFunction_].name;
  }

  void reportCycle(std::vector<Graph::Node>& members) {
    llvm::sort(members);
    const Name& first = nameOf(members[0]);
    const auto report = [&](Code code, const llvm::Twine& message) -> Diagnostic& {
      Diagnostic& error = top_.report(code, first.where, message);
      for (const Graph::Node other : llvm::drop_begin(members))
        error.note(nameOf(other).where, "through " + quote(nameOf(other).text));
      return error;
    };
    if (members[0] < firstType_)
      report(Code::Name, "the value of " + quote(first.text) + " depends on itself");
    else if (members[0] < firstFunction_)
      report(Code::Type, "the struct " + quote(first.text) + " contains itself")
          .advise("a value has a fixed size; keep an index into an array in place of the inner one");
    else
      report(Code::Type, "the fn " + quote(first.text) + " calls itself")
          .advise("a fn is not recursive; count with 'for' or 'repeat'");
  }

  void checkConst(const syntax::Const& constant, TopLevel::Const& result) {
    const auto overridden = overrides_.find(constant.name.text.str());
    if (!constant.type) {
      const ast::Expr number = untypedConst(constant);
      result.number = overridden == overrides_.end() ? scope_.evaluate(number) : overridden->second;
      return;
    }
    const TypeId type = expressions_.type(*constant.type);
    const ast::Value value = expressions_.value(constant.value, type);
    if (!type) return;
    const std::optional<Datum> datum = overridden == overrides_.end()
                                           ? evaluate(value, constant.name)
                                           : given(overridden->second, type, constant.name);
    if (datum) result.value = Operand::constant(type, *datum, constant.name.where).value;
  }

  ast::Expr untypedConst(const syntax::Const& constant) {
    Operand value = expressions_.count(constant.value);
    if (value && value.kind != Operand::Number) {
      const bool isLarge = value.kind == Operand::LargeInteger;
      top_.report(isLarge ? Code::Range : Code::Type, value.where(),
                  isLarge ? "this number does not fit in 32 bits"
                          : "a const without a type is a number, but this has type " +
                                expressions_.describe(value))
          .advise("write " +
                  quote("const " + constant.name.text.str() + ": " + types_.nameOf(value.type()) + " = ..."));
    }
    return ExpressionChecker::asNumber(std::move(value));
  }

  /// What `-D` gives a typed const.
  std::optional<Datum> given(std::int32_t number, TypeId type, const Name& name) {
    if (expressions_.fits(Operand::number(constantNumber(number, name.where)), type))
      return Datum{convert(static_cast<Scalar>(number), types_[Types::i32], types_[type])};
    top_.report(Code::Type, name.where,
                "-D gives " + quote(name.text) + " the number " + llvm::Twine(number) +
                    ", which does not fit in " + types_.nameOf(type));
    return std::nullopt;
  }

  std::optional<Datum> evaluate(const ast::Value& value, const Name& owner) {
    if (!value.type || outOfSteps_) return std::nullopt;
    Datum datum = evaluator_.evaluate(value);
    const Fault fault = evaluator_.fault();
    const Evaluator::Stop stop = evaluator_.whyStopped();
    evaluator_.resume();
    const std::string what = "the value of " + quote(owner.text);
    switch (stop) {
    case Evaluator::Stop::None: return datum;
    case Evaluator::Stop::Invalid: break;
    case Evaluator::Stop::Fault:
      top_.report(Code::Range, value.where, what + " cannot be worked out")
          .note(fault.where, causeOf(fault.kind));
      break;
    case Evaluator::Stop::Extern:
      top_.report(Code::Type, value.where,
                  what + " is needed at compile time, when no extern fn can be called")
          .note(fault.where, "this calls one");
      break;
    case Evaluator::Stop::OutOfSteps:
      outOfSteps_ = true;
      top_.report(Code::Limit, value.where,
                  "with " + what + ", the consts and initial values take more than " +
                      counted(limits::constantSteps, "step") + " to work out")
          .advise("compute it at run time, with 'let'");
      break;
    }
    return std::nullopt;
  }

  TypeId checkType(const syntax::TypeDefinition& definition) {
    llvm::DenseMap<llvm::StringRef, Location> seen;
    for (const syntax::TypeDefinition::Member& member : definition.members)
      if (const auto [first, fresh] = seen.try_emplace(member.name.text, member.name.where); !fresh)
        top_.reportTwice(member.name, first->second);

    std::vector<llvm::StringRef> names;
    for (const syntax::TypeDefinition::Member& member : definition.members) names.push_back(member.name.text);
    const TypeId type =
        definition.isEnum ? types_.addEnum(definition.name.text, names) : checkStruct(definition);
    for (std::uint32_t i = 0; type && i < names.size(); ++i)
      top_.members.try_emplace({type.index, names[i]}, TopLevel::Member{i, definition.members[i].name.where});
    return type;
  }

  std::uint32_t depthOf(TypeId type) const {
    return types_[type].kind == Type::Array ? 1 + depthOf(types_[type].element)
                                            : structDepths_.lookup(type.index);
  }

  TypeId checkStruct(const syntax::TypeDefinition& definition) {
    std::vector<Type::Field> fields;
    for (const syntax::TypeDefinition::Member& member : definition.members)
      fields.push_back({member.name.text, expressions_.type(*member.type)});
    std::uint64_t bytes = 0;
    std::uint32_t depth = 0;
    for (const Type::Field& field : fields) {
      if (!field.type) return {};
      bytes = llvm::alignTo(bytes, types_[field.type].alignment) + types_[field.type].bytes;
      depth = std::max(depth, depthOf(field.type) + 1);
    }
    const Name& name = definition.name;
    if (bytes > limits::valueBytes) {
      top_.report(Code::Limit, name.where,
                  quote(name.text) + " takes " + llvm::Twine(bytes) + " bytes; the limit for one value is " +
                      llvm::Twine(limits::valueBytes));
      return {};
    }
    if (depth > limits::valueDepth) {
      top_.report(Code::Limit, name.where,
                  "structs and arrays are nested more than " + llvm::Twine(limits::valueDepth) + " deep in " +
                      quote(name.text));
      return {};
    }
    const TypeId type = types_.addStruct(name.text, std::move(fields));
    structDepths_[type.index] = depth;
    return type;
  }

  void checkFunction(const syntax::Routine& routine, TopLevel::Function& result) {
    if (routine.headerInvalid) return;
    StatementChecker checker(routine, top_, nullptr);
    ast::Function function = checker.checkFunction();
    if (function.result && !function.isExtern && !checkEndsByReturn(routine.name, function.body, top_))
      function.body.push_back({routine.name.where, ast::Invalid{}});
    result = {top_.program.functions.add(std::move(function)), checker.depth()};
  }

  void checkGlobals() {
    std::int64_t signals = 0;
    std::int64_t bytes = 0;
    for (const ast::GlobalId id : top_.program.globals.ids()) {
      const syntax::Signal& signal = tree_.globals[id.index].signal;
      const Name& name = signal.ref.name;
      ast::Global global{{name, {}, {}, {}}, tree_.globals[id.index].direction};
      if (signal.ref.subscript) {
        global.ref.subscript = expressions_.number(*signal.ref.subscript);
        const std::optional<std::int32_t> size = scope_.evaluate(*global.ref.subscript);
        global.size = size && checkArraySize(global.ref, *size, top_.diagnostics) == nullptr ? *size : 0;
      }
      global.payload = expressions_.payload(signal);
      if (signal.initial) {
        global.initial =
            evaluate(expressions_.value(*signal.initial, global.payload.type), name).value_or(Datum{});
        if (llvm::all_of(global.initial, [](Scalar word) { return word == 0; })) global.initial.clear();
      }

      if (passes(signals, global.size, limits::replicas))
        top_.report(Code::Limit, name.where,
                    "with " + quote(name.text) + " the program has more than " +
                        counted(limits::replicas, "global signal"));
      else if (global.payload && passes(bytes, std::int64_t{global.size} * types_[global.payload.type].bytes,
                                        limits::globalValueBytes))
        top_.report(Code::Limit, name.where,
                    "with " + quote(name.text) + " the values of the top-level signals take more than " +
                        counted(limits::globalValueBytes, "byte"));
      top_.program.globals[id] = std::move(global);
    }
  }

  /// Adds to a total, and tells whether that has just taken it past the limit.
  static bool passes(std::int64_t& total, std::int64_t more, std::int64_t limit) {
    total += more;
    return total > limit && total - more <= limit;
  }

  TopLevel& top_;
  const syntax::Program& tree_;
  Types& types_;
  const Overrides& overrides_;
  Graph::Node firstType_;
  Graph::Node firstFunction_;
  Scope scope_; ///< It stays empty.
  ExpressionChecker expressions_;
  Evaluator evaluator_;
  bool outOfSteps_ = false;
  llvm::DenseMap<std::uint32_t, std::uint32_t> structDepths_;
};

} // namespace

void checkDeclarations(TopLevel& top, const Overrides& overrides) {
  DeclarationChecker(top, overrides).run();
}

} // namespace slc
