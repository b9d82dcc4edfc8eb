// Random pure programs whose bounds, counts, sizes, indices and const arguments are worked out from loop
// variables with every operator, so that no back end can fold them.
#include "test/support/dice.hpp"
#include "test/support/random_program.hpp"

namespace slc::test {
namespace {

using std::to_string;

class NumbersGenerator : Dice {
public:
  using Dice::Dice;

  Text program() {
    Text text = "input i[4];\noutput o[16];\nsignal s[4];\n";
    text += cat({"def work(v[4], const n) ", block({{"n"}, {"v", "s"}, 1, false}), "\n"});
    mayCall_ = true;
    text += "def main() {\n";
    for (int left = below(2); left >= 0; --left) {
      const bool repeats = chance(75);
      const Text activity = range({{}, {"s"}, 2, !repeats}, "for");
      text += cat({"thread { ", repeats ? "loop { " + activity + " pause; }" : activity, " }\n"});
    }
    return text + "}\n";
  }

private:
  struct Scope {
    std::vector<Text> numbers;
    /// Each of four signals.
    std::vector<Text> arrays;
    int nests;
    bool mayStartThread;
  };

  Text block(const Scope& scope) {
    return blockOf(3, [&] { return scope.nests > 0 && chance(45) ? nested(scope) : statement(scope); });
  }

  Text statement(const Scope& scope) {
    switch (below(8)) {
    case 0: return "pause " + small(scope) + ";";
    case 1: return "emit " + element(scope) + ";";
    case 2: return cat({"present ", condition(scope), " { ", mark(scope), " }"});
    case 3: return mayCall_ ? cat({"work(", recent(scope.arrays), ", ", number(scope, 1), ");"}) : "pause;";
    case 4: return mark(scope) + " pause;";
    default: return mark(scope);
    }
  }

  Text nested(Scope scope) {
    --scope.nests;
    switch (below(10)) {
    case 0:
    case 1: return range(scope, "for");
    case 2:
    case 3: return range(scope, "par");
    case 4: return cat({"repeat ", small(scope), " ", block(scope)});
    case 5: return cat({"watch ", condition(scope), " ", block(scope)});
    case 6: return cat({"when ", condition(scope), " or i[0] ", block(scope)});
    case 7:
      scope.arrays.push_back(fresh("v"));
      return cat({"{ signal ", scope.arrays.back(), "[4]; ", block(scope), " || ", block(scope), " }"});
    case 8: {
      const Text name = fresh("w");
      const Text size = "(" + small(scope) + ") + 1";
      return cat({"{ signal ", name, "[", size, "]; { present ", name, "[", number(scope, 1), " % (", size,
                  ")] ", block(scope), " } || { emit ", name, "[", number(scope, 1), " % (", size,
                  ")]; } }"});
    }
    default: return (scope.mayStartThread ? "thread " : "") + block(scope);
    }
  }

  Text range(Scope scope, const Text& keyword) {
    const bool isFixed = scope.numbers.empty() || chance(20);
    const Text low = isFixed || chance(50) ? any<Text>({"0", "0", "1", "-2"}) : small(scope);
    const Text high = isFixed ? to_string(2 + below(4)) : small(scope);
    scope.numbers.push_back(fresh("k"));
    return cat({keyword, " ", scope.numbers.back(), " in ", low, "..", high, " ", block(scope)});
  }

  Text mark(const Scope& scope) {
    return cat({"emit o[", number(scope, 2), chance(50) ? " & 15" : " % 16", "];"});
  }
  Text element(const Scope& scope) { return cat({recent(scope.arrays), "[", small(scope), "]"}); }
  Text condition(const Scope& scope) { return chance(50) ? element(scope) : "i[" + small(scope) + "]"; }

  /// From 0 to 3, with any operator outermost.
  Text small(const Scope& scope) {
    static const std::vector<std::pair<Text, Text>> shapes{
        {"", " & 3"},      {"", " % 4"},      {"", " & 1 | 2"},      {"", " & 3 ^ 1"},
        {"", " % 8 >> 1"}, {"1 << ", " % 2"}, {"", " % 3 + 1"},      {"3 - ", " % 4"},
        {"", " % 2 * 3"},  {"", " % 12 / 3"}, {"min(abs(", "), 3)"}, {"max(", " % 4, 1)"}};
    const auto [before, after] = any(shapes);
    return cat({before, number(scope, 1), after});
  }

  /// An operand that is too small to overflow.
  Text number(const Scope& scope, int depth) {
    if (depth == 0 || chance(35)) return recent(scope.numbers);
    const Text left = number(scope, depth - 1);
    if (chance(15)) return any<Text>({"(-", "(~"}) + left + ")";
    if (chance(35))
      return cat({"(", left, any<Text>({" / 2", " / -3", " % 5", " % -3", " << 2", " >> 1"}), ")"});
    const Text op = any<Text>({" + ", " - ", " * ", " & ", " | ", " ^ "});
    return cat({"(", left, op, chance(50) ? to_string(below(9) - 3) : number(scope, depth - 1), ")"});
  }

  bool mayCall_ = false;
};

} // namespace

std::string randomProgramOnNumbers(std::uint64_t seed) { return NumbersGenerator(seed).program(); }

} // namespace slc::test
