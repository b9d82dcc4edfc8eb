#include "codegen/scheduler/scheduler_code.hpp"

#include "codegen/footprint.hpp"
#include "codegen/scheduler/decision_code.hpp"
#include "codegen/scheduler/thread_code.hpp"

#include <llvm/ADT/DenseMap.h>

namespace slc::codegen {
namespace {

using namespace cps;
using Pool = FramePlan::Pool;

class ProgramWriter {
public:
  ProgramWriter(const Program& program, const Sources& sources)
      : program_(program), sources_(sources), plan_(program), code_(program, plan_, sources) {}

  MachineCode run() {
    out_.block(
        "struct Program",
        [&] {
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
          writeFunction("sl::Point", "decide",
                        [&](std::uint32_t part) { decisions.writeDecide(out_, part); });
          if (!decisions.sequels().empty()) table("sl::Point sequels", decisions.sequels());
        },
        ";");

    MachineCode code;
    code.isStatic = false;
    code.sourceInclude = "sl/scheduler.hpp";
    code.definitions = out_.take();
    code.step = "  return sl::Scheduler<Program>::step(storage_, inputs, outputs);\n";
    const std::uint32_t slots = std::prev(llvm::lower_bound(plan_.pools(), Pool{Pool::Signals, 0}))->size;
    code.memory = describeCells(slots);
    code.work = "in proportion to the threads that move";
    return code;
  }

private:
  void constant(llvm::StringRef type, const llvm::Twine& name, const llvm::Twine& value) {
    out_.line("static constexpr " + type + " " + name + " = " + value + ";");
  }
  void table(const llvm::Twine& declaration, llvm::ArrayRef<std::string> rows) {
    out_.block(
        "static constexpr " + declaration + "[] =", [&] { out_.list(rows); }, ";");
  }

  static std::string shapeOf(Pool pool) {
    switch (pool.kind) {
    case Pool::Tickets: return "sl::ticketShape";
    case Pool::Frames: return "sl::frameShape(" + std::to_string(pool.size) + ")";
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
    constant("bool", "decides", decides ? "true" : "false");
    constant("bool", "issuesTickets", decides || compound ? "true" : "false");
    constant("bool", "isLong", plan_.isLong() ? "true" : "false");
    constant("sl::Point", "entry", llvm::Twine(plan_.point(program_.entry)));
    constant("std::uint8_t", "entryPool", llvm::Twine(plan_.framePool(program_.entry)));
    std::vector<std::string> shapes;
    for (const Pool pool : plan_.pools()) shapes.push_back(shapeOf(pool));
    table("sl::Shape shapes", shapes);
    out_.line();
  }

  void writeNames() {
    std::vector<std::string> names;
    for (const Global& global : program_.interface.globals)
      names.push_back("g_" + global.name.str() + " = " + std::to_string(global.first));
    for (const VariableId id : program_.variables.ids())
      if (plan_.slot(id)) names.push_back(code_.slot(id) + " = " + std::to_string(*plan_.slot(id)));
    if (names.empty()) return;
    out_.line("// Where each global signal lies, and in which slot of a frame each variable does.");
    out_.block(
        "enum : std::uint32_t", [&] { out_.list(names); }, ";");
    out_.line();
  }

  void writeCollectorTables() {
    std::vector<std::string> roots{"{}"};
    llvm::DenseMap<std::tuple<unsigned, unsigned, unsigned>, unsigned> rootNumbers;
    std::vector<std::string> reach{"{}"};
    for (const FramePlan::Point point : llvm::drop_begin(plan_.points())) {
      unsigned list = 0;
      for (const Parameter parameter : plan_.liveness()[point.equation]) {
        const Variable& variable = program_.variables[parameter.variable];
        if (variable.isInteger()) continue;
        const char* use = "reads";
        if (parameter.emits) use = variable.kind == Variable::Array ? "emitsArray" : "emits";
        const auto [entry, fresh] =
            rootNumbers.try_emplace({parameter.variable.index, parameter.emits, list}, roots.size());
        if (fresh)
          roots.push_back("{" + code_.slot(parameter.variable) + ", sl::Root::" + use + ", " +
                          std::to_string(list) + "}");
        list = entry->second;
      }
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

  const Program& program_;
  const Sources& sources_;
  const FramePlan plan_;
  const WaitCode code_;
  Writer out_;
};

} // namespace

MachineCode schedulerCode(const Program& program, const Sources& sources) {
  return ProgramWriter(program, sources).run();
}

} // namespace slc::codegen
