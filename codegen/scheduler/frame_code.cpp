#include "codegen/scheduler/frame_code.hpp"

namespace slc::codegen {

using namespace cps;

std::string FrameCode::slot(VariableId id) const {
  return "v" + std::to_string(id.index) + "_" + program_.variables[id].name.str();
}

std::string FrameCode::offset(const SignalRef& ref) const {
  if (!ref.index || program_.operands.constant(ref.index) == 0) return "";
  return program_.operands[ref.index].size() == 1 ? " + " + integer(ref.index)
                                                  : " + (" + integer(ref.index) + ")";
}

std::string FrameCode::signal(const SignalRef& ref) const {
  if (ref.variable) return storage("f", ref.variable)[0] + offset(ref);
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
  if (program_.variables[id].kind != Variable::Cell) return storage("f", id)[0];
  return "sl::cellAt<" + values_.type(program_.variables[id].type) + ">(f[" + slot(id) + "]).value";
}

llvm::SmallVector<std::string, 2> FrameCode::storage(llvm::StringRef frame, VariableId id) const {
  const Variable& variable = program_.variables[id];
  const std::string first = frame.str() + "[" + slot(id) + "]";
  if (variable.isInteger()) return {first + ".number"};
  if (variable.kind == Variable::Join) return {first + ".join"};
  if (variable.kind == Variable::Data)
    return {"sl::dataAt<" + values_.type(variable.type) + ">(" + first + ").value"};
  if (!variable.payload) return {first + ".signal"};
  return {first + ".signal", frame.str() + "[" + slot(id) + " + 1].parcel"};
}

void FrameCode::bind(llvm::StringRef frame, const Binding& binding, std::vector<Move>& moves) const {
  const auto places = storage(frame, binding.variable);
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

bool FrameCode::writeBindings(Writer& out, llvm::ArrayRef<Binding> bindings, EquationId next) const {
  std::vector<Move> moves;
  for (const Binding& each : bindings)
    if (plan_.liveness().isLive(next, each.variable)) bind("f", each, moves);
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
