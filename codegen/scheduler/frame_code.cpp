#include "codegen/scheduler/frame_code.hpp"

namespace slc::codegen {

using namespace cps;

std::string FrameCode::slotName(VariableId id, std::uint32_t slot) const {
  return "s" + std::to_string(slot) + "_" + program_.variables[id].name.str();
}

std::string FrameCode::offset(const SignalRef& ref) const {
  if (!ref.index || program_.operands.constant(ref.index) == 0) return "";
  return " + " + asOperand(integer(ref.index));
}

std::string FrameCode::signal(const SignalRef& ref) const {
  if (ref.variable) return storage(ref.variable) + offset(ref);
  return "w.global(g_" + program_.interface.globals[ref.global].name.str() + ")" + offset(ref);
}

std::string FrameCode::parcels(const SignalRef& ref) const {
  if (ref.global) return "parcels(w).v_" + program_.interface.globals[ref.global].name.str();
  return "sl::parcelsAt<" + values_.type(program_.payloadOf(ref).type) + ">(f[" + slot(ref.variable) +
         " + 1])";
}

std::string FrameCode::parcel(const SignalRef& ref, const std::string& index) const {
  if (ref.index) return parcels(ref) + "[" + integer(ref.index) + "]";
  return parcels(ref) + "[" + (index.empty() ? "0" : index) + "]";
}

std::string FrameCode::variable(VariableId id) const {
  if (program_.variables[id].kind != Variable::Cell) return storage(id);
  return "sl::cellAt<" + values_.type(program_.variables[id].type) + ">(f[" + slot(id) + "]).value";
}

FrameCode::Storage FrameCode::storage(llvm::StringRef frame, Slots::Layout layout, VariableId id) const {
  const std::string slot = slotName(id, plan_.slots().slot(layout, id));
  const Variable& variable = program_.variables[id];
  const std::string first = frame.str() + "[" + slot + "]";
  if (variable.isInteger()) return {first + ".number"};
  if (variable.kind == Variable::Join) return {first + ".join"};
  if (variable.kind == Variable::Data)
    return {"sl::dataAt<" + values_.type(variable.type) + ">(" + first + ").value"};
  if (!variable.payload) return {first + ".signal"};
  return {first + ".signal", frame.str() + "[" + slot + " + 1].parcel"};
}

void FrameCode::bind(const Storage& places, const Binding& binding, std::vector<Move>& moves) const {
  match(
      binding.value,
      [&](ExprId id) {
        moves.push_back({places[0], integer(id)});
      },
      [&](ValueId id) {
        moves.push_back({places[0], values_.value(id, *this)});
      },
      [&](const SignalRef& ref) {
        moves.push_back({places[0], signal(ref)});
        if (places.size() > 1) moves.push_back({places[1], parcels(ref) + offset(ref)});
      });
}

std::vector<FrameCode::Move> FrameCode::passOn(const Spawn& spawn) const {
  const EquationId start = plan_.startOf(spawn);
  const llvm::ArrayRef<Binding> arguments = bindingsOf(program_[spawn.child].term);
  std::vector<Move> moves;
  for (const Parameter parameter : plan_.liveness()[start]) {
    const Storage places = storage("(*child)", plan_.slots().layoutOf(start), parameter.variable);
    const auto* argument =
        llvm::find_if(arguments, [&](const Binding& each) { return each.variable == parameter.variable; });
    if (argument != arguments.end()) {
      bind(places, *argument, moves);
      continue;
    }
    for (const auto& [place, value] : llvm::zip(places, storage("f", layout_, parameter.variable)))
      moves.push_back({place, value});
  }
  return moves;
}

bool FrameCode::writeBindings(Writer& out, llvm::ArrayRef<Binding> bindings, EquationId next) const {
  std::vector<Move> moves;
  for (const Binding& each : bindings)
    if (plan_.liveness().isLive(next, each.variable)) bind(storage("f", layout_, each.variable), each, moves);
  if (moves.size() == 1) out.line(moves[0].place + " = " + moves[0].value + ";");
  if (moves.size() > 1) {
    out.block("", [&] {
      for (std::size_t i = 0; i < moves.size(); ++i)
        out.line("const auto new" + llvm::Twine(i) + " = " + moves[i].value + ";");
      for (std::size_t i = 0; i < moves.size(); ++i)
        out.line(moves[i].place + " = new" + llvm::Twine(i) + ";");
    });
  }
  return !moves.empty();
}

} // namespace slc::codegen
