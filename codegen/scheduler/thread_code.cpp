#include "codegen/scheduler/thread_code.hpp"

#include <set>

namespace slc::codegen {
namespace {

using namespace cps;

/// Such a thread is put to wait by the one that spawns it, which saves it a turn in the queue.
bool blocksAtOnce(const Program& program, EquationId start) {
  const auto* sleep = program[start].as<Sleep>();
  return program[start].as<Await>() != nullptr || (sleep != nullptr && !program.isGuarded(sleep->context));
}

class PartWriter {
public:
  PartWriter(const Program& program, const FramePlan& plan, const WaitCode& code, const Sources& sources,
             ThreadCode::Parkings& parkings, Writer& out, std::uint32_t part)
      : program_(program), plan_(plan), code_(code), sources_(sources), parkings_(parkings), out_(out),
        index_(part), part_(plan.parts()[part]) {}

  void writeRun() {
    // C++ compilers warn of unused labels, so a first writing finds out which ones are jumped to.
    Writer draft(1);
    PartWriter rehearsal(program_, plan_, code_, sources_, parkings_, draft, index_);
    rehearsal.writeSteps({});
    writeSteps(rehearsal.jumpedTo_);
  }

  void writeBeginning(EquationId id) {
    id_ = id;
    out_.quoteSource(sources_, program_[id].where);
    if (const auto* term = program_[id].as<Await>())
      return await(*term, [&] { return "return w.start(f, " + point() + ");"; });
    const auto& term = *program_[id].as<Sleep>();
    if (!setAlarm(term)) return;
    if (code_.decidesEveryInstant(term.context))
      return out_.line("return w.pauseAndDecide(f, " + point(FramePlan::Blocked) + ");");
    park(point(FramePlan::Blocked), {},
         [&](Writer& out) { code_.listen(out, term.context, [&] { out.line("w.onAlarm(wait);"); }); });
  }

private:
  void writeSteps(const std::set<EquationId>& labelled) {
    out_.line("switch (f.point) {");
    for (std::uint32_t number = part_.firstPoint; number < part_.endPoint; ++number) {
      const FramePlan::Point point = plan_.points()[number];
      out_.line("case " + llvm::Twine(number) + ": goto " + label(point.equation, point.stage) + ";");
    }
    out_.line("default: __builtin_unreachable();");
    out_.line("}");
    for (std::size_t i = 0; i < part_.equations.size(); ++i) {
      id_ = part_.equations[i];
      following_ = i + 1 < part_.equations.size() ? part_.equations[i + 1] : EquationId{};
      if (labelled.count(id_) != 0) out_.outdented(label(id_) + ":");
      out_.quoteSource(sources_, program_[id_].where);
      std::visit([this](const auto& term) { this->write(term); }, program_[id_].term);
    }
  }

  std::string label(EquationId id, FramePlan::Stage stage = FramePlan::Start) {
    if (stage == FramePlan::Start) jumpedTo_.insert(id);
    static constexpr const char* prefixes[] = {"at", "blocked", "frozen"};
    return prefixes[stage] + std::to_string(id.index);
  }
  std::string point(FramePlan::Stage stage = FramePlan::Start) const {
    return std::to_string(plan_.point(id_, stage));
  }

  std::string jump(EquationId target) {
    if (target == Program::stop) return "return w.stop(f);";
    if (plan_.partOf(target) != index_) return "return w.start(f, " + code_.resumeAt(target) + ");";
    return "goto " + label(target) + ";";
  }
  void goOn(EquationId target) {
    if (target != following_) out_.line(jump(target));
  }
  void jumpIf(const std::string& test, EquationId target) { out_.line("if (" + test + ") " + jump(target)); }

  std::string value(const Binding& binding) const {
    return match(
        binding.value, [&](const SignalRef& ref) { return code_.signal(ref); },
        [&](ExprId expr) { return code_.integer(expr); }, [](ValueId) { return std::string(); });
  }
  std::string place(llvm::StringRef frame, VariableId id) const {
    return frame.str() + "[" + code_.slot(id) + "]" +
           (program_.variables[id].isInteger() ? ".number" : ".signal");
  }
  std::vector<Binding> liveBindings(const Jump& jump) const {
    std::vector<Binding> live;
    llvm::copy_if(jump.bindings, std::back_inserter(live),
                  [&](const Binding& each) { return plan_.liveness().isLive(jump.next, each.variable); });
    return live;
  }

  // Steps that take no time

  template <class Term>
  static void write(const Term& /*term*/) {
    llvm_unreachable("the parser makes no statement with values");
  }

  void write(const Stop& /*term*/) { out_.line(jump(Program::stop)); }
  static void write(const Ite& /*term*/) { llvm_unreachable("an ite is written as part of its present"); }

  void write(const Jump& term) {
    const std::vector<Binding> bindings = liveBindings(term);
    if (bindings.size() == 1) out_.line(place("f", bindings[0].variable) + " = " + value(bindings[0]) + ";");
    if (bindings.size() > 1) {
      out_.block("", [&] {
        for (const Binding& each : bindings)
          out_.line("const auto new_" + code_.slot(each.variable) + " = " + value(each) + ";");
        for (const Binding& each : bindings)
          out_.line(place("f", each.variable) + " = new_" + code_.slot(each.variable) + ";");
      });
    }
    if (bindings.empty() && term.next == following_) out_.line(";");
    goOn(term.next);
  }

  void write(const Emit& term) {
    out_.line("w.emit(" + code_.signal(term.signal) + ");");
    goOn(term.next);
  }

  void write(const Fresh& term) {
    if (!plan_.liveness().isLive(term.next, term.variable)) return write(Jump{{}, term.next});
    const std::string pool = std::to_string(plan_.signalPool(term));
    std::string made = "w.newSignal(" + pool + ")";
    if (term.size) made = "w.newArray(" + pool + ", " + code_.integer(term.size) + ")";
    if (program_.variables[term.variable].kind == Variable::Join) made = "w.newJoin(" + pool + ")";
    out_.line("if ((" + place("f", term.variable) + " = " + made + ") == nullptr) return;");
    goOn(term.next);
  }

  void write(const Spawn& term) {
    const EquationId start = plan_.startOf(term);
    if (start == Program::stop) return write(Jump{{}, term.next});
    if (term.join) out_.line("w.expect(" + place("f", term.join) + ");");
    const auto* call = program_[term.child].as<Jump>();
    out_.block(
        "if (sl::Frame* child = w.newFrame(" + std::to_string(plan_.framePool(start)) + "))",
        [&] {
          std::map<VariableId, std::string> arguments;
          for (const Parameter parameter : plan_.liveness()[start])
            arguments[parameter.variable] = place("f", parameter.variable);
          for (const Binding& each : call != nullptr ? liveBindings(*call) : std::vector<Binding>())
            arguments[each.variable] = value(each);
          for (const auto& [variable, argument] : arguments)
            out_.line(place("(*child)", variable) + " = " + argument + ";");
          out_.line(blocksAtOnce(program_, start) ? "begin" + std::to_string(start.index) + "(w, *child);"
                                                  : "w.start(*child, " + code_.resumeAt(start) + ");");
        },
        " else return;");
    goOn(term.next);
  }

  void write(const Arrive& term) {
    out_.line("w.arrive(" + place("f", term.join) + ");");
    write(Stop{});
  }

  void write(const Test& term) {
    if (term.left == term.right) return write(Jump{{}, term.no});
    jumpIf(code_.integer(term.left) + " < " + code_.integer(term.right), term.yes);
    goOn(term.no);
  }

  void write(const Iterate& term) {
    const bool up = program_.variables[term.counter].kind == Variable::Index;
    jumpIf((up ? "++" : "--") + place("f", term.counter) + (up ? " < " : " > ") + code_.integer(term.bound),
           term.body);
    goOn(term.exit);
  }

  // Steps that block

  using Tickets = llvm::function_ref<void(Writer&)>;

  /// Blocks the thread through the function that leaves these tickets.
  void park(const std::string& where, const WaitCode::Guards& guards, Tickets leaveTickets) {
    std::string parameters;
    std::string arguments;
    for (const auto& [type, name] : guards.variables) {
      parameters += ", " + type + " " + name;
      arguments += ", " + name;
    }
    Writer body(2);
    leaveTickets(body);
    const auto entry = parkings_.insert({{parameters, body.take()}, {}}).first;
    entry->second.push_back(program_[id_].where);
    out_.line("return park" + llvm::Twine(entry - parkings_.begin()) + "(w, f, " + where + arguments + ");");
  }

  /// Takes the statement from `then` as soon as `test` and the guards hold. `only` is the test's one signal,
  /// if so.
  void await(const std::string& test, const std::string& only, Tickets leaveTickets,
             llvm::function_ref<std::string()> then, ContextId context, const std::string& where) {
    const auto write = [&] {
      const WaitCode::Guards guards = code_.readGuards(out_, context);
      std::string passes = guards.open.empty() ? test : guards.open;
      if (!guards.open.empty() && test != "true") passes += " && " + test;
      if (test != "false") out_.line("if (" + passes + ") " + then());
      if (!context && !only.empty()) return out_.line("return w.await(f, " + where + ", " + only + ");");
      if (!context && test == "false") return out_.line(jump(Program::stop));
      park(where, guards, [&](Writer& out) { code_.listen(out, context, [&] { leaveTickets(out); }); });
    };
    if (program_.isGuarded(context))
      out_.block("", write);
    else
      write();
  }

  void write(const Await& term) {
    await(term, [&] { return jump(term.next); });
  }

  void await(const Await& term, llvm::function_ref<std::string()> then) {
    const Cond& cond = program_.operands[term.cond];
    await(
        code_.test(term.cond), cond.kind == Cond::Signal ? code_.signal(cond.signal) : "",
        [&](Writer& out) { code_.awaitCondition(out, term.cond); }, then, term.context, point());
  }

  void write(const Join& term) {
    const std::string join = place("f", term.join);
    out_.line("w.arrive(" + join + ");");
    out_.outdented(label(id_, FramePlan::Blocked) + ":");
    await(
        "w.has(" + join + ")", join, [&](Writer& out) { out.line("w.on(wait, " + join + ");"); },
        [&] { return jump(term.next); }, term.context, point(FramePlan::Blocked));
  }

  void write(const Present& term) {
    if (term.cond != Operands::never) {
      jumpIf(code_.test(term.cond), term.then);
      park(point(), {}, [&](Writer& out) {
        out.line("w.atEnd(wait);");
        code_.awaitCondition(out, term.cond);
      });
    } else if (looksAtEndOfInstant(program_, term)) {
      out_.line("return w.pauseAndDecide(f, " + point() + ");");
    } else {
      out_.line(term.later == Program::stop ? jump(term.later)
                                            : "return w.pause(f, " + code_.resumeAt(term.later) + ");");
    }
    if (plan_.dozes(id_)) writeDoze(term);
  }

  void writeDoze(const Present& term) {
    std::set<SignalRef> signals;
    const auto collect = [&](CondId cond) {
      program_.operands.forEachSignal(cond, [&](const SignalRef& ref) { signals.insert(ref); });
    };
    collect(term.cond);
    forEachChoice(program_, term.later, collect, nullptr);
    out_.outdented(label(id_, FramePlan::Blocked) + ":");
    for (const SignalRef& ref : signals)
      out_.line("if (w.has(" + code_.signal(ref) + ")) goto " + label(id_) + ";");
    park(point(), {}, [&](Writer& out) {
      code_.listenToWatches(out, term.context);
      for (const SignalRef& ref : signals) out.line("w.on(wait, " + code_.signal(ref) + ");");
    });
  }

  /// Tells whether the thread has more to wait for than its alarm.
  bool setAlarm(const Sleep& term) {
    if (term.context || term.next != Program::stop)
      out_.line("w.setAlarm(f, " + code_.integer(term.count) + ");");
    if (!term.context)
      out_.line(term.next == Program::stop ? jump(term.next)
                                           : "return w.sleep(f, " + code_.resumeAt(term.next) + ");");
    return bool(term.context);
  }

  void write(const Sleep& term) {
    if (program_.isGuarded(term.context)) {
      // The instants in which the guards hold have to be counted one by one.
      out_.line("f.time = static_cast<std::uint32_t>(" + code_.integer(term.count) + ");");
      out_.outdented(label(id_, FramePlan::Blocked) + ":");
      out_.line("return w.pauseAndDecide(f, " + point(FramePlan::Blocked) + ");");
      out_.outdented(label(id_, FramePlan::Frozen) + ":");
      return await(
          "true", "", [](Writer&) {}, [&] { return "goto " + label(id_, FramePlan::Blocked) + ";"; },
          term.context, point(FramePlan::Frozen));
    }
    if (!setAlarm(term)) return;
    out_.outdented(label(id_, FramePlan::Blocked) + ":");
    if (code_.decidesEveryInstant(term.context)) {
      jumpIf("w.alarmRings(f)", term.next);
      return out_.line("return w.pauseAndDecide(f, " + point(FramePlan::Blocked) + ");");
    }
    await(
        "w.alarmRings(f)", "", [](Writer& out) { out.line("w.onAlarm(wait);"); },
        [&] { return jump(term.next); }, term.context, point(FramePlan::Blocked));
  }

  const Program& program_;
  const FramePlan& plan_;
  const WaitCode& code_;
  const Sources& sources_;
  ThreadCode::Parkings& parkings_;
  Writer& out_;
  const std::uint32_t index_;
  const FramePlan::Part& part_;
  EquationId id_;
  EquationId following_;
  std::set<EquationId> jumpedTo_;
};

} // namespace

ThreadCode::ThreadCode(const Program& program, const FramePlan& plan, const WaitCode& waits,
                       const Sources& sources)
    : program_(program), plan_(plan), waits_(waits), sources_(sources) {}

void ThreadCode::defineBeginnings(Writer& out) {
  std::set<EquationId> starts;
  for (const Equation& equation : program_.equations)
    if (const auto* spawn = equation.as<Spawn>();
        spawn != nullptr && blocksAtOnce(program_, plan_.startOf(*spawn)))
      starts.insert(plan_.startOf(*spawn));
  for (const EquationId start : starts) {
    out.line("template <class Worker>");
    out.block("static SL_INLINE void begin" + std::to_string(start.index) + "(Worker& w, sl::Frame& f)", [&] {
      PartWriter(program_, plan_, waits_, sources_, parkings_, out, plan_.partOf(start))
          .writeBeginning(start);
    });
    out.line();
  }
}

void ThreadCode::writeRun(Writer& out, std::uint32_t part) {
  PartWriter(program_, plan_, waits_, sources_, parkings_, out, part).writeRun();
}

void ThreadCode::defineParkings(Writer& out) const {
  unsigned number = 0;
  for (const auto& [text, places] : parkings_) {
    out.line();
    out.quoteSource(sources_, places.front());
    out.line("template <class Worker>");
    out.block("static " + llvm::Twine(plan_.isLong() ? "SL_APART" : "SL_INLINE") + " void park" +
                  llvm::Twine(number++) + "(Worker& w, sl::Frame& f, sl::Point point" + text.first + ")",
              [&, &tickets = text.second] {
                out.line("sl::Wait wait(f, point);");
                out.paste(tickets);
                out.line("w.commit(wait);");
              });
  }
}

} // namespace slc::codegen
