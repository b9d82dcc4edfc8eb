#include "codegen/direct/ending_code.hpp"

#include "codegen/direct/sequence_code.hpp"

namespace slc::codegen {
namespace {

using namespace cps;
using State = States::State;

/// Writes the way from the empty stack down to the thread's state, with one test for each context on it.
class StackWalk {
public:
  StackWalk(Writer& out, Plan& plan, ThreadId id)
      : out_(out), plan_(plan), program_(plan.program), id_(id), states_(plan[id].states), scope_(plan, id) {}

protected:
  ~StackWalk() = default;
  virtual void writeFiring(const Context& watch) = 0;
  virtual bool hasWork(const State& state) const = 0;
  virtual void writeWork(const State& state) = 0;

  void writeWalk() {
    // Past this depth the tests follow one another, so that neither brackets nor this writer nest without
    // end.
    constexpr std::uint32_t deepestNested = 24;
    findWork();
    walk({}, deepestNested);
  }

  llvm::ArrayRef<ThreadId> branchesAt(const State& join) const {
    return plan_.unfolding.branchesOf.at(program_[join.equation].as<Join>()->join);
  }
  bool isJoin(const State& state) const { return program_[state.equation].as<Join>() != nullptr; }

  Writer& out_;
  Plan& plan_;
  const Program& program_;
  const ThreadId id_;
  const States& states_;
  const ThreadScope scope_;

private:
  void findWork() {
    for (const ContextId id : llvm::reverse(plan_.thread(id_).contexts)) {
      if (!states_.isInhabited(id)) continue;
      const States::Range& range = states_.rangeOf(id);
      const auto own = llvm::makeArrayRef(states_.all()).slice(range.first, range.endOfOwn - range.first);
      if (!program_.contexts[id].isGuard() ||
          llvm::any_of(own, [&](const State& state) { return hasWork(state); }))
        busy_.insert(id);
      if (busy_.count(id) != 0) busy_.insert(program_.contexts[id].outer);
    }
  }

  void writeEntry(ContextId id, bool isKnownToBeUnder) {
    const Context& entry = program_.contexts[id];
    std::string test = (entry.isGuard() ? "!" : "") + scope_.test(entry.cond);
    if (!isKnownToBeUnder) test = scope_.isUnderAnd(id, test);
    out_.quoteSource(plan_.sources, entry.where);
    if (entry.isGuard()) return out_.line(ifHead(test) + " return;");
    out_.block(ifHead(test), [&] { writeFiring(entry); });
  }

  void writeIf(llvm::StringRef keyword, const std::string& test, llvm::function_ref<void()> body) {
    if (test.empty()) return body();
    out_.block(keyword + " (" + test + ")", body);
  }

  void writeOwnStates(const States::Range& range, bool isAlone) {
    for (std::uint32_t number = range.first; number < range.endOfOwn; ++number) {
      if (!hasWork(states_.all()[number])) continue;
      writeIf("if", isAlone ? "" : scope_.isIn(number, number + 1), [&] {
        writeWork(states_.all()[number]);
        if (states_.all()[number].kind != State::Chooses) out_.line("return;"); // A choice has its own.
      });
    }
  }

  std::vector<ContextId> busyWithin(ContextId id) const {
    std::vector<ContextId> inner = states_.rangeOf(id).inner;
    llvm::erase_if(inner, [&](ContextId each) { return busy_.count(each) == 0; });
    return inner;
  }

  void walk(ContextId id, std::uint32_t depthLeft) {
    const States::Range& range = states_.rangeOf(id);
    if (id) writeEntry(id, true);
    writeOwnStates(range, id && range.end - range.first == 1);
    if (depthLeft > 0) return search(busyWithin(id), range, bool(id), depthLeft - 1);
    for (std::vector<ContextId> pending = busyWithin(id); !pending.empty();) {
      const ContextId inner = pending.back();
      pending.pop_back();
      writeEntry(inner, false);
      writeOwnStates(states_.rangeOf(inner), false);
      llvm::append_range(pending, busyWithin(inner));
    }
  }

  /// By halves, so that a long sequence of watches costs few tests.
  void search(llvm::ArrayRef<ContextId> siblings, const States::Range& outer, bool isKnown,
              std::uint32_t depthLeft) {
    constexpr std::size_t mostInARow = 4;
    if (siblings.size() > mostInARow) {
      const std::size_t half = siblings.size() / 2;
      out_.block("if (self.pc < " + scope_.stateName(id_, states_.rangeOf(siblings[half]).first) + ")",
                 [&] { search(siblings.take_front(half), outer, false, depthLeft); });
      return out_.block("else", [&] { search(siblings.drop_front(half), outer, false, depthLeft); });
    }
    for (const ContextId id : siblings) {
      const States::Range& range = states_.rangeOf(id);
      const bool isAll = isKnown && range.first == outer.first && range.end == outer.end;
      writeIf(id == siblings[0] ? "if" : "else if", isAll ? "" : scope_.isIn(range.first, range.end),
              [&] { walk(id, depthLeft); });
    }
  }

  std::set<ContextId> busy_;
};

class EndingWriter final : StackWalk {
public:
  using StackWalk::StackWalk;

  void define() {
    scope_.defineFunction(out_, "void", "end", [&] {
      if (plan_.schedule.runsAgain[id_] && !plan_[id_].isSteady)
        out_.line("self.pc &= " + pausedBit(plan_, id_) + " - 1;");
      writeWalk();
    });
  }

private:
  void goOnAt(EquationId id) {
    scope_.writeBindings(out_,
                         program_[id].as<Capture>() != nullptr ? bindingsOf(program_[id].term) : llvm::None);
    out_.statement(scope_.stayIn(states_.goingOnAt(id)));
  }

  void writeFiring(const Context& watch) override { goOnAt(watch.handler); }

  bool hasWork(const State& state) const override {
    if (!isJoin(state)) return state.kind == State::Chooses;
    return llvm::any_of(branchesAt(state), [&](ThreadId branch) { return hasEnding(plan_, branch); });
  }

  void writeWork(const State& state) override {
    if (isJoin(state))
      return scope_.writeCalls(out_, "end", branchesAt(state),
                               [&](ThreadId branch) { return hasEnding(plan_, branch); });
    out_.quoteSource(plan_.sources, program_[state.equation].where);
    EquationId later = program_[state.equation].as<Present>()->later;
    for (; const auto* ite = program_[later].as<Ite>(); later = ite->no) {
      out_.block(ifHead(scope_.test(ite->cond)), [&] { goOnAt(ite->yes); });
    }
    goOnAt(later);
  }
};

class RestWriter final : StackWalk {
public:
  using StackWalk::StackWalk;

  void define() {
    scope_.defineFunction(out_, "void", "rest", [&] {
      if (id_ == Unfolding::main) out_.line("if (self.pc == 0) idle = 0;");
      writeWalk();
    });
  }

private:
  void writeFiring(const Context& /*watch*/) override { out_.line("idle = 0;"); }
  bool hasWork(const State& state) const override {
    return state.kind != State::Chooses && !states_.isHalted(state);
  }

  void writeWork(const State& state) override {
    if (isJoin(state)) return scope_.writeCalls(out_, "rest", branchesAt(state));
    if (state.kind == State::Sleeps) return out_.line("sl::rest(self.timer, skipped, idle);");
    const auto* await = program_[state.equation].as<Await>();
    const bool waitsHere = await != nullptr && await->context == state.context;
    out_.line(waitsHere ? ifHead(scope_.test(await->cond)) + " idle = 0;" : "idle = 0;");
  }
};

} // namespace

void defineEnding(Writer& out, Plan& plan, ThreadId id) { EndingWriter(out, plan, id).define(); }
void defineRest(Writer& out, Plan& plan, ThreadId id) { RestWriter(out, plan, id).define(); }

} // namespace slc::codegen
