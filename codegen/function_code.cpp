#include "codegen/function_code.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace slc::codegen {
namespace {

using namespace cps;

class FunctionWriter final : ValueCode::Places {
public:
  FunctionWriter(Writer& out, const Function& function, const Program& program, const Sources& sources,
                 ValueCode& values)
      : out_(out), function_(function), program_(program), operands_(program.operands), sources_(sources),
        values_(values) {}

  void write() {
    std::vector<std::string> parameters;
    if (operands_.faultyFunctions[function_.id.index]) parameters.emplace_back("sl::Check& check");
    for (const VariableId id : function_.parameters) {
      const TypeId type = program_.variables[id].type;
      const bool byReference = !program_.types()[type].isScalar();
      parameters.push_back((byReference ? "const " + values_.type(type) + "&" : values_.type(type)) + " " +
                           declare(id));
    }
    out_.quoteSource(sources_, function_.where);
    out_.block("SL_SPARE " + values_.type(function_.result) + " " + values_.functionName(function_.id) + "(" +
                   llvm::join(parameters, ", ") + ")",
               [&] {
                 write(function_.body);
                 // C++ may not see that every way ends in a return.
                 if (function_.body.empty() || function_.body.back().kind != Statement::Return)
                   out_.line("return {};");
               });
    out_.line();
  }

private:
  std::string variable(VariableId id) const override { return names_.at(id); }
  std::string held(const SignalRef& /*ref*/, const std::string& /*index*/) const override {
    llvm_unreachable("a fn reads no signal");
  }
  std::string current(const SignalRef& /*ref*/) const override { llvm_unreachable("a fn reads no signal"); }

  std::string declare(VariableId id) { return names_[id] = unique(program_.variables[id].name); }
  /// The prefix keeps it from all that C++ or a macro may mean by the name.
  std::string unique(llvm::StringRef name) {
    const unsigned earlier = taken_[name]++;
    return "v" + (earlier == 0 ? "" : std::to_string(earlier + 1)) + "_" + name.str();
  }

  void leaveAtFault(llvm::ArrayRef<ValueId> values) {
    if (llvm::any_of(values, [&](ValueId id) { return id && operands_.mayFault(id); }))
      out_.line("if (check.failed != 0) return {};");
  }

  void write(const std::vector<Statement>& block) {
    for (const Statement& statement : block) {
      out_.quoteSource(sources_, statement.where);
      switch (statement.kind) {
      case Statement::Assign: writeAssignment(statement.values[0], statement.values[1]); break;
      case Statement::If: writeChoice(statement); break;
      case Statement::For: writeLoop(statement); break;
      case Statement::Break: out_.line("break;"); break;
      case Statement::Return:
        out_.line("return " + values_.converted(statement.values[0], *this) + ";");
        break;
      }
    }
  }

  /// The first assignment of a variable is its declaration.
  void writeAssignment(ValueId place, ValueId value) {
    const VariableId whole = place ? operands_[place].variable : VariableId{};
    std::string type;
    if (whole && names_.count(whole) == 0) {
      declare(whole);
      type = values_.type(operands_[place].type) + " ";
    }
    if (place || operands_.mayFault(value)) out_.line(type + values_.assignment(place, value, *this));
    leaveAtFault({place, value});
  }

  void writeChoice(const Statement& choice) {
    for (std::size_t i = 0; i < choice.blocks.size(); ++i) {
      const bool isLast = i == choice.values.size();
      if (isLast && choice.blocks[i].empty()) break;
      const std::string head =
          isLast ? "else" : (i == 0 ? "if (" : "else if (") + values_.value(choice.values[i], *this) + ")";
      out_.block(head, [&] {
        leaveAtFault(llvm::makeArrayRef(choice.values).take_front(i + 1).take_back(mostRecalled));
        write(choice.blocks[i]);
      });
    }
    leaveAtFault(choice.values);
  }

  void writeLoop(const Statement& loop) {
    const std::string from = values_.converted(loop.values[1], *this);
    std::string end = values_.converted(loop.values[2], *this);
    const std::string counter = declare(operands_[loop.values[0]].variable);
    std::string head = "for (" + values_.type(operands_[loop.values[0]].type) + " " + counter + " = " + from;
    if (!operands_.constant(loop.values[2])) {
      const std::string bound = unique("end");
      head += ", " + bound + " = " + std::exchange(end, bound);
    }
    out_.block(head + "; " + counter + " < " + end + "; ++" + counter + ")", [&] {
      leaveAtFault(loop.values);
      write(loop.blocks[0]);
    });
    leaveAtFault(loop.values);
  }

  /// Keeps a long chain of `else if` linear. A fault in an earlier test is still seen after the block.
  static constexpr std::size_t mostRecalled = 16;

  Writer& out_;
  const Function& function_;
  const Program& program_;
  const Operands& operands_;
  const Sources& sources_;
  ValueCode& values_;
  std::map<VariableId, std::string> names_;
  llvm::StringMap<unsigned> taken_;
};

} // namespace

void defineFunction(Writer& out, const Function& function, const Program& program, const Sources& sources,
                    ValueCode& values) {
  FunctionWriter(out, function, program, sources, values).write();
}

} // namespace slc::codegen
