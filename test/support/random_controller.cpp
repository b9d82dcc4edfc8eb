// Random controllers: a few short threads that talk to one another, with counts and small values. Their
// inputs and their states are few enough to be tried one by one.
#include "test/support/dice.hpp"
#include "test/support/random_program.hpp"

#include <utility>

namespace slc::test {
namespace {

using std::to_string;

class ControllerGenerator : Dice {
public:
  using Dice::Dice;

  Text program() {
    Text text =
        "enum Mode { off, slow, fast }\nstruct Pair { low: u8, high: i8 }\n"
        "input i0, i1, mode: Mode;\noutput o0, o1, r: u8;\nsignal g0, g1, level: u8 = 1, total: u8 by sum;\n"
        "fn mix(x: u8, y: u8): u8 { var z = x; for k in 0..y % 3 { if z == 2 { break; } z += 3; } "
        "return u8(z % 4); }\n"
        "def hold(s, const n) { repeat n { emit s; pause; } }\n"
        "def main() {\n";
    for (int left = 1 + below(3); left > 0; --left) text += "thread " + activity() + "\n";
    return text + activity() + "\n}\n";
  }

private:
  struct Scope {
    /// Each is a `u8` below 4.
    std::vector<Text> readable;
    std::vector<Text> assignable;
    bool hasValues = false;
    int depth = 0;
  };

  Text activity() {
    Scope scope;
    scope.hasValues = chance(45);
    budget_ = 1 + below(3);
    Text text = "{ ";
    if (scope.hasValues) {
      const Text name = fresh("v");
      text += cat({"var ", name, ": u8 = ", to_string(below(3)), "; "});
      scope.readable = scope.assignable = {name};
    }
    if (chance(10)) return text + block(scope) + " }";
    if (!scope.hasValues || chance(70)) return text + "loop " + turn(scope) + " }";
    scope.readable.emplace_back("u8(k)");
    return text + "loop { for k in 0..3 " + turn(scope) + " } }";
  }

  Text turn(const Scope& scope) {
    switch (below(5)) {
    case 0:
      return cat(
          {"{ next if ", cond(true), " ", block(scope), chance(50) ? "" : " else " + block(scope), " }"});
    case 1: return cat({"{ await ", cond(false), "; watch ", cond(true), " ", block(scope, "halt; "), " }"});
    case 2: return block(scope, "pause; ");
    case 3: return cat({"{ await ", cond(false), "; emit ", emitted(), "; ", block(scope, "pause; "), " }"});
    default: return cat({"{ await ", cond(false), "; ", block(scope, "pause; "), " }"});
    }
  }

  Text block(Scope scope, const Text& last = "") {
    ++scope.depth;
    const auto next = [&] { return statement(scope); };
    return blockOf(3, next, last);
  }

  Text emitted() { return any<Text>({"o0", "o1", "g0", "g1"}); }

  Text cond(bool atEnd) {
    const auto signal = [&] {
      return cat({atEnd && chance(25) ? "not " : "", chance(50) ? any<Text>({"i0", "i1"}) : emitted()});
    };
    if (chance(10)) return any<Text>({"?mode == Mode.fast", "?level > 1", "level", "?total == 2"});
    if (!atEnd && chance(25)) return emitted() + " or i0 and i1"; // So that few wait for ever.
    return chance(75) ? signal() : cat({signal(), any<Text>({" and ", " or "}), signal()});
  }

  Text count() { return to_string(chance(8) ? 9 + below(12) : 1 + below(4)); }

  Text operand(const Scope& scope) {
    if (!scope.readable.empty() && chance(65)) return recent(scope.readable);
    return any<Text>({"?level", "u8(?mode)", "u8(1)", "u8(3)", "u8(?total % 4)"});
  }

  /// Below 4 too. A few can fault.
  Text value(const Scope& scope) {
    Text a = operand(scope);
    const Text b = operand(scope);
    switch (scope.hasValues ? below(14) : 0) {
    case 0:
    case 1: return a;
    case 2: return cat({"mix(", a, ", ", b, ")"});
    case 3: return cat({any<Text>({"min(", "max("}), a, ", ", b, ")"});
    case 4: return cat({"u8([3, 0, 2", chance(75) ? ", 1" : "", "][", a, "])"});
    case 5:
      return cat({"u8((", a, " - 2) ", any<Text>({"/", "%"}), " (", b, chance(75) ? " + 1" : "", ") & 3)"});
    case 6: return cat({"u8(Pair(", a, ", i8(", b, " - 2)).high < 0)"});
    default: return cat({"u8((", a, any<Text>({" + ", " - ", " * ", " ^ ", " << ", " >> "}), b, ") & 3)"});
    }
  }

  Text test(const Scope& scope) {
    return cat({value(scope), any<Text>({" == ", " != ", " < ", " >= "}), to_string(1 + below(3))});
  }

  Text onValues(Scope& scope) {
    switch (below(9)) {
    case 0: return cat({"if ", test(scope), " { emit ", emitted(), "; }"});
    case 1: return "emit total(" + value(scope) + ");";
    case 2: return "pause " + value(scope) + ";";
    case 3: return chance(30) ? cat({"assert(", test(scope), " or ", test(scope), ");"}) : "pause;";
    case 4: {
      const Text name = fresh("b");
      scope.readable.push_back(name);
      return "await level(" + name + ");";
    }
    default:
      return scope.assignable.empty() ? "pause;" : cat({any(scope.assignable), " = ", value(scope), ";"});
    }
  }

  /// Mostly from one place, so that few runs end in a conflict.
  Text emitValue(const Scope& scope) {
    const int which = below(2);
    if (std::exchange(isEmitted_[which], true) && chance(85)) return "emit " + emitted() + ";";
    return cat({"emit ", which == 0 ? "r(" : "level(", value(scope), "); pause;"});
  }

  Text nested(const Scope& scope) {
    Scope other = scope;
    other.readable.clear();
    other.assignable.clear();
    switch (below(9)) {
    case 0: return cat({"watch ", cond(true), " ", block(scope), chance(50) ? "" : " else " + block(scope)});
    case 1: return cat({"when ", cond(false), " ", block(scope)});
    case 2:
      return cat({"present ", cond(false), " ", block(scope), chance(50) ? "" : " else " + block(scope)});
    case 3: return cat({"next if ", cond(true), " ", block(scope)});
    case 4: return cat({block(scope), " || ", block(other)});
    case 5: return cat({block(other), " or ", block(scope)});
    case 6: return cat({"repeat ", count(), " ", block(scope, "pause; ")});
    case 7: return cat({"par j in 0..", to_string(2 + below(2)), " { pause j + 1; emit ", emitted(), "; }"});
    default: return cat({"if ", test(scope), " ", block(scope), " else ", block(scope)});
    }
  }

  Text statement(Scope& scope) {
    if (scope.hasValues && chance(35)) return onValues(scope);
    if (budget_ > 0 && scope.depth < 3 && chance(25)) {
      --budget_;
      return nested(scope);
    }
    switch (below(12)) {
    case 0: return "pause;";
    case 1:
    case 2: return "pause " + count() + ";";
    case 3:
    case 4: return "await " + cond(false) + ";";
    case 5: return cat({"hold(", emitted(), ", ", count(), ");"});
    case 6: return emitValue(scope);
    default: return "emit " + emitted() + ";";
    }
  }

  int budget_ = 0;
  bool isEmitted_[2] = {};
};

} // namespace

std::string randomController(std::uint64_t seed) { return ControllerGenerator(seed).program(); }

} // namespace slc::test
