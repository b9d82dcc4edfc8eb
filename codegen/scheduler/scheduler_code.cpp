#include "codegen/scheduler/scheduler_code.hpp"

#include "codegen/footprint.hpp"
#include "codegen/scheduler/decision_code.hpp"
#include "codegen/scheduler/outlook_code.hpp"
#include "codegen/scheduler/step_code.hpp"
#include "codegen/scheduler/thread_code.hpp"
#include "codegen/stack.hpp"

#include <llvm/ADT/DenseMap.h>

namespace slc::codegen {
namespace {

using namespace cps;
using Pool = FramePlan::Pool;

/// Its deepest chain of calls is a collection in the middle of an instant. Threads have no stacks.
constexpr std::uint64_t stackOfTheRuntime = 384;

class ProgramWriter {
public:
  ProgramWriter(const Program& program, const Sources& sources)
      : adaptation_(program), program_(adaptation_.program), sources_(sources), values_(program_, sources),
        plan_(adaptation_, values_), frames_(program_, plan_, values_),
        code_(program_, plan_, frames_, sources), out_(1) {}

  MachineCode run() {
    writeMembers();
    MachineCode code;
    code.isStatic = false;
    code.sourceInclude = "sl/scheduler.hpp";
    code.step = stepCode(adaptation_, values_);
    code.idle = "  return sl::Scheduler<Program>::idle(storage_);\n";
    code.skip = skipCode(program_.interface);
    Writer whole;
    if (plan_.hasValues())
      silenceWarnings(whole, [&] { writeProgram(whole); });
    else
      writeProgram(whole);
    code.definitions = whole.take();
    if (values_.mayFault()) code.fault = "  return faults[sl::Scheduler<Program>::fault(storage_)];\n";
    const std::uint32_t slots = std::prev(llvm::lower_bound(plan_.pools(), Pool{Pool::Signals, 0}))->size;
    code.memory = describeCells(slots, plan_.hasValues());
    code.work = "in proportion to the threads that move";
    code.stackBytes = stackOfTheRuntime + (plan_.isLong() ? 2 * stackForACall : 0) +
                      program_.interface.inputs / 8 + stackForValues(program_);
    return code;
  }

private:
  template <class Kind>
  bool anyIs(llvm::function_ref<bool(const Kind&)> test = nullptr) const {
    return llvm::any_of(program_.equations, [&](const Equation& each) {
      return each.as<Kind>() != nullptr && (!test || test(*each.as<Kind>()));
    });
  }

  void writeProgram(Writer& whole) {
    values_.define(whole);
    if (anyIs<Emit>([](const Emit& emit) { return emit.mayConflict; })) {
      whole.line("using sl::same;");
      whole.block(
          "struct Same",
          [&] {
            whole.line("template <class T>");
            whole.line("static bool merge(const T& first, const T& second) { return same(first, second); }");
          },
          ";");
      whole.line();
    }
    whole.block(
        "struct Program",
        [&] {
          whole.line(llvm::Twine("static constexpr bool mayFault = ") +
                     (values_.mayFault() ? "true;" : "false;"));
          whole.paste(out_.take());
        },
        ";");
  }

  void writeMembers() {
    writeSizes();
    writeNames();
    writeCollectorTables();
    code_.defineSharedStacks(out_);
    ThreadCode threads(program_, plan_, code_, sources_);
    threads.defineBeginnings(out_);
    writeFunction("void", "run", [&](std::uint32_t part) { threads.writeRun(out_, part); });
    threads.defineParkings(out_);
    out_.line();
    DecisionCode decisions(program_, plan_, code_);
    writeFunction("sl::Point", decisions.captures() ? "choose" : "decide",
                  [&](std::uint32_t part) { decisions.writeDecide(out_, part); });
    if (decisions.captures()) {
      out_.line("template <class Worker>");
      out_.block("static SL_INLINE sl::Point decide(Worker& w, sl::Frame& f)", [&] {
        out_.line("const sl::Point point = choose(w, f);");
        decisions.writeCaptures(out_);
      });
    }
    if (!decisions.sequels().empty()) table("sl::Point sequels", decisions.sequels());
    out_.line();
    defineOutlook(out_, program_, plan_, code_);
    defineSilence(out_, adaptation_, values_);
  }

  std::string slotNumber(std::uint32_t slot) const {
    return plan_.hasValues() ? "sl::wideSlot(" + std::to_string(slot) + ")" : std::to_string(slot);
  }

  /// Of the first 64, those that a thread may test or wait for.
  std::uint64_t inputsRead() const {
    std::uint64_t read = 0;
    const auto note = [&](const SignalRef& ref) {
      if (!ref.global) return;
      const Global& global = program_.interface.globals[ref.global];
      const std::optional<std::int32_t> index =
          ref.index ? program_.operands.constant(ref.index) : std::nullopt;
      const std::uint32_t first = global.first + index.value_or(0);
      for (std::uint32_t bit = first; bit < std::min(first + (index ? 1 : global.size), 64U); ++bit)
        read |= std::uint64_t{1} << bit;
    };
    const auto noteAll = [&](CondId cond) {
      program_.operands.forEachSignal(cond, note);
      program_.operands.forEachPart(cond, [&](const Value& part) { note(part.signal); });
    };
    for (const Equation& equation : program_.equations)
      TermVisitor{nullptr, nullptr, nullptr, noteAll, nullptr, note}(equation.term);
    for (const Context& context : program_.contexts) noteAll(context.cond);
    return read & llvm::maskTrailingOnes<std::uint64_t>(std::min(program_.interface.inputs, 64U));
  }

  void flag(llvm::StringRef name, bool value) { constant("bool", name, value ? "true" : "false"); }
  void constant(llvm::StringRef type, const llvm::Twine& name, const llvm::Twine& value) {
    out_.line("[[maybe_unused]] static constexpr " + type + " " + name + " = " + value + ";");
  }
  void table(const llvm::Twine& declaration, llvm::ArrayRef<std::string> rows) {
    out_.block(
        "static constexpr " + declaration + "[] =", [&] { out_.list(rows); }, ";");
  }

  std::string shapeOf(Pool pool) const {
    switch (pool.kind) {
    case Pool::Tickets: return "sl::ticketShape";
    case Pool::Frames: return "sl::frameShape(" + slotNumber(pool.size) + ")";
    case Pool::Signals: return "sl::signalShape";
    case Pool::Joins: return "sl::joinShape";
    case Pool::Arrays: break;
    }
    return "sl::arrayShape(" + std::to_string(pool.size) + ")";
  }

  void writeSizes() {
    bool decides = false;
    bool compound = false;
    for (const Equation& equation : program_.equations) {
      decides |= looksAtEndOfInstant(program_, equation.term);
      const auto* await = equation.as<Await>();
      compound |= await != nullptr && !program_.operands[await->cond].operands.empty();
    }
    constant("std::uint32_t", "inputs", llvm::Twine(program_.interface.inputs));
    constant("std::uint32_t", "outputs", llvm::Twine(program_.interface.outputs));
    constant("std::uint32_t", "globals", llvm::Twine(program_.interface.total));
    constant("unsigned", "timerLevels", llvm::Twine(plan_.timerLevels()));
    constant("std::uint64_t", "inputsRead", hex(inputsRead()));
    flag("decides", decides);
    flag("issuesTickets", decides || compound);
    flag("isLong", plan_.isLong());
    flag("callsHost", anyIs<HostCall>());
    flag("hasParcels", anyIs<Emit>([](const Emit& emit) { return bool(emit.value); }));
    constant("std::uint8_t", "latePool", llvm::Twine(plan_.latePool()));
    constant("sl::Point", "entry", llvm::Twine(plan_.point(program_.entry)));
    constant("std::uint8_t", "entryPool", llvm::Twine(plan_.framePool(program_.entry)));
    std::vector<std::string> shapes;
    for (const Pool pool : plan_.pools()) shapes.push_back(shapeOf(pool));
    table("sl::Shape shapes", shapes);
    defineParcels(out_, program_.interface, values_);
    out_.line();
  }

  void writeNames() {
    std::vector<std::string> names;
    for (const Global& global : program_.interface.globals)
      names.push_back("g_" + global.name.str() + " = " + std::to_string(global.first));
    std::set<std::string> slots;
    for (const auto& [id, slot] : plan_.slots().all())
      slots.insert(frames_.slotName(id, slot) + " = " + slotNumber(slot));
    llvm::append_range(names, slots);
    if (names.empty()) return;
    out_.line("// Where each global signal lies, and in which slot of a frame each variable does.");
    out_.block(
        "enum : std::uint32_t", [&] { out_.list(names); }, ";");
    out_.line();
  }

  /// As in `sl::Root`; empty for what points to nothing.
  llvm::StringRef useOf(Parameter parameter) const {
    switch (program_.variables[parameter.variable].kind) {
    case Variable::Signal: return parameter.emits ? "emits" : "reads";
    case Variable::Array: return parameter.emits ? "emitsArray" : "reads";
    case Variable::Join: return parameter.emits ? "arrives" : "awaits";
    case Variable::Cell: return "reads";
    default: return "";
    }
  }

  void writeCollectorTables() {
    std::vector<std::string> roots{"{}"};
    llvm::DenseMap<std::tuple<unsigned, llvm::StringRef, unsigned>, unsigned> rootNumbers;
    std::vector<std::string> reach{"{}"};
    for (const FramePlan::Point point : llvm::drop_begin(plan_.points())) {
      frames_.enter(point.equation);
      unsigned list = 0;
      const auto prepend = [&](VariableId variable, llvm::StringRef use) {
        const auto [entry, fresh] = rootNumbers.try_emplace(
            {plan_.slots().slot(plan_.slots().layoutOf(point.equation), variable), use, list}, roots.size());
        if (fresh)
          roots.push_back("{" + frames_.slot(variable) + ", sl::Root::" + use.str() + ", " +
                          std::to_string(list) + "}");
        list = entry->second;
      };
      for (const Parameter parameter : plan_.liveness()[point.equation])
        if (const llvm::StringRef use = useOf(parameter); !use.empty()) prepend(parameter.variable, use);
      if (const VariableId join = plan_.dependsOn(point.equation)) prepend(join, "dependsOn");
      reach.push_back("{" + std::to_string(list) + ", " + hex(plan_.emittedFrom(point.equation)) + "}");
    }
    std::vector<std::string> declarations;
    for (const Global& global : plan_.declarations())
      declarations.push_back("{g_" + global.name.str() + ", " + std::to_string(global.size) + "}");
    declarations.emplace_back("{}");
    out_.line("// What a thread at each point can still read and emit.");
    table("sl::Root roots", roots);
    table("sl::Reach reach", reach);
    table("sl::Declaration declarations", declarations);
    out_.line();
  }

  void writeFunction(const std::string& result, const std::string& name,
                     llvm::function_ref<void(std::uint32_t)> writeBody) {
    const auto define = [&](const std::string& head, llvm::function_ref<void()> body) {
      out_.line("template <class Worker>");
      out_.block("static " + head + "([[maybe_unused]] Worker& w, sl::Frame& f)", body);
    };
    const auto parts = static_cast<std::uint32_t>(plan_.parts().size());
    for (std::uint32_t part = 0; part < parts; ++part) {
      define((plan_.isLong() ? "SL_APART " : "SL_INLINE ") + result + " " + name +
                 (parts == 1 ? "" : std::to_string(part)),
             [&] { writeBody(part); });
      if (parts > 1) out_.line();
    }
    const std::function<void(std::uint32_t, std::uint32_t)> dispatch = [&](std::uint32_t first,
                                                                           std::uint32_t end) {
      if (end - first == 1) return out_.line("return " + name + std::to_string(first) + "(w, f);");
      const std::uint32_t middle = first + (end - first) / 2;
      out_.block("if (f.point < " + std::to_string(plan_.parts()[middle].firstPoint) + ")",
                 [&] { dispatch(first, middle); });
      dispatch(middle, end);
    };
    if (parts > 1) define(result + " " + name, [&] { dispatch(0, parts); });
  }

  const Adaptation adaptation_;
  const Program& program_;
  const Sources& sources_;
  ValueCode values_;
  const FramePlan plan_;
  FrameCode frames_;
  const WaitCode code_;
  Writer out_;
};

} // namespace

MachineCode schedulerCode(const Program& program, const Sources& sources) {
  return ProgramWriter(program, sources).run();
}

} // namespace slc::codegen
