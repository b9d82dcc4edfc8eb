#include "codegen/scheduler/step_code.hpp"

#include "cps/notation.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {
namespace {

using namespace cps;

bool hasPayload(const Global& global) { return bool(global.payload); }

class StepWriter final : ValueCode::Places {
public:
  StepWriter(const Adaptation& adaptation, ValueCode& values)
      : program_(adaptation.program), interface_(program_.interface), sensed_(adaptation.sensed),
        values_(values), declaredInputs_(interface_.inputs - sensed_.size()), out_(1) {}

  std::string run() {
    if (sensed_.empty() && llvm::none_of(interface_.globals, hasPayload))
      return "  return sl::Scheduler<Program>::step(storage_, inputs, outputs);\n";
    if (!sensed_.empty())
      out_.line("std::uint32_t stimuli[" + llvm::Twine((interface_.inputs + 31) / 32) + "] = {};");
    out_.block(
        "const auto before = [&]([[maybe_unused]] void* parcels)",
        [&] {
          passValues(Direction::Input);
          sense();
        },
        ";");
    out_.block(
        "const auto after = [&]([[maybe_unused]] void* parcels)", [&] { passValues(Direction::Output); },
        ";");
    out_.line(llvm::Twine("return sl::Scheduler<Program>::step(storage_, ") +
              (sensed_.empty() ? "inputs" : "stimuli") + ", outputs, before, after);");
    return out_.take();
  }

  void defineSilence(Writer& out) {
    silent_ = true;
    out.line("template <class State>");
    out.block("static sl::Silence silence(State& state)", [&] {
      if (!sensed_.empty()) out.line("[[maybe_unused]] void* const parcels = state.parcels();");
      out.line("uint32_t sensed = 0;");
      for (const auto& cond : llvm::enumerate(sensed_))
        out.line("sensed |= uint32_t(" + bitOf(cond.value()) + ") << " + llvm::Twine(cond.index()) + ";");
      out.line("return {state.globals(), state.now, " + llvm::Twine(declaredInputs_) + ", sensed};");
    });
  }

private:
  static std::string parcel(const Global& global, const std::string& index) {
    return "static_cast<Program::Parcels*>(parcels)->v_" + global.name.str() + "[" + index + "]";
  }
  std::int32_t indexOf(const SignalRef& ref) const {
    return ref.index ? *program_.operands.constant(ref.index) : 0;
  }

  std::string variable(VariableId /*id*/) const override {
    llvm_unreachable("what is sensed has no variable");
  }
  std::string held(const SignalRef& ref, const std::string& /*index*/) const override { return current(ref); }
  std::string current(const SignalRef& ref) const override {
    return parcel(interface_.globals[ref.global], std::to_string(indexOf(ref))) + ".value";
  }

  void passValues(Direction direction) {
    for (const Global& global : interface_.declared(direction)) {
      if (!global.payload) continue;
      const bool isInput = direction == Direction::Input;
      const std::string own = parcel(global, global.isArray ? "i" : "0");
      const std::string hosts =
          (isInput ? "given.v_" : "results.v_") + global.name.str() + (global.isArray ? "[i]" : "");
      const std::string bit =
          std::to_string(global.first - (isInput ? 0 : interface_.inputs)) + (global.isArray ? " + i" : "");
      if (global.isArray) out_.line("for (std::uint32_t i = 0; i < " + llvm::Twine(global.size) + "; ++i)");
      if (isInput)
        out_.line("if (sl::bitAt(inputs, " + bit + ") != 0) " + own + ".held = " + own + ".value = " + hosts +
                  ";");
      else
        out_.line("if (sl::bitAt(outputs, " + bit + ") != 0) " + hosts + " = " +
                  values_.forHost(global.payload.type, own + ".value") + ";");
    }
  }

  void sense() {
    if (sensed_.empty()) return;
    if (declaredInputs_ >= 32)
      out_.line("for (std::uint32_t word = 0; word < " + llvm::Twine(declaredInputs_ / 32) +
                "; ++word) stimuli[word] = inputs[word];");
    if (const std::string last = "[" + std::to_string(declaredInputs_ / 32) + "]"; declaredInputs_ % 32 != 0)
      out_.line("stimuli" + last + " = inputs" + last + " & " + hex((1U << declaredInputs_ % 32) - 1) + ";");
    const Notation write(program_);
    std::uint32_t number = declaredInputs_;
    for (const CondId cond : sensed_) {
      out_.line("// " + commentText(write(cond)));
      out_.line("stimuli[" + llvm::Twine(number / 32) + "] |= " + bitOf(cond) + " << " +
                llvm::Twine(number % 32) + ";");
      ++number;
    }
  }

  /// Without a branch. An input always has some value, present or not.
  std::string bitOf(CondId id) {
    const Cond& cond = program_.operands[id];
    std::vector<std::string> parts;
    for (const CondId operand : cond.operands) parts.push_back(bitOf(operand));
    switch (cond.kind) {
    case Cond::Signal:
      if (silent_) return "0u";
      return "sl::bitAt(inputs, " +
             std::to_string(interface_.globals[cond.signal.global].first + indexOf(cond.signal)) + ")";
    case Cond::Test: return "std::uint32_t(" + values_.value(cond.value, *this) + ")";
    case Cond::Not: return "(" + parts[0] + " ^ 1)";
    case Cond::And: return "(" + llvm::join(parts, " & ") + ")";
    case Cond::Xor: return "(" + llvm::join(parts, " ^ ") + ")";
    default: return "(" + llvm::join(parts, " | ") + ")";
    }
  }

  const Program& program_;
  const Interface& interface_;
  const std::vector<CondId>& sensed_;
  ValueCode& values_;
  const std::uint32_t declaredInputs_;
  Writer out_;
  bool silent_ = false;
};

} // namespace

void defineParcels(Writer& out, const Interface& interface, ValueCode& values) {
  if (llvm::none_of(interface.globals, hasPayload))
    return out.line("static constexpr std::size_t parcelBytes = 0;");
  out.block(
      "struct alignas(8) Parcels",
      [&] {
        for (const Global& global : llvm::make_filter_range(interface.globals, hasPayload))
          out.line("sl::ParcelOf<" + values.type(global.payload.type) + "> v_" + global.name + "[" +
                   llvm::Twine(global.size) + "];");
      },
      ";");
  out.line("static constexpr std::size_t parcelBytes = sizeof(Parcels);");
  out.line("template <class Worker>");
  out.line("static SL_INLINE Parcels& parcels(const Worker& w) { return "
           "reinterpret_cast<Parcels*>(w.global(0))[-1]; }");
  out.block("static void initialise(void* parcels)", [&] {
    out.line("__builtin_memset(parcels, 0, sizeof(Parcels));");
    for (const Global& global : interface.globals) {
      if (global.initial.empty()) continue;
      out.line("for (auto& parcel : static_cast<Parcels*>(parcels)->v_" + global.name +
               ") parcel.held = parcel.value = " + values.constant(global.payload.type, global.initial) +
               ";");
    }
  });
}

std::string stepCode(const Adaptation& adaptation, ValueCode& values) {
  return StepWriter(adaptation, values).run();
}

void defineSilence(Writer& out, const Adaptation& adaptation, ValueCode& values) {
  StepWriter(adaptation, values).defineSilence(out);
}

std::string skipCode(const Interface& interface) {
  Writer out(1);
  out.line("sl::Scheduler<Program>::pass(storage_, instants - 1);");
  out.line("// Threads may move on at the end of the last instant, so that one is run.");
  out.line("const uint32_t inputs[Inputs::wordCount] = {};");
  out.line("uint32_t outputs[Outputs::wordCount];");
  std::string values;
  for (const auto& [direction, side, name] : {std::tuple(Direction::Input, "Inputs", "given"),
                                              std::tuple(Direction::Output, "Outputs", "results")}) {
    if (llvm::none_of(interface.declared(direction), hasPayload)) continue;
    out.line(llvm::Twine("static decltype(") + side + "::values) " + name + "; // Never touched.");
    values += std::string(", ") + name;
  }
  out.line("step(inputs, outputs" + values + ");");
  return out.take();
}

} // namespace slc::codegen
