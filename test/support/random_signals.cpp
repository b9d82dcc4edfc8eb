// Random programs whose threads talk all the time, through signals of every kind that are local, passed on
// and in arrays. Nothing in them can fault, and most steps leave a mark in an output, so a signal that is
// seen too late or taken for another soon shows.
#include "test/support/dice.hpp"
#include "test/support/random_program.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc::test {
namespace {

using std::to_string;

class SignalsGenerator : Dice {
public:
  using Dice::Dice;

  Text program() {
    combiner_ = any<Text>({"sum", "sum", "max", "min", "xor", "or", "and"});
    Text text = "input i0, i1, a: u8;\noutput r: u16 by sum;\n";
    Scope globals;
    globals.signals = {{"i0", Pure, false, false}, {"i1", Pure, false, false}, {"a", Single, false, false}};
    for (const Kind kind : {Pure, Single, Combined}) text += declaration(globals, kind, false) + "\n";
    text += declaration(globals, anyKind(), true) + "\n";

    text += cat({"def relay", parameters(), " ", body(callee(globals), 2), "\n"});
    for (const char* name : {"ping", "pong"}) text += state(name, callee(globals));

    mayCall_ = true;
    text += "def main() {\n";
    for (int left = below(2); left >= 0; --left) text += activity(globals) + "\n";
    if (chance(40)) text += cat({"thread ", body(globals, 3 + below(3)), "\n"});
    return cat({text, talk(globals), "\n}\n"});
  }

private:
  enum Kind : std::uint8_t { Pure, Single, Combined };
  enum class Moment : std::uint8_t { During, End };
  struct Signal {
    Text name;
    Kind kind;
    bool isArray = false;
    bool mayEmit = true;
  };
  struct Scope {
    std::vector<Signal> signals;
    std::vector<Text> values;
    bool mayStartThread = true;
  };

  // Defs

  Text typeOf(Kind kind) const {
    return kind == Pure ? "" : kind == Single ? ": u8" : ": u8 by " + combiner_;
  }
  Text parameters() const {
    return cat({"(p, q, output s", typeOf(Single), ", output c", typeOf(Combined), ", x: u8)"});
  }
  static Scope callee(Scope scope) {
    llvm::append_range(scope.signals,
                       std::vector<Signal>{{"c", Combined}, {"s", Single}, {"q", Pure}, {"p", Pure}});
    scope.values = {"x"};
    scope.mayStartThread = false;
    return scope;
  }
  Text call(const Text& def, const Scope& scope) {
    Text text = def + "(";
    for (const Kind kind : {Pure, Pure, Single, Combined})
      text +=
          element(pick(scope, [&](const Signal& each) { return each.kind == kind && each.mayEmit; }), scope) +
          ", ";
    return text + value(scope) + ");";
  }

  /// One of two defs that go on with each other, and mix up their signals as they do.
  Text state(const Text& name, const Scope& scope) {
    const auto successor = [&] { return chance(20) ? mark() : call(chance(50) ? "ping" : "pong", scope); };
    return cat({"def ", name, parameters(), " { ", body(scope, below(2)), " next if ",
                condition(scope, Moment::End), " { ", successor(), " } else { ", successor(), " } }\n"});
  }

  /// It is cut short and started again, since much of it may wait for ever.
  Text activity(Scope scope) {
    scope.mayStartThread = false;
    return cat(
        {"thread { loop { ", body(scope, 1 + below(4)), " or { pause ", to_string(4 + below(12)), "; } } }"});
  }

  // Statements

  Text body(Scope scope, int nests) {
    nests_ = nests;
    if (nests == 0) return block(scope);
    const Text local = declaration(scope, anyKind(), chance(25));
    const Text speaker = chance(70) ? " or " + talk(scope) : "";
    return cat({"{ ", local, " { ", nested(scope), " ", show(scope), " }", speaker, " ", show(scope), " }"});
  }

  /// Emits the latest signal now and then, and others with it.
  Text talk(const Scope& scope) {
    return cat({"{ loop { if ?a & ", to_string(1 << below(3)), " != 0 { ",
                emission(scope.signals.back(), scope), " } present ", chance(50) ? "i0" : "i1", " { ",
                emission(scope), " ", emission(scope), " pause; } } }"});
  }

  Text block(Scope scope, const Text& last = "") {
    const auto next = [&] { return statement(scope); };
    return blockOf(4, next, last);
  }

  Text statement(Scope& scope) {
    if (nests_ > 0 && chance(35)) return cat({nested(scope), " ", chance(60) ? show(scope) : ""});
    switch (below(14)) {
    case 0: return declaration(scope, anyKind(), chance(25));
    case 1:
    case 2: return "pause;";
    case 3: return chance(50) ? "pause 3;" : "pause " + value(scope) + " & 3;";
    case 4:
    case 5: return cat({"await ", binding(scope, Moment::During), "; ", show(scope)});
    case 6: return mayCall_ ? call(any<Text>({"relay", "relay", "ping"}), scope) : mark();
    case 7:
    case 8: return show(scope);
    default: return emission(scope);
    }
  }

  Text nested(const Scope& scope) {
    --nests_;
    Scope bound = scope;
    switch (below(14)) {
    case 0:
    case 1:
      return cat({"watch ", binding(bound, Moment::End), " ", block(scope, chance(30) ? "halt; " : ""),
                  " else ", block(bound)});
    case 2: return cat({"when ", condition(scope, Moment::During), " ", block(scope)});
    case 3:
    case 4: return cat({"present ", binding(bound, Moment::During), " ", block(bound), otherwise(scope)});
    case 5: return cat({"next if ", binding(bound, Moment::End), " ", block(bound), otherwise(scope)});
    case 6: return loop(scope);
    case 7: bound.values.emplace_back("u8(k)"); return "par k in 0..3 " + block(bound);
    case 8: return scope.mayStartThread ? "thread " + block(scope) : loop(scope);
    case 9:
    case 10: return cat({block(scope), " or ", block(scope)});
    default: return cat({block(scope), " || ", block(scope), chance(25) ? " || " + block(scope) : ""});
    }
  }

  Text otherwise(const Scope& scope) {
    if (chance(40)) return "";
    if (chance(60)) return " else " + block(scope);
    Scope bound = scope;
    return cat({" else if ", binding(bound, Moment::End), " ", block(bound)});
  }

  Text loop(Scope scope) {
    if (chance(40)) {
      scope.values.emplace_back("u8(k)");
      return "for k in 0..2 " + block(scope);
    }
    scope.mayStartThread = false;
    if (chance(50)) return cat({"repeat ", value(scope), " & 3 ", block(scope)});
    if (chance(40)) return "loop " + block(scope, "pause; ");

    // A turn ends under a condition, and the next comes under it in the same instant with a new signal.
    const Text local = declaration(scope, anyKind(), false);
    const Text start =
        cat({"loop { ", local, " if ?a & 1 == 1 { ", emission(scope.signals.back(), scope), " } "});
    const bool isGuard = chance(60);
    return cat({start, isGuard ? "when " : "watch ", condition(scope, isGuard ? Moment::During : Moment::End),
                " ", block(scope, "pause; "), " }"});
  }

  Kind anyKind() { return any<Kind>({Pure, Pure, Single, Single, Combined}); }

  Text declaration(Scope& scope, Kind kind, bool isArray) {
    scope.signals.push_back({fresh("s"), kind, isArray});
    return cat({"signal ", scope.signals.back().name, isArray ? "[2]" : "", typeOf(kind),
                kind == Single && chance(40) ? " = " + to_string(below(200)) : "", ";"});
  }

  Text emission(const Scope& scope) {
    return emission(pick(scope, [](const Signal& each) { return each.mayEmit; }), scope);
  }
  /// What a signal with one value is given stays the same throughout an instant, so it is no conflict.
  Text emission(const Signal& signal, const Scope& scope) {
    const Text name = element(signal, scope);
    if (signal.kind == Pure) return "emit " + name + ";";
    return cat(
        {"emit ", name, "(", signal.kind == Single ? "u8(?" + name + " + ?a + 1)" : value(scope), ");"});
  }

  Text mark() { return "emit r(" + to_string(1 + below(5000)) + ");"; }
  Text show(const Scope& scope) {
    return cat({"emit r(u16((", value(scope), " + 1) * ", to_string(2 * below(2000) + 1), "));"});
  }

  // Signals, values and conditions

  template <class Predicate>
  Signal pick(const Scope& scope, Predicate fits) {
    std::vector<Signal> signals;
    llvm::copy_if(scope.signals, std::back_inserter(signals), fits);
    return recent(signals);
  }
  Text element(const Signal& signal, const Scope& scope) {
    if (!signal.isArray) return signal.name;
    const bool isFixed = scope.values.empty() || chance(50);
    return cat({signal.name, "[", isFixed ? to_string(below(2)) : recent(scope.values) + " & 1", "]"});
  }
  static bool hasValue(const Signal& signal) { return signal.kind != Pure; }

  Text value(const Scope& scope) {
    if (!scope.values.empty() && chance(55)) return recent(scope.values);
    return "?" + element(pick(scope, hasValue), scope);
  }

  Text condition(const Scope& scope, Moment moment) {
    if (chance(50)) return presence(scope);
    const auto operand = [&] {
      if (chance(25))
        return "?" + pick(scope, [](const Signal& each) { return hasValue(each) && !each.isArray; }).name +
               " & 1 == 1";
      return cat({moment == Moment::End && chance(25) ? "not " : "", presence(scope)});
    };
    return cat({presence(scope),
                moment == Moment::End && chance(15) ? " xor " : any<Text>({" and ", " or ", " or "}),
                operand()});
  }
  Text presence(const Scope& scope) {
    const Signal signal = recent(scope.signals);
    if (signal.isArray && chance(30)) return cat({chance(70) ? "any(" : "all(", signal.name, ")"});
    return element(signal, scope);
  }

  /// A condition that may name a value, which is then added to the scope.
  Text binding(Scope& scope, Moment moment) {
    if (chance(55)) return condition(scope, moment);
    const Text signal = element(pick(scope,
                                     [&](const Signal& each) {
                                       return moment == Moment::End ? hasValue(each) : each.kind == Single;
                                     }),
                                scope);
    scope.values.push_back(fresh("x"));
    const Text& name = scope.values.back();
    return cat({signal, "(", name, ")", chance(25) ? " and " + name + " & 3 != 0" : ""});
  }

  Text combiner_;
  int nests_ = 0;
  bool mayCall_ = false;
};

} // namespace

std::string randomProgramOnSignals(std::uint64_t seed) { return SignalsGenerator(seed).program(); }

} // namespace slc::test
