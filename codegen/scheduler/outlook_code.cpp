#include "codegen/scheduler/outlook_code.hpp"

#include "codegen/scheduler/fragments.hpp"

#include <set>

namespace slc::codegen {
namespace {

using namespace cps;

class OutlookWriter {
public:
  OutlookWriter(const Program& program, const FramePlan& plan, const WaitCode& waits)
      : program_(program), operands_(program.operands), plan_(plan), waits_(waits) {
    for (const Context& context : program.contexts) {
      const bool outer = context.outer && mattersInSilence_[context.outer];
      mattersInSilence_.add(outer || context.isGuard() || test(context.cond, false) != "false");
    }
  }

  void write(Writer& out) {
    Fragments<std::string, std::uint32_t> cases;
    for (std::uint32_t number = 1; number < plan_.points().size(); ++number)
      if (const std::string text = outlook(plan_.points()[number]); !text.empty())
        cases[text].push_back(number);
    writeStacks(out);
    out.block("static sl::Outlook outlook(" + parameters + ")", [&] {
      out.line("switch (f.point) {");
      for (const auto& [text, numbers] : cases) {
        std::string labels;
        for (const std::uint32_t number : numbers) labels += "case " + std::to_string(number) + ": ";
        out.line(labels + "return " + text + ";");
      }
      out.line("default: return {0};");
      out.line("}");
    });
  }

private:
  static inline const std::string parameters =
      "[[maybe_unused]] const sl::Silence& w, [[maybe_unused]] sl::Frame& f";

  /// Most conditions are known without a look. Without `spelt`, the others are only told from those.
  std::string test(CondId id, bool spelt = true) const {
    bool varies = operands_.hasTest(id);
    operands_.forEachSignal(id, [&](const SignalRef& ref) {
      varies |= ref.global && program_.interface.globals[ref.global].name == Adaptation::sensedName;
    });
    if (!varies) return operands_.holdsInSilence(id) ? "true" : "false";
    return spelt ? waits_.test(id) : "";
  }

  static std::string unless(const std::string& moves) {
    if (moves == "true") return "{0}";
    return moves == "false" ? "{sl::forever}" : "{" + moves + " ? 0 : sl::forever}";
  }

  /// A `present` that finds its condition false has done nothing in that instant, and may come back to
  /// itself.
  std::string outlookOfPresent(EquationId id, const Present& term) const {
    const std::string found = test(term.cond);
    if (found != "false") return found == "true" ? "{0}" : "{" + found + " ? 0u : 1u}";
    EquationId chosen = term.later;
    for (const Ite* ite = nullptr; (ite = program_[chosen].as<Ite>()) != nullptr;) {
      const std::string taken = test(ite->cond, false);
      if (taken.empty()) return "{1}";
      chosen = taken == "true" ? ite->yes : ite->no;
    }
    return chosen == id ? "{sl::forever}" : "{1}";
  }

  /// Of a thread with no stack; empty if it is about to move.
  std::string ownOutlook(FramePlan::Point point) const {
    const Equation& equation = program_[point.equation];
    if (const auto* await = equation.as<Await>()) return unless(test(await->cond));
    if (const auto* present = equation.as<Present>()) return outlookOfPresent(point.equation, *present);
    if (point.stage == FramePlan::Start) return "";
    if (const auto* join = equation.as<Join>())
      return unless("w.hasEnded(" + waits_.frames().variable(join->join) + ")");
    return program_.isGuarded(contextOf(equation.term)) ? "{f.time, true}" : "{w.untilAlarm(f)}";
  }

  std::string outlook(FramePlan::Point point) {
    waits_.frames().enter(point.equation);
    const Equation& equation = program_[point.equation];
    const ContextId context = contextOf(equation.term);
    // A `present` is reached only in an instant in which its guards hold.
    if (equation.as<Present>() != nullptr && program_.isGuarded(context)) return "";
    std::string own = ownOutlook(point);
    if (own.empty() || !context || !mattersInSilence_[context]) return own;
    return under(context, own);
  }

  std::string under(ContextId context, const std::string& inner) {
    stacks_.insert(context);
    return "under" + std::to_string(context.index) + "(w, f, " + inner + ")";
  }

  /// A function for each entry, which passes what it makes of an outlook on to the entry outside it.
  void writeStacks(Writer& out) {
    std::vector<std::string> functions;
    for (std::uint32_t index = program_.contexts.size(); index-- > 0;) {
      const ContextId id{index};
      if (stacks_.count(id) == 0) continue;
      const Context& entry = program_.contexts[id];
      waits_.frames().enter(id);
      const std::string holds = test(entry.cond);
      std::string result = "inner.watched(" + holds + ")";
      if (entry.isGuard()) result = "inner.guarded(" + holds + ")";
      if (entry.outer && mattersInSilence_[entry.outer]) result = under(entry.outer, result);
      functions.push_back("static sl::Outlook under" + std::to_string(index) + "(" + parameters +
                          ", sl::Outlook inner) { return " + result + "; }");
    }
    for (const std::string& function : llvm::reverse(functions)) out.line(function);
  }

  const Program& program_;
  const Operands& operands_;
  const FramePlan& plan_;
  const WaitCode& waits_;
  /// Whether the stack has a `when`, or a `watch` that may fire.
  Store<ContextId, bool> mattersInSilence_;
  std::set<ContextId> stacks_;
};

} // namespace

void defineOutlook(Writer& out, const Program& program, const FramePlan& plan, const WaitCode& waits) {
  out.line("// What instants without inputs do to a thread, for idle() and skip().");
  OutlookWriter(program, plan, waits).write(out);
}

} // namespace slc::codegen
