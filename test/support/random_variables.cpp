// Random programs that carry variables through every kind of control, and show them often. Nothing in them
// can fault and few waits are long, so a variable that is kept in the wrong place soon changes an output.
#include "test/support/dice.hpp"
#include "test/support/random_program.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::test {
namespace {

using std::to_string;

class VariablesGenerator : Dice {
public:
  using Dice::Dice;

  Text program() {
    Text text = "input i0, i1, a: u8;\noutput o0, o1, r: u8 by sum;\n";
    Scope callee;
    callee.variables = {{"x"}};
    callee.mayStartThread = false;
    callee.exit = "return;";
    text += cat({"def work(x: u8) ", body(callee, 2), "\n"});
    callee.exit = "return u8(x + ?a);";
    text += cat({"def fetch(x: u8): u8 { ", body(callee, 2), " return x; }\n"});

    mayCall_ = true;
    text += "def main() {\n";
    for (int left = below(3); left >= 0; --left) {
      Scope scope;
      scope.mayStartThread = chance(60);
      const Text activity = scope.mayStartThread ? body(scope, 2 + below(4))
                                                 : "{ loop " + body(scope, 2 + below(4), "pause; ") + " }";
      text += cat({left > 0 ? "thread " : "", activity, "\n"});
    }
    return text + "}\n";
  }

private:
  struct Variable {
    Text name;
    bool isAssignable = false;
    bool isArray = false;
  };
  struct Scope {
    std::vector<Variable> variables;
    /// The `break` or `return` that may stand here, if any.
    Text exit;
    bool mayStartThread = true;
  };

  Text body(Scope scope, int nests, const Text& last = "") {
    nests_ = nests;
    const Text first = declaration(scope);
    return cat({"{ ", first, " ", nested(scope), " ", chance(50) ? "" : block(scope), " ", last, "}"});
  }

  Text block(Scope scope, const Text& last = "") {
    const auto next = [&] { return statement(scope); };
    return blockOf(4, next, last);
  }

  Text statement(Scope& scope) {
    if (nests_ > 0 && chance(35)) return cat({nested(scope), " ", chance(60) ? show(scope) : ""});
    switch (below(14)) {
    case 0:
    case 1: return declaration(scope);
    case 2:
    case 3: return "pause;";
    case 4: return chance(50) ? "pause 2;" : "await " + signal() + " or i0;";
    case 5: return any<Text>({"emit o0;", "emit o1;"});
    case 6: return mayCall_ ? "work(" + value(scope) + ");" : "pause;";
    case 7: return scope.exit.empty() ? "pause;" : cat({"if ", test(scope), " { pause; ", scope.exit, " }"});
    case 8:
    case 9: return show(scope);
    default: return assignment(scope);
    }
  }

  Text nested(const Scope& scope) {
    --nests_;
    switch (below(14)) {
    case 0: return cat({"watch ", signal(), " ", block(scope, chance(30) ? "halt; " : ""), otherwise(scope)});
    case 1: return underCondition(scope);
    case 2: return cat({chance(50) ? "present " : "next if ", signal(), " ", block(scope), otherwise(scope)});
    case 3: return cat({"if ", test(scope), " ", block(scope), otherwise(scope)});
    case 4: return "now " + block(scope);
    case 5:
    case 6: return loop(scope);
    case 7: return "par k in 0..2 " + block(readOnly(scope, {"u8(k)"}));
    case 8: return scope.mayStartThread ? "thread " + block(readOnly(scope, {"?a"})) : loop(scope);
    case 9:
    case 10: return branches(scope, " or ");
    default: return branches(scope, " || ");
    }
  }

  Text otherwise(const Scope& scope) { return chance(50) ? "" : " else " + block(scope); }

  Text loop(Scope scope) {
    scope.exit = "break;";
    if (chance(50)) {
      scope.variables.push_back({"u8(k)"});
      return "for k in 0..2 " + block(scope);
    }
    scope.mayStartThread = false;
    return cat({chance(50) ? "loop " : "while " + test(scope) + " ", block(scope, endOfTurn(scope))});
  }

  /// A turn that ends under a condition comes under it again in the same instant.
  Text endOfTurn(Scope scope) {
    scope.exit.clear();
    return chance(50) ? "pause; " : underCondition(scope, "pause; ") + " ";
  }

  Text underCondition(const Scope& scope, const Text& last = "") {
    const Text keyword = chance(65) ? "when " : "watch ";
    if (chance(40)) return cat({keyword, signal(), " ", block(scope, last)});
    const Text flag = fresh("f");
    return cat({"let ", flag, " = ", test(scope), "; ", keyword, signal(), chance(50) ? " or " : " and ",
                flag, " ", block(scope, last)});
  }

  static Scope readOnly(Scope scope, const Variable& more) {
    for (Variable& each : scope.variables) each.isAssignable = false;
    scope.variables.push_back(more);
    scope.exit.clear();
    return scope;
  }

  /// A variable that may be assigned goes to one branch alone.
  Text branches(const Scope& scope, const Text& separator) {
    std::vector<Scope> scopes(2, {{}, "", scope.mayStartThread});
    for (const Variable& each : scope.variables) {
      if (each.isAssignable)
        scopes[chance(75) ? 0 : 1].variables.push_back(each);
      else
        for (Scope& branch : scopes) branch.variables.push_back(each);
    }
    std::vector<Text> blocks;
    blocks.reserve(scopes.size());
    for (const Scope& branch : scopes) blocks.push_back(block(branch, chance(8) ? "halt; " : ""));
    if (chance(50)) std::swap(blocks[0], blocks[1]);
    return llvm::join(blocks, separator);
  }

  Text declaration(Scope& scope) {
    const Variable made{fresh("v"), chance(75), chance(15)};
    const Text initial = made.isArray ? cat({"[", value(scope), ", ", value(scope), "]"}) : result(scope);
    scope.variables.push_back(made);
    return cat({made.isAssignable ? "var " : "let ", made.name, " = ", initial, ";"});
  }

  Text assignment(const Scope& scope) {
    std::vector<Variable> targets = scope.variables;
    llvm::erase_if(targets, [](const Variable& each) { return !each.isAssignable; });
    return targets.empty() ? show(scope) : cat({place(any(targets)), " = ", result(scope), ";"});
  }

  /// The odd factor loses no bit, and keeps two faults in one sum from cancelling.
  Text show(const Scope& scope) {
    return cat({"emit r(u8(", operand(scope), " * ", to_string(2 * below(100) + 1), "));"});
  }

  Text place(const Variable& variable) {
    return variable.name + (variable.isArray ? any<Text>({"[0]", "[1]", "[?a & 1]"}) : "");
  }
  Text operand(const Scope& scope) {
    return scope.variables.empty() || chance(15) ? "?a" : place(recent(scope.variables));
  }
  Text value(const Scope& scope) {
    if (chance(20)) return "u8(" + to_string(1 + below(200)) + ")";
    return cat({"u8(", operand(scope), chance(50) ? " + 1" : " + ?a", ")"});
  }
  Text result(const Scope& scope) {
    return mayCall_ && chance(8) ? "fetch(" + value(scope) + ")" : value(scope);
  }
  Text test(const Scope& scope) { return operand(scope) + " & 1 == 1"; }
  Text signal() { return any<Text>({"i0", "i1", "i0", "i1", "o0", "o1"}); }

  int nests_ = 0;
  bool mayCall_ = false;
};

} // namespace

std::string randomProgramOnVariables(std::uint64_t seed) { return VariablesGenerator(seed).program(); }

} // namespace slc::test
