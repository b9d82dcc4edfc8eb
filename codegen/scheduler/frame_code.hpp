// The scheduler's C++ for what a thread can reach: its slots, signals and their parcels.
//
// In that code `w` is the worker and `f` the frame of the thread.
#pragma once

#include "codegen/scheduler/frame_plan.hpp"

namespace slc::codegen {

class FrameCode final : public ValueCode::Places {
public:
  /// A C++ place, and what to put there.
  struct Move {
    std::string place;
    std::string value;
  };

  FrameCode(const cps::Program& program, const FramePlan& plan, ValueCode& values)
      : program_(program), plan_(plan), values_(values) {}

  ValueCode& values() const { return values_; }
  /// Says for which equation or context the code that follows is.
  template <class Node>
  void enter(Node id) {
    layout_ = plan_.slots().layoutOf(id);
  }
  /// The constant that names a variable's slot.
  std::string slot(cps::VariableId id) const { return slotName(id, plan_.slots().slot(layout_, id)); }
  std::string slotName(cps::VariableId id, std::uint32_t slot) const;
  std::string integer(cps::ExprId id) const { return values_.number(id, *this); }
  std::string signal(const cps::SignalRef& ref) const;
  /// `index` is for an array that `ref` names whole.
  std::string parcel(const cps::SignalRef& ref, const std::string& index = "") const;

  std::string variable(cps::VariableId id) const override;
  std::string held(const cps::SignalRef& ref, const std::string& index) const override {
    return parcel(ref, index) + ".held";
  }
  std::string current(const cps::SignalRef& ref) const override { return parcel(ref) + ".value"; }

  /// What the frame holds for a variable. For a cell or a signal, that is where it lies.
  std::string storage(cps::VariableId id) const { return storage("f", layout_, id)[0]; }
  /// What fills the frame `child` of a thread that is spawned.
  std::vector<Move> passOn(const cps::Spawn& spawn) const;
  /// Binds all at once those that are live at `next`. False if there are none.
  bool writeBindings(Writer& out, llvm::ArrayRef<cps::Binding> bindings, cps::EquationId next) const;

private:
  using Storage = llvm::SmallVector<std::string, 2>;
  Storage storage(llvm::StringRef frame, Slots::Layout layout, cps::VariableId id) const;
  void bind(const Storage& places, const cps::Binding& binding, std::vector<Move>& moves) const;
  std::string parcels(const cps::SignalRef& ref) const;
  std::string offset(const cps::SignalRef& ref) const;

  const cps::Program& program_;
  const FramePlan& plan_;
  ValueCode& values_;
  Slots::Layout layout_;
};

} // namespace slc::codegen
