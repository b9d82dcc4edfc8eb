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

/// What follows a step that only makes a pure signal, or starts a thread that blocks at once; else no id.
EquationId afterPreparation(const Program& program, const FramePlan& plan, EquationId id) {
  if (const auto* fresh = program[id].as<Fresh>()) {
    const Variable& variable = program.variables[fresh->variable];
    return variable.kind == Variable::Signal && !variable.payload ? fresh->next : EquationId{};
  }
  const auto* spawn = program[id].as<Spawn>();
  return spawn != nullptr && !spawn->join && blocksAtOnce(program, plan.startOf(*spawn)) ? spawn->next
                                                                                         : EquationId{};
}

/// The spawner also takes a thread through a few such steps, if it then waits for a signal.
bool beginsInPlace(const Program& program, const FramePlan& plan, EquationId start) {
  constexpr unsigned mostPreparations = 6;
  if (blocksAtOnce(program, start)) return true;
  EquationId id = start;
  for (unsigned taken = 0; taken < mostPreparations; ++taken) {
    id = afterPreparation(program, plan, id);
    if (!id || id == Program::stop || plan.partOf(id) != plan.partOf(start)) return false;
    if (const auto* await = program[id].as<Await>())
      return program.operands[await->cond].kind == Cond::Signal;
  }
  return false;
}

class PartWriter {
public:
  PartWriter(const Program& program, const FramePlan& plan, const WaitCode& code, const Sources& sources,
             ThreadCode::Parkings& parkings, Writer& out, std::uint32_t part)
      : program_(program), plan_(plan), code_(code), frames_(code.frames()), values_(frames_.values()),
        sources_(sources), parkings_(parkings), out_(out), index_(part), part_(plan.parts()[part]) {}

  void writeRun() {
    // C++ compilers warn of unused labels, so a first writing finds out which ones are jumped to.
    Writer draft(1);
    PartWriter rehearsal(program_, plan_, code_, sources_, parkings_, draft, index_);
    rehearsal.writeSteps({});
    writeSteps(rehearsal.jumpedTo_);
  }

  void writeBeginning(EquationId id) {
    if (!blocksAtOnce(program_, id))
      out_.line("if (sl::favoursSize) return w.start(f, " + code_.resumeAt(id) + ");");
    for (; !blocksAtOnce(program_, id); id = following_) {
      following_ = afterPreparation(program_, plan_, id);
      writeStep(id);
    }
    id_ = id;
    frames_.enter(id);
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
    const auto mayFault = [&](EquationId id) {
      return program_[id].as<Assign>() != nullptr && hasEffect(program_, program_[id].term);
    };
    if (llvm::any_of(part_.equations, mayFault)) out_.line("sl::Check check;");
    out_.line("switch (f.point) {");
    for (std::uint32_t number = part_.firstPoint; number < part_.endPoint; ++number) {
      const FramePlan::Point point = plan_.points()[number];
      if (program_[point.equation].as<Capture>() != nullptr) continue;
      frames_.enter(point.equation);
      const VariableId join = plan_.dependsOn(point.equation);
      out_.line("case " + llvm::Twine(number) + ": " +
                (join ? "if (w.isAborted(" + frames_.variable(join) + ")) return w.stop(f); else " : "") +
                "goto " + label(point.equation, point.stage) + ";");
    }
    out_.line("default: __builtin_unreachable();");
    out_.line("}");
    for (std::size_t i = 0; i < part_.equations.size(); ++i) {
      const EquationId id = part_.equations[i];
      following_ = i + 1 < part_.equations.size() ? part_.equations[i + 1] : EquationId{};
      if (program_[id].as<Capture>() != nullptr) continue;
      if (labelled.count(id) != 0) out_.outdented(label(id) + ":");
      writeStep(id);
    }
  }

  void writeStep(EquationId id) {
    id_ = id;
    frames_.enter(id);
    out_.quoteSource(sources_, program_[id].where);
    std::visit([this](const auto& term) { this->write(term); }, program_[id].term);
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
  void jumpIf(const std::string& test, EquationId target) { out_.line(ifHead(test) + " " + jump(target)); }

  // Steps that take no time

  void write(const Stop& /*term*/) { out_.line(jump(Program::stop)); }
  static void write(const Ite& /*term*/) { llvm_unreachable("an ite is written as part of its present"); }

  static void write(const Capture& /*term*/) { llvm_unreachable("a capture is part of a decision"); }

  void write(const Jump& term) {
    if (!frames_.writeBindings(out_, term.bindings, term.next) && term.next == following_) out_.line(";");
    goOn(term.next);
  }

  void write(const Assign& term) {
    const Operands& operands = program_.operands;
    const bool mayFault = (term.place && operands.mayFault(term.place)) || operands.mayFault(term.value);
    const bool isKept = !isDeadStore(program_, plan_.liveness(), term);
    if (!isKept && !mayFault) return write(Jump{{}, term.next});
    out_.line(values_.assignment(isKept ? term.place : ValueId{}, term.value, frames_));
    if (mayFault) out_.line("if (SL_RARELY(check.failed != 0)) return w.fault(check.failed);");
    goOn(term.next);
  }

  void write(const If& term) {
    jumpIf(values_.value(term.test, frames_), term.yes);
    goOn(term.no);
  }

  void write(const HostCall& term) {
    out_.line(values_.hostCall(term, frames_));
    goOn(term.next);
  }

  void write(const Emit& term) {
    out_.line(term.value ? emission(term) : "w.emit(" + frames_.signal(term.signal) + ");");
    goOn(term.next);
  }

  std::string emission(const Emit& term) const {
    const Payload payload = program_.payloadOf(term.signal);
    const std::string held = plan_.isHeld(term.signal) ? "sl::Held::yes" : "sl::Held::no";
    std::string arguments = "w, " + frames_.signal(term.signal) + ", " + frames_.parcel(term.signal) + ", " +
                            values_.converted(term.value, frames_);
    if (term.mayConflict) {
      values_.same(payload.type);
      arguments += ", " + std::to_string(values_.check(sl::Fault::Kind::conflict, program_[id_].where));
    } else if (payload.combiner == Combiner::None) {
      return "sl::emitOnce<" + held + ">(" + arguments + ");";
    }
    return "if (!sl::emit<" + (term.mayConflict ? "Same" : ruleFor(payload)) + ", " + held + ">(" +
           arguments + ")) return;";
  }

  void write(const Fresh& term) {
    if (!plan_.liveness().isLive(term.next, term.variable)) return write(Jump{{}, term.next});
    out_.line("if (" + allocation(term) + " == nullptr) return;");
    goOn(term.next);
  }

  std::string allocation(const Fresh& term) const {
    const Variable& variable = program_.variables[term.variable];
    const std::string pool = std::to_string(plan_.signalPool(term));
    const std::string length = term.size ? frames_.integer(term.size) : "1";
    if (variable.payload)
      return "sl::newSignals(w, " + pool + ", " + length + ", " + values_.value(term.initial, frames_) +
             ", &f[" + frames_.slot(term.variable) + "])";
    const std::string start = "(" + frames_.storage(term.variable) + " = ";
    const VariableId outer = plan_.dependsOn(id_);
    switch (variable.kind) {
    case Variable::Join:
      return start + "w.newJoin(" + pool + ", " + (outer ? frames_.variable(outer) : "nullptr") + "))";
    case Variable::Array: return start + "w.newArray(" + pool + ", " + length + ", 0))";
    case Variable::Cell:
      return start + "w.newArray(" + pool + ", 1, sizeof(" + values_.type(variable.type) + ")))";
    default: return start + "w.newSignal(" + pool + "))";
    }
  }

  void write(const Spawn& term) {
    const EquationId start = plan_.startOf(term);
    if (start == Program::stop) return write(Jump{{}, term.next});
    if (term.join) out_.line("w.expect(" + frames_.variable(term.join) + ");");
    out_.block(
        "if (sl::Frame* child = w.newFrame(" + std::to_string(plan_.framePool(start)) + "))",
        [&] {
          for (const FrameCode::Move& move : frames_.passOn(term))
            out_.line(move.place + " = " + move.value + ";");
          out_.line(beginsInPlace(program_, plan_, start)
                        ? "begin" + std::to_string(start.index) + "(w, *child);"
                        : "w.start(*child, " + code_.resumeAt(start) + ");");
        },
        " else return;");
    goOn(term.next);
  }

  void write(const Arrive& term) {
    out_.line("w.arrive(" + frames_.variable(term.join) + ");");
    write(Stop{});
  }

  void write(const Test& term) {
    if (term.left == term.right) return write(Jump{{}, term.no});
    jumpIf(asOperand(frames_.integer(term.left)) + " < " + asOperand(frames_.integer(term.right)), term.yes);
    goOn(term.no);
  }

  void write(const Iterate& term) {
    const bool up = program_.variables[term.counter].kind == Variable::Index;
    jumpIf((up ? "++" : "--") + frames_.variable(term.counter) + (up ? " < " : " > ") +
               asOperand(frames_.integer(term.bound)),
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
      if (test != "false") out_.line(ifHead(passes) + " " + then());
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
    const auto isSignal = [&](CondId id) { return program_.operands[id].kind == Cond::Signal; };
    if (!term.context && cond.kind == Cond::And && llvm::all_of(cond.operands, isSignal)) {
      // One absent signal is all that the thread waits for, which takes no ticket.
      for (const CondId conjunct : code_.inOrderOfWaiting(cond))
        out_.line("if (!" + code_.test(conjunct) + ") return w.await(f, " + point() + ", " +
                  frames_.signal(program_.operands[conjunct].signal) + ");");
      return out_.line(then());
    }
    await(
        code_.test(term.cond), cond.kind == Cond::Signal ? frames_.signal(cond.signal) : "",
        [&](Writer& out) { code_.awaitCondition(out, term.cond); }, then, term.context, point());
  }

  void write(const Join& term) {
    const std::string join = frames_.variable(term.join);
    out_.line("w.arrive(" + join + ");");
    out_.outdented(label(id_, FramePlan::Blocked) + ":");
    await(
        "w.hasEnded(" + join + ")", "", [&](Writer& out) { out.line("wait.join = " + join + ";"); },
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
      out_.line("if (w.has(" + frames_.signal(ref) + ")) goto " + label(id_) + ";");
    park(point(), {}, [&](Writer& out) {
      code_.listenToWatches(out, term.context);
      for (const SignalRef& ref : signals) out.line("w.on(wait, " + frames_.signal(ref) + ");");
    });
  }

  std::string countOf(const Sleep& term) const {
    if (term.value) return values_.converted(term.value, frames_);
    const std::string count = frames_.integer(term.count);
    return program_.operands.constant(term.count) ? count : "static_cast<std::uint32_t>(" + count + ")";
  }

  /// Tells whether the thread has more to wait for than its alarm.
  bool setAlarm(const Sleep& term) {
    if (term.context || term.next != Program::stop) out_.line("w.setAlarm(f, " + countOf(term) + ");");
    if (!term.context)
      out_.line(term.next == Program::stop ? jump(term.next)
                                           : "return w.sleep(f, " + code_.resumeAt(term.next) + ");");
    return bool(term.context);
  }

  void write(const Sleep& term) {
    if (program_.isGuarded(term.context)) {
      // The instants in which the guards hold have to be counted one by one.
      out_.line("f.time = " + countOf(term) + ";");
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
  FrameCode& frames_;
  ValueCode& values_;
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
        spawn != nullptr && beginsInPlace(program_, plan_, plan_.startOf(*spawn)))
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
