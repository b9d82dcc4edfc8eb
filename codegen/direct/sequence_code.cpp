#include "codegen/direct/sequence_code.hpp"

#include "codegen/direct/word_code.hpp"
#include "cps/flow.hpp"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace slc::codegen {
namespace {

using namespace cps;
using State = States::State;

enum class Part : std::uint8_t { Launch, Run, Retry };

class SequenceWriter {
public:
  SequenceWriter(Plan& plan, ThreadId id, Part part)
      : plan_(plan), program_(plan.program), operands_(program_.operands), id_(id), thread_(plan.thread(id)),
        states_(plan[id].states), scope_(plan, id), part_(part), runsAgain_(plan.schedule.runsAgain[id]) {
    for (const EquationId step : thread_.code) {
      const bool isChoice = program_[step].as<Ite>() != nullptr || program_[step].as<Capture>() != nullptr;
      const bool isInPart = part == Part::Retry
                                ? plan.schedule.retries[id].steps.count(step) != 0
                                : (plan.schedule.launch.count(step) != 0) == (part == Part::Launch);
      if (isInPart && !isChoice) code_.push_back(step);
    }
    llvm::DenseSet<std::uint32_t> isEntered{thread_.start.index};
    for (const EquationId step : thread_.code)
      for (const EquationId next : successorsOf(program_[step].term))
        if (!isEntered.insert(next.index).second) isShared_.insert(next.index);
    for (const State& state : llvm::drop_begin(states_.all())) isShared_.insert(state.equation.index);
  }

  void define(Writer& out) {
    // C++ compilers warn of unused labels, so a first writing finds out which ones are jumped to.
    Writer draft(2);
    writeBody(draft);
    static constexpr llvm::StringLiteral verbs[] = {"launch", "run", "retry"};
    scope_.defineFunction(out, "void", verbs[static_cast<int>(part_)], [&] { writeBody(out); });
  }

private:
  void writeBody(Writer& out) {
    out_ = &out;
    for (const VariableId local : plan_[id_].locals)
      out.line(plan_.values.type(plan_.homes.at(local).type) + " " + plan_.homes.at(local).name + "{};");
    if (part_ == Part::Launch && code_.empty()) return out.line(jump(thread_.start));
    if (part_ != Part::Launch) writeDispatch();
    for (position_ = 0; position_ < code_.size(); ++position_) {
      at_ = code_[position_];
      following_ = stepAfterPosition();
      if (labels_.count(at_) != 0) out.outdented(labels_[at_] + ":");
      out.quoteSource(plan_.sources, program_[at_].where);
      std::visit([this](const auto& term) { this->write(term); }, program_[at_].term);
    }
  }

  EquationId stepAfterPosition() const {
    return position_ + 1 < code_.size() ? code_[position_ + 1] : EquationId{};
  }
  /// What was just written does the work of the following step too.
  void coverFollowing(EquationId next) {
    ++position_;
    following_ = stepAfterPosition();
    goOn(next);
  }
  /// Whether the step comes next in the text, and only this one leads to it.
  bool isSequel(EquationId step) const { return step == following_ && !isShared_.contains(step.index); }

  void writeDispatch() {
    for (const ContextId id : thread_.contexts) {
      const Context& context = program_.contexts[id];
      if (!context.isGuard() || !states_.isInhabited(id)) continue;
      out_->quoteSource(plan_.sources, context.where);
      out_->line(ifHead(scope_.isUnderAnd(id, "!" + scope_.test(context.cond))) + " return;");
    }
    if (plan_[id_].isSteady) {
      following_ = code_[0];
      return goOn(states_.all()[1].equation);
    }
    out_->line("switch (self.pc) {");
    for (std::uint32_t number = 1; number < states_.all().size(); ++number) {
      const State& state = states_.all()[number];
      const std::string head = "case " + name(number) + ": ";
      if (part_ == Part::Retry) {
        if (plan_.schedule.retries[id_].waits.count(state.equation) != 0 &&
            states_.blockedAt(state.equation) == number)
          out_->line(head + jump(state.equation));
      } else if (state.kind == State::Sleeps) {
        out_->line(head + "if (--self.timer == 0) " + jump(program_[state.equation].as<Sleep>()->next));
        out_->line(runsAgain_ ? "  " + pauseIn(number) : "  return;");
      } else if (state.kind == State::Chooses) {
        if (runsAgain_ && program_[state.equation].as<Present>()->cond != Operands::never)
          out_->line(head + jump(state.equation));
      } else if (!states_.isHalted(state)) {
        out_->line(head + jump(state.equation));
      }
    }
    out_->line("default: return;");
    out_->line("}");
  }

  // Going on

  std::string name(std::uint32_t state) const { return scope_.stateName(id_, state); }
  std::string pauseIn(std::uint32_t state) const {
    return runsAgain_ ? "{ self.pc = " + name(state) + " | " + pausedBit(plan_, id_) + "; return; }"
                      : scope_.stayIn(state);
  }

  std::string jump(EquationId target) {
    if (part_ == Part::Launch && plan_.schedule.launch.count(target) == 0)
      return scope_.stayIn(states_.goingOnAt(target));
    if (target == Program::stop) return scope_.stayIn(states_.ended());
    std::string& label = labels_[target];
    if (label.empty()) {
      const Location where = program_[target].where;
      label = "line" + std::to_string(where.known() ? plan_.sources[where.file].lineNumber(where.offset) : 0);
      if (const unsigned earlier = takenLabels_[label]++; earlier > 0)
        label += "_" + std::to_string(earlier + 1);
    }
    return "goto " + label + ";";
  }
  void goOn(EquationId target) {
    if (target != following_) out_->statement(jump(target));
  }
  void branch(const std::string& test, EquationId yes, EquationId no) {
    if (yes == following_) return out_->line("if (!" + test + ") " + jump(no));
    out_->line(ifHead(test) + " " + jump(yes));
    goOn(no);
  }
  /// Goes on if the test holds, and otherwise blocks.
  void passOr(const std::string& test, EquationId next, const std::string& block) {
    if (test == "false") return out_->statement(block);
    if (test != "true") out_->line("if (!" + test + ") " + block);
    goOn(next);
  }

  // Steps that take no time

  static void write(const Stop& /*term*/) { llvm_unreachable("the end of a thread is not part of its code"); }
  static void write(const Arrive& /*term*/) { llvm_unreachable("a branch arrives by ending"); }
  static void write(const Ite& /*term*/) { llvm_unreachable("the end of the instant reads it"); }
  static void write(const Capture& /*term*/) { llvm_unreachable("the end of the instant takes it"); }

  void write(const Jump& term) {
    scope_.writeBindings(*out_, term.bindings);
    goOn(term.next);
  }

  void write(const Assign& term) {
    const bool mayFault = (term.place && operands_.mayFault(term.place)) || operands_.mayFault(term.value);
    const Value& value = operands_[term.value];
    if (term.place && value.kind == Value::Constant && value.constant.empty())
      out_->line("sl::zero(" + plan_.values.value(term.place, scope_) + ");");
    else if (term.place && operands_[term.place].variable)
      out_->line(
          scope_.assignment(operands_[term.place].variable, plan_.values.converted(term.value, scope_)));
    else
      out_->line(plan_.values.assignment(term.place, term.value, scope_));
    if (mayFault) out_->line("if (SL_RARELY(check.failed != 0)) return;");
    goOn(term.next);
  }

  /// The emission of a pure signal that is all there is to the `if`, and that nothing else leads to.
  const Emit* soleEmission(const If& term) const {
    const auto* emit = program_[term.yes].as<Emit>();
    const bool isSole = emit != nullptr && !emit->value && emit->next == term.no && isSequel(term.yes) &&
                        plan_.schedule.restarting.count(term.yes) == 0;
    return isSole ? emit : nullptr;
  }

  void write(const If& term) {
    const std::string test = plan_.values.operand(term.test, scope_);
    const Emit* emit = soleEmission(term);
    if (emit == nullptr || plan_.favoursSize) return branch(test, term.yes, term.no);
    // A test of data is hard for the processor to predict.
    out_->line(plan_.signals.emitIf(test, emit->signal, scope_));
    coverFollowing(term.no);
  }

  std::string operand(ExprId id) const { return asOperand(plan_.values.number(id, scope_)); }

  void write(const Test& term) {
    branch("(" + operand(term.left) + " < " + operand(term.right) + ")", term.yes, term.no);
  }

  void write(const Iterate& term) {
    const std::string counter = scope_.variable(term.counter);
    const bool up = program_.variables[term.counter].kind == Variable::Index;
    if (up)
      out_->line("if (" + counter + " + 1 < " + operand(term.bound) + ") { ++" + scope_.place(term.counter) +
                 "; " + jump(term.body) + " }");
    else
      out_->line("if (--" + scope_.place(term.counter) + " != 0) " + jump(term.body));
    goOn(term.exit);
  }

  void write(const HostCall& term) {
    out_->line("if (check.failed == 0) " + plan_.values.hostCall(term, scope_));
    goOn(term.next);
  }

  void write(const Emit& term) {
    const std::string has = plan_.signals.has(term.signal, scope_);
    if (term.value) writeValue(term, has);
    if (plan_.schedule.restarting.count(at_) != 0) out_->line("if (!" + has + ") ++news;");
    out_->line(plan_.signals.emit(term.signal, scope_));
    goOn(term.next);
  }

  void writeValue(const Emit& term, const std::string& has) {
    const Payload payload = program_.payloadOf(term.signal);
    const std::string place = scope_.current(term.signal);
    const std::string value = plan_.values.converted(term.value, scope_);
    if (payload.combiner == Combiner::None && !term.mayConflict)
      return out_->line(place + " = " + value + ";");
    out_->block("", [&] {
      out_->line("const " + plan_.values.type(payload.type) + " emitted = " + value + ";");
      out_->line("if (!" + has + ") " + place + " = emitted;");
      if (!term.mayConflict)
        return out_->line("else " + ruleFor(payload) + "::merge(" + place + ", emitted);");
      out_->line("else if (!" + plan_.values.same(payload.type) + "(" + place +
                 ", emitted)) return check.fail(" +
                 llvm::Twine(plan_.values.check(sl::Fault::Kind::conflict, program_[at_].where)) + ");");
    });
  }

  void write(const Fresh& term) {
    const auto renewal = plan_.unfolding.renewals.find(term.variable);
    const auto branches = plan_.unfolding.branchesOf.find(term.variable);
    if (renewal != plan_.unfolding.renewals.end())
      plan_.signals.renew(*out_, renewal->second, term.initial, scope_);
    if (branches != plan_.unfolding.branchesOf.end()) clearReplicas(branches->second);
    goOn(term.next);
  }

  /// Their storage has served others, and not all may be started.
  void clearReplicas(llvm::ArrayRef<ThreadId> branches) {
    for (const ThreadId branch : branches) {
      if (plan_.thread(branch).ownLanes().empty()) continue;
      scope_.forEachReplica(*out_, branch, [&](const std::string& record, const std::string&) {
        return plan_[branch].isInWords ? "sl::zero(" + record + ");" : record + ".pc = 0;";
      });
    }
  }

  /// The loop that does nothing but start the replicas of one word, in their order.
  const Iterate* loopOverWord(const Spawn& term, ThreadId child) const {
    const auto* loop = program_[term.next].as<Iterate>();
    const std::size_t lanes = plan_.thread(child).ownLanes().size();
    if (loop == nullptr || loop->body != at_ || !isSequel(term.next) || plan_.lanesInWords(child) == 0 ||
        program_.variables[loop->counter].kind != Variable::Index ||
        plan_.liveness.isLive(loop->exit, loop->counter))
      return nullptr;
    const llvm::ArrayRef<Binding> bindings = bindingsOf(program_[term.child].term);
    const auto counts = [&](const Binding& lane) {
      return scope_.argument(lane) == scope_.variable(loop->counter);
    };
    const auto isFixed = [&](const Binding& lane) {
      return !operands_.reads(std::get<ExprId>(lane.value), loop->counter);
    };
    return counts(bindings[lanes - 1]) && llvm::all_of(bindings.take_front(lanes - 1), isFixed) ? loop
                                                                                                : nullptr;
  }

  void write(const Spawn& term) {
    const ThreadId child = plan_.unfolding.startedBy.at(at_);
    const Thread& thread = plan_.thread(child);
    const llvm::ArrayRef<Binding> bindings = bindingsOf(program_[term.child].term);
    std::vector<std::string> lanes;
    for (const Binding& lane : bindings.take_front(thread.ownLanes().size()))
      lanes.push_back(scope_.argument(lane));
    const std::string record = scope_.recordOf(child, lanes);
    for (const Binding& copy : bindings.drop_front(lanes.size()))
      if (plan_.liveness.isLive(thread.start, copy.variable))
        out_->line(scope_.assignment(record, copy.variable, scope_.argument(copy)));
    if (plan_.hasLaunch(child)) {
      out_->line("launch_" + thread.name + "(" + scope_.argumentsFor(child, lanes) + ");");
      return goOn(term.next);
    }
    const std::uint32_t start = plan_[child].states.goingOnAt(thread.start);
    if (start == 0) return goOn(term.next);
    if (const Iterate* loop = loopOverWord(term, child)) {
      out_->line(
          startInWords(plan_, child, record, lanes.back(), plan_.values.number(loop->bound, scope_), start));
      return coverFollowing(loop->exit);
    }
    if (plan_[child].isInWords)
      out_->line(startInWords(plan_, child, record, lanes.back(), start));
    else if (!plan_[child].isSteady)
      out_->line(record + ".pc = " + scope_.stateName(child, start) + ";");
    goOn(term.next);
  }

  // Steps that block

  void write(const Await& term) {
    std::vector<std::string> parts;
    for (const ContextId guard : states_.guardsToTest(at_))
      parts.push_back(scope_.test(program_.contexts[guard].cond));
    if (term.cond != Operands::always || parts.empty()) parts.push_back(scope_.test(term.cond));
    const std::string test = parts.size() == 1 ? parts[0] : "(" + llvm::join(parts, " && ") + ")";
    passOr(term.cond == Operands::never ? "false" : test, term.next,
           test == "true" ? "" : scope_.stayIn(states_.blockedAt(at_)));
  }

  void write(const Present& term) {
    const std::uint32_t state = states_.blockedAt(at_);
    passOr(scope_.test(term.cond), term.then, states_.chooses(at_) ? scope_.stayIn(state) : pauseIn(state));
  }

  void write(const Sleep& term) {
    const std::string count =
        term.value ? plan_.values.value(term.value, scope_) : plan_.values.number(term.count, scope_);
    out_->line("self.timer = " + plan_.values.type(plan_[id_].timerType) + "(" + count + ");");
    out_->statement(pauseIn(states_.blockedAt(at_)));
  }

  void write(const Join& term) {
    if (!plan_[id_].isSteady) out_->line("self.pc = " + name(states_.blockedAt(at_)) + ";");
    scope_.writeRuns(*out_, plan_.schedule.branches.at(term.join));
    if (!plan_.lifetimes.leaves(id_, term)) return out_->line("return;");
    for (const ThreadId branch : plan_.unfolding.branchesOf.at(term.join)) {
      scope_.forEachReplica(*out_, branch, [&](const std::string& record, const std::string&) {
        return "if (" + (plan_[branch].isInWords ? anyInWords(plan_, branch, record) : record + ".pc") +
               " != 0) return;";
      });
    }
    goOn(term.next);
  }

  Plan& plan_;
  const Program& program_;
  const Operands& operands_;
  const ThreadId id_;
  const Thread& thread_;
  const States& states_;
  const ThreadScope scope_;
  const Part part_;
  const bool runsAgain_;
  std::vector<EquationId> code_;
  std::map<EquationId, std::string> labels_;
  llvm::StringMap<unsigned> takenLabels_;
  /// The steps that several lead to, or at which an instant may begin.
  llvm::DenseSet<std::uint32_t> isShared_;
  Writer* out_ = nullptr;
  std::size_t position_ = 0;
  EquationId at_;
  EquationId following_;
};

} // namespace

void defineSequence(Writer& out, Plan& plan, ThreadId id) {
  if (id == Unfolding::main || plan.hasLaunch(id)) SequenceWriter(plan, id, Part::Launch).define(out);
  SequenceWriter(plan, id, Part::Run).define(out);
  if (plan.hasRetry(id)) SequenceWriter(plan, id, Part::Retry).define(out);
}

std::string pausedBit(const Plan& plan, ThreadId id) {
  return hex(std::uint64_t{1} << (plan.program.types()[plan[id].counterType].bits - 1));
}

} // namespace slc::codegen
