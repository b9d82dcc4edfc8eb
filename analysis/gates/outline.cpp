#include "analysis/gates/outline.hpp"

#include "analysis/gates/intervals.hpp"
#include "analysis/gates/numbers_in_values.hpp"
#include "frontend/graph.hpp"
#include "frontend/semantics/range_errors.hpp"

#include <map>

namespace slc {
namespace {

constexpr ClaimId never = Outline::never;
constexpr ClaimId always = Outline::always;

using Ends = Outline::Ends;
constexpr Ends slow{};
constexpr Ends instant{always};

/// What surrounds a statement.
struct Setting {
  ClaimId instantly; ///< The def may get here in its first instant.
  BurstId burst;
  bool needed = true; ///< Some verdict depends on whether the statement is quick.
  bool tail = true;
  bool inThread = false;
  bool inContext = false; ///< Within a `watch`, `now` or `when` of this def.

  Setting inner() const { return {instantly, burst, needed, false, inThread, inContext}; }
  Setting context() const { return {instantly, burst, needed, false, inThread, true}; }
  Setting later() const { return {never, burst, false, tail, inThread, inContext}; }
};

/// Each `walk` returns the claims on how its statement ends. It returns early, with a result of no meaning,
/// once the intervals are undecided; the `for` whose variable is to blame then halves its range and retries.
class Walker {
public:
  Walker(const ast::Program& program, Diagnostics& diagnostics)
      : program_(program), diagnostics_(diagnostics), instantiated_(program.defs.size()),
        values_(diagnostics, [this](Diagnostic& error) { outline_.noteOrigin(current_, program_, error); }) {
    outline_.claims.add({never, never});
    outline_.claims.add({always, always});
  }

  Outline run() {
    for (const ast::Function& function : program_.functions) {
      values_.enter(function);
      walk(function.body, Setting{never, {}, false});
    }
    std::vector<ast::DefId> callersFirst;
    for (const ast::DefId id : program_.defs.ids()) {
      const bool generic =
          llvm::any_of(program_.defs[id].parameters, [](auto& each) { return each.isConst; });
      if (generic)
        callersFirst.push_back(id);
      else
        instantiate(id, {}, {});
    }
    walkPending();
    llvm::stable_sort(callersFirst, [&](ast::DefId a, ast::DefId b) {
      return program_.defs[a].component > program_.defs[b].component;
    });
    for (const ast::DefId id : callersFirst) {
      if (instantiated_[id]) continue;
      const auto count =
          llvm::count_if(program_.defs[id].parameters, [](auto& each) { return each.isConst; });
      instantiate(id, Outline::Arguments(static_cast<std::size_t>(count)), {});
      walkPending();
    }
    return std::move(outline_);
  }

private:
  InstanceId instantiate(ast::DefId def, const Outline::Arguments& arguments, Location call) {
    InstanceId& id = known_[{def, arguments}];
    if (id) return id;
    id = outline_.instances.add({def, arguments, outline_.claims.add({never, never}), call, current_});
    instantiated_[def] = true;
    if (outline_.instances.size() > limits::instances && call.known()) {
      diagnostics_.report(Code::Limit, call,
                          "with this call the program has more than " + counted(limits::instances, "def") +
                              ", counting each once for each set of const arguments");
      gaveUp_ = true;
    }
    return id;
  }

  void walkPending() {
    for (; walked_ < outline_.instances.size() && !gaveUp_; ++walked_) {
      current_ = InstanceId{walked_};
      def_ = &program_.defs[outline_.instances[current_].def];
      values_.enter(*def_, outline_.instances[current_].arguments);
      for (const ast::Parameter& parameter : def_->parameters)
        if (parameter.ref.subscript) declareArray(parameter.ref);
      const Ends ends = walk(def_->body, Setting{def_->recursive ? always : never, {}});
      const ClaimId quick = either(ends.finishes, ends.returns);
      if (!gaveUp_) outline_.claims[outline_.instances[current_].quick] = {quick, quick};
    }
  }

  bool stopped() const { return gaveUp_ || values_.undecided(); }

  ClaimId both(ClaimId a, ClaimId b) {
    if (a == never || b == never) return never;
    if (a == always || a == b) return b;
    return b == always ? a : record(outline_.claims, Outline::Claim{a, b});
  }

  ClaimId either(ClaimId a, ClaimId b) {
    if (a == always || b == always) return always;
    if (a == never || a == b) return b;
    return b == never ? a : record(outline_.claims, Outline::Claim{a, b, true});
  }

  Ends inSequence(const Ends& first, const Ends& second) {
    return {both(first.finishes, second.finishes), either(first.breaks, both(first.finishes, second.breaks)),
            either(first.returns, both(first.finishes, second.returns))};
  }

  /// A loop finishes when its turns do, or at a `break`.
  Ends afterTurns(const Ends& turns) { return {either(turns.finishes, turns.breaks), never, turns.returns}; }

  /// What is kept costs more steps than what is only looked at, so the limit on steps bounds memory too.
  static constexpr std::uint64_t stepsToRecord = 6;
  template <class Key, class Value>
  Key record(Store<Key, Value>& store, Value value) {
    steps_ += stepsToRecord;
    return store.add(value);
  }
  template <class Value>
  void record(std::vector<Value>& list, Value value) {
    steps_ += stepsToRecord;
    list.push_back(value);
  }

  static bool jumps(const Ends& ends) { return ends.breaks != never || ends.returns != never; }

  template <class Node>
  void remember(const Node& node, const Ends& ends) {
    if (!stopped()) record(outline_.ways, {&node, current_, ends});
  }

  Ends walk(const ast::Block& block, Setting setting) {
    Ends ends = instant;
    for (const ast::Stmt& stmt : block) {
      if (++steps_ + values_.steps() > limits::gateSteps) giveUp(stmt, setting.burst);
      checkValues(stmt);
      if (stopped()) return slow;
      Setting here = setting;
      here.tail = setting.tail && &stmt == &block.back();
      const Ends next = std::visit([&](const auto& node) { return walk(stmt, node, here); }, stmt.node);
      if (jumps(next)) remember(stmt, next);
      ends = inSequence(ends, next);
      setting.instantly = both(setting.instantly, next.finishes);
      setting.needed &= ends.finishes != never;
    }
    if (jumps(ends)) remember(block, ends);
    return ends;
  }

  void checkValues(const ast::Stmt& stmt) {
    if (stopped()) return;
    for (const ast::Assign& each : stmt.preamble)
      if (each.place.local) values_[each.place.local] = {};
    ast::forEachValue(stmt, [&](const ast::Value& value) {
      ast::forEachPart(value, [&](const ast::Value& part) {
        ++steps_;
        if (part.kind == ast::Value::Held) check(part.signal);
        checkNumbers(part, program_.types, values_);
      });
    });
  }

  void giveUp(const ast::Stmt& stmt, BurstId burst) {
    if (std::exchange(gaveUp_, true)) return;
    diagnostics_
        .report(Code::Limit, burst ? outline_.bursts[burst].where : stmt.where,
                "checking the counts, indices and const arguments here takes more than " +
                    counted(limits::gateSteps, "step"))
        .advise("they must be looked at value by value; make the ranges smaller");
  }

  Interval sizeOf(const ast::Ref& array) const {
    if (array.local) return values_[array.local];
    const std::int32_t size = array.global ? program_.globals[array.global].size : 0;
    return size > 0 ? Interval::exactly(size) : Interval{};
  }

  std::int64_t declareArray(const ast::Ref& array) {
    Interval size = values_.exactValue(*array.subscript);
    if (size.known) {
      if (Diagnostic* error = checkArraySize(array, size.low, diagnostics_)) {
        values_.explain(*error, *array.subscript);
        size = {};
      }
    }
    values_[array.local] = size;
    return size.known ? size.low : 1;
  }

  void check(const ast::Ref& use) {
    if (use.subscript) values_.checkIndex(use, sizeOf(use));
  }

  void check(const ast::Cond& cond) {
    ast::forEachSignal(cond, [&](const ast::Ref& signal) {
      ++steps_;
      check(signal);
    });
  }

  Interval countOf(const ast::Expr& expr) {
    return values_.valueWithin(expr, 0, INT32_MAX, [](std::int64_t count) {
      return "the count is " + std::to_string(count) + "; it cannot be negative";
    });
  }

  /// Unknown counts are taken as positive.
  bool isZero(const Interval& count) {
    if (count.known && count.low == 0 && count.high > 0) values_.split(count);
    return count.known && count.high == 0;
  }

  void walk(const ast::Choice& choice, Setting setting) {
    for (const ast::Choice::Arm& arm : choice.arms) {
      check(arm.cond);
      walk(arm.body, setting.later());
    }
    walk(choice.otherwise, setting.later());
  }

  using Stmt = const ast::Stmt&;

  static Ends walk(Stmt /*stmt*/, const ast::Invalid& /*node*/, Setting /*setting*/) { return slow; }
  static Ends walk(Stmt /*stmt*/, const ast::Halt& /*node*/, Setting /*setting*/) { return slow; }
  static Ends walk(Stmt /*stmt*/, const ast::PauseOnValue& /*node*/, Setting /*setting*/) { return slow; }
  static Ends walk(Stmt /*stmt*/, const ast::Assign& /*node*/, Setting /*setting*/) { return instant; }
  static Ends walk(Stmt /*stmt*/, const ast::Assert& /*node*/, Setting /*setting*/) { return instant; }
  static Ends walk(Stmt /*stmt*/, const ast::HostCall& /*node*/, Setting /*setting*/) { return instant; }
  static Ends walk(Stmt /*stmt*/, const ast::Break& /*node*/, Setting /*setting*/) { return {never, always}; }
  static Ends walk(Stmt /*stmt*/, const ast::Return& /*node*/, Setting /*setting*/) {
    return {never, never, always};
  }

  Ends walk(Stmt /*stmt*/, const ast::Emit& emit, Setting /*setting*/) {
    check(emit.signal);
    return instant;
  }

  Ends walk(Stmt /*stmt*/, const ast::Await& await, Setting /*setting*/) {
    check(await.cond);
    return instant;
  }

  Ends walk(Stmt /*stmt*/, const ast::Pause& pause, Setting setting) {
    const Interval count = countOf(pause.count);
    const bool matters = setting.needed || setting.instantly != never || count.isExact();
    return matters && isZero(count) ? instant : slow;
  }

  Ends walk(Stmt /*stmt*/, const ast::Declare& declare, Setting setting) {
    for (const ast::Ref& signal : declare.signals)
      create(signal.name.where, signal.subscript ? declareArray(signal) : 1, setting);
    return instant;
  }

  void create(Location where, std::int64_t count, Setting setting) {
    record(outline_.creations, {where, current_, setting.burst, count});
  }

  Ends walk(Stmt stmt, const ast::Call& call, Setting setting) {
    if (!call.def) return slow;
    const ast::Def& callee = program_.defs[call.def];
    Outline::Arguments arguments;
    for (const ast::Argument& argument : call.arguments) {
      ++steps_;
      if (const auto* signal = std::get_if<ast::Ref>(&argument)) {
        check(*signal);
      } else if (const auto* number = std::get_if<ast::Expr>(&argument)) {
        const Interval value = values_.exactValue(*number);
        arguments.push_back(value.known ? std::optional(static_cast<std::int32_t>(value.low)) : std::nullopt);
      }
    }
    if (stopped()) return slow;
    for (std::size_t i = 0; i < call.arguments.size(); ++i)
      if (callee.parameters[i].ref.subscript)
        checkSize(std::get<ast::Ref>(call.arguments[i]), callee.parameters[i].ref, callee, arguments);

    const InstanceId instance = instantiate(call.def, arguments, stmt.where);
    const bool tail = call.returns ? !setting.inContext : setting.tail && !call.result;
    record(outline_.calls,
           {&stmt, current_, instance, setting.instantly, setting.burst, tail, setting.inThread});
    const ClaimId quick = outline_.instances[instance].quick;
    return call.returns ? Ends{never, never, quick} : Ends{quick};
  }

  void checkSize(const ast::Ref& argument, const ast::Ref& parameter, const ast::Def& callee,
                 const Outline::Arguments& arguments) {
    // A size that is wrong in itself is reported where the callee is walked.
    Diagnostics ignored;
    Intervals inCallee(ignored, [](Diagnostic&) {});
    inCallee.enter(callee, arguments);
    const Interval wanted = inCallee.exactValue(*parameter.subscript);
    const Interval given = sizeOf(argument);
    steps_ += inCallee.steps();
    if (!wanted.known || !given.known || wanted.low < 1 || wanted.low == given.low) return;
    Diagnostic& error = diagnostics_.report(
        Code::Type, argument.name.where,
        quote(argument.name.text) + " has " + counted(given.low, "signal") + ", but the parameter " +
            quote(parameter.name.text) + " takes exactly " + llvm::Twine(wanted.low));
    outline_.noteOrigin(current_, program_, error.note(parameter.name.where, "it is declared here"));
  }

  Ends walk(Stmt stmt, const ast::Thread& thread, Setting setting) {
    create(stmt.where, 1, setting);
    walk(thread.body, Setting{setting.instantly, setting.burst, false, true, true});
    return instant;
  }

  Ends walk(Stmt /*stmt*/, const ast::Nested& nested, Setting setting) { return walk(nested.body, setting); }

  Ends walk(Stmt stmt, const ast::Parallel& parallel, Setting setting) {
    create(stmt.where, 1, setting);
    ClaimId quick = always;
    for (const ast::Block& branch : parallel.branches)
      quick = both(quick, walk(branch, setting.inner()).finishes);
    return {quick};
  }

  Ends walk(Stmt /*stmt*/, const ast::Watch& watch, Setting setting) {
    if (watch.cond) check(*watch.cond);
    const Ends ends = walk(watch.body, setting.context());
    walk(watch.handler, setting.later());
    return ends;
  }

  Ends walk(Stmt /*stmt*/, const ast::When& when, Setting setting) {
    check(when.cond);
    return walk(when.body, setting.context());
  }

  /// For a loop that has no count, and whose body must therefore not be quick.
  Ends walkTurn(Stmt stmt, const ast::Block& body, Setting setting) {
    setting.needed = true;
    const Ends turn = walk(body, setting.inner());
    if (!stopped() && turn.finishes != never) record(outline_.loops, {&stmt, &body, current_, turn.finishes});
    return turn;
  }

  Ends walk(Stmt stmt, const ast::Loop& loop, Setting setting) {
    const Ends turn = walkTurn(stmt, loop.body, setting);
    return {turn.breaks, never, turn.returns};
  }

  Ends walk(Stmt stmt, const ast::While& loop, Setting setting) {
    return {always, never, walkTurn(stmt, loop.body, setting).returns};
  }

  Ends walk(Stmt /*stmt*/, const ast::ForOnValues& loop, Setting setting) {
    return {always, never, walk(loop.body, setting.inner()).returns};
  }

  Ends walk(Stmt stmt, const ast::If& /*choice*/, Setting setting) {
    Ends any = slow;
    ast::forEachBlock(stmt, [&](const ast::Block& block) {
      const Ends ends = walk(block, setting);
      if (!jumps(ends)) remember(block, ends);
      any = {either(any.finishes, ends.finishes), either(any.breaks, ends.breaks),
             either(any.returns, ends.returns)};
    });
    return any;
  }

  Ends walk(Stmt /*stmt*/, const ast::Present& present, Setting setting) {
    check(present.cond);
    const Ends ends = walk(present.body, setting);
    walk(present.later, setting);
    return ends;
  }

  Ends walk(Stmt /*stmt*/, const ast::NextIf& next, Setting setting) {
    walk(next.later, setting);
    return slow;
  }

  Ends walk(Stmt stmt, const ast::Repeat& repeat, Setting setting) {
    const Interval count = countOf(repeat.count);
    if (isZero(count) || stopped()) return instant;
    setting.burst = record(outline_.bursts, {stmt.where, setting.burst, count.known ? count.high : 1, never});
    const Ends turn = walk(repeat.body, setting.inner());
    outline_.bursts[setting.burst].atOnce = turn.finishes;
    return afterTurns(turn);
  }

  Ends walk(Stmt stmt, const ast::For& loop, Setting setting) {
    const Interval from = values_.exactValue(loop.from);
    const Interval to = values_.exactValue(loop.to);
    const bool known = from.known && to.known;
    if (stopped() || (known && to.low <= from.low)) return instant;
    setting.burst =
        record(outline_.bursts, {stmt.where, setting.burst, known ? to.low - from.low : 1, always});
    if (loop.parallel) create(stmt.where, 1, setting);

    Ends ends = instant;
    llvm::SmallVector<Interval, 4> ranges{known ? Interval{true, from.low, to.low - 1, loop.local}
                                                : Interval{}};
    while (!ranges.empty() && !stopped()) {
      const Interval range = values_[loop.local] = ranges.pop_back_val();
      const Ends turns = walk(loop.body, setting.inner());
      if (values_.takeSplit(loop.local)) {
        const std::int64_t middle = range.low + (range.high - range.low) / 2;
        ranges.push_back({true, middle + 1, range.high, loop.local});
        ranges.push_back({true, range.low, middle, loop.local});
        continue;
      }
      ends = inSequence(ends, turns);
      if (!loop.parallel) setting.instantly = both(setting.instantly, turns.finishes);
      setting.needed &= ends.finishes != never;
    }
    if (!loop.parallel) outline_.bursts[setting.burst].atOnce = stopped() ? never : ends.finishes;
    return afterTurns(ends);
  }

  const ast::Program& program_;
  Diagnostics& diagnostics_;
  Outline outline_;
  std::map<std::pair<ast::DefId, Outline::Arguments>, InstanceId> known_;
  Store<ast::DefId, bool> instantiated_;
  Intervals values_;
  InstanceId current_; ///< None in a fn.
  const ast::Def* def_ = nullptr;
  std::uint32_t walked_ = 0;
  std::uint64_t steps_ = 0;
  bool gaveUp_ = false;
};

} // namespace

Store<ClaimId, bool> Outline::solve() const {
  Graph supports(claims.size());
  for (const ClaimId id : claims.ids()) {
    supports.addEdge(claims[id].first.index, id.index);
    supports.addEdge(claims[id].second.index, id.index);
  }
  Store<ClaimId, bool> holds(claims.size());
  holds[always] = true;
  for (std::vector<ClaimId> proved{always}; !proved.empty();) {
    const ClaimId premise = proved.back();
    proved.pop_back();
    for (const Graph::Node node : supports.successors(premise.index)) {
      const ClaimId id{node};
      const Claim& claim = claims[id];
      if (holds[id] || !(claim.needsOne || (holds[claim.first] && holds[claim.second]))) continue;
      holds[id] = true;
      proved.push_back(id);
    }
  }
  return holds;
}

std::string Outline::describe(InstanceId instance, const ast::Program& program) const {
  const ast::Def& def = program.defs[instances[instance].def];
  std::string text = quote(def.name.text);
  llvm::StringRef separator = " with ";
  const auto* argument = instances[instance].arguments.begin();
  for (const ast::Parameter& parameter : def.parameters) {
    const std::optional<std::int32_t> value = parameter.isConst ? *argument++ : std::nullopt;
    if (value)
      text += (std::exchange(separator, ", ") + parameter.ref.name.text + " = " + llvm::Twine(*value)).str();
  }
  return text;
}

void Outline::noteOrigin(InstanceId instance, const ast::Program& program, Diagnostic& diagnostic) const {
  constexpr int mostCalls = 8;
  for (int calls = 0; calls < mostCalls && instance && instances[instance].firstCall.known(); ++calls) {
    diagnostic.note(instances[instance].firstCall, "in this call of " + describe(instance, program));
    instance = instances[instance].firstCaller;
  }
}

Outline outline(const ast::Program& program, Diagnostics& diagnostics) {
  return Walker(program, diagnostics).run();
}

} // namespace slc
