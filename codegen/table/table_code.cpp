#include "codegen/table/table_code.hpp"

#include "codegen/patterns.hpp"
#include "codegen/stack.hpp"
#include "codegen/table/table_sleep.hpp"
#include "codegen/writer.hpp"
#include "frontend/source/diagnostic.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MathExtras.h>

namespace slc::codegen {
namespace {

using std::to_string;

std::uint32_t outputWords(const cps::Interface& interface) {
  return std::max((interface.outputs + 31) / 32, 1U);
}

std::uint32_t wordOf(const llvm::BitVector& bits, std::uint32_t word) {
  std::uint32_t result = 0;
  for (std::uint32_t bit = 0; bit < 32 && word * 32 + bit < bits.size(); ++bit)
    result |= std::uint32_t{bits[word * 32 + bit]} << bit;
  return result;
}

/// Gathers the inputs that matter, a run of neighbours at a time.
std::string letterExpression(const std::vector<std::uint32_t>& inputs) {
  std::vector<std::string> runs;
  for (std::uint32_t first = 0, end = 0; first < inputs.size(); first = end) {
    for (end = first + 1; end < inputs.size() && inputs[end] == inputs[end - 1] + 1 && inputs[end] % 32 != 0;)
      ++end;
    const std::uint32_t bit = inputs[first] % 32;
    std::string shift;
    if (bit > first) shift = " >> " + to_string(bit - first);
    if (bit < first) shift = " << " + to_string(first - bit);
    runs.push_back("(inputs[" + to_string(inputs[first] / 32) + "]" + shift + " & " +
                   hex(llvm::maskTrailingOnes<std::uint32_t>(end - first) << first) + ")");
  }
  return runs.empty() ? "0" : llvm::join(runs, " | ");
}

class TableWriter {
public:
  TableWriter(const Automaton& automaton, const TablePlan& plan, const cps::Interface& interface)
      : automaton_(automaton), plan_(plan), interface_(interface), columns_(compactColumns()) {}

  bool isCompact() const { return !columns_.empty(); }

  std::string definitions() const {
    Writer out;
    std::vector<std::string> names;
    for (const std::uint32_t input : automaton_.inputs) names.push_back(interface_.nameOf(input));
    out.line("// A letter has a bit for each of these inputs, the lowest first: " +
             (names.empty() ? "none" : llvm::join(names, ", ")) + ".");
    out.line("// An entry has the next state in its low " + counted(plan_.stateBits, "bit") +
             ", and above them " +
             (plan_.outputsInline ? "the outputs." : "the number of a set of outputs."));
    if (plan_.rowBits != 0)
      writeRows(out);
    else
      writeEntries(out);
    if (plan_.outputsInline) return out.take();
    out.block(
        "constexpr uint32_t outputSets[][Outputs::wordCount] =",
        [&] {
          for (const llvm::BitVector& set : automaton_.outputSets) {
            std::vector<std::string> words;
            for (std::uint32_t word = 0; word < outputWords(interface_); ++word)
              words.push_back(hex(wordOf(set, word)));
            out.line("{" + llvm::join(words, ", ") + "},");
          }
        },
        ";");
    return out.take();
  }

  std::string step() const {
    Writer out(1);
    const auto low = [](unsigned bits) { return hex(llvm::maskTrailingOnes<std::uint64_t>(bits)); };
    const std::string type = unsignedType(std::max({32U, plan_.rowBits, plan_.stateBits + plan_.outputBits}));
    out.line("const uint32_t letter = " + letterExpression(automaton_.inputs) + ";");
    if (plan_.rowBits != 0) {
      out.line("const " + type + " entry = rows[letter] >> state_.at % " + to_string(plan_.rowBits) + "u;");
      out.line("state_.at = static_cast<uint8_t>(entry);");
    } else {
      const std::uint32_t scale = automaton_.letters() / plan_.stride;
      out.line("const " + type + " entry = transitions[state_.at" +
               (scale == 1 ? "" : " * " + to_string(scale) + "u") + " + letter];");
      out.line("state_.at = static_cast<" + unsignedType(plan_.stateBits) + ">(entry & " +
               low(plan_.stateBits) + ");");
    }
    std::string outputs =
        "entry >> " + to_string(plan_.stateBits) + (plan_.rowBits != 0 ? " & " + low(plan_.outputBits) : "");
    if (type != "uint32_t") outputs = "static_cast<uint32_t>(" + outputs + ")";
    if (plan_.outputsInline)
      out.line("outputs[0] = " + outputs + ";");
    else
      out.line("for (size_t i = 0; i < Outputs::wordCount; ++i) outputs[i] = outputSets[" + outputs +
               "][i];");
    out.line("return sl::Status::ok;");
    return out.take();
  }

private:
  std::uint64_t entry(Automaton::Transition transition) const {
    const std::uint64_t outputs =
        plan_.outputsInline ? wordOf(automaton_.outputSets[transition.outputs], 0) : transition.outputs;
    return outputs << plan_.stateBits | std::uint64_t{transition.next} * plan_.stride;
  }

  void writeRows(Writer& out) const {
    std::vector<std::string> rows;
    for (std::uint32_t letter = 0; letter < automaton_.letters(); ++letter) {
      std::uint64_t row = 0;
      for (std::uint32_t state = 0; state < automaton_.states(); ++state)
        row |= entry(automaton_.row(state)[letter]) << state * plan_.stride;
      rows.push_back(hex(row));
    }
    out.line("// The row of a letter has the entries of all states; a state is the position of its entry.");
    out.block(
        "constexpr " + unsignedType(plan_.rowBits) + " rows[] =", [&] { out.list(rows); }, ";");
  }

  /// None unless they are much shorter than the table, and few enough entries for a constant expression.
  std::vector<std::string> compactColumns() const {
    constexpr std::size_t mostEntries = 1U << 16;
    constexpr std::size_t leastGain = 8;
    const std::size_t size = automaton_.transitions.size();
    std::vector<std::string> columns;
    for (std::uint32_t letter = 0; letter < automaton_.letters() && size <= mostEntries; ++letter) {
      std::vector<std::uint64_t> entries;
      for (std::uint32_t state = 0; state < automaton_.states(); ++state)
        entries.push_back(entry(automaton_.row(state)[letter]));
      llvm::append_range(columns, columnsOf(letter, entries));
    }
    return plan_.rowBits == 0 && columns.size() * leastGain <= size ? columns : std::vector<std::string>();
  }

  void writeEntries(Writer& out) const {
    if (isCompact()) {
      const std::string shape = unsignedType(plan_.stateBits + plan_.outputBits) + ", " +
                                to_string(automaton_.states()) + ", " + to_string(automaton_.letters());
      return out.block(
          "constexpr auto transitions = sl::tableOf<" + shape + ">(", [&] { out.list(columns_); }, ");");
    }
    out.block(
        "constexpr " + unsignedType(plan_.stateBits + plan_.outputBits) + " transitions[] =",
        [&] {
          for (std::uint32_t state = 0; state < automaton_.states(); ++state) {
            std::vector<std::string> entries;
            for (const Automaton::Transition transition : automaton_.row(state))
              entries.push_back(hex(entry(transition)));
            out.list(entries);
          }
        },
        ";");
  }

  const Automaton& automaton_;
  const TablePlan& plan_;
  const cps::Interface& interface_;
  const std::vector<std::string> columns_;
};

} // namespace

TablePlan::TablePlan(const Automaton& automaton, const cps::Interface& interface, bool smallest) {
  const std::uint64_t states = automaton.states();
  stride = smallest ? 1 : automaton.letters();
  stateBits = bitsFor((states - 1) * stride);
  const unsigned setBits = bitsFor(automaton.outputSets.size() - 1);
  const std::uint64_t setBytes = automaton.outputSets.size() * outputWords(interface) * 4;
  const auto entryBytes = [&](unsigned bits) {
    return automaton.transitions.size() * bytesOfUnsigned(stateBits + bits);
  };
  outputsInline = interface.outputs <= 32 &&
                  entryBytes(interface.outputs) <= entryBytes(setBits) + setBytes + (smallest ? 8 : 4096);
  outputBits = outputsInline ? interface.outputs : setBits;
  bytes = entryBytes(outputBits);
  for (const unsigned bits : {32U, 64U}) {
    if (smallest || rowBits != 0 || states * (llvm::Log2_32(bits) + outputBits) > bits) continue;
    rowBits = bits;
    stateBits = llvm::Log2_32(bits);
    stride = stateBits + outputBits;
    bytes = std::uint64_t{automaton.letters()} * bits / 8;
  }
  if (!outputsInline) bytes += setBytes;
}

MachineCode tableCode(const Automaton& automaton, const TablePlan& plan, const cps::Interface& interface) {
  const TableWriter writer(automaton, plan, interface);
  MachineCode code;
  code.stateMembers = "    " + unsignedType(plan.stateBits) + " at; // One of " +
                      counted(automaton.states(), "state") + ".\n";
  code.stateBytes = code.stateAlignment = bytesOfUnsigned(plan.stateBits);
  if (writer.isCompact()) code.sourceInclude = "sl/table.hpp";
  code.definitions = writer.definitions();
  code.step = writer.step();
  addSleep(code, automaton, plan);
  code.memory = counted(static_cast<std::int64_t>(code.stateBytes), "byte") + ", for " +
                counted(automaton.states(), "state");
  code.work = std::string(plan.outputsInline ? "one look-up" : "two look-ups") + " an instant, in " +
              counted(static_cast<std::int64_t>(plan.bytes), "byte") + " of constant table";
  code.stackBytes = stackForACall + 8;
  return code;
}

} // namespace slc::codegen
