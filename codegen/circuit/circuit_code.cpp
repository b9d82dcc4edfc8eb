// In an integer, the bits past the last lane are always zero. `a & b`, `a & ~b`, `a | b` and `a ^ b` keep
// that so, and an and of two complements is therefore held as the or, its own complement. Only where a
// complement is needed on its own does it cost an operation.
#include "codegen/circuit/circuit_code.hpp"

#include "codegen/circuit/circuit_sleep.hpp"
#include "codegen/footprint.hpp"
#include "codegen/patterns.hpp"
#include "codegen/stack.hpp"
#include "codegen/writer.hpp"
#include "frontend/source/diagnostic.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MathExtras.h>

#include <map>

namespace slc::codegen {
namespace {

using Op = Circuit::Op;
using std::to_string;

std::string allLanes(std::uint32_t lanes) { return hex(llvm::maskTrailingOnes<std::uint32_t>(lanes)); }
std::string lanesType(const char* name, std::uint32_t lanes) {
  return std::string("sl::") + name + "<" + to_string(lanes) + ">";
}

std::uint32_t longestCount(const Circuit::Counter& counter) {
  std::uint32_t longest = 0;
  for (const auto& load : counter.loads) longest = std::max(longest, load.first);
  return longest;
}

class CircuitWriter {
public:
  CircuitWriter(const Circuit& circuit, const CircuitPlan& plan, const Sources& sources)
      : circuit_(circuit), plan_(plan), sources_(sources), heldInverted_(circuit.nodes.size()) {
    for (const NodeId id : circuit.nodes.ids()) {
      const Circuit::Node& node = circuit.nodes[id];
      if (node.op == Op::And) heldInverted_[id] = isComplement(node.a) && isComplement(node.b);
      if (node.op == Op::Xor) heldInverted_[id] = isComplement(node.a) != isComplement(node.b);
    }
  }

  MachineCode run(bool packState) {
    MachineCode code;
    writeState(code, packState);
    for (const CircuitPlan::Stretch& stretch : plan_.stretches()) write(stretch);
    writeNextState();
    writeOutputs();
    code.definitions = tables_.take();
    code.step = out_.take() + "  return sl::Status::ok;\n";
    addSleep(code, circuit_, [this](NodeId id) { return memberName(id); });
    const bool needsLanes =
        llvm::any_of(
            circuit_.nodes,
            [](const Circuit::Node& node) { return node.lanes > narrowLanes || node.op == Op::Permute; }) ||
        llvm::any_of(circuit_.outputs, [](const Circuit::Output& each) { return each.lanes > narrowLanes; });
    if (needsLanes) code.headerInclude = "sl/lanes.hpp";
    code.memory =
        describeBytes([&](Target target) { return stateBytes(target); }) +
        (scratchBytes_ == 0 ? "" : ", and up to " + to_string(scratchBytes_) + " of stack for vectors");
    code.work = "at most " + counted(static_cast<std::int64_t>(plan_.work()), "operation") +
                " on words an instant" +
                (circuit_.cycles.empty() ? ", the same in each" : ", with cycles within it at their longest");
    // About one value in four is spilled; this allows for one in two.
    code.stackBytes = 2 * stackForACall + 2 * std::uint64_t{circuit_.nodes.size()} + vectorStackBytes_;
    return code;
  }

private:
  // Names

  /// `w` is a value, `s` a member of the state, `a` an array, and `b` the array of the complement. The number
  /// comes next, so that no SL name can make a keyword or a macro.
  std::string name(NodeId id, const char* prefix = "w") const {
    const Circuit::Origin& own = circuit_.origins[id];
    const bool negated =
        own.namesComplement !=
        (llvm::StringRef(prefix) == "w" ? heldInverted_[id] : llvm::StringRef(prefix) == "b");
    std::string text = prefix + to_string(id.index);
    if (!own.name.empty()) text += (negated ? "_no_" : "_") + own.name.str();
    return text;
  }
  /// Members stand in the header, among the host's macros, and `s6_addr` is one. None ends as these do.
  std::string memberName(NodeId id) const { return name(id, "s") + "_"; }
  std::string member(NodeId id) const { return "state_." + memberName(id); }
  std::string origin(NodeId id) const {
    const Location where = circuit_.origins[id].where;
    return where.known() ? " // " + commentText(sources_.brief(where)) : "";
  }

  bool isComplement(Literal literal) const { return literal.inverted() != heldInverted_[literal.node()]; }

  /// A narrow literal, exactly.
  std::string value(Literal literal, std::uint32_t lanes) const {
    if (literal.isConstant()) return literal.inverted() ? allLanes(lanes) : "0u";
    return isComplement(literal) ? "(" + name(literal.node()) + " ^ " + allLanes(lanes) + ")"
                                 : name(literal.node());
  }

  /// The same with all 32 bits, to be shifted or negated: a bare constant has only 16 on some targets.
  std::string fullValue(Literal literal, std::uint32_t lanes) const {
    return literal.isConstant() ? "uint32_t{" + value(literal, lanes) + "}" : value(literal, lanes);
  }

  /// The array that holds a wide literal.
  std::string array(Literal literal) const {
    const NodeId id = literal.node();
    if (literal.inverted()) return name(id, "b");
    return plan_.isArray(id) ? nativeArray(id) : name(id, "a");
  }
  std::string nativeArray(NodeId id) const {
    return circuit_.nodes[id].op == Op::Latch ? member(id) : name(id);
  }

  /// Any literal as a `Lanes`.
  std::string asLanes(Literal literal) const {
    const std::uint32_t lanes = circuit_[literal].lanes;
    return lanes > narrowLanes ? array(literal)
                               : "sl::widen<" + to_string(lanes) + ">(" + value(literal, lanes) + ")";
  }

  /// What is held of a node, for a reader in a loop or not.
  std::string held(NodeId id, bool sameLoop) const {
    if (plan_.isArray(id)) return nativeArray(id) + "[i]";
    if (!plan_.isInLoop(id) || sameLoop) return name(id);
    return (heldInverted_[id] ? "~" : "") + name(id, "a") + "[i]";
  }
  std::string word(Literal literal, bool sameLoop) const {
    if (literal.isConstant()) return literal.inverted() ? "~sl::Word{0}" : "0";
    if (!isComplement(literal)) return held(literal.node(), sameLoop);
    const std::string text = held(literal.node(), sameLoop);
    return text[0] == '~' ? text.substr(1) : "~" + text;
  }

  // Nodes

  std::string gate(NodeId id) const {
    const Circuit::Node& node = circuit_.nodes[id];
    const auto operand = [&](Literal literal, bool complement) {
      return word(Literal::of(literal.node()).invertedIf(heldInverted_[literal.node()] != complement),
                  plan_.sameLoop(id, literal.node()));
    };
    if (node.op == Op::Xor || heldInverted_[id])
      return operand(node.a, false) + (node.op == Op::Xor ? " ^ " : " | ") + operand(node.b, false);
    return operand(node.a, isComplement(node.a)) + " & " + operand(node.b, isComplement(node.b));
  }

  std::string narrowInput(std::uint32_t first, std::uint32_t lanes) const {
    std::string text = "inputs[" + to_string(first / 32) + "]";
    if (first % 32 == 0) return text + " & " + allLanes(lanes);
    text += " >> " + to_string(first % 32);
    if (first % 32 + lanes > 32)
      text += " | inputs[" + to_string(first / 32 + 1) + "] << " + to_string(32 - first % 32);
    return "(" + text + ") & " + allLanes(lanes);
  }

  std::string narrow(NodeId id) {
    const Circuit::Node& node = circuit_.nodes[id];
    const std::uint32_t fromLanes = circuit_[node.a].lanes;
    const bool fromWide = fromLanes > narrowLanes;
    switch (node.op) {
    case Op::Input: return narrowInput(node.parameter, node.lanes);
    case Op::Latch: return member(id);
    case Op::CounterIsZero: return member(id) + " == 0";
    case Op::Mask: return hex(circuit_.masks[node.parameter].getData()[0]);
    case Op::Spread: return "(0u - " + fullValue(node.a, 1) + ") & " + allLanes(node.lanes);
    case Op::Any:
      if (fromWide) return array(node.a) + ".any()";
      return name(node.a.node()) + " != " + (isComplement(node.a) ? allLanes(fromLanes) : "0");
    case Op::Pick:
      if (fromWide) return array(node.a) + ".lane(" + to_string(node.parameter) + ")";
      return "(" + fullValue(node.a, fromLanes) + " >> " + to_string(node.parameter) + ") & 1u";
    case Op::Shift:
      if (!fromWide)
        return "(" + fullValue(node.a, fromLanes) + (node.parameter < 0 ? " << " : " >> ") +
               to_string(std::abs(node.parameter)) + ") & " + allLanes(node.lanes);
      [[fallthrough]];
    case Op::Permute:
      out_.line(lanesType("Scratch", node.lanes) + " " + name(id, "a") + ";");
      out_.line(fill(id, name(id, "a")));
      vectorStackBytes_ += wideBytes(node.lanes, stackTarget) + wideBytes(fromLanes, stackTarget);
      return name(id, "a") + ".half(0)";
    default: return gate(id);
    }
  }

  /// The statement that writes the array of a node which is neither a gate nor stored.
  std::string fill(NodeId id, const std::string& target) {
    const Circuit::Node& node = circuit_.nodes[id];
    if (node.op == Op::Input) return "sl::load<" + to_string(node.parameter) + ">(" + target + ", inputs);";
    if (node.op == Op::Shift)
      return "sl::shift<" + to_string(node.parameter) + ">(" + target + ", " + asLanes(node.a) + ");";
    tables_.block(
        "constexpr sl::Progression " + name(id, "routes") + "[] =",
        [&] { tables_.list(progressionsOf(circuit_.routes[node.parameter])); }, ";");
    return "sl::permute(" + target + ", " + asLanes(node.a) + ", " + name(id, "routes") + ");";
  }

  /// In a cycle, variables are declared before it, since what follows reads their last values.
  void define(const char* type, NodeId id, const std::string& expression) {
    out_.line((inCycle_ ? "" : "const " + std::string(type) + " ") + name(id) + " = " + expression + ";" +
              origin(id));
  }

  void writeAlone(NodeId id) {
    const Circuit::Node& node = circuit_.nodes[id];
    if (node.op == Op::Feedback || plan_.readers(id) == 0) return;
    if (!plan_.isWide(id)) return define("uint32_t", id, narrow(id));
    if (node.op == Op::Spread) return define("sl::Word", id, "sl::spread(" + value(node.a, 1) + ")");
    if (node.op == Op::Mask)
      return tables_.block(
          "constexpr auto " + name(id) + " = sl::maskOf<" + to_string(node.lanes) + ">(",
          [&] { tables_.list(stripesOf(circuit_.masks[node.parameter])); }, ");");
    if (node.op != Op::Latch) out_.line(fill(id, name(id)) + origin(id));
  }

  void writeLoop(const CircuitPlan::Step& step) {
    std::vector<std::string> written;
    std::vector<std::string> stores;
    const auto store = [&](const std::string& target, const std::string& expression) {
      stores.push_back(target + "[i] = " + expression + ";");
      written.push_back(target);
    };
    out_.block("for (size_t i = 0; i < " + lanesType("Lanes", step.loopLanes) + "::words; ++i)", [&] {
      for (const NodeId id : step.nodes) {
        const Circuit::Node& node = circuit_.nodes[id];
        if (plan_.isInLoop(id) && plan_.readers(id) > 0)
          out_.line("const sl::Word " + name(id) + " = " +
                    (node.op == Op::Shift ? array(node.a) + ".shifted<" + to_string(node.parameter) + ">(i)"
                                          : gate(id)) +
                    ";" + origin(id));
        if ((plan_.kept(id) & CircuitPlan::Plain) != 0) store(name(id, "a"), word(Literal::of(id), true));
        if ((plan_.kept(id) & CircuitPlan::Inverted) != 0) store(name(id, "b"), word(~Literal::of(id), true));
      }
      for (const Circuit::Update& latch : step.last ? llvm::makeArrayRef(circuit_.latches) : llvm::None) {
        if (circuit_.nodes[latch.node].lanes != step.loopLanes) continue;
        out_.line("const sl::Word " + name(latch.node, "next") + " = " +
                  word(latch.next, plan_.isInLastLoop(latch.next.node())) + ";");
        store(member(latch.node), name(latch.node, "next"));
      }
      for (const std::string& statement : stores) out_.line(statement);
    });
    if (step.loopLanes % 64 != 0)
      for (const std::string& target : written) out_.line(target + ".trim();");
  }

  void declare(NodeId id, std::uint32_t loopLanes) {
    const Circuit::Node& node = circuit_.nodes[id];
    const auto scratch = [&](const std::string& declaration) {
      out_.line(declaration);
      scratchBytes_ += wideBytes(node.lanes, widestTarget);
      vectorStackBytes_ += wideBytes(node.lanes, stackTarget);
    };
    if (loopLanes != 0) {
      if ((plan_.kept(id) & CircuitPlan::Plain) != 0)
        scratch(lanesType("Scratch", node.lanes) + " " + name(id, "a") + ";");
      if ((plan_.kept(id) & CircuitPlan::Inverted) != 0)
        scratch(lanesType("Scratch", node.lanes) + " " + name(id, "b") + ";");
    } else if (plan_.isArray(id)) {
      if (node.op == Op::Feedback)
        scratch(lanesType("Lanes", node.lanes) + " " + name(id) + "{};");
      else if (node.op != Op::Latch && node.op != Op::Mask && plan_.readers(id) > 0)
        scratch(lanesType("Scratch", node.lanes) + " " + name(id) + ";");
    } else if (inCycle_ && (plan_.readers(id) > 0 || node.op == Op::Feedback)) {
      out_.line((plan_.isWide(id) ? "sl::Word " : "uint32_t ") + name(id) + " = 0;");
    }
  }

  void write(const CircuitPlan::Stretch& stretch) {
    inCycle_ = stretch.cycle != nullptr;
    for (const CircuitPlan::Step& step : stretch.steps)
      for (const NodeId id : step.nodes) declare(id, step.loopLanes);
    const auto writeSteps = [&] {
      for (const CircuitPlan::Step& step : stretch.steps) {
        if (step.loopLanes != 0)
          writeLoop(step);
        else
          for (const NodeId id : step.nodes) writeAlone(id);
      }
    };
    if (!inCycle_) return writeSteps();
    out_.block("for (bool changed = true; changed;)", [&] {
      out_.line("changed = false;");
      writeSteps();
      for (const auto& [id, next] : stretch.cycle->feedbacks) {
        const std::uint32_t lanes = circuit_.nodes[id].lanes;
        if (lanes > narrowLanes) {
          out_.line("changed |= " + name(id) + ".update(" + wideValue(next, lanes) + ");");
        } else if (next != Literal::of(id)) {
          out_.line("changed |= " + name(id) + " != " + value(next, lanes) + ";");
          out_.line(name(id) + " = " + value(next, lanes) + ";");
        }
      }
    });
  }

  /// As `array`, for a literal that may be constant.
  std::string wideValue(Literal literal, std::uint32_t lanes) {
    if (!literal.isConstant()) return array(literal);
    const std::string all = to_string(lanes);
    return literal.inverted() ? "sl::maskOf<" + all + ">({{0, " + all + ", 1, " + all + "}})"
                              : lanesType("Lanes", lanes) + "{}";
  }

  // State and outputs

  static std::uint64_t wideBytes(std::uint32_t lanes, Target target) {
    return target.wordBytes() * (llvm::divideCeil(lanes, std::uint64_t{8} * target.wordBytes()) + 2);
  }

  unsigned stateAlignment(Target target) const {
    return target.aligned(stateVectors_.empty() ? largestPlainMember_ : target.wordBytes());
  }

  std::uint64_t stateBytes(Target target) const {
    std::uint64_t bytes = plainStateBytes_;
    for (const std::uint32_t lanes : stateVectors_) bytes += wideBytes(lanes, target);
    return std::max<std::uint64_t>(llvm::alignTo(bytes, stateAlignment(target)), 1);
  }

  void writeState(MachineCode& code, bool packState) {
    constexpr std::ptrdiff_t fewestPacked = 32;
    const auto singles = llvm::count_if(
        circuit_.latches, [&](const Circuit::Update& each) { return circuit_.nodes[each.node].lanes == 1; });
    packed_ = singles > (packState ? fewestPacked : 32 * fewestPacked);
    // By falling alignment, which leaves no gaps. Packed bits come last.
    std::multimap<unsigned, std::string, std::greater<>> members;
    if (packed_) plainStateBytes_ = (singles + 7) / 8;
    const auto add = [&](NodeId id, unsigned alignment, const std::string& type, const char* width = "") {
      members.emplace(alignment, type + " " + memberName(id) + width + ";" + origin(id));
    };
    const auto addUnsigned = [&](NodeId id, unsigned bits) {
      add(id, bytesOfUnsigned(bits), unsignedType(bits));
      plainStateBytes_ += bytesOfUnsigned(bits);
      largestPlainMember_ = std::max(largestPlainMember_, bytesOfUnsigned(bits));
    };
    for (const Circuit::Update& latch : circuit_.latches) {
      const std::uint32_t lanes = circuit_.nodes[latch.node].lanes;
      if (lanes > narrowLanes) {
        add(latch.node, widestTarget.wordBytes(), lanesType("Lanes", lanes));
        stateVectors_.push_back(lanes);
      } else if (packed_ && lanes == 1) {
        add(latch.node, 0, "bool", " : 1");
      } else {
        addUnsigned(latch.node, lanes);
      }
    }
    for (const Circuit::Counter& counter : circuit_.counters)
      addUnsigned(counter.isZero, bitsFor(longestCount(counter)));
    code.stateBytes = stateBytes(widestTarget);
    code.stateAlignment = stateAlignment(widestTarget);
    Writer state(2);
    for (const auto& entry : members) state.line(entry.second);
    code.stateMembers = state.take();
  }

  void writeNextState() {
    const auto assign = [&](NodeId id, unsigned bits, const std::string& expression) {
      out_.line(member(id) + " = static_cast<" + (bits == 0 ? "bool" : unsignedType(bits)) + ">(" +
                expression + ");");
    };
    for (const auto& [id, next] : circuit_.latches) {
      const std::uint32_t lanes = circuit_.nodes[id].lanes;
      if (lanes <= narrowLanes) assign(id, packed_ && lanes == 1 ? 0 : lanes, value(next, lanes));
    }
    for (const Circuit::Counter& counter : circuit_.counters) {
      std::string sum =
          "(" + member(counter.isZero) + " - " + value(~counter.hold, 1) + ") * " + value(counter.keep, 1);
      for (const auto& [start, load] : counter.loads)
        sum += " + " + to_string(start) + "u * " + value(load, 1);
      assign(counter.isZero, std::max(bitsFor(longestCount(counter)), 1U), sum);
    }
  }

  void writeOutputs() {
    std::map<std::uint32_t, std::vector<std::string>> words;
    std::vector<std::string> wide;
    std::uint32_t first = 0;
    for (const Circuit::Output& output : circuit_.outputs) {
      const std::uint32_t at = std::exchange(first, first + output.lanes);
      if (output.value == Literal::constant(false)) continue;
      if (output.lanes > narrowLanes) {
        const bool overwritten = circuit_[output.value].op == Op::Latch && !output.value.inverted();
        wide.push_back(
            "sl::store<" + to_string(at) + ">(outputs, " +
            (overwritten ? name(output.value.node(), "a") : wideValue(output.value, output.lanes)) + ");");
        continue;
      }
      const std::string text = fullValue(output.value, output.lanes);
      words[at / 32].push_back(at % 32 == 0 ? text : text + " << " + to_string(at % 32));
      if (at % 32 + output.lanes > 32) words[at / 32 + 1].push_back(text + " >> " + to_string(32 - at % 32));
    }
    if (words.size() < std::max((first + 31) / 32, 1U))
      out_.line("for (size_t i = 0; i < Outputs::wordCount; ++i) outputs[i] = 0;");
    for (const auto& [index, parts] : words)
      out_.line("outputs[" + to_string(index) + "] = " + llvm::join(parts, " | ") + ";");
    for (const std::string& statement : wide) out_.line(statement);
  }

  const Circuit& circuit_;
  const CircuitPlan& plan_;
  const Sources& sources_;
  Store<NodeId, bool> heldInverted_;
  Writer tables_;
  Writer out_{1};
  std::uint64_t scratchBytes_ = 0;
  std::uint64_t vectorStackBytes_ = 0;
  bool inCycle_ = false;
  bool packed_ = false;
  /// The members of the state: the lanes of each vector, and the sum and the greatest of the other sizes.
  std::vector<std::uint32_t> stateVectors_;
  std::uint64_t plainStateBytes_ = 0;
  unsigned largestPlainMember_ = 1;
};

} // namespace

MachineCode circuitCode(const Circuit& circuit, const CircuitPlan& plan, const Sources& sources,
                        bool packState) {
  return CircuitWriter(circuit, plan, sources).run(packState);
}

} // namespace slc::codegen
