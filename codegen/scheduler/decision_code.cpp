#include "codegen/scheduler/decision_code.hpp"

#include "codegen/scheduler/fragments.hpp"

namespace slc::codegen {

using namespace cps;

DecisionCode::DecisionCode(const Program& program, const FramePlan& plan, const WaitCode& waits)
    : program_(program), plan_(plan), waits_(waits) {}

void DecisionCode::writeDecide(Writer& out, std::uint32_t part) {
  // Points that differ only in where they lead share a case, which finds that in a table.
  Fragments<std::string, std::uint32_t> cases;
  for (std::uint32_t number = plan_.parts()[part].firstPoint; number < plan_.parts()[part].endPoint;
       ++number) {
    const std::string text = decision(plan_.points()[number], {"f.point", "f.point + 1", "sequels[f.point]"});
    if (!text.empty()) cases[text].push_back(number);
  }

  out.line("switch (f.point) {");
  for (const auto& [text, numbers] : cases) {
    std::string labels;
    for (const std::uint32_t number : numbers) {
      labels += (labels.empty() ? "case " : " case ") + std::to_string(number) + ":";
      if (numbers.size() == 1 || !llvm::StringRef(text).contains("sequels[")) continue;
      sequels_.resize(plan_.points().size(), "0");
      sequels_[number] = sequelOf(plan_.points()[number].equation);
    }
    const FramePlan::Point first = plan_.points()[numbers[0]];
    const Names own{std::to_string(numbers[0]), std::to_string(numbers[0] + 1), sequelOf(first.equation)};
    out.line(labels);
    out.paste(numbers.size() == 1 ? decision(first, own) : text);
  }
  out.line("default: __builtin_unreachable();");
  out.line("}");
}

bool DecisionCode::captures() const {
  return llvm::any_of(program_.equations, [](const Equation& each) { return each.as<Capture>() != nullptr; });
}

void DecisionCode::writeCaptures(Writer& out) const {
  out.line("switch (point) {");
  for (const EquationId id : program_.equations.ids()) {
    const auto* capture = program_[id].as<Capture>();
    if (capture == nullptr || plan_.point(id) == 0) continue;
    out.block("case " + llvm::Twine(plan_.point(id)) + ":", [&] {
      waits_.frames().enter(id);
      waits_.frames().writeBindings(out, capture->bindings, capture->next);
      out.line("return " + waits_.resumeAt(capture->next) + ";");
    });
  }
  out.line("default: return point;");
  out.line("}");
}

std::string DecisionCode::sequelOf(EquationId id) const {
  if (const auto* sleep = program_[id].as<Sleep>()) return waits_.resumeAt(sleep->next);
  const auto* present = program_[id].as<Present>();
  return present != nullptr ? waits_.resumeAt(present->later) : "0";
}

/// Empty if no thread looks at the end of an instant from this point.
std::string DecisionCode::decision(FramePlan::Point point, const Names& names) const {
  const Equation& equation = program_[point.equation];
  if (!looksAtEndOfInstant(program_, equation.term)) return "";
  const ContextId context = contextOf(equation.term);
  const bool countsInstants = equation.as<Sleep>() != nullptr && program_.isGuarded(context);
  const bool blocksAtStart = equation.as<Await>() != nullptr || equation.as<Present>() != nullptr;
  if (blocksAtStart != (point.stage == FramePlan::Start)) return "";

  Writer out(3);
  waits_.frames().enter(point.equation);
  if (equation.as<Present>() != nullptr) {
    waits_.decide(out, context, "");
    choose(out, point.equation, names.sequel);
  } else if (countsInstants && point.stage == FramePlan::Blocked) {
    waits_.decide(out, context, "");
    out.line("return sl::choose(--f.time == 0, " + names.sequel + ", " + names.frozen + ");");
  } else {
    const auto* join = equation.as<Join>();
    waits_.decide(out, context, names.self, join != nullptr ? join->join : VariableId{});
    out.line("return " + names.self + ";");
  }
  return out.take();
}

void DecisionCode::choose(Writer& out, EquationId id, const std::string& sequel) const {
  const auto outcome = [&](const std::string& chosen) {
    if (!plan_.dozes(id)) return chosen;
    return "sl::pollOrDoze(f, " + chosen + ", " + std::to_string(plan_.point(id)) + ", " +
           std::to_string(plan_.point(id, FramePlan::Blocked)) + ")";
  };
  const auto* ite = program_[program_[id].as<Present>()->later].as<Ite>();
  if (ite == nullptr) return out.line("return " + sequel + ";");
  for (; program_[ite->no].as<Ite>() != nullptr; ite = program_[ite->no].as<Ite>())
    out.line(ifHead(waits_.test(ite->cond)) + " return " + outcome(waits_.resumeAt(ite->yes)) + ";");
  out.line("return " +
           outcome("sl::choose(" + waits_.test(ite->cond, true) + ", " + waits_.resumeAt(ite->yes) + ", " +
                   waits_.resumeAt(ite->no) + ")") +
           ";");
}

} // namespace slc::codegen
