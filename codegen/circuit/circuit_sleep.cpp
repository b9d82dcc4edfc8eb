#include "codegen/circuit/circuit_sleep.hpp"

#include "codegen/circuit/circuit_plan.hpp"
#include "codegen/writer.hpp"

#include <set>

namespace slc::codegen {
namespace {

using std::to_string;

/// Writes the `Layout` that `sl::coast` takes.
class LayoutWriter {
public:
  LayoutWriter(const Circuit& circuit, llvm::function_ref<std::string(NodeId)> memberName)
      : circuit_(circuit), memberName_(memberName) {}

  std::string run() {
    // Enough for a count too short to be listed, and for the instants before and after a leap.
    const std::uint32_t rounds = circuit_.longestDelay + (1U << Circuit::SlicedCounter::fewestBits) / 2 + 8;
    out_.line("// The state, as idle() and skip() see it.");
    out_.block(
        "struct StateLayout",
        [&] {
          out_.line("static constexpr uint32_t mostRounds = " + llvm::Twine(rounds) + ";");
          writeComparison();
          writeCounters();
        },
        ";");
    return out_.take();
  }

private:
  std::string before(NodeId id) const { return "before." + memberName_(id); }
  std::string after(NodeId id) const { return "after." + memberName_(id); }
  bool isWide(NodeId id) const { return circuit_.nodes[id].lanes > narrowLanes; }
  void assign(NodeId id, const std::string& value) {
    out_.line(after(id) + " = static_cast<decltype(" + after(id) + ")>(" + value + ");");
  }

  void writeComparison() {
    std::set<NodeId> counterBits;
    for (const Circuit::SlicedCounter& counter : circuit_.slicedCounters)
      counterBits.insert(counter.bits.begin(), counter.bits.end());
    out_.line("template <class State>");
    if (counterBits.size() == circuit_.latches.size())
      return out_.line("static bool sameLatches(const State&, const State&) { return true; }");
    out_.block("static bool sameLatches(const State& before, const State& after)", [&] {
      out_.line("uint32_t changes = 0;");
      for (const Circuit::Update& latch : circuit_.latches) {
        if (counterBits.count(latch.node) != 0) continue;
        out_.line(isWide(latch.node)
                      ? "changes |= " + before(latch.node) + ".differsFrom(" + after(latch.node) + ");"
                      : "changes |= uint32_t(" + before(latch.node) + " ^ " + after(latch.node) + ");");
      }
      out_.line("return changes == 0;");
    });
  }

  void writeCounters() {
    out_.line("template <class State, class Update>");
    if (circuit_.counters.empty() && circuit_.slicedCounters.empty())
      return out_.line("static void updateCounters(const State&, State&, Update&) {}");
    out_.block("static void updateCounters(const State& before, State& after, Update& update)", [&] {
      for (const Circuit::Counter& counter : circuit_.counters)
        assign(counter.isZero, "update(" + before(counter.isZero) + ", " + after(counter.isZero) + ")");
      for (const Circuit::SlicedCounter& counter : circuit_.slicedCounters) write(counter);
    });
  }

  void write(const Circuit::SlicedCounter& counter) {
    const bool wide = isWide(counter.bits[0]);
    const auto read = [&](const std::string& member) {
      return wide ? member + ".lane(lane)" : "sl::counterBit(" + member + ", lane)";
    };
    const std::string lanes = to_string(circuit_.nodes[counter.bits[0]].lanes);
    out_.block("for (uint32_t lane = 0; lane != " + lanes + "; ++lane)", [&] {
      out_.line("uint32_t was = 0, is = 0;");
      for (const NodeId bit : llvm::reverse(counter.bits)) {
        out_.line("was = 2 * was + " + read(before(bit)) + ";");
        out_.line("is = 2 * is + " + read(after(bit)) + ";");
      }
      out_.line("is = update(was, is);");
      for (const auto& bit : llvm::enumerate(counter.bits)) {
        const std::string value = "is >> " + to_string(bit.index());
        if (wide)
          out_.line(after(bit.value()) + ".setLane(lane, " + value + ");");
        else
          assign(bit.value(), "sl::withCounterBit(" + after(bit.value()) + ", lane, " + value + ")");
      }
    });
  }

  const Circuit& circuit_;
  llvm::function_ref<std::string(NodeId)> memberName_;
  Writer out_;
};

} // namespace

void addSleep(MachineCode& code, const Circuit& circuit, llvm::function_ref<std::string(NodeId)> memberName) {
  code.sleepInclude = "sl/coast.hpp";
  code.definitions += LayoutWriter(circuit, memberName).run();
  code.idle = "  Machine probe = *this;\n"
              "  return sl::coast<Inputs, Outputs, StateLayout>(probe, probe.state_, sl::forever - 1);\n";
  code.skip = "  sl::coast<Inputs, Outputs, StateLayout>(*this, state_, instants);\n";
}

} // namespace slc::codegen
