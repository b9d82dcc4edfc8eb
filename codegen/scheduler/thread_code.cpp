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
             Writer& out, std::uint32_t part)
      : program_(program), plan_(plan), code_(code), sources_(sources), out_(out), index_(part),
        part_(plan.parts()[part]) {}

  void writeRun() {
    // C++ compilers warn of unused labels, so a first writing finds out which ones are jumped to.
    Writer draft(1);
    PartWriter rehearsal(program_, plan_, code_, sources_, draft, index_);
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
    waitAt(point(FramePlan::Blocked),
           [&] { code_.listen(out_, term.context, [&] { out_.line("wait.onAlarm();"); }); });
  }

  void writeDecide() {
    out_.line("switch (f.point) {");
    for (const EquationId id : part_.equations) {
      id_ = id;
      match(
          program_[id].term, [&](const Present& t) { decide(t); },
          [&](const Await& t) { decideWait(t.context, FramePlan::Start); },
          [&](const Join& t) { decideWait(t.context, FramePlan::Blocked); },
          [&](const Sleep& t) { decide(t); }, [](const auto&) {});
    }
    out_.line("default: __builtin_unreachable();");
    out_.line("}");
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
    return (stage == FramePlan::Start     ? "at"
            : stage == FramePlan::Blocked ? "blocked"
                                          : "frozen") +
           std::to_string(id.index);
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
        [&](ExprId expr) { return code_.integer(expr); });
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
    const std::string made = term.size ? "w.newArray(" + pool + ", " + code_.integer(term.size) + ")"
                             : program_.variables[term.variable].kind == Variable::Join
                                 ? "w.newJoin(" + pool + ")"
                                 : "w.newSignal(" + pool + ")";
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

  void waitAt(const std::string& where, llvm::function_ref<void()> leaveTickets) {
    out_.line("auto wait = w.wait(f, " + where + ");");
    leaveTickets();
    out_.line("return wait.commit();");
  }

  /// Takes the statement from `then` as soon as `test` and the guards hold. `only` is the test's one signal,
  /// if so.
  void await(const std::string& test, const std::string& only, llvm::function_ref<void()> leaveTickets,
             llvm::function_ref<std::string()> then, ContextId context, const std::string& where) {
    out_.block("", [&] {
      const std::string open = code_.readGuards(out_, context);
      const std::string passes = open.empty() ? test : test == "true" ? open : open + " && " + test;
      if (test != "false") out_.line("if (" + passes + ") " + then());
      if (!context && !only.empty()) return out_.line("return w.await(f, " + where + ", " + only + ");");
      if (!context && test == "false") return write(Stop{});
      waitAt(where, [&] { code_.listen(out_, context, leaveTickets); });
    });
  }

  void write(const Await& term) {
    await(term, [&] { return jump(term.next); });
  }

  void await(const Await& term, llvm::function_ref<std::string()> then) {
    const Cond& cond = program_.operands[term.cond];
    await(
        code_.test(term.cond), cond.kind == Cond::Signal ? code_.signal(cond.signal) : "",
        [&] { code_.awaitCondition(out_, term.cond); }, then, term.context, point());
  }

  void write(const Join& term) {
    const std::string join = place("f", term.join);
    out_.line("w.arrive(" + join + ");");
    out_.outdented(label(id_, FramePlan::Blocked) + ":");
    await(
        "w.has(" + join + ")", join, [&] { out_.line("wait.on(" + join + ");"); },
        [&] { return jump(term.next); }, term.context, point(FramePlan::Blocked));
  }

  void decideWait(ContextId context, FramePlan::Stage stage) {
    if (!context) return;
    out_.block("case " + point(stage) + ":", [&] {
      code_.decide(out_, context, point(stage));
      out_.line("return " + point(stage) + ";");
    });
  }

  void write(const Present& term) {
    if (term.cond != Operands::never) {
      jumpIf(code_.test(term.cond), term.then);
      out_.block("", [&] {
        waitAt(point(), [&] {
          out_.line("wait.atEnd();");
          code_.awaitCondition(out_, term.cond);
        });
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
    out_.block("", [&] {
      for (const SignalRef& ref : signals)
        out_.line("if (w.has(" + code_.signal(ref) + ")) goto " + label(id_) + ";");
      waitAt(point(), [&] {
        code_.listenToWatches(out_, term.context);
        for (const SignalRef& ref : signals) out_.line("wait.on(" + code_.signal(ref) + ");");
      });
    });
  }

  void decide(const Present& term) {
    if (!looksAtEndOfInstant(program_, term)) return;
    const auto outcome = [&](const std::string& chosen) {
      return plan_.dozes(id_)
                 ? "sl::pollOrDoze(f, " + chosen + ", " + point() + ", " + point(FramePlan::Blocked) + ")"
                 : chosen;
    };
    out_.block("case " + point() + ":", [&] {
      out_.quoteSource(sources_, program_[id_].where);
      code_.decide(out_, term.context, "");
      EquationId later = term.later;
      for (; const auto* ite = program_[later].as<Ite>(); later = ite->no) {
        if (program_[ite->no].as<Ite>() == nullptr)
          return out_.line("return " +
                           outcome("sl::choose(" + code_.test(ite->cond, true) + ", " +
                                   code_.resumeAt(ite->yes) + ", " + code_.resumeAt(ite->no) + ")") +
                           ";");
        out_.line("if (" + code_.test(ite->cond) + ") return " + outcome(code_.resumeAt(ite->yes)) + ";");
      }
      out_.line("return " + code_.resumeAt(later) + ";");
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
          "true", "", [] {}, [&] { return "goto " + label(id_, FramePlan::Blocked) + ";"; }, term.context,
          point(FramePlan::Frozen));
    }
    if (!setAlarm(term)) return;
    out_.outdented(label(id_, FramePlan::Blocked) + ":");
    await(
        "w.alarmRings(f)", "", [&] { out_.line("wait.onAlarm();"); }, [&] { return jump(term.next); },
        term.context, point(FramePlan::Blocked));
  }

  void decide(const Sleep& term) {
    if (!program_.isGuarded(term.context)) return decideWait(term.context, FramePlan::Blocked);
    out_.block("case " + point(FramePlan::Blocked) + ":", [&] {
      code_.decide(out_, term.context, "");
      out_.line("return sl::choose(--f.time == 0, " + code_.resumeAt(term.next) + ", " +
                point(FramePlan::Frozen) + ");");
    });
    decideWait(term.context, FramePlan::Frozen);
  }

  const Program& program_;
  const FramePlan& plan_;
  const WaitCode& code_;
  const Sources& sources_;
  Writer& out_;
  const std::uint32_t index_;
  const FramePlan::Part& part_;
  EquationId id_;
  EquationId following_;
  std::set<EquationId> jumpedTo_;
};

} // namespace

bool looksAtEndOfInstant(const Program& program, const Term& term) {
  const auto* present = std::get_if<Present>(&term);
  return contextOf(term) || (present != nullptr && (present->cond != Operands::never ||
                                                    program[present->later].as<Ite>() != nullptr));
}

void ThreadCode::defineBeginnings(Writer& out) const {
  std::set<EquationId> starts;
  for (const Equation& equation : program.equations)
    if (const auto* spawn = equation.as<Spawn>();
        spawn != nullptr && blocksAtOnce(program, plan.startOf(*spawn)))
      starts.insert(plan.startOf(*spawn));
  for (const EquationId start : starts) {
    out.line("template <class Worker>");
    out.block("static SL_INLINE void begin" + std::to_string(start.index) + "(Worker& w, sl::Frame& f)", [&] {
      PartWriter(program, plan, waits, sources, out, plan.partOf(start)).writeBeginning(start);
    });
    out.line();
  }
}

void ThreadCode::writeRun(Writer& out, std::uint32_t part) const {
  PartWriter(program, plan, waits, sources, out, part).writeRun();
}

void ThreadCode::writeDecide(Writer& out, std::uint32_t part) const {
  PartWriter(program, plan, waits, sources, out, part).writeDecide();
}

} // namespace slc::codegen
