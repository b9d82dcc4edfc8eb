#include "codegen/export/exports.hpp"
#include "cps/flow.hpp"
#include "cps/notation.hpp"
#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Path.h>

namespace slc::codegen {
namespace {

using namespace cps;
using Lines = std::vector<std::string>;

std::string escaped(char c) {
  switch (c) {
  case '"': return "\\\"";
  case '\\': return "\\\\";
  case '&': return "&amp;";
  default: return {c};
  }
}

/// A quoted string in which nothing is an escape or an entity. Graphviz refuses very long ones.
std::string label(const Lines& lines) {
  constexpr std::size_t longestLine = 200;
  constexpr std::size_t mostLines = 12;
  std::string text = "label=\"";
  for (const std::string& line : llvm::makeArrayRef(lines).take_front(mostLines)) {
    const std::string cut = line.size() > longestLine ? line.substr(0, longestLine) + "..." : line;
    for (const char c : sl::text::printable(llvm::json::isUTF8(cut) ? cut : llvm::json::fixUTF8(cut)))
      text += escaped(c);
    if (&line != &lines.back()) text += "\\n";
  }
  return text + (lines.size() > mostLines ? "...\"" : "\"");
}

class Drawing {
public:
  Drawing(const Sources& sources, llvm::StringRef direction) {
    text_ = "digraph {\n  " + label({llvm::sys::path::filename(sources[0].path()).str()}) +
            " labelloc=t fontname=Helvetica rankdir=" + direction.str() +
            "\n  node [fontname=Helvetica fontsize=11]\n  edge [fontname=Helvetica fontsize=10]\n  start "
            "[shape=point]\n";
  }
  void node(const std::string& name, const Lines& lines, llvm::StringRef style) {
    text_ += "  " + name + " [" + label(lines) + " " + style.str() + "]\n";
  }
  void edge(const std::string& from, const std::string& to, const Lines& lines, llvm::StringRef style = "") {
    text_ +=
        "  " + from + " -> " + to + " [" + label(lines) + (style.empty() ? "" : " ") + style.str() + "]\n";
  }
  std::string finish() const { return text_ + "}\n"; }

private:
  std::string text_;
};

/// Boxes take no time and rounded ones wait. Solid edges stay within the instant and dashed ones lead to the
/// next.
class ControlGraph {
public:
  ControlGraph(const Program& program, const Sources& sources)
      : program_(program), sources_(sources), write_(program), drawing_(sources, "TB") {}

  std::string draw() {
    edge("start", program_.entry, "");
    for (const EquationId id : layOut(program_)) {
      id_ = id;
      std::visit([this](const auto& term) { this->draw(term); }, program_[id].term);
    }
    for (const ContextId id : program_.contexts.ids()) {
      const Context& entry = program_.contexts[id];
      drawing_.node(name(id), {headOf(entry), sources_.brief(entry.where)},
                    "shape=hexagon color=firebrick fontcolor=firebrick");
      if (entry.handler)
        edge(name(id), entry.handler, "aborts", "style=dashed color=firebrick fontcolor=firebrick");
      under(name(id), entry.outer);
    }
    return drawing_.finish();
  }

private:
  static std::string name(EquationId id) { return "step" + std::to_string(id.index); }
  static std::string name(ContextId id) { return "context" + std::to_string(id.index); }

  /// Each end is a dot of its own, which keeps edges short.
  void edge(const std::string& from, EquationId to, const std::string& text, llvm::StringRef style = "") {
    const std::string target = to == Program::stop ? "end" + std::to_string(ends_++) : name(to);
    if (to == Program::stop) drawing_.node(target, {"end"}, "shape=plain");
    drawing_.edge(from, target, {text.empty() ? text : " " + text}, style);
  }
  void next(EquationId to, const std::string& text = "", llvm::StringRef style = "") {
    edge(name(id_), to, text, style);
  }
  void under(const std::string& from, ContextId context) {
    if (context) drawing_.edge(from, name(context), {""}, "style=dotted arrowhead=none color=firebrick");
  }

  void step(const std::string& text, llvm::StringRef style = "shape=box") {
    drawing_.node(name(id_), {text}, style);
  }
  void wait(const std::string& text, ContextId context) {
    drawing_.node(name(id_), {text, sources_.brief(program_[id_].where)},
                  R"(shape=box style="rounded,filled" fillcolor=lightyellow)");
    under(name(id_), context);
  }

  std::string headOf(const Context& context) const {
    if (context.isGuard()) return "when " + write_(context.cond);
    if (context.cond == Operands::always) return "now";
    return "watch " + write_(context.cond);
  }

  static void draw(const Stop& /*term*/) {}
  static void draw(const Ite& /*term*/) {}
  void draw(const Jump& term) { drawBindings(term.bindings, term.next); }
  void draw(const Capture& term) { drawBindings(term.bindings, term.next); }
  void drawBindings(llvm::ArrayRef<Binding> bindings, EquationId then) {
    Lines lines;
    for (const Binding& each : bindings)
      lines.push_back(write_(each.variable) + " = " + std::visit(std::cref(write_), each.value));
    if (lines.empty())
      step("", "shape=point");
    else
      drawing_.node(name(id_), lines, "shape=box");
    next(then);
  }
  void draw(const Assign& term) {
    step(write_(term));
    next(term.next);
  }
  void draw(const HostCall& term) {
    step("extern " + write_(term));
    next(term.next);
  }
  void draw(const If& term) {
    step(write_(term.test), "shape=diamond");
    next(term.yes, "yes");
    next(term.no, "no");
  }
  void draw(const Emit& term) {
    step("emit " + write_(term));
    next(term.next);
  }
  void draw(const Fresh& term) {
    if (program_.variables[term.variable].kind == Variable::Join)
      step("||");
    else
      step((program_.variables[term.variable].kind == Variable::Cell ? "var " : "signal ") + write_(term));
    next(term.next);
  }
  void draw(const Spawn& term) {
    step(term.join ? "branch" : "thread");
    next(term.child, "starts", "style=bold color=steelblue fontcolor=steelblue");
    next(term.next);
  }
  void draw(const Arrive& /*term*/) { step("end of branch", "shape=plain"); }
  void draw(const Test& term) {
    step(write_(term.left) + " < " + write_(term.right), "shape=diamond");
    next(term.yes, "yes");
    next(term.no, "no");
  }
  void draw(const Iterate& term) {
    const bool up = program_.variables[term.counter].kind == Variable::Index;
    step(up ? "next " + write_(term.counter) + " < " + write_(term.bound) : write_(term.counter) + " left",
         "shape=diamond");
    next(term.body, "yes");
    next(term.exit, "no");
  }
  void draw(const Present& term) {
    const bool chooses = program_[term.later].as<Ite>() != nullptr;
    if (term.cond == Operands::never) {
      wait(chooses ? "next if" : "pause", term.context);
    } else {
      wait("present " + write_(term.cond), term.context);
      next(term.then, write_(term.cond));
    }
    EquationId later = term.later;
    for (; const auto* ite = program_[later].as<Ite>(); later = ite->no)
      next(ite->yes, "if " + write_(ite->cond), "style=dashed");
    next(later, chooses || term.cond != Operands::never ? "else" : "", "style=dashed");
  }
  void draw(const Await& term) {
    if (term.cond == Operands::never) return wait("halt", term.context);
    wait(term.cond == Operands::always ? "await the guards" : "await " + write_(term.cond), term.context);
    next(term.next);
  }
  void draw(const Sleep& term) {
    wait("pause " + write_(term), term.context);
    next(term.next, "", "style=dashed");
  }
  void draw(const Join& term) {
    wait("await all branches", term.context);
    next(term.next);
  }

  const Program& program_;
  const Sources& sources_;
  const Notation write_;
  Drawing drawing_;
  EquationId id_;
  unsigned ends_ = 0;
};

/// Drops each input from a cube that its transition does not depend on. The result may overlap others.
Automaton::Cube widened(Automaton::Cube cube, llvm::ArrayRef<Automaton::Transition> row) {
  for (std::uint32_t bit = 1; bit < row.size(); bit *= 2) {
    const auto free = static_cast<std::uint32_t>(row.size() - 1) & ~cube.care;
    bool same = (cube.care & bit) != 0 && row[cube.value ^ bit] == cube.transition;
    for (std::uint32_t rest = free; same && rest != 0; rest = (rest - 1) & free)
      same = row[(cube.value ^ bit) | rest] == cube.transition;
    if (same) cube = {cube.care & ~bit, cube.value & ~bit, cube.transition};
  }
  return cube;
}

} // namespace

std::string toDot(const Program& program, const Sources& sources) {
  return ControlGraph(program, sources).draw();
}

std::string toDot(const Automaton& automaton, const Interface& interface, const Sources& sources) {
  const Lines inputs = interface.names(ast::Direction::Input);
  const Lines outputs = interface.names(ast::Direction::Output);
  Drawing drawing(sources, "LR");
  drawing.edge("start", "s0", {""});
  for (std::uint32_t state = 0; state < automaton.states(); ++state) {
    drawing.node("s" + std::to_string(state), {std::to_string(state)},
                 "shape=circle style=filled fillcolor=lightyellow");
    std::map<std::pair<std::uint32_t, std::uint32_t>, Lines> conditions;
    for (const Automaton::Cube& narrow : automaton.cubes(state)) {
      const Automaton::Cube cube = widened(narrow, automaton.row(state));
      Lines literals;
      for (std::size_t i = 0; i < automaton.inputs.size(); ++i)
        if ((cube.care >> i & 1) != 0)
          literals.push_back(((cube.value >> i & 1) != 0 ? "" : "not ") + inputs[automaton.inputs[i]]);
      Lines& products = conditions[{cube.transition.next, cube.transition.outputs}];
      const std::string product =
          (products.empty() ? "" : "or ") + (literals.empty() ? "always" : llvm::join(literals, " and "));
      if (products.empty() || ("or " + products[0] != product && !llvm::is_contained(products, product)))
        products.push_back(product);
    }
    for (auto& [transition, lines] : conditions) {
      Lines emitted;
      for (const unsigned output : automaton.outputSets[transition.second].set_bits())
        emitted.push_back(outputs[output]);
      if (!emitted.empty()) lines.push_back("/ " + llvm::join(emitted, " "));
      std::string style = emitted.empty() ? "" : "color=steelblue fontcolor=steelblue";
      if (!emitted.empty() && transition.first == state)
        style += " tailport=s headport=s"; // Clear of the silent loop.
      drawing.edge("s" + std::to_string(state), "s" + std::to_string(transition.first), lines, style);
    }
  }
  return drawing.finish();
}

} // namespace slc::codegen
