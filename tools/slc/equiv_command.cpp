// equiv.
#include "analysis/finite/models.hpp"
#include "tools/slc/commands.hpp"
#include "tools/slc/inquiry.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc {
namespace {

using Decision = Findings::Decision;

/// With its members and fields, since two programs may mean different types by one name.
std::string spelt(const Types& types, TypeId id) {
  const Type& type = types[id];
  if (type.kind == Type::Array) return spelt(types, type.element) + "[" + std::to_string(type.length) + "]";
  std::vector<std::string> parts(type.members.begin(), type.members.end());
  for (const Type::Field& field : type.fields)
    parts.push_back(field.name.str() + ": " + spelt(types, field.type));
  return type.name.str() + (parts.empty() ? "" : " { " + llvm::join(parts, ", ") + " }");
}

void requireSameInterface(const Options& options, const cps::Interface& first, const cps::Interface& second) {
  const auto declarations = [](const cps::Interface& interface) {
    std::set<std::string> result;
    for (const cps::Global& global : interface.globals)
      if (global.direction != ast::Direction::Internal)
        result.insert((global.direction == ast::Direction::Input ? "input " : "output ") +
                      global.nameOf(global.size) +
                      (global.payload ? ": " + spelt(*interface.types, global.payload.type) : ""));
    return result;
  };
  const std::set<std::string> sides[] = {declarations(first), declarations(second)};
  std::string differences;
  for (const int side : {0, 1}) {
    std::vector<std::string> only;
    std::set_difference(sides[side].begin(), sides[side].end(), sides[1 - side].begin(),
                        sides[1 - side].end(), std::back_inserter(only));
    if (!only.empty())
      differences += "; only " + quote(options.files[side]) + " has " + llvm::join(only, ", ");
  }
  if (!differences.empty()) throw Misuse("the interfaces differ" + differences);
}

/// Says what only one of the two does in the last instant. If only inputs differ, the trace is made to expect
/// them.
void describeDifference(const Options& options, const Inquiry& inquiry, const Replay& replay,
                        Decision& decision) {
  const auto say = [&](const llvm::Twine& text) { decision.details.push_back(text.str()); };
  const auto& endings = replay.endings;
  for (const std::size_t side : {0, 1}) {
    if (endings[side].fault.kind == sl::Fault::Kind::none) continue;
    decision.fault = inquiry.remark(endings[side].fault, side);
    return say("only " + quote(options.files[side]) + " faults");
  }
  const bool outputsDiffer = endings[0].outputs != endings[1].outputs;
  for (const std::size_t side : {0, 1}) {
    const Ending& other = endings[1 - side];
    std::vector<std::string> only;
    for (const auto& [name, value] : endings[side].outputs)
      if (const auto found = other.outputs.find(name); found == other.outputs.end() || found->second != value)
        only.push_back(name + value);
    for (const std::string& name : endings[side].inputs) {
      if (outputsDiffer || other.inputs.count(name) != 0) continue;
      only.push_back(name);
      decision.trace.insert(decision.trace.size() - 1, (side == 0 ? " " : " !") + name);
    }
    if (!only.empty()) say("only " + quote(options.files[side]) + " emits " + llvm::join(only, " "));
  }
}

bool callsHost(const cps::Program& program) {
  return llvm::any_of(program.equations,
                      [](const cps::Equation& each) { return each.as<cps::HostCall>() != nullptr; });
}

} // namespace

ExitStatus equiv(Session& session) {
  const Options& options = session.options;
  Inquiry inquiry(session);
  const std::vector<Compilation*> both = session.loadAll();
  const cps::Program cores[] = {session.lowerAndVet(*both[0]), session.lowerAndVet(*both[1])};
  for (const std::size_t side : {0, 1}) {
    if (options.open && !requirePure(cores[side], "'--open'", both[side]->diagnostics())) throw Refusal{};
    inquiry.addProgram(*both[side], cores[side]);
  }
  requireSameInterface(options, cores[0].interface, cores[1].interface);

  Verdict verdict = std::move(inquiry.decide(Question::canDiffer(cores[0], cores[1]))[0]);
  const std::optional<Replay> replay = inquiry.confirm(verdict);
  Decision decision = inquiry.begin(Decision::Equivalent, verdict, "there is no difference", "a difference");
  if (verdict.kind == Verdict::Proved) {
    decision.main.message = std::string("equivalent") + (options.open ? " beside any threads" : "") +
                            ": proved " + verdict.reason;
    if (llvm::any_of(cores, callsHost))
      decision.notes.push_back(
          inquiry.remark({}, "outputs and faults were compared, but not the calls of an 'extern def'"));
  }
  if (replay) {
    decision.instant = replay->instants;
    decision.trace = replay->trace;
    decision.main.message = "different: the programs differ first in instant " +
                            std::to_string(replay->instants) + " of this trace, which has the outputs of " +
                            quote(options.files[0]) +
                            (verdict.isShortest ? "" : " and may not be a shortest");
    describeDifference(options, inquiry, *replay, decision);
  }
  return inquiry.conclude(decision);
}

} // namespace slc
