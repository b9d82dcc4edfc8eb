#include "cps/print.hpp"

#include "cps/flow.hpp"
#include "cps/liveness.hpp"
#include "cps/notation.hpp"
#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>

namespace slc::cps {
namespace {

/// An equation that is used once is written in place. The others get the name of their def and a number.
class Printer {
public:
  Printer(const Program& program, const Sources& sources, llvm::raw_ostream& out)
      : program_(program), sources_(sources), out_(out), liveness_(program), write_(program),
        order_(layOut(program)), names_(program.equations.size()) {
    chooseNames();
  }

  void run() {
    for (const auto& [word, direction] :
         {std::pair("input", ast::Direction::Input), std::pair("output", ast::Direction::Output),
          std::pair("signal", ast::Direction::Internal)}) {
      std::vector<std::string> names;
      for (const Global& global : program_.interface.declared(direction))
        names.push_back(global.nameOf(global.size) + write_(global.payload) +
                        (global.initial.empty()
                             ? ""
                             : " = " + spell(program_.types(), global.payload.type, global.initial)));
      if (!names.empty()) out_ << word << ' ' << llvm::join(names, ", ") << '\n';
    }
    out_ << "start " << reference(program_.entry) << "\n\n";
    for (const Function& function : program_.functions) printFunction(function);
    for (const EquationId id : order_) {
      if (!names_[id].empty()) printLine(reference(id) + " = " + body(id), program_[id].where);
    }
    for (const ContextId id : program_.contexts.ids()) {
      const Context& entry = program_.contexts[id];
      if (entry.depth <= spelledOutDepth) continue;
      printLine("τ" + std::to_string(id.index) +
                    "[self, rest] = " + under(entry.outer, "self", oneEntry(entry, "self", "rest")),
                entry.where);
    }
  }

private:
  /// Deeper stacks are written by name, which keeps the text linear in the program.
  static constexpr std::uint32_t spelledOutDepth = 3;
  static constexpr std::uint32_t stepsOnALine = 5;

  void printLine(const std::string& text, Location where) {
    constexpr std::size_t commentColumn = 72;
    out_ << text;
    out_.indent(
        static_cast<unsigned>(commentColumn - std::min(sl::text::characterCount(text), commentColumn - 2)));
    out_ << "// " << sl::text::printable(sources_.brief(where)) << '\n';
  }

  void printFunction(const Function& function) {
    std::vector<std::string> parameters;
    for (const VariableId id : function.parameters)
      parameters.push_back(write_(id) + write_(Payload{program_.variables[id].type}));
    printLine("fn " + function.name.str() + "(" + llvm::join(parameters, ", ") + ")" +
                  write_(Payload{function.result}),
              function.where);
    printBlock(function.body, "  ");
    out_ << '\n';
  }

  void printBlock(const std::vector<Statement>& block, const std::string& indent) {
    for (const Statement& statement : block) {
      const auto& values = statement.values;
      const auto nest = [&](const std::string& head, const std::vector<Statement>& inner) {
        out_ << indent << head << '\n';
        printBlock(inner, indent + "  ");
      };
      switch (statement.kind) {
      case Statement::Assign: out_ << indent << write_(Assign{values[0], values[1], {}}) << '\n'; break;
      case Statement::Break: out_ << indent << "break\n"; break;
      case Statement::Return: out_ << indent << "return " << write_(values[0]) << '\n'; break;
      case Statement::For:
        nest("for " + write_(values[0]) + " in " + write_.atom(values[1]) + ".." + write_.atom(values[2]),
             statement.blocks[0]);
        break;
      case Statement::If:
        for (std::size_t i = 0; i < values.size(); ++i)
          nest((i == 0 ? "if " : "else if ") + write_(values[i]), statement.blocks[i]);
        if (!statement.blocks.back().empty()) nest("else", statement.blocks.back());
      }
    }
  }

  void chooseNames() {
    Store<EquationId, std::uint32_t> uses(program_.equations.size());
    constexpr std::uint32_t many = 2;
    uses[program_.entry] = many;
    for (const Context& context : program_.contexts)
      if (context.handler) uses[context.handler] = many;
    for (const EquationId id : order_) {
      const Equation& equation = program_[id];
      for (const EquationId next : successorsOf(equation.term)) ++uses[next];
      const bool resumesAsItself = equation.as<Await>() != nullptr || equation.as<Join>() != nullptr ||
                                   (equation.as<Sleep>() != nullptr && contextOf(equation.term));
      if (resumesAsItself || equation.startsDef) uses[id] += many;
      if (!bindingsOf(equation.term).empty()) uses[successorsOf(equation.term)[0]] += many;
      if (const auto* iterate = equation.as<Iterate>()) uses[iterate->body] += many;
    }

    Store<EquationId, std::uint32_t> depth(program_.equations.size());
    llvm::StringMap<unsigned> taken;
    llvm::StringSet<> plainNameTaken;
    for (const EquationId id : order_) {
      const Equation& equation = program_[id];
      if (id != Program::stop && (uses[id] > 1 || depth[id] >= stepsOnALine)) {
        const bool plain = equation.startsDef && plainNameTaken.insert(equation.def).second;
        names_[id] = equation.def.str() + (plain ? "" : "#" + std::to_string(++taken[equation.def]));
        depth[id] = 0;
      }
      for (const EquationId next : successorsOf(equation.term)) depth[next] = depth[id] + 1;
    }
  }

  std::string call(EquationId id, llvm::function_ref<std::string(VariableId)> argument) const {
    if (names_[id].empty()) return body(id);
    std::vector<std::string> arguments;
    for (const Parameter parameter : liveness_[id]) arguments.push_back(argument(parameter.variable));
    return names_[id] + (arguments.empty() ? "" : "(" + llvm::join(arguments, ", ") + ")");
  }

  std::string callWith(llvm::ArrayRef<Binding> bindings, EquationId id) const {
    return call(id, [&](VariableId variable) {
      const auto* bound =
          llvm::find_if(bindings, [&](const Binding& each) { return each.variable == variable; });
      return bound == bindings.end() ? write_(variable) : std::visit(std::cref(write_), bound->value);
    });
  }

  std::string reference(EquationId id) const {
    return call(id, [&](VariableId variable) { return write_(variable); });
  }

  std::string atom(EquationId id) const {
    if (!names_[id].empty() || id == Program::stop) return reference(id);
    const auto* jump = program_[id].as<Jump>();
    if (jump != nullptr && jump->bindings.empty()) return atom(jump->next);
    return jump != nullptr ? body(id) : "(" + body(id) + ")";
  }

  std::string oneEntry(const Context& entry, const std::string& self, const std::string& rest) const {
    return "(ite " + write_.atom(entry.cond) + " " +
           (entry.isGuard() ? rest + " " + self : atom(entry.handler) + " " + rest) + ")";
  }

  /// What a blocked thread becomes: `self` if it is frozen, a handler if it is aborted, else `rest`.
  std::string under(ContextId id, const std::string& self, const std::string& rest) const {
    if (!id) return rest;
    const Context& entry = program_.contexts[id];
    if (entry.depth > spelledOutDepth) return "τ" + std::to_string(id.index) + "[" + self + ", " + rest + "]";
    if (!entry.isGuard() && entry.cond == Operands::always)
      return under(entry.outer, self, atom(entry.handler));
    return under(entry.outer, self, oneEntry(entry, self, rest));
  }

  std::string waiting(EquationId id, std::vector<std::string> conjuncts, EquationId next,
                      ContextId context) const {
    if (context && program_.contexts[context].depth > spelledOutDepth) {
      if (program_.isGuarded(context)) conjuncts.push_back("guards(τ" + std::to_string(context.index) + ")");
    } else {
      for (const ContextId entry : program_.stack(context))
        if (program_.contexts[entry].isGuard())
          conjuncts.push_back(write_.atom(program_.contexts[entry].cond));
    }
    std::string cond = conjuncts.empty() ? "true" : llvm::join(conjuncts, " and ");
    if (conjuncts.size() > 1) cond = "(" + cond + ")";
    return "present " + cond + " " + atom(next) + " " + under(context, reference(id), reference(id));
  }

  std::string body(EquationId id) const {
    return match(
        program_[id].term, [](const Stop&) { return std::string("0"); },
        [&](const Jump& t) { return callWith(t.bindings, t.next); },
        [&](const Capture& t) { return callWith(t.bindings, t.next); },
        [&](const Emit& t) { return "emit " + write_(t) + ". " + reference(t.next); },
        [&](const Fresh& t) { return "ν " + write_(t) + ". " + reference(t.next); },
        [&](const Assign& t) { return write_(t) + ". " + reference(t.next); },
        [&](const HostCall& t) { return "extern " + write_(t) + ". " + reference(t.next); },
        [&](const If& t) { return "if " + write_(t.test) + " then " + atom(t.yes) + " else " + atom(t.no); },
        [&](const Spawn& t) {
          return (t.join ? "branch " + write_(t.join) + " " : "thread ") + atom(t.child) + ". " +
                 reference(t.next);
        },
        [&](const Arrive& t) { return "arrive " + write_(t.join); },
        [&](const Test& t) {
          return "if " + write_(t.left) + " < " + write_(t.right) + " then " + atom(t.yes) + " else " +
                 atom(t.no);
        },
        [&](const Iterate& t) {
          const bool up = program_.variables[t.counter].kind == Variable::Index;
          const std::string stepped = write_(t.counter) + (up ? " + 1" : " - 1");
          return "if " + stepped + (up ? " < " : " > ") + write_(t.bound) + " then " +
                 call(t.body, [&](VariableId each) { return each == t.counter ? stepped : write_(each); }) +
                 " else " + atom(t.exit);
        },
        [&](const Present& t) {
          // Its guards hold, or the thread would not be running, so it cannot be frozen.
          return (t.cond == Operands::never ? "pause. "
                                            : "present " + write_.atom(t.cond) + " " + atom(t.then) + " ") +
                 under(t.context, "0", atom(t.later));
        },
        [&](const Ite& t) { return "ite " + write_.atom(t.cond) + " " + atom(t.yes) + " " + atom(t.no); },
        [&](const Await& t) {
          if (t.cond == Operands::never) return "pause. " + under(t.context, reference(id), reference(id));
          return waiting(
              id, t.cond == Operands::always ? std::vector<std::string>{} : std::vector{write_.atom(t.cond)},
              t.next, t.context);
        },
        [&](const Sleep& t) {
          return "pause^" + (t.value ? write_.atom(t.value) : write_.atom(t.count)) + ". " +
                 under(t.context, t.context ? reference(id) : "", atom(t.next));
        },
        [&](const Join& t) { return waiting(id, {"arrived(" + write_(t.join) + ")"}, t.next, t.context); });
  }

  const Program& program_;
  const Sources& sources_;
  llvm::raw_ostream& out_;
  const Liveness liveness_;
  const Notation write_;
  const std::vector<EquationId> order_;
  Store<EquationId, std::string> names_;
};

} // namespace

void print(const Program& program, const Sources& sources, llvm::raw_ostream& out) {
  Printer(program, sources, out).run();
}

} // namespace slc::cps
