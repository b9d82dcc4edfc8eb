// Random programs with values. They are well typed and share no variable by construction.
//
// Conflicts would end most runs at once, so each signal has a rule that keeps them away: it is combined, or
// all its emitters agree on the value, or it has one emitter, which pauses after it.
#include "test/support/random_program.hpp"
#include "test/support/random_values.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <set>

namespace slc::test {
namespace {

using std::to_string;

struct Signal {
  enum Rule : std::uint8_t { ReadOnly, Pure, Combined, Agreed, OneEmitter };
  Text name;
  Rule rule = Pure;
  Payload payload = {};
  /// 0 if it is no array.
  std::uint32_t length = 0;
  /// A value that is fixed for the instant.
  Text agreed = {};
  /// The `Scope::crowd` in which it is declared.
  int crowd = 0;
};

struct Def {
  Text name;
  /// A pure signal, one that it reads and a combined one that it emits.
  std::vector<Signal> signals;
  TypeId parameter;
  TypeId result;
};

struct Scope : Vocabulary {
  std::vector<Signal> signals;
  int depth = 0;
  /// It changes where many copies of the code may run at once; 0 where there is one in the whole program.
  int crowd = 0;
  /// Calls of the host on one channel must keep their order, but for channel 0.
  int channel = 0;
  bool repeats = false;
  bool mayBreak = false;
  bool mayReturn = false;
  bool inFn = false;
  TypeId result;
};

class ValuedGenerator : RandomValues {
public:
  ValuedGenerator(std::uint64_t seed, Flavour flavour) : RandomValues(seed), flavour_(flavour) {}

  Text program() {
    Text text = declarations() + "extern def note(channel: u8, x: i64);\n";
    for (int left = below(3); left > 0; --left) text += fn();
    text += globals();
    for (int left = below(4); left > 0; --left) text += def();

    Scope scope = globals_;
    scope.channel = ++channels_;
    text += "def main() {\n";
    for (int left = below(3); left > 0; --left) text += variable(scope) + "\n";
    if (chance(50)) text += declare(scope) + "\n";
    for (int left = 1 + below(2); left > 0; --left) {
      const bool many = flavour_ == Flavour::WideValues && (left == 1 || chance(50));
      text += (many ? replicas(scope) : "thread " + activity(inThread(scope))) + "\n";
    }
    text += activity(scope) + "\n}\n";
    return text + outputs_;
  }

private:
  bool finite() const { return flavour_ == Flavour::FiniteValues; }

  // Signals

  Payload combined() {
    const TypeId type = chance(88) ? integerType() : Types::boolean;
    return {type, chance(50) ? Combiner::Sum : static_cast<Combiner>(1 + below(6))};
  }

  Text typeOf(Payload payload, const Text& initial = "") const {
    if (!payload) return "";
    return ": " + nameOf(payload.type) + (initial.empty() ? "" : " = " + initial) +
           (payload.combiner == Combiner::None ? "" : " by " + slc::nameOf(payload.combiner).str());
  }

  void add(const Signal& signal, Scope& scope) {
    scope.signals.push_back(signal);
    if (!signal.payload) return;
    const Text element = signal.length > 0 ? "[" + to_string(below(signal.length)) + "]" : "";
    scope.held.push_back({"?" + signal.name + element, signal.payload.type});
  }

  Text declare(const Text& word, Signal signal, Scope& scope) {
    Text initial;
    if (signal.payload && chance(40))
      initial = &scope == &globals_ ? constant(signal.payload.type) : value(signal.payload.type, scope, 1);
    if (signal.rule == Signal::Agreed) signal.agreed = value(signal.payload.type, {{}, globals_.held, {}}, 1);
    signal.crowd = scope.crowd;
    add(signal, scope);
    const Text size = signal.length > 0 ? "[" + to_string(signal.length) + "]" : "";
    return word + " " + signal.name + size + typeOf(signal.payload, initial) + ";";
  }

  Text globals() {
    Text text;
    const auto line = [&](const Text& word, const Signal& signal) {
      text += declare(word, signal, globals_) + "\n";
    };
    for (const char* name : {"i0", "i1"}) line("input", {name});
    line("input", {"ia", Signal::Pure, {}, 3});
    line("input", {"n0", Signal::ReadOnly, {Types::u8}});
    line("input", {"n1", Signal::ReadOnly, {scalarType()}});
    line("input", {"n2", Signal::ReadOnly, {anyType()}});
    line("input", {"na", Signal::ReadOnly, {scalarType()}, 2});
    line("output", {"o0"});
    line("output", {"oa", Signal::Pure, {}, 4});
    line("output", {"total", Signal::Combined, {integerType(), Combiner::Sum}});
    line("output", {"totals", Signal::Combined, combined(), 3});
    line("output", {"agreed", Signal::Agreed, {anyType()}});
    line("signal", {"relay", Signal::OneEmitter, {anyType()}});
    return text;
  }

  Text declare(Scope& scope) {
    Signal signal{fresh("s"), any<Signal::Rule>({Signal::Pure, Signal::Combined, Signal::Combined,
                                                 Signal::Agreed, Signal::OneEmitter, Signal::OneEmitter})};
    if (signal.rule != Signal::Pure)
      signal.payload = signal.rule == Signal::Combined ? combined() : Payload{anyType()};
    // So that it can be passed to a def.
    if (signal.rule == Signal::Combined && chance(50)) signal.payload = pick(globals_, isCombined).payload;
    if (chance(20)) signal.length = 1 + below(4);
    return declare("signal", signal, scope);
  }

  static bool isCombined(const Signal& signal) { return signal.payload.combiner != Combiner::None; }

  Signal pick(const Scope& scope, llvm::function_ref<bool(const Signal&)> suits) {
    std::vector<Signal> suitable;
    llvm::copy_if(scope.signals, std::back_inserter(suitable), suits);
    return recent(suitable);
  }

  Text ref(const Signal& signal, const Vocabulary& words) {
    return signal.length > 0 ? signal.name + "[" + index(signal.length, words) + "]" : signal.name;
  }

  Text emit(const Signal& signal, const Scope& scope) {
    const Text start = "emit " + ref(signal, scope);
    if (!signal.payload) return start + ";";
    const Text anyValue = start + "(" + fitting(signal.payload.type, scope) + ");";
    if (signal.rule == Signal::Agreed) {
      const std::optional<Text> rare = mishap(scope, 100);
      return start + "(" + signal.agreed + ");" + (rare ? " if " + *rare + " { " + anyValue + " }" : "");
    }
    if (signal.rule == Signal::OneEmitter) emitted_.insert(signal.name);
    return signal.rule == Signal::OneEmitter ? anyValue + " pause;" : anyValue;
  }

  Text emit(const Scope& scope) {
    return emit(pick(scope,
                     [&](const Signal& each) {
                       if (each.rule != Signal::OneEmitter) return each.rule != Signal::ReadOnly;
                       return each.crowd == scope.crowd && emitted_.count(each.name) == 0;
                     }),
                scope);
  }

  /// Lets the trace or the host see a variable.
  Text show(const Variable& shown, const Scope& scope) {
    if (chance(15)) return cat({"note(", to_string(scope.channel), ", ", digest(shown, scope), ");"});
    const Text name = fresh("w");
    const bool whole = scope.crowd == 0 && chance(operator[](shown.type).isInteger() ? 15 : 70);
    outputs_ += "output " + name + (whole ? typeOf({shown.type}) : ": i64 by sum") + ";\n";
    return "emit " + name + "(" + (whole ? shown.name + "); pause;" : digest(shown, scope) + ");");
  }

  Text show(const Scope& scope) {
    return show(recent(scope.variables.empty() || chance(25) ? scope.held : scope.variables), scope);
  }

  // Conditions

  static Vocabulary fixedPart(Vocabulary words) {
    words.held.clear();
    return words;
  }

  Text anewEachInstant(Vocabulary words) {
    words.mustNotFault = true;
    return value(Types::boolean, words, below(2));
  }

  /// Adds to `leadsTo` the name that it binds.
  Text cond(const Scope& scope, bool atEnd, Scope* leadsTo = nullptr, int depth = 0) {
    const Signal signal = chance(45) ? any(globals_.signals) : recent(scope.signals);
    if (signal.payload && (atEnd || !isCombined(signal)) && chance(60)) {
      const Variable binder{fresh("b"), signal.payload.type};
      Text text = ref(signal, fixedPart(scope)) + "(" + binder.name + ")";
      if (leadsTo != nullptr) leadsTo->variables.push_back(binder);
      Vocabulary words = scope;
      words.variables.push_back(binder);
      if (chance(60)) return text;
      return text + " and " +
             (chance(75) ? anewEachInstant(words) : "(" + cond(scope, atEnd, nullptr, 2) + ")");
    }
    if (depth < 2 && chance(25)) {
      const Text op = atEnd && chance(25) ? " xor " : any<Text>({" and ", " or ", " or "});
      return cat({atEnd && chance(15) ? "not ((" : "((", cond(scope, atEnd, nullptr, 2), ")", op, "(",
                  cond(scope, atEnd, nullptr, depth + 1), "))"});
    }
    if (chance(15)) return anewEachInstant({{}, scope.held, scope.numbers});
    if (depth > 0 && chance(25))
      return chance(50) ? anewEachInstant(scope) : value(Types::boolean, fixedPart(scope));
    if (signal.length > 0 && chance(30)) return any<Text>({"any(", "all("}) + signal.name + ")";
    return cat({atEnd && chance(15) ? "not " : "", ref(signal, fixedPart(scope))});
  }

  /// The condition of a `watch` or a `when`, whose body may then assign only what the condition cannot read.
  Text guard(Scope& body, bool atEnd, Scope* leadsTo = nullptr) {
    Scope reads = body;
    for (Variable& each : body.variables) each.assignable &= chance(85);
    reads.variables = body.variables;
    llvm::erase_if(reads.variables, [](const Variable& each) { return each.assignable; });
    return cond(reads, atEnd, leadsTo);
  }

  // Statements that a fn may have too

  Text variable(Scope& scope) {
    const Variable made{fresh("v"), anyType(), chance(75)};
    Text text = (made.assignable ? "var " : "let ") + made.name;
    if (made.assignable && chance(20))
      text += ": " + nameOf(made.type);
    else if (chance(50))
      text += ": " + nameOf(made.type) + " = " + fitting(made.type, scope);
    else
      text += " = " + value(made.type, scope);
    scope.variables.push_back(made);
    return text + ";";
  }

  static std::vector<Variable> assignables(const Scope& scope) {
    std::vector<Variable> found = scope.variables;
    llvm::erase_if(found, [](const Variable& each) { return !each.assignable; });
    return found;
  }

  Text assign(Scope& scope) {
    const std::vector<Variable> targets = assignables(scope);
    return targets.empty() ? variable(scope) : assignment(place(any(targets), scope), scope);
  }

  Text returning(const Scope& scope) {
    return scope.result ? "return " + fitting(scope.result, scope) + ";" : "return;";
  }

  Text jump(Scope& scope) {
    if (!scope.mayBreak && !scope.mayReturn) return assign(scope);
    const Text leave = scope.mayBreak && (!scope.mayReturn || chance(65)) ? "break;" : returning(scope);
    if (scope.inFn || chance(55)) return "if " + value(Types::boolean, scope) + " { " + leave + " }";
    return cat({chance(70) ? "present " : "next if ", cond(scope, false), " { ", leave, " }"});
  }

  Text branching(const Scope& scope) {
    Text text = cat({"if ", value(Types::boolean, scope), " ", block(scope)});
    while (chance(20)) text += cat({" else if ", value(Types::boolean, scope), " ", block(scope)});
    return chance(50) ? text + " else " + block(scope) : text;
  }

  /// From -1 to 3, or from 0 if the type has no sign.
  Text smallCount(TypeId type, const Scope& scope) {
    const bool isSigned = operator[](type).kind == Type::Signed;
    return nameOf(type) + "(" + value(type, scope, 1) + (isSigned ? " % 5 - 1)" : " % 4)");
  }

  Text counted(Scope scope) {
    scope.mayBreak = scope.repeats = true;
    const Text name = fresh("k");
    const TypeId type = integerType();
    switch (below(5)) {
    case 0: return cat({"repeat ", to_string(below(4)), " ", block(scope)});
    case 1: return cat({"repeat ", smallCount(type, scope), " ", block(scope)});
    case 2:
      scope.numbers.push_back(name);
      return cat({"for ", name, " in 0..", to_string(1 + below(4)), " ", block(scope)});
    default: break;
    }
    Text bounds = cat({smallCount(type, scope), "..", smallCount(type, scope)});
    if (chance(40)) {
      // It may start anywhere in its type. An end that has wrapped round gives no turns.
      const Text from = value(type, scope, 1);
      bounds = from + ".." + nameOf(type) + "(" + from + " + 3)";
    }
    scope.variables.push_back({name, type});
    return cat({"for ", name, " in ", bounds, " ", block(scope)});
  }

  Text onData(Scope& scope) {
    if (const std::optional<Text> rare = mishap(scope, 15)) return "assert(not " + *rare + ");";
    if (chance(20)) return variable(scope);
    if (chance(25)) return jump(scope);
    if (!mayNest(scope) || chance(60)) return assign(scope);
    --budget_;
    return chance(55) ? branching(scope) : counted(scope);
  }

  bool mayNest(const Scope& scope) const { return budget_ > 0 && scope.depth < 6; }

  Text statements(Scope& scope) {
    ++scope.depth;
    Text text;
    for (int left = 1 + below(3); left > 0; --left)
      text += (scope.inFn ? onData(scope) : statement(scope)) + " ";
    return text;
  }

  Text block(Scope scope, const Text& last = "") { return "{ " + statements(scope) + last + "}"; }

  Text fn() {
    budget_ = 3;
    const Text name = fresh("f");
    Scope scope;
    scope.inFn = scope.mayReturn = true;
    scope.result = anyType();
    const TypeId parameter = anyType();
    scope.variables = {{"key", Types::u8}, {"x", parameter}};
    Text text = cat({"fn ", name, "(key: u8, x: ", nameOf(parameter), "): ", nameOf(scope.result),
                     " { var r = ", value(scope.result, scope), "; "});
    scope.variables.push_back({"r", scope.result, true});
    text +=
        cat({counted(scope), " ", statements(scope), chance(70) ? "return r;" : returning(scope), " }\n"});
    addFn(name, {Types::u8, parameter}, scope.result);
    return text;
  }

  // Threads and branches

  static Scope inBranch(Scope scope) {
    scope.mayBreak = scope.mayReturn = false;
    scope.channel = 0;
    return scope;
  }

  Scope inCrowd(Scope scope) {
    for (Variable& each : scope.variables) each.assignable = false;
    scope.crowd = ++crowds_;
    return inBranch(scope);
  }

  Scope inThread(const Scope& outer) {
    Scope scope = inCrowd(outer);
    if (!outer.repeats) scope.crowd = outer.crowd;
    if (scope.crowd == 0) scope.channel = ++channels_;
    return scope;
  }

  /// Each variable goes to one branch, or stays for all to read.
  std::vector<Scope> divide(const Scope& scope, std::size_t count) {
    std::vector<Scope> branches(count, inBranch(scope));
    for (Scope& branch : branches) branch.variables.clear();
    for (const Variable& each : scope.variables) {
      if (each.assignable && chance(85))
        branches[below(count)].variables.push_back(each);
      else
        for (Scope& branch : branches) branch.variables.push_back({each.name, each.type});
    }
    return branches;
  }

  Text parallel(const Scope& scope, const Text& separator) {
    std::vector<Text> branches;
    for (const Scope& branch : divide(scope, chance(25) ? 3 : 2)) {
      const bool calls = !defs_.empty() && !defs_.back().result && chance(20);
      branches.push_back(calls ? call(defs_.back(), branch) : block(branch));
    }
    const Text text = llvm::join(branches, separator);
    return cat({text, text.back() == ')' ? "; " : " ", show(scope)});
  }

  /// A signal between two branches, of which the first pauses. So a loop makes them anew as they finish.
  Text exchange(Scope scope) {
    const Text text = declare(scope);
    const Signal signal = scope.signals.back();
    std::vector<Scope> branches = divide(scope, 2);
    const bool again = signal.rule != Signal::OneEmitter;
    const Text writer = cat({"{ ", emit(signal, branches[0]), again ? " pause; " : " ", block(branches[0]),
                             " ", again ? emit(signal, branches[0]) : "", " }"});
    Scope& reader = branches[1];
    Text head = ref(signal, fixedPart(reader));
    if (signal.payload) {
      reader.variables.push_back({fresh("b"), signal.payload.type});
      head += "(" + reader.variables.back().name + ")";
    }
    const Text reading = cat({isCombined(signal) ? "{ next if " : "{ present ", head, " { ", show(reader),
                              " ", block(reader), " } }"});
    return "{ " + text + " " + (chance(50) ? writer + " || " + reading : reading + " || " + writer) + " }";
  }

  Text loopBody(Scope scope) {
    scope.repeats = true;
    switch (below(6)) {
    case 0: return cat({"{ pause; ", block(scope), " ", show(scope), " }"});
    case 1: return cat({"{ ", block(scope), " ", nextIf(scope), " }"});
    case 2: return cat({"{ ", exchange(scope), " ", show(scope), " }"});
    case 3: return cat({"{ ", watch(scope, "halt; "), " ", show(scope), " }"});
    case 4: return cat({"{ ", parallel(scope, " or "), " }"});
    default: return cat({"{ ", statements(scope), show(scope), " pause; }"});
    }
  }

  Text activity(Scope scope) {
    budget_ = 7;
    Text text = "{ ";
    for (int left = 1 + below(3); left > 0; --left) text += variable(scope) + " ";
    if (chance(50)) return text + "loop " + loopBody(scope) + " }";
    // Whatever the body waits for, this starts it again.
    return cat(
        {text, "loop { watch i0 and i1 and ia[0] { loop ", loopBody(scope), " } ", show(scope), " } }"});
  }

  Text replicas(const Scope& outer) {
    Scope scope = inCrowd(outer);
    scope.numbers.emplace_back("r");
    const Text range = " r in 0.." + to_string(20 + below(60));
    if (chance(25)) return "thread { par" + range + " " + activity(scope) + " }";
    return "for" + range + " { thread " + activity(scope) + " }";
  }

  // Defs

  Text def() {
    budget_ = 4;
    Def made{fresh("d"), {{"p"}}, anyType(), chance(55) ? anyType() : TypeId{}};
    made.signals.push_back(
        {"from", Signal::ReadOnly, pick(globals_, [](auto& each) { return bool(each.payload); }).payload});
    made.signals.push_back({"to", Signal::Combined, pick(globals_, isCombined).payload});
    Scope scope = inCrowd(globals_);
    for (const Signal& each : made.signals) add(each, scope);
    scope.variables = {{"x", made.parameter}};
    scope.numbers = {"n"};
    scope.repeats = scope.mayReturn = true;
    scope.result = made.result;

    Text text =
        cat({"def ", made.name, "(p, input from", typeOf(made.signals[1].payload), ", output to",
             typeOf(made.signals[2].payload), ", x: ", nameOf(made.parameter), ", const n)",
             typeOf({made.result}), " { ", variable(scope), " ", statements(scope), show(scope), " "});
    if (chance(35)) {
      const Text again = finite() ? made.name + "(p, from, to, " + fitting(made.parameter, scope) + ", n)"
                                  : call(made, scope);
      text += cat(
          {"if ", value(Types::boolean, scope), " { pause; ", made.result ? "return " : "", again, "; } "});
    }
    if (made.result) text += returning(scope);
    defs_.push_back(made);
    return text + " }\n";
  }

  Text call(const Def& def, const Scope& scope) {
    Text text = def.name + "(";
    for (const Signal& parameter : def.signals) {
      const auto suits = [&](const Signal& each) {
        return each.payload == parameter.payload &&
               (each.rule != Signal::ReadOnly || parameter.rule == Signal::ReadOnly);
      };
      text += ref(pick(scope, suits), scope) + ", ";
    }
    return cat({text, fitting(def.parameter, scope), ", ", to_string(below(3)), ")"});
  }

  Text callStatement(Scope& scope) {
    if (defs_.empty()) return exchange(scope);
    const Def callee = any(defs_);
    Text text = call(callee, scope) + ";";
    if (!callee.result) return text;
    if (scope.mayReturn && scope.result == callee.result) return "return " + text;
    for (const Variable& each : assignables(scope))
      if (const Variable target = place(each, scope); target.type == callee.result)
        return target.name + " = " + text;
    scope.variables.push_back({fresh("v"), callee.result, chance(50)});
    const Variable& made = scope.variables.back();
    return cat({made.assignable ? "var " : "let ", made.name, " = ", text, " ", show(made, scope)});
  }

  // Statements of defs

  /// A block that begins by showing the name that its condition has bound, if it has.
  Text blockAfter(const Scope& outer, const Scope& scope) {
    if (scope.variables.size() == outer.variables.size()) return block(scope);
    return cat({"{ ", show(scope.variables.back(), scope), " ", block(scope), " }"});
  }

  Text arm(const Scope& outer, bool atEnd) {
    Scope scope = outer;
    return cat({cond(outer, atEnd, &scope), " ", blockAfter(outer, scope)});
  }

  Text choice(const Scope& scope) {
    Text text;
    while (chance(25)) text += " else if " + arm(scope, true);
    return chance(45) ? text + " else " + block(scope) : text;
  }

  Text nextIf(const Scope& scope) { return cat({"next if ", arm(scope, true), choice(scope)}); }

  Text watch(const Scope& scope, const Text& last) {
    Scope body = scope;
    Scope handler = scope;
    const Text head = "watch " + guard(body, true, &handler) + " ";
    const Text text = head + (chance(35) ? "{ loop " + loopBody(body) + " }" : block(body, last));
    return chance(50) ? text + " else " + blockAfter(scope, handler) : text;
  }

  Text loop(Scope scope) {
    scope.mayBreak = scope.repeats = true;
    if (chance(45)) return cat({"while ", value(Types::boolean, scope), " ", loopBody(scope)});
    return chance(50) ? cat({"loop { ", jump(scope), " ", loopBody(scope), " }"})
                      : cat({"loop { ", loopBody(scope), " ", jump(scope), " }"});
  }

  Text simple(Scope& scope) {
    switch (below(12)) {
    case 0: return "pause;";
    case 1:
      return "pause " + smallCount(any<TypeId>({Types::i8, Types::u8, Types::i32, Types::u32}), scope) + ";";
    case 2: return "await " + cond(Scope(scope), false, &scope) + ";";
    case 3: return declare(scope);
    case 4:
    case 5:
    case 6: return show(scope);
    default: return emit(scope);
    }
  }

  Text statement(Scope& scope) {
    if (chance(30)) return onData(scope);
    if (!mayNest(scope) || chance(45)) return simple(scope);
    --budget_;
    Scope body = scope;
    switch (below(16)) {
    case 0:
    case 1: return cat({watch(scope, ""), " ", show(scope)});
    case 2:
    case 3: return cat({"when ", guard(body, false), " ", block(body)});
    case 4: return "now " + block(scope);
    case 5: return cat({"present ", arm(scope, false), choice(scope)});
    case 6: return nextIf(scope);
    case 7: return parallel(scope, " || ");
    case 8: return parallel(scope, " or ");
    case 9: return exchange(scope);
    case 10: return loop(scope);
    case 11:
      body = inCrowd(scope);
      body.numbers.push_back(fresh("k"));
      return cat({"par ", body.numbers.back(), " in 0..", to_string(below(4)), " ", block(body)});
    case 12:
    case 13:
      if (!finite() || !scope.repeats) return "thread " + block(inThread(scope));
      [[fallthrough]];
    default: return callStatement(scope);
    }
  }

  const Flavour flavour_;
  Scope globals_;
  std::vector<Def> defs_;
  /// The declarations of those that `show` has made.
  Text outputs_;
  /// The signals that have their one emitter.
  std::set<Text> emitted_;
  int budget_ = 0;
  int crowds_ = 0;
  int channels_ = 0;
};

} // namespace

std::string randomValuedProgram(std::uint64_t seed, Flavour flavour) {
  return ValuedGenerator(seed, flavour).program();
}

} // namespace slc::test
