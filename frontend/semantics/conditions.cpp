#include "frontend/semantics/conditions.hpp"

#include "frontend/limits.hpp"

namespace slc {
namespace {

using ast::Cond;
using ast::Value;
using syntax::Expr;
using syntax::Sign;

/// A part of a condition: a `Cond` if it has a signal's presence in it, and else a value.
using Part = std::variant<Cond, Operand>;

Cond::Kind kindOf(Sign::Kind sign) {
  switch (sign) {
  case Sign::And: return Cond::And;
  case Sign::Xor: return Cond::Xor;
  default: return Cond::Or;
  }
}

/// Parts a value of a condition into what is fixed, which goes to the preamble, and the rest, which must be
/// unable to fault.
class Hoister {
public:
  Hoister(Preamble& preamble, ExpressionChecker& expressions, ast::LocalId firstBinder)
      : preamble_(preamble), expressions_(expressions), firstBinder_(firstBinder) {}

  void separate(Value& value) {
    if (isFixed(value)) hoist(value);
  }

  /// If the value is not fixed as a whole, this hoists its fixed parts.
  bool isFixed(Value& value) {
    if (value.kind == Value::Local) return value.local < firstBinder_;
    llvm::SmallVector<bool, 4> fixed;
    for (Value& operand : value.operands) fixed.push_back(isFixed(operand));
    const auto leading = static_cast<std::size_t>(llvm::find(fixed, false) - fixed.begin());
    if (value.kind == Value::Held) {
      if (leading == 1) {
        expressions_.fixIndex(value.signal, std::move(value.operands[0]), preamble_);
        value.operands.clear();
      }
      return false;
    }
    if (leading == fixed.size()) return true;

    if (value.kind == Value::Call || isCheck(value)) refuse(value);
    if ((value.kind == Value::And || value.kind == Value::Or) && leading > 1) {
      join(value, leading);
      fixed.erase(fixed.begin() + 1, fixed.begin() + leading);
    }
    for (std::size_t i = 0; i < fixed.size(); ++i)
      if (fixed[i]) hoist(value.operands[i]);
    return false;
  }

private:
  static bool isCheck(const Value& value) {
    return value.kind == Value::InRange || value.kind == Value::NonZero;
  }

  /// Makes one operand of the first `count`, so that they still stop early.
  static void join(Value& chain, std::size_t count) {
    const auto first = chain.operands.begin();
    const auto last = first + static_cast<std::ptrdiff_t>(count);
    Value run{chain.kind, {}, chain.type, first->where.through(last[-1].where)};
    run.operands.assign(std::make_move_iterator(first), std::make_move_iterator(last));
    *first = std::move(run);
    chain.operands.erase(first + 1, last);
  }

  void hoist(Value& value) {
    if (value.kind == Value::Constant || value.kind == Value::Number || value.kind == Value::Invalid) return;
    if (isCheck(value)) {
      if (value.operands[0].kind != Value::Number) return refuse(value);
      value = Value(std::move(value.operands[0])); // The gates check it.
      return;
    }
    const TypeId type = value.type;
    const Location where = value.where;
    value = Operand::local(expressions_.fix(std::move(value), ast::Local::Let, preamble_), type, where).value;
  }

  void refuse(const Value& value) {
    if (std::exchange(refused_, true)) return;
    llvm::StringRef cause = "call a fn";
    if (value.kind == Value::InRange) cause = "take an index that is not a number";
    if (value.kind == Value::NonZero) cause = "divide by what is not a number";
    expressions_.refuse(
        value.where, "this condition could fault: a part that depends on '?s' or 's(x)' cannot " + cause,
        "such a part is read anew in each instant; wait for the signal first, then test its value with 'if'");
  }

  Preamble& preamble_;
  ExpressionChecker& expressions_;
  ast::LocalId firstBinder_;
  bool refused_ = false;
};

class ConditionChecker {
public:
  ConditionChecker(Preamble& preamble, ExpressionChecker& expressions, Scope& scope, TopLevel& top)
      : preamble_(preamble), expressions_(expressions), scope_(scope), top_(top),
        firstBinder_(scope.nextLocal()), hoister_(preamble, expressions, firstBinder_) {}

  Cond check(const Expr& expr) { return asCond(part(expr, true)); }

  /// Reports the outermost parts that cannot be known before the instant has ended.
  void requireKnownDuring(const Cond& cond) {
    if (cond.kind == Cond::Not || cond.kind == Cond::Xor) {
      top_.report(
              Code::Absence, cond.where,
              llvm::Twine(cond.kind == Cond::Not ? "'not'" : "'xor'") +
                  " cannot be read during an instant: a signal that is absent so far may still be emitted")
          .advise("absence is known at the end of the instant; test it with 'next if', 'watch' or 'else if'");
      return;
    }
    if (cond.binder && payloadOf(cond.signal).combiner != Combiner::None) {
      const llvm::StringRef name = cond.signal.name.text;
      top_.report(Code::Absence, cond.where,
                  "the value of the combined signal " + quote(name) +
                      " cannot be read during an instant: more may still be emitted")
          .advise("name it in 'next if', 'watch' or 'else if', or read " + quote("?" + name.str()) +
                  " in the next instant");
    }
    for (const Cond& operand : cond.operands) requireKnownDuring(operand);
  }

private:
  Payload payloadOf(const ast::Ref& ref) {
    if (ref.local) return scope_[ref.local].payload;
    return ref.global ? top_.program.globals[ref.global].payload : Payload{};
  }

  Cond asCond(Part part) {
    if (auto* cond = std::get_if<Cond>(&part)) return std::move(*cond);
    Value value = expressions_.widen(std::get<Operand>(std::move(part)), Types::boolean).value;
    Cond test{Cond::Test, value.where, {}, {}};
    hoister_.separate(value);
    test.test.push_back(std::move(value));
    return test;
  }

  /// Only a whole condition leaves the binders of a chain in scope. A lone `s(x)` leaves that to what holds
  /// it.
  Part part(const Expr& written, bool isWhole = false) {
    const Expr& expr = written.withoutGroups();
    if (expr.signs.empty() || !expr.signs[0].isLogical()) return leaf(expr);
    const std::size_t mark = scope_.mark();
    Part result = expr.kind == Expr::Chain ? chain(expr) : negation(expr);
    if (!isWhole || expr.signs[0].kind != Sign::And) scope_.leave(mark);
    return result;
  }

  Part chain(const Expr& expr) {
    const Sign::Kind sign = expr.signs[0].kind;
    const std::size_t mark = scope_.mark();
    Cond result{kindOf(sign), expr.signs[0].where, {}, {}};
    std::vector<Operand> leadingValues;
    for (const Expr& operand : expr.operands) {
      Part next = part(operand);
      if (sign != Sign::And) scope_.leave(mark);
      if (result.operands.empty()) {
        if (auto* value = std::get_if<Operand>(&next)) {
          leadingValues.push_back(std::move(*value));
          continue;
        }
        result.operands.reserve(expr.operands.size() - leadingValues.size() + 1);
        if (!leadingValues.empty())
          result.operands.push_back(asCond(expressions_.logical(sign, std::exchange(leadingValues, {}))));
      }
      result.operands.push_back(asCond(std::move(next)));
    }
    if (result.operands.empty()) return expressions_.logical(sign, std::move(leadingValues));
    return result;
  }

  /// A run of `not` shrinks to one or two: it stays shallow, and stays an error where absence is.
  Part negation(const Expr& expr) {
    Part result = part(expr.operands[0]);
    for (std::size_t kept = 2 - expr.signs.size() % 2; kept > 0; --kept) {
      if (auto* value = std::get_if<Operand>(&result)) {
        *value = expressions_.unary(Operation::Not, std::move(*value), expr.where);
      } else {
        Cond negated{Cond::Not, expr.signs[0].where, {}, {}};
        negated.operands.push_back(std::get<Cond>(std::move(result)));
        result = std::move(negated);
      }
    }
    return result;
  }

  Part leaf(const Expr& expr) {
    PathView path(expr);
    if (!path.startsWithName()) return expressions_.check(expr);
    const Name& name = path.head->word;
    const Expr* index = path.take(Expr::Index);
    const Expr* binder = path.take(Expr::Arguments);
    if (!path.suffixes.empty()) return expressions_.check(expr);
    if (expressions_.namesSignal(name)) return presence(name, index, binder, expr.where);
    if (binder == nullptr && namesNumber(name)) return presence(name, index, binder, expr.where);
    if (!expressions_.isFree(name) || name.text == "true" || name.text == "false")
      return expressions_.check(expr);
    if (index == nullptr && binder != nullptr) {
      if (name.text == "any" || name.text == "all") return wholeArray(name, *binder, expr.where);
      const bool mayBind = binder->operands.size() == 1 && binder->operands[0].kind == Expr::Name &&
                           !top_.predeclaredType(name.text);
      if (!mayBind) return expressions_.check(expr);
    }
    return presence(name, index, binder, expr.where); // It is unknown, and most likely a signal.
  }

  bool namesNumber(const Name& name) const {
    if (const ast::LocalId id = scope_.find(name.text)) return scope_[id].kind == ast::Local::Integer;
    const TopLevel::Symbol* symbol = top_.find(name);
    return symbol != nullptr && symbol->kind == TopLevel::Symbol::Const && top_.consts[symbol->index].number;
  }

  Cond presence(const Name& name, const Expr* index, const Expr* binder, Location where) {
    SignalUse use = expressions_.oneSignal(name, index != nullptr ? index->operands.data() : nullptr);
    if (use.index && !hoister_.isFixed(use.index->value)) {
      use.ref.subscript = ExpressionChecker::asNumber(Operand::invalid(index->where));
      use.index.reset();
    }
    Cond result{Cond::Signal, where, {}, {}};
    if (binder != nullptr) result.binder = bind(use, *binder);
    result.signal = expressions_.fixIndex(std::move(use), preamble_);
    return result;
  }

  ast::LocalId bind(const SignalUse& use, const Expr& binder) {
    const Name& signal = use.ref.name;
    if (binder.operands.size() != 1 || binder.operands[0].kind != Expr::Name) {
      expressions_.refuse(
          binder.where, "these brackets take one new name, for the value of " + quote(signal.text),
          "to wait for a certain value, write " + quote(signal.text.str() + "(x) and x == ..."));
      return {};
    }
    if (!use.payload && !use.payloadUnknown)
      top_.report(Code::Type, signal.where, quote(signal.text) + " has no value to name")
          .note(use.declared, "it is declared without a type");
    const ast::LocalId id =
        scope_.declare({ast::Local::Let, binder.operands[0].word, false, use.payload.type}, firstBinder_);
    return use.payload ? id : ast::LocalId{};
  }

  /// `any(v)` and `all(v)`.
  Part wholeArray(const Name& word, const Expr& arguments, Location where) {
    if (!expressions_.hasArity(word, arguments.operands, 1)) return Operand::invalid(where);
    const Expr& argument = arguments.operands[0];
    const SignalUse use =
        argument.kind == Expr::Name ? expressions_.signalOrArray(argument.word) : SignalUse{};
    if (argument.kind == Expr::Name && !use) return Operand::invalid(where);
    if (!use.isArray)
      return expressions_.refuse(argument.where, quote(word.text) + " takes a whole array of signals");

    std::int32_t size =
        scope_.evaluateNow(expressions_.sizeOf(use.ref), "the size of an array in " + quote(word.text))
            .value_or(1);
    if (size > static_cast<std::int32_t>(limits::signalsInAny)) {
      top_.report(Code::Limit, where,
                  quote(argument.word.text) + " has " + counted(size, "signal") + "; the limit for " +
                      quote(word.text) + " is " + llvm::Twine(limits::signalsInAny));
      size = 1;
    }
    if (size < 1 || !top_.expand(size, where)) size = 1;
    Cond result{word.text == "any" ? Cond::Or : Cond::And, where, {}, {}};
    for (std::int32_t i = 0; i < size; ++i) {
      result.operands.push_back({Cond::Signal, argument.where, use.ref, {}});
      result.operands.back().signal.subscript = constantNumber(i, argument.where);
    }
    return size == 1 ? std::move(result.operands[0]) : std::move(result);
  }

  Preamble& preamble_;
  ExpressionChecker& expressions_;
  Scope& scope_;
  TopLevel& top_;
  ast::LocalId firstBinder_;
  Hoister hoister_;
};

} // namespace

Cond checkCondition(const Expr& expr, Read read, Preamble& preamble, ExpressionChecker& expressions,
                    Scope& scope, TopLevel& top) {
  ConditionChecker checker(preamble, expressions, scope, top);
  Cond cond = checker.check(expr);
  if (read == Read::During) checker.requireKnownDuring(cond);
  return cond;
}

} // namespace slc
