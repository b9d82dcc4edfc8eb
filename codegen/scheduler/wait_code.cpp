#include "codegen/scheduler/wait_code.hpp"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/Sequence.h>
#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {

using namespace cps;

namespace {
std::string number(ContextId id) { return std::to_string(id.index + 1); }
} // namespace

WaitCode::WaitCode(const Program& program, const FramePlan& plan, FrameCode& frames, const Sources& sources)
    : program_(program), operands_(program.operands), plan_(plan), frames_(frames), sources_(sources),
      used_(program.contexts.size()) {
  for (const Equation& equation : program.equations)
    if (const ContextId context = contextOf(equation.term)) used_.set(context.index);
  for (const Context& context : program.contexts) {
    std::uint64_t weight = 1 + (context.outer ? weight_[context.outer] : 0);
    operands_.forEachSignal(context.cond, [&](const SignalRef&) { ++weight; });
    operands_.forEachPart(context.cond, [&](const Value&) { ++weight; });
    weight_.add(weight);
    firesInSilence_.add(!context.guarded &&
                        (decidesEveryInstant(context.outer) || operands_.holdsInSilence(context.cond)));
  }
}

bool WaitCode::isShared(ContextId context) const {
  constexpr std::uint64_t heaviestWrittenOut = 10;
  return context && used_[context.index] && weight_[context] > heaviestWrittenOut;
}

std::string WaitCode::test(CondId id, bool eager) const {
  const Cond& cond = operands_[id];
  if (cond.kind == Cond::Signal) return "w.has(" + signal(cond.signal) + ")";
  if (cond.kind == Cond::Test) return frames_.values().operand(cond.value, frames_);
  if (cond.kind == Cond::Not) return "!" + test(cond.operands[0], eager);
  if (cond.operands.empty()) return cond.kind == Cond::True ? "true" : "false";
  std::vector<std::string> parts;
  for (const CondId operand : cond.operands) parts.push_back(test(operand, eager));
  constexpr std::size_t mostReadEagerly = 8;
  if (cond.kind == Cond::Xor) return "sl::odd({" + llvm::join(parts, ", ") + "})";
  if (eager && parts.size() <= mostReadEagerly && !operands_.hasTest(id))
    return (cond.kind == Cond::And ? "sl::all({" : "sl::any({") + llvm::join(parts, ", ") + "})";
  return "(" + llvm::join(parts, cond.kind == Cond::And ? " && " : " || ") + ")";
}

std::string WaitCode::testInSilence(CondId id) const {
  const Cond& cond = operands_[id];
  if (!operands_.hasTest(id)) return operands_.holdsInSilence(id) ? "true" : "false";
  if (cond.kind == Cond::Test) return test(id);
  if (cond.kind == Cond::Not) return "!" + testInSilence(cond.operands[0]);
  std::vector<std::string> parts;
  for (const CondId operand : cond.operands) parts.push_back(testInSilence(operand));
  if (cond.kind == Cond::Xor) return "sl::odd({" + llvm::join(parts, ", ") + "})";
  return "(" + llvm::join(parts, cond.kind == Cond::And ? " && " : " || ") + ")";
}

void WaitCode::watchValues(Writer& out, CondId id) const {
  std::set<SignalRef> signals;
  operands_.forEachPart(id, [&](const Value& part) {
    if (part.kind == Value::Held || part.kind == Value::Current) signals.insert(part.signal);
  });
  for (const SignalRef& ref : signals) out.line("w.follow(wait, " + signal(ref) + ");");
}

std::string WaitCode::resumeAt(EquationId id) const {
  return std::to_string(id == Program::stop ? 0 : plan_.point(id));
}

llvm::SmallVector<CondId, 2> WaitCode::inOrderOfWaiting(const Cond& conjunction) const {
  llvm::SmallVector<CondId, 2> conjuncts = conjunction.operands;
  std::stable_partition(conjuncts.begin(), conjuncts.end(),
                        [&](CondId each) { return bool(operands_[each].signal.variable); });
  return conjuncts;
}

void WaitCode::awaitCondition(Writer& out, CondId id) const {
  const Cond& cond = operands_[id];
  if (cond.kind == Cond::Signal) return out.line("w.on(wait, " + signal(cond.signal) + ");");
  if (cond.kind == Cond::Test) {
    std::optional<SignalRef> bound;
    operands_.forEachPart(id, [&](const Value& part) {
      if (part.kind == Value::Current) bound = part.signal;
    });
    // Another worker may have emitted that signal just now. A ticket with it is then redeemed at once.
    if (bound) out.line(ifHead(test(id)) + " w.on(wait, " + signal(*bound) + ");");
    return watchValues(out, id);
  }
  if (cond.kind != Cond::And) {
    for (const CondId operand : cond.operands) awaitCondition(out, operand);
    return;
  }
  const llvm::SmallVector<CondId, 2> conjuncts = inOrderOfWaiting(cond); // One that is false is enough.
  out.block(
      "do",
      [&] {
        for (const CondId conjunct : llvm::makeArrayRef(conjuncts).drop_back()) {
          out.block("if (!" + test(conjunct) + ")", [&] {
            awaitCondition(out, conjunct);
            out.line("break;");
          });
        }
        awaitCondition(out, conjuncts.back());
      },
      " while (false);");
}

void WaitCode::watch(Writer& out, CondId id) const {
  if (operands_.holdsInSilence(id)) return out.line("w.atEnd(wait);");
  if (operands_.hasTest(id)) {
    // A combined value cannot be read yet, so this only asks whether anything could make the condition hold.
    operands_.forEachSignal(id,
                            [&](const SignalRef& ref) { out.line("w.watch(wait, " + signal(ref) + ");"); });
    watchValues(out, id);
    return out.line(ifHead(testInSilence(id)) + " w.atEnd(wait);");
  }
  if (operands_[id].kind == Cond::Signal || !operands_.isMonotonic(id))
    return operands_.forEachSignal(
        id, [&](const SignalRef& ref) { out.line("w.watch(wait, " + signal(ref) + ");"); });
  out.line(ifHead(test(id)) + " w.atEnd(wait);");
  out.block("else", [&] { awaitCondition(out, id); });
}

WaitCode::Guards WaitCode::readGuards(Writer& out, ContextId context) const {
  if (!program_.isGuarded(context)) return {};
  if (isShared(context)) {
    out.line("const unsigned closed = closedGuard(w, f, " + number(context) + ");");
    return {"closed == 0", {{"unsigned", "closed"}}};
  }
  Guards guards;
  for (const ContextId id : program_.stack(context)) {
    if (!program_.contexts[id].isGuard()) continue;
    out.line("const bool open" + number(id) + " = " + (guards.open.empty() ? "" : guards.open + " && ") +
             test(program_.contexts[id].cond) + ";");
    guards.open = "open" + number(id);
    guards.variables.emplace_back("bool", guards.open);
  }
  return guards;
}

void WaitCode::listen(Writer& out, ContextId context, llvm::function_ref<void()> unfrozen) const {
  if (isShared(context)) {
    const bool guarded = program_.isGuarded(context);
    out.line("listen(w, f, " + number(context) + ", wait, " + (guarded ? "closed" : "0") + ");");
    return guarded ? out.block("if (closed == 0)", unfrozen) : unfrozen();
  }
  const std::vector<ContextId> stack = program_.stack(context);
  const std::function<void(std::size_t)> from = [&](std::size_t depth) {
    if (depth == stack.size()) return unfrozen();
    const Context& entry = program_.contexts[stack[depth]];
    if (!entry.isGuard()) {
      watch(out, entry.cond);
      return from(depth + 1);
    }
    out.block("if (!open" + number(stack[depth]) + ")", [&] { awaitCondition(out, entry.cond); });
    out.block("else", [&] { from(depth + 1); });
  };
  from(0);
}

void WaitCode::listenToWatches(Writer& out, ContextId context) const {
  if (isShared(context)) return out.line("listen(w, f, " + number(context) + ", wait, 0);");
  for (const ContextId id : program_.stack(context))
    if (!program_.contexts[id].isGuard()) watch(out, program_.contexts[id].cond);
}

void WaitCode::decide(Writer& out, ContextId context, const std::string& self, VariableId join) const {
  const auto leave = [&](const std::string& point) {
    return join ? "sl::leave(" + frames_.variable(join) + ", " + point + ", " + self + ")" : point;
  };
  if (isShared(context))
    return out.line("if (const sl::Point point = fate(w, f, " + number(context) + ", " +
                    (self.empty() ? "0" : self) + "); point != goesOn) return " + leave("point") + ";");
  for (const ContextId id : program_.stack(context)) {
    const Context& entry = program_.contexts[id];
    if (!entry.isGuard())
      out.line(ifHead(test(entry.cond)) + " return " + leave(resumeAt(entry.handler)) + ";");
    else if (!self.empty())
      out.line("if (!" + test(entry.cond) + ") return " + self + ";");
  }
}

/// A function that runs `entry` on a stack from the inside out, by jumps, so that stacks share their outer
/// parts.
void WaitCode::defineWalk(Writer& out, llvm::StringRef head, llvm::StringRef result,
                          llvm::function_ref<void(ContextId)> entry) const {
  llvm::BitVector needed(program_.contexts.size());
  out.block(head, [&] {
    if (!result.empty()) out.line(result);
    out.line("switch (stack) {");
    for (std::uint32_t index = program_.contexts.size(); index-- > 0;) {
      const ContextId id{index};
      if (isShared(id)) out.line("case " + number(id) + ": goto entry" + number(id) + ";");
      if (isShared(id)) needed.set(index);
      if (needed[index] && program_.contexts[id].outer) needed.set(program_.contexts[id].outer.index);
    }
    out.line("}");
    for (const unsigned index : needed.set_bits()) {
      const Context& context = program_.contexts[ContextId{index}];
      out.outdented("entry" + number(ContextId{index}) + ":");
      out.quoteSource(sources_, context.where);
      frames_.enter(ContextId{index});
      entry(ContextId{index});
      if (context.outer)
        out.line("goto entry" + number(context.outer) + ";");
      else
        out.line(result.empty() ? "return;" : "return result;");
    }
  });
  out.line();
}

void WaitCode::defineSharedStacks(Writer& out) const {
  if (llvm::none_of(llvm::seq(0U, program_.contexts.size()),
                    [&](unsigned index) { return isShared(ContextId{index}); }))
    return;
  const std::string parameters = "([[maybe_unused]] Worker& w, [[maybe_unused]] sl::Frame& f, unsigned stack";
  out.line("static constexpr sl::Point goesOn = ~sl::Point{0};");
  out.line();
  out.line("// Where the end of the instant sends a thread: the outermost entry that has a say wins.");
  out.line("template <class Worker>");
  defineWalk(out, "static sl::Point fate" + parameters + ", [[maybe_unused]] sl::Point self)",
             "sl::Point result = goesOn;", [&](ContextId id) {
               const Context& entry = program_.contexts[id];
               out.line(entry.isGuard()
                            ? "if (!" + test(entry.cond) + ") result = self;"
                            : ifHead(test(entry.cond)) + " result = " + resumeAt(entry.handler) + ";");
             });
  out.line("// The outermost 'when' whose condition does not hold, or 0.");
  out.line("template <class Worker>");
  defineWalk(out, "static unsigned closedGuard" + parameters + ")", "unsigned result = 0;",
             [&](ContextId id) {
               if (program_.contexts[id].isGuard())
                 out.line("if (!" + test(program_.contexts[id].cond) + ") result = " + number(id) + ";");
             });
  out.line("// Leaves tickets for the closed 'when', and for every 'watch' outside it.");
  out.line("template <class Worker>");
  defineWalk(out,
             "static void listen" + parameters +
                 ", [[maybe_unused]] sl::Wait& wait, [[maybe_unused]] unsigned closed)",
             "", [&](ContextId id) {
               const Context& entry = program_.contexts[id];
               if (entry.isGuard())
                 return out.block("if (closed == " + number(id) + ")",
                                  [&] { awaitCondition(out, entry.cond); });
               // Outer entries have the lower numbers.
               out.block("if (closed == 0 || closed > " + number(id) + ")", [&] { watch(out, entry.cond); });
             });
}

} // namespace slc::codegen
