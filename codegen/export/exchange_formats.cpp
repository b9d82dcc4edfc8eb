// KISS2 and AIGER.
#include "codegen/export/exports.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/LEB128.h>
#include <llvm/Support/raw_ostream.h>

namespace slc::codegen {

std::string toKiss2(const Automaton& automaton, const cps::Interface& interface) {
  std::string rows;
  std::size_t count = 0;
  for (std::uint32_t state = 0; state < automaton.states(); ++state) {
    for (const Automaton::Cube& cube : automaton.cubes(state)) {
      std::string inputs(interface.inputs, '-');
      for (std::size_t i = 0; i < automaton.inputs.size(); ++i)
        if ((cube.care >> i & 1) != 0) inputs[automaton.inputs[i]] = (cube.value >> i & 1) != 0 ? '1' : '0';
      std::string outputs(interface.outputs, '0');
      for (const unsigned output : automaton.outputSets[cube.transition.outputs].set_bits())
        outputs[output] = '1';
      const std::string row =
          inputs + " s" + std::to_string(state) + " s" + std::to_string(cube.transition.next) + " " + outputs;
      rows.append(llvm::StringRef(row).trim()).push_back('\n');
      ++count;
    }
  }
  std::string text;
  llvm::raw_string_ostream(text) << "# inputs: " << llvm::join(interface.names(ast::Direction::Input), " ")
                                 << "\n# outputs: "
                                 << llvm::join(interface.names(ast::Direction::Output), " ") << "\n.i "
                                 << interface.inputs << "\n.o " << interface.outputs << "\n.p " << count
                                 << "\n.s " << automaton.states() << "\n.r s0\n"
                                 << rows << ".e\n";
  return text;
}

std::string toAiger(const Circuit& flat, llvm::ArrayRef<std::string> inputs,
                    llvm::ArrayRef<std::string> outputs, bool ascii) {
  // The binary form fixes the order of the variables: inputs, latches, and then gates after their operands.
  const auto firstGate = static_cast<std::uint32_t>(1 + flat.inputs + flat.latches.size());
  Store<NodeId, Literal> literals(flat.nodes.size());
  std::vector<std::pair<Literal, Literal>> gates;
  const auto both = [&](Literal a, Literal b) {
    gates.emplace_back(std::max(a, b), std::min(a, b));
    return Literal::of(NodeId{firstGate + static_cast<std::uint32_t>(gates.size()) - 1});
  };
  for (std::uint32_t i = 0; i < flat.latches.size(); ++i)
    literals[flat.latches[i].node] = Literal::of(NodeId{1 + flat.inputs + i});
  for (const NodeId id : flat.nodes.ids()) {
    const Circuit::Node& node = flat.nodes[id];
    const Literal a = lookUp(literals, node.a);
    const Literal b = lookUp(literals, node.b);
    if (node.op == Circuit::Op::Input)
      literals[id] = Literal::of(NodeId{1 + static_cast<std::uint32_t>(node.parameter)});
    if (node.op == Circuit::Op::And) literals[id] = both(a, b);
    if (node.op == Circuit::Op::Xor) {
      const Literal neither = both(~a, ~b);
      literals[id] = both(~neither, ~both(a, b));
    }
  }

  std::string text;
  llvm::raw_string_ostream out(text);
  out << (ascii ? "aag " : "aig ") << firstGate - 1 + gates.size() << ' ' << flat.inputs << ' '
      << flat.latches.size() << ' ' << flat.outputs.size() << ' ' << gates.size() << '\n';
  for (std::uint32_t i = 1; ascii && i <= flat.inputs; ++i) out << 2 * i << '\n';
  for (const Circuit::Update& latch : flat.latches)
    out << (ascii ? std::to_string(literals[latch.node].code) + " " : "") << lookUp(literals, latch.next).code
        << '\n';
  for (const Circuit::Output& output : flat.outputs) out << lookUp(literals, output.value).code << '\n';
  std::uint32_t gate = 2 * firstGate;
  for (const auto& [larger, smaller] : gates) {
    if (ascii) {
      out << gate << ' ' << larger.code << ' ' << smaller.code << '\n';
    } else {
      llvm::encodeULEB128(gate - larger.code, out);
      llvm::encodeULEB128(larger.code - smaller.code, out);
    }
    gate += 2;
  }
  for (const auto& name : llvm::enumerate(inputs)) out << 'i' << name.index() << ' ' << name.value() << '\n';
  // The dot keeps a latch's name apart from every signal's.
  for (std::size_t i = 0; i < flat.latches.size(); ++i)
    out << 'l' << i << ' ' << flat.origins[flat.latches[i].node].name << '.' << i << '\n';
  for (const auto& name : llvm::enumerate(outputs)) out << 'o' << name.index() << ' ' << name.value() << '\n';
  out << "c\nslc " SLC_VERSION "\n";
  return text;
}

} // namespace slc::codegen
