#include "codegen/direct/direct_code.hpp"

#include "codegen/direct/ending_code.hpp"
#include "codegen/direct/move_code.hpp"
#include "codegen/direct/sequence_code.hpp"
#include "codegen/direct/stack_use.hpp"
#include "codegen/direct/word_code.hpp"

namespace slc::codegen {
namespace {

using namespace cps;

class MachineWriter {
public:
  explicit MachineWriter(Plan& plan) : plan_(plan), outside_(plan, ThreadId{}) {
    for (const Schedule::Group& group : plan.schedule.threads) llvm::append_range(threads_, group.members);
  }

  MachineCode run() {
    Writer members(1);
    defineMembers(members);
    MachineCode code;
    code.sourceInclude = "sl/direct.hpp";
    // The values' own functions may have checks too.
    Writer rehearsal;
    plan_.values.define(rehearsal);
    code.step = step();
    writeRest(code);
    Writer whole;
    silenceWarnings(whole, [&] {
      plan_.values.define(whole);
      plan_.signals.defineNumbers(whole);
      defineStateNames(whole);
      whole.line("// All that lasts for one instant, and the threads.");
      whole.line("template <class State>");
      whole.block(
          "struct Instant", [&] { whole.paste(members.take()); }, ";");
    });
    code.definitions = whole.take();
    if (plan_.values.mayFault()) code.fault = "  return faults[state_.failed];\n";
    layOutState(code);
    code.stackBytes = stackOfStep(plan_);
    return code;
  }

private:
  void defineMembers(Writer& out) {
    out.line("explicit Instant(State& machine) : state(machine) {}");
    out.line();
    out.line("State& state;");
    out.line("sl::Check check;");
    if (!plan_.schedule.restarting.empty())
      out.line("uint32_t news = 0; // Counts the signals that some thread may have missed.");
    out.line("uint32_t idle, skipped;");
    plan_.signals.defineMembers(out);
    out.line();
    out.block("SL_INLINE void react()", [&] {
      out.line("if (SL_RARELY(state.th_main.pc == 0)) launch_main();");
      outside_.writeRuns(out, plan_.schedule.threads);
      outside_.writeCalls(out, "end", threads_, [&](ThreadId id) { return hasEnding(plan_, id); });
    });
    out.line();
    out.line("// Lets so many silent instants pass, and tells how many more can.");
    out.block("uint32_t rest(uint32_t instants)", [&] {
      out.line("for (uint32_t& word : bits) word = 0;");
      out.line("idle = sl::forever;");
      out.line("skipped = instants;");
      outside_.writeCalls(out, "rest", threads_);
      out.line("return idle;");
    });
    for (const ThreadId id : plan_.unfolding.threads.ids()) {
      if (plan_[id].isInWords) {
        defineWords(out, plan_, id);
        continue;
      }
      if (plan_[id].moves) {
        out.line();
        out.outdented("#ifndef SL_NARROW_WORDS // A large processor is faster without branches. The same is "
                      "spelt out below.");
        defineMoves(out, plan_, id);
        out.outdented("#else");
      }
      defineSequence(out, plan_, id);
      if (hasEnding(plan_, id)) defineEnding(out, plan_, id);
      if (plan_[id].moves) out.outdented("#endif");
      defineRest(out, plan_, id);
    }
  }

  void defineStateNames(Writer& out) const {
    for (const ThreadId id : plan_.unfolding.threads.ids()) {
      if (plan_[id].isInWords || plan_[id].isSteady) continue;
      std::vector<std::string> names;
      const std::size_t count = plan_[id].states.all().size() + (id == Unfolding::main ? 1 : 0);
      for (std::uint32_t state = 0; state < count; ++state) names.push_back(plan_[id].states.nameOf(state));
      out.block(
          "struct At_" + plan_.thread(id).name,
          [&] {
            out.block(
                "enum : " + plan_.values.type(plan_[id].counterType), [&] { out.list(names); }, ";");
          },
          ";");
    }
    out.line();
  }

  std::string step() const {
    Writer out(1);
    const auto refuse = [&] {
      const std::uint32_t words = std::max((plan_.program.interface.outputs + 31) / 32, 1U);
      out.line("for (uint32_t word = 0; word < " + llvm::Twine(words) + "; ++word) outputs[word] = 0;");
      out.line("return sl::Status::fault;");
    };
    if (plan_.values.mayFault()) out.block("if (SL_RARELY(state_.failed != 0))", refuse);
    if (plan_.signals.hasInitialValues())
      out.block("if (SL_RARELY(state_.th_main.pc == 0))", [&] { plan_.signals.writeInitialValues(out); });
    out.line("Instant<State> now(state_);");
    plan_.signals.writeInputs(out);
    out.line("now.react();");
    if (plan_.values.mayFault()) {
      out.block("if (SL_RARELY(now.check.failed != 0))", [&] {
        out.line("state_.failed = static_cast<decltype(state_.failed)>(now.check.failed);");
        refuse();
      });
    }
    const auto writeOutputs = [&] { plan_.signals.writeOutputs(out); };
    if (plan_.signals.leavesValuesUnset())
      silenceWarnings(out, writeOutputs);
    else
      writeOutputs();
    out.line("return sl::Status::ok;");
    return out.take();
  }

  void writeRest(MachineCode& code) const {
    code.idle = plan_.values.mayFault() ? "  if (state_.failed != 0) return 0;\n" : "";
    code.idle += "  return Instant<State>(const_cast<State&>(state_)).rest(0); // That changes nothing.\n";
    code.skip = "  Instant<State>(state_).rest(instants);\n";
  }

  void layOutState(MachineCode& code) const {
    Writer out(2);
    const auto define = [&](const std::string& name, const Record& record) {
      out.block(
          "struct " + name, [&] { record.writeMembers(out); }, ";");
    };
    for (std::uint32_t index = plan_.unfolding.threads.size(); index-- > 0;) {
      const Thread& thread = plan_.thread(ThreadId{index});
      define("Thread_" + thread.name, plan_[ThreadId{index}].record);
      if (thread.join && plan_.unfolding.branchesOf.at(thread.join)[0].index == index)
        define("Join_" + thread.name, plan_.joins.at(thread.join));
    }
    Record state;
    for (const ThreadId id : threads_) state.add(plan_.memberFor(id));
    plan_.signals.addState(state);
    if (plan_.values.mayFault()) {
      const TypeId type = narrowestFor({0, plan_.values.checkCount()});
      state.add({plan_.values.type(type), "failed", {}, footprintOf(plan_.program.types(), type)});
    }
    state.writeMembers(out);
    code.stateMembers = out.take();
    for (const char* word : {"pc", "timer", "failed", "presence"})
      if (llvm::StringRef(code.stateMembers).contains(std::string(" ") + word))
        code.stateWords.emplace_back(word);
    if (llvm::StringRef(code.stateMembers).contains("sl::Array")) code.headerInclude = "sl/values.hpp";

    const Footprint footprint = state.footprint();
    code.stateBytes = footprint.bytes[0];
    code.stateAlignment = footprint.alignment[0];
    code.memory = describeBytes([&](Target target) { return footprint.bytes[Footprint::indexOf(target)]; });
    code.work = "in proportion to the " + counted(plan_.unfolding.threads.size(), "thread") +
                " and their replicas, not to their states";
  }

  Plan& plan_;
  /// For what belongs to no thread.
  const ThreadScope outside_;
  std::vector<ThreadId> threads_;
};

} // namespace

MachineCode directCode(Plan& plan) { return MachineWriter(plan).run(); }

} // namespace slc::codegen
