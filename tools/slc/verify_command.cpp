// verify.
#include "analysis/proof/symbolic_question.hpp"
#include "analysis/proof/vacuity.hpp"
#include "cps/lowering.hpp"
#include "tools/slc/commands.hpp"
#include "tools/slc/inquiry.hpp"
#include "tools/slc/sampling.hpp"

namespace slc {
namespace {

using Decision = Findings::Decision;

struct Claim {
  Decision::Kind kind;
  std::string condition;
  Sought sought = {};
};

class Verifier {
public:
  explicit Verifier(Session& session)
      : session_(session), options_(session.options), inquiry_(session),
        compilation_(session.load(options_.files[0])) {}

  ExitStatus run() {
    if (options_.asksOfBackend()) session_.lowerAndVet(compilation_);
    if (!readClaims()) return sl::runner::misuse;
    std::optional<cps::Program> core = compilation_.lower(options_.request.goal, false, properties_);
    if (!core) throw Refusal{};
    inquiry_.addProgram(compilation_, *core);

    // The question of faults is mostly the quickest, and what it leaves of its time goes to the others.
    std::vector<Question> questions{Question::canFault(*core)};
    for (std::size_t index = 0; index < properties_.size(); ++index) {
      claims_[index].sought = {&properties_[index], lower(properties_[index], compilation_.program(), *core)};
      questions.push_back(Question::canHold(*core, claims_[index].sought.cond));
      questions.back().wantsShortRun = claims_[index].kind == Decision::Never;
    }
    std::vector<Verdict> verdicts = inquiry_.decide(questions);
    std::rotate(verdicts.begin(), verdicts.begin() + 1, verdicts.end());
    claims_.push_back({Decision::NoFault, ""});
    for (const auto& [claim, verdict] : llvm::zip(claims_, verdicts))
      decisions_.push_back(judge(claim, verdict, *core));
    // Beside other properties, it goes without saying of a program that has no values.
    decisions_.back().isObvious = decisions_.size() > 1 && !findValue(*core);
    noteEmptyWaits();
    return inquiry_.conclude(decisions_);
  }

private:
  bool readClaims() {
    for (const std::string& text : options_.never) claims_.push_back({Decision::Never, text});
    for (const std::string& text : options_.possible) claims_.push_back({Decision::Possible, text});
    for (const Claim& claim : claims_)
      if (auto property = compilation_.readProperty(claim.kind == Decision::Never ? "--never" : "--possible",
                                                    claim.condition))
        properties_.push_back(std::move(*property));
    return properties_.size() == claims_.size();
  }

  Decision judge(const Claim& claim, Verdict& verdict, const cps::Program& core) {
    const std::optional<Replay> replay = inquiry_.confirm(verdict, claim.sought);
    const std::string name = claim.kind == Decision::NoFault ? "a fault" : quote(claim.condition);
    Decision decision = inquiry_.begin(claim.kind, verdict, "no run reaches " + name, name);
    decision.condition = claim.condition;
    if (verdict.kind == Verdict::Undecided) return decision;
    if (claim.kind == Decision::Possible) decision.outcome = replay ? Decision::Proved : Decision::Refuted;

    if (!replay) {
      const std::string claimed[] = {name + " never holds", name + " is not possible",
                                     "the program cannot fault"};
      decision.main.message = claimed[claim.kind] + ": proved " + verdict.reason;
      if (claim.sought.cond && isFalseByItself(core, claim.sought.cond, inquiry_.budget()))
        decision.notes.push_back(
            inquiry_.remark({}, name + " is false by itself, whatever the program does"));
      return decision;
    }
    decision.instant = replay->instants;
    decision.trace = replay->trace;
    if (claim.kind == Decision::NoFault) decision.fault = inquiry_.remark(replay->endings[0].fault);
    const std::string found[] = {name + " can hold", name + " is possible", "the program can fault"};
    decision.main.message = found[claim.kind] +
                            (verdict.isShortest ? ": first in instant " : ": in instant ") +
                            std::to_string(replay->instants) + whereItsTraceIs(decision);
    return decision;
  }

  std::string whereItsTraceIs(const Decision& decision) const {
    const bool isShown =
        llvm::none_of(decisions_, [](const Decision& each) { return each.hasCounterexample(); });
    if (decision.hasCounterexample() && isShown)
      return decision.isShortest ? ", the last of this trace"
                                 : ", the last of this trace, which may not be a shortest";
    const std::string run = decision.isShortest ? "" : " of a run that may not be a shortest";
    return run + (decision.hasCounterexample() ? "; verify it alone for a trace" : "");
  }

  /// A proof that something never happens may be so only because a thread never gets there.
  void noteEmptyWaits() {
    const auto restsOnAllRuns = [](const Decision& each) {
      return each.outcome != Decision::Undecided && each.trace.empty() && !each.isObvious;
    };
    if (llvm::none_of(decisions_, restsOnAllRuns)) return;
    const Waits waits = examineWaits();
    std::vector<Findings::Remark> notes;
    for (const Location where : waits.neverPassed)
      notes.push_back(inquiry_.remark(
          where, "no thread ever gets past this 'await', so the proof says nothing of what follows it"));
    if (!waits.open.empty())
      notes.push_back(inquiry_.remark(
          {}, "for " + counted(static_cast<std::int64_t>(waits.open.size()), "'await' statement") +
                  " it was not found out whether a thread ever gets past"));
    for (Decision& decision : llvm::make_filter_range(decisions_, restsOnAllRuns))
      llvm::append_range(decision.notes, notes);
  }

  /// The optimiser drops and merges waits, so this takes the plain core.
  Waits examineWaits() {
    constexpr double shareOfTheTime = 0.04;
    const Budget budget = inquiry_.budget().within(shareOfTheTime * options_.seconds);
    const std::vector<Location> awaits =
        awaitsNotSeenPassed(compilation_.program(), budget.share(0.25).deadline);
    const std::optional<cps::Program> plain = awaits.empty() ? std::nullopt : compilation_.lowerPlainly();
    if (!plain) return {{}, awaits};
    return slc::examineWaits(*plain, awaits, budget);
  }

  Session& session_;
  const Options& options_;
  Inquiry inquiry_;
  Compilation& compilation_;
  /// Those on conditions come first, and have a property each.
  std::vector<Claim> claims_;
  std::vector<ast::Property> properties_;
  std::vector<Decision> decisions_;
};

} // namespace

ExitStatus verify(Session& session) { return Verifier(session).run(); }

} // namespace slc
