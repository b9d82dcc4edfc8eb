#include "test/support/random_program.hpp"

#include "test/support/dice.hpp"

namespace slc::test {
namespace {

using std::to_string;

class Generator : Dice {
public:
  Generator(std::uint64_t seed, Flavour flavour) : Dice(seed), flavour_(flavour) {}

  Text program() {
    Text text = tiny() ? "input i0, i1;\noutput o0, o1;\n"
                       : "input i0, i1, i2, i3;\noutput o0, o1, o2, o3, o4;\nsignal g0;\n";
    Scope scope;
    scope.signals =
        tiny() ? std::vector<Text>{"o0", "o1"} : std::vector<Text>{"o0", "o1", "o2", "o3", "o4", "g0"};
    if (replicates()) {
      static constexpr int sizes[][2] = {{3, 1},  {2, 2}, {5, 1},  {4, 2},  {3, 3},  {31, 1}, {8, 4},
                                         {11, 3}, {8, 8}, {13, 5}, {35, 2}, {33, 3}, {65, 2}};
      const int* size = sizes[below(std::size(sizes))];
      text += cat(
          {"const W = ", to_string(size[0]), ";\nconst H = ", to_string(size[1]), ";\nconst N = W * H;\n"});
      text += "input ia[N];\noutput oa[N], ob[N];\nsignal ga[N];\n";
      scope.arrays = {{"oa", "N"}, {"ob", "N"}, {"ga", "N"}};
    }
    globals_ = scope;
    defs_ = below(tiny() ? 2 : 4);
    mutual_ = !finite() && chance(30);
    startsThreadsOnce_ = finite() && !tiny() && chance(70);
    for (current_ = 0; current_ < defs_; ++current_) text += def(scope);
    budget_ = tiny() ? 8 : 36;
    text += "def main() {\n";
    if (!tiny() && chance(50)) text += declare(scope) + "\n";
    for (int threads = 1 + below(tiny() ? 2 : 3); threads > 0; --threads)
      text += (replicates() && (threads == 1 || chance(60)) ? replicas(scope) : "thread " + activity(scope)) +
              "\n";
    return text + activity(scope) + "\n}\n";
  }

private:
  struct Array {
    Text name;
    Text size;
  };
  struct Scope {
    std::vector<Text> signals;
    std::vector<Array> arrays;
    /// Never negative.
    std::vector<Text> integers;
    int depth = 0;
    bool tail = false;
    /// The code may run again, so a finite program may start only light threads here.
    bool repeats = false;
    bool light = false;
    bool replicated = false;
    /// In a thread of a def, after a pause: a call of any def is legal here, wherever it stands.
    bool cutsRecursion = false;
    bool mayBreak = false;
    bool mayReturn = false;
  };

  bool tiny() const { return flavour_ == Flavour::Tiny; }
  bool replicates() const { return flavour_ == Flavour::Replicated || flavour_ == Flavour::Wide; }
  bool finite() const { return isFinite(flavour_); }

  Text index(const Scope& scope, const Text& size) {
    if (scope.integers.empty() || chance(8)) return to_string(below(200)) + " % " + size;
    const Text i = scope.replicated && chance(85) ? "r" : recent(scope.integers);
    const Text step = any<Text>({"+ 1", "- 1", "+ 2", "- 3", "+ 32", "- 40"});
    switch (size == "N" ? below(12) : 0) {
    case 0:
    case 1:
    case 2: return cat({"(", i, " ", step, ") % ", size});
    case 3: return cat({"(", i, " / W % H) * W + (", i, " ", step, ") % W"});
    case 4: return cat({"(", i, " / W ", step, ") % H * W + ", i, " % W"});
    case 5:
      return cat({any<Text>({"(" + i + " * 7 + 2)", "(" + i + " * " + i + ")", "(-1 - " + i + ")", i + " / 4",
                             i + " % 3"}),
                  " % N"});
    default: return i + " % N";
    }
  }

  Text signal(const Scope& scope) {
    if (scope.arrays.empty() || chance(scope.replicated ? 25 : 70)) return recent(scope.signals);
    const Array array = recent(scope.arrays);
    return array.name + "[" + index(scope, array.size) + "]";
  }

  Text readable(const Scope& scope) {
    if (scope.replicated && chance(30)) return "ia[" + index(scope, "N") + "]";
    return chance(scope.replicated ? 20 : 50) ? "i" + to_string(below(tiny() ? 2 : 4)) : signal(scope);
  }

  Text cond(const Scope& scope, bool atEnd, int depth = 0) {
    if (!scope.arrays.empty() && chance(8)) {
      const Array array = recent(scope.arrays);
      const bool small = std::isdigit(array.size[0]) != 0;
      if (small || (array.size == "N" && !scope.replicated))
        return any<Text>({"any(", "all("}) + array.name + ")";
    }
    if (depth > 1 || chance(62)) return (atEnd && chance(15) ? "not " : "") + readable(scope);
    const Text op =
        any<Text>(atEnd ? std::vector<Text>{" and ", " or ", " xor "} : std::vector<Text>{" and ", " or "});
    return cat({atEnd && chance(10) ? "not (" : "(", cond(scope, atEnd, depth + 1), op,
                cond(scope, atEnd, depth + 1), ")"});
  }

  Text count(const Scope& scope) {
    if (!scope.integers.empty() && chance(35))
      return cat({recent(scope.integers), " % ", to_string(2 + below(3)), chance(50) ? " + 1" : ""});
    return to_string(!tiny() && chance(4) ? 30 + below(10) : any<int>({0, 1, 2, 2, 3, 3, 4, 5}));
  }

  Text turns(const Scope& scope) {
    const Text text = count(scope);
    return text.size() == 2 ? "3" : text;
  }

  Text arraySize(const Scope& scope) {
    if (replicates() && !scope.replicated && chance(60)) return "N";
    if (scope.integers.empty() || chance(50)) return to_string(1 + below(4));
    return "(1 + " + recent(scope.integers) + " % 3)";
  }

  Text declare(Scope& scope) {
    const Text name = chance(15) ? "s" : fresh("s");
    if (name == "s" || tiny() || chance(80)) {
      scope.signals.push_back(name);
      return "signal " + name + ";";
    }
    const Text size = arraySize(scope);
    scope.arrays.push_back({name, size});
    return "signal " + name + "[" + size + "];";
  }

  Text block(Scope scope, bool tail = false, const Text& last = "") {
    ++scope.depth;
    Text text = "{ ";
    for (int left = 1 + below(3); left > 0; --left) {
      scope.tail = tail && left == 1 && last.empty();
      text += statement(scope) + " ";
    }
    return text + last + "}";
  }

  static Scope inBranch(Scope scope) {
    scope.mayBreak = scope.mayReturn = false;
    return scope;
  }

  static Scope inLoop(Scope scope) {
    scope.mayBreak = true;
    return scope;
  }

  /// A body that mostly passes the gate on loops, in each of the ways that there are.
  Text loopBody(Scope scope) {
    scope.repeats = true;
    switch (below(scope.light ? 5 : 7)) {
    case 0: return block(scope);
    case 1: return "{ pause; " + block(scope) + " }";
    case 2: return cat({"{ ", block(scope), " next if ", cond(scope, true), " ", block(scope), " }"});
    case 3:
      return cat(
          {"{ watch ", cond(scope, true), " ", block(scope, false, chance(50) ? "halt; " : "pause; "), " }"});
    case 4: return block(scope, false, "pause; ");
    default:
      return cat({"{ ", declare(scope), " ", block(inBranch(scope)), " || { pause; ", block(inBranch(scope)),
                  " } }"});
    }
  }

  Text activity(const Scope& scope) {
    return chance(80) ? "{ loop " + loopBody(scope) + " }" : block(scope, true);
  }

  Text replicas(Scope scope) {
    scope.replicated = true;
    scope.integers.emplace_back("r");
    budget_ = std::max(budget_, 10);
    switch (below(6)) {
    case 0: return "thread { par r in 0..N " + activity(scope) + " }";
    case 1:
      scope.repeats = true;
      return cat({"thread { loop { watch ", cond(globals_, true), " { when i1 or i2 { par r in 0..N ",
                  block(scope), " } emit o0; } pause; } }"});
    case 2: {
      // The body is written in terms of r, which here is the place in a grid.
      Text body = activity(scope);
      for (std::size_t at = 0; (at = body.find('r', at)) != Text::npos; ++at)
        if (std::isalpha(body[at - 1]) == 0 && std::isalpha(body[at + 1]) == 0)
          body.replace(at, 1, "(y * W + x)");
      return "for y in 0..H { for x in 0..W { thread " + body + " } }";
    }
    case 3: scope.repeats = true; return "thread { loop { for r in 0..N " + block(scope) + " pause; } }";
    default: return cat({"for r in ", chance(20) ? "1" : "0", "..N { thread ", activity(scope), " }"});
    }
  }

  /// Def number k has the parameters (a, b, const n). It calls later defs anywhere, and any def in tail
  /// position or in a thread.
  Text def(Scope scope) {
    budget_ = tiny() ? 4 : 9;
    scope.signals.insert(scope.signals.end(), {"a", "b"});
    scope.integers.emplace_back("n");
    scope.repeats = scope.mayReturn = true;
    const Text again = chance(40)
                           ? cat({chance(90) ? "pause; " : "", !finite() && chance(25) ? "thread " : "",
                                  call(scope, current_), " "})
                           : "";
    return "def d" + to_string(current_) + "(a, b, const n) " + block(scope, true, again) + "\n";
  }

  Text call(const Scope& scope, int callee) {
    const bool recursive = (mutual_ || callee <= current_) && current_ < defs_;
    const auto argument = [&] {
      if (recursive && finite()) return any<Text>({"a", "b", "o0"});
      return chance(15) ? readable(scope) : signal(scope);
    };
    return cat({"d", to_string(callee), "(", argument(), ", ", argument(), ", ",
                recursive ? any<Text>({"n", "0", "2"}) : turns(scope), ");"});
  }

  Text choice(const Scope& scope) {
    Text text;
    while (chance(25)) text += cat({" else if ", cond(scope, true), " ", block(scope, scope.tail)});
    return chance(60) ? text + " else " + block(scope, scope.tail) : text;
  }

  /// The first def that may be called anywhere here.
  int firstCallee() const { return current_ < defs_ ? current_ + 1 : 0; }

  Text parallel(const Scope& outer) {
    const Scope scope = inBranch(outer);
    const Text separator = chance(30) ? " or " : " || ";
    Text text;
    for (int left = chance(25) ? 3 : 2; left > 0; --left) {
      const bool calls = firstCallee() < defs_ && chance(15);
      text += calls ? call(scope, firstCallee() + below(defs_ - firstCallee())) : block(scope);
      if (left == 1) break;
      if (calls) text.pop_back();
      text += separator;
    }
    return text;
  }

  Text jump(const Scope& scope) {
    Text leave = scope.mayBreak && (!scope.mayReturn || chance(65)) ? "break;" : "return;";
    switch (below(5)) {
    case 0: return leave;
    case 1: return cat({"next if ", cond(scope, true), " { ", leave, " }"});
    case 2: return cat({"watch ", cond(scope, true), " ", block(scope), " else { ", leave, " }"});
    default: return cat({"present ", cond(scope, false), " { ", leave, " }"});
    }
  }

  Text thread(Scope scope) {
    if (startsThreadsOnce_ && scope.repeats) return block(scope);
    scope = inBranch(scope);
    if (finite() && scope.repeats) {
      scope.signals = globals_.signals;
      scope.arrays = globals_.arrays;
      scope.light = true;
    }
    if (finite() || current_ == defs_ || chance(50)) return "thread " + block(scope, false);
    scope.cutsRecursion = true;
    return "thread { pause; " + block(scope) + " }";
  }

  Text simple(Scope& scope) {
    switch (below(12)) {
    case 0:
    case 1: return "pause;";
    case 2: return "pause " + count(scope) + ";";
    case 3:
    case 4: return "await " + cond(scope, false) + ";";
    case 5: return chance(25) ? "halt;" : "pause;";
    case 6: return scope.light ? "pause;" : declare(scope);
    default: return "emit " + signal(scope) + ";";
    }
  }

  Text counted(const Scope& outer, const Text& word) {
    Scope scope = word == "par" ? inBranch(outer) : inLoop(outer);
    const Text name = fresh("k");
    const Text from = to_string(below(2));
    const Text to = turns(scope);
    scope.integers.push_back(name);
    return cat({word, " ", name, " in ", from, "..", to, " ", block(scope)});
  }

  Text statement(Scope& scope) {
    if (scope.cutsRecursion && chance(25)) return call(scope, mutual_ ? below(defs_) : current_);
    if ((scope.mayBreak || scope.mayReturn) && scope.depth <= 7 && chance(9)) return jump(scope);
    if (budget_ <= 0 || scope.depth > 7 || chance(42)) return simple(scope);
    --budget_;
    const int first = firstCallee();
    switch (below(17)) {
    case 0:
    case 1: return cat({"watch ", cond(scope, true), " ", block(scope)});
    case 2: return cat({"watch ", cond(scope, true), " ", block(scope), " else ", block(scope, scope.tail)});
    case 3:
    case 4: return cat({"when ", cond(scope, false), " ", block(scope)});
    case 5: return "now " + block(scope);
    case 6: return cat({"watch ", cond(scope, true), " { loop ", loopBody(inLoop(scope)), " }"});
    case 7: return cat({"present ", cond(scope, false), " ", block(scope, scope.tail), choice(scope)});
    case 8: return cat({"next if ", cond(scope, true), " ", block(scope, scope.tail), choice(scope)});
    case 9:
    case 10: return scope.light ? block(scope) : parallel(scope);
    case 11: return thread(scope);
    case 12: return cat({"repeat ", turns(scope), " ", block(inLoop(scope))});
    case 13: return counted(scope, scope.light || chance(50) ? "for" : "par");
    case 14:
      if (scope.tail && current_ < defs_ && !scope.light) return "pause; " + call(scope, current_);
      [[fallthrough]];
    default: return scope.light || first >= defs_ ? simple(scope) : call(scope, first + below(defs_ - first));
    }
  }

  const Flavour flavour_;
  Scope globals_;
  int defs_ = 0;
  /// Any def may be on a cycle with any other.
  bool mutual_ = false;
  /// No `thread` stands in code that may run again, as the direct back end needs.
  bool startsThreadsOnce_ = false;
  int current_ = 0;
  int budget_ = 0;
};

} // namespace

std::string randomProgram(std::uint64_t seed, Flavour flavour) {
  if (flavour == Flavour::Controller) return randomController(seed);
  if (flavour == Flavour::Numbers) return randomProgramOnNumbers(seed);
  if (flavour == Flavour::Signals) return randomProgramOnSignals(seed);
  if (flavour == Flavour::Variables) return randomProgramOnVariables(seed);
  return hasValues(flavour) ? randomValuedProgram(seed, flavour) : Generator(seed, flavour).program();
}

std::string mutant(const std::string& program, std::uint64_t seed) {
  static constexpr const char* changes[][2] = {{"i0", "i1"},           {"i1", "i0"},
                                               {"o0", "o1"},           {"o1", "o0"},
                                               {" and ", " or "},      {" or ", " and "},
                                               {"not ", ""},           {"pause;", "pause 2;"},
                                               {"pause 3", "pause 4"}, {"await ", "await i0 or "},
                                               {"halt;", "pause;"},    {" == ", " != "},
                                               {" < ", " >= "},        {"min(", "max("},
                                               {"& 3", "& 1"}};
  std::vector<std::pair<std::size_t, const char* const*>> places;
  for (const auto& change : changes)
    for (std::size_t at = program.find("def "); (at = program.find(change[0], at)) != Text::npos; ++at)
      places.emplace_back(at, change);
  if (places.empty()) return program;
  const auto [at, change] = places[std::mt19937_64(seed)() % places.size()];
  return Text(program).replace(at, Text(change[0]).size(), change[1]);
}

} // namespace slc::test
