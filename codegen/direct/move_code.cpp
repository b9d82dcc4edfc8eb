#include "codegen/direct/move_code.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {
namespace {

using Move = Moves::Move;

class MoveWriter {
public:
  MoveWriter(Writer& out, Plan& plan, ThreadId id)
      : out_(out), plan_(plan), id_(id), moves_(*plan[id].moves), scope_(plan, id) {}

  void define() {
    scope_.defineFunction(out_, "void", "run", [&] { writeRun(); });
    if (!hasEnding(plan_, id_)) return;
    scope_.defineFunction(out_, "void", "end", [&] {
      if (moves_.ending) writeLookUp(*moves_.ending, "", [](const Move&) { return std::string(); });
    });
  }

private:
  static std::string asBit(const std::string& test, std::size_t bit) {
    return "uint32_t(" + test + ") << " + std::to_string(bit);
  }

  /// The member of a move that tells of an emission.
  std::string memberFor(std::size_t emission) const {
    const cps::SignalRef& ref = moves_.emissions[emission].signal;
    const cps::Program& program = plan_.program;
    return "emits" + (emission == 0 ? "" : std::to_string(emission + 1)) + "_" +
           (ref.global ? program.interface.globals[ref.global].name : program.variables[ref.variable].name)
               .str();
  }

  /// Declares `move` and takes the thread to its next state. A move has more members, as the rest say.
  void writeLookUp(const Moves::Table& table, const std::string& members,
                   llvm::function_ref<std::string(const Move&)> values) {
    const States& states = plan_[id_].states;
    out_.line("typedef At_" + plan_.thread(id_).name + " At;");
    out_.line("struct Move { uint8_t next;" + members + " };");
    out_.block(
        "static const Move moves[][" + llvm::Twine(table.letters()) + "] =",
        [&] {
          for (std::uint32_t state = 0; state < states.all().size(); ++state) {
            std::vector<std::string> row;
            for (const Move& move :
                 llvm::makeArrayRef(table.moves).slice(state * table.letters(), table.letters()))
              row.push_back("{At::" + states.nameOf(move.next) + values(move) + "}");
            out_.block(
                "/* " + states.nameOf(state) + " */", [&] { out_.list(row); }, ",");
          }
        },
        ";");
    std::vector<std::string> answers;
    for (const cps::CondId question : table.questions) {
      const cps::Cond& cond = plan_.program.operands[question];
      answers.push_back(cond.kind == cps::Cond::Signal
                            ? plan_.signals.asBit(cond.signal, answers.size(), scope_)
                            : asBit(scope_.test(question), answers.size()));
    }
    if (table.asksTimer) answers.push_back(asBit("self.timer == 1", answers.size()));
    out_.line("const Move& move = moves[self.pc][" + (answers.empty() ? "0" : llvm::join(answers, " | ")) +
              "];");
    out_.line("self.pc = move.next;");
  }

  void writeRun() {
    const bool hasTimer = moves_.running.asksTimer;
    const std::string timer = hasTimer ? plan_.values.type(plan_[id_].timerType) : "";
    const std::string allOnes =
        hasTimer ? hex(llvm::maxUIntN(plan_.program.types()[plan_[id_].timerType].bits)) : "";
    std::string members;
    for (std::size_t i = 0; i < moves_.emissions.size(); ++i)
      members += (moves_.emissions[i].values.empty() ? " bool " : " uint8_t ") + memberFor(i) + ";";
    if (hasTimer) members += " " + timer + " kept, added;";
    writeLookUp(moves_.running, members, [&](const Move& move) {
      std::string values;
      for (const std::uint32_t each : move.emits) values += ", " + std::to_string(each);
      if (!hasTimer) return values;
      if (move.winds != 0) return values + ", 0, " + std::to_string(move.winds);
      return values + ", " + allOnes + ", " + (move.ticks ? allOnes : "0");
    });
    if (hasTimer) out_.line("self.timer = " + timer + "((self.timer & move.kept) + move.added);");
    for (std::size_t i = 0; i < moves_.emissions.size(); ++i)
      writeEmission(moves_.emissions[i], "move." + memberFor(i));
  }

  void writeEmission(const Moves::Emission& emission, const std::string& choice) {
    if (emission.values.empty()) return out_.line(plan_.signals.emitIf(choice, emission.signal, scope_));
    const std::string place = scope_.current(emission.signal);
    std::vector<std::string> values{place};
    for (const cps::ValueId value : emission.values) values.push_back(plan_.values.converted(value, scope_));
    out_.block("", [&] {
      out_.block(
          "const " + plan_.values.type(plan_.program.payloadOf(emission.signal).type) + " values[] =",
          [&] { out_.list(values); }, ";");
      out_.line(place + " = values[" + choice + "];");
    });
    out_.line(plan_.signals.emitIf(choice + " != 0", emission.signal, scope_));
  }

  Writer& out_;
  Plan& plan_;
  const ThreadId id_;
  const Moves& moves_;
  const ThreadScope scope_;
};

} // namespace

void defineMoves(Writer& out, Plan& plan, ThreadId id) { MoveWriter(out, plan, id).define(); }

} // namespace slc::codegen
