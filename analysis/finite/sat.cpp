#include "analysis/finite/sat.hpp"

#include <cadical.hpp>
#include <llvm/ADT/STLExtras.h>

namespace slc {

struct Sat::Solver : CaDiCaL::Terminator {
  CaDiCaL::Solver cadical;
  Clock::time_point deadline;

  bool terminate() override { return Clock::now() > deadline; }
  void clause(std::initializer_list<int> literals) {
    for (const int literal : literals) cadical.add(literal);
    cadical.add(0);
  }
};

Sat::Sat(const Circuit& circuit, Clock::time_point deadline, Questions questions)
    : circuit_(circuit), solver_(std::make_unique<Solver>()) {
  solver_->deadline = deadline;
  solver_->cadical.set("quiet", 1);
  solver_->cadical.set("phase", 0);
  solver_->cadical.set("lucky",
                       0); // It would try all inputs true first, and costs a pass for every question.
  if (questions == Questions::Many) solver_->cadical.set("inprocessing", 0);
  solver_->cadical.connect_terminator(solver_.get());
}

Sat::~Sat() = default;

int Sat::numberOf(Literal literal) const {
  const int variable = literal.node().index < variables_.size() ? variables_[literal.node()] : 0;
  return literal.inverted() ? -variable : variable;
}

int Sat::encode(Literal literal) {
  if (const int known = numberOf(literal)) return known;
  variables_.resize(circuit_.nodes.size());
  for (std::vector<NodeId> pending{literal.node()}; !pending.empty();) {
    const NodeId id = pending.back();
    const Circuit::Node& node = circuit_.nodes[id];
    const bool isGate = node.op == Circuit::Op::And || node.op == Circuit::Op::Xor;
    const int a = numberOf(node.a);
    const int b = numberOf(node.b);
    if (isGate && (a == 0 || b == 0)) {
      pending.push_back(a == 0 ? node.a.node() : node.b.node());
      continue;
    }
    pending.pop_back();
    if (variables_[id] != 0) continue;
    const int out = variables_[id] = ++count_;
    if (node.op == Circuit::Op::False) solver_->clause({-out});
    if (node.op == Circuit::Op::And)
      for (const auto& clause : {std::initializer_list<int>{-out, a}, {-out, b}, {out, -a, -b}})
        solver_->clause(clause);
    if (node.op == Circuit::Op::Xor)
      for (const auto& clause :
           {std::initializer_list<int>{-out, a, b}, {-out, -a, -b}, {out, -a, b}, {out, a, -b}})
        solver_->clause(clause);
  }
  return numberOf(literal);
}

Sat::Answer Sat::canBeTrue(Literal literal) {
  if (literal == Literal::constant(false)) return No;
  const Answer answer = canAllBeTrue(literal);
  if (answer == No) require(~literal);
  return answer;
}

Sat::Answer Sat::canAllBeTrue(llvm::ArrayRef<Literal> all, llvm::ArrayRef<Literal> anyOf, int mostConflicts) {
  constexpr int satisfiable = 10;
  constexpr int unsatisfiable = 20;
  if (solver_->terminate()) return OutOfTime;
  for (const Literal literal : llvm::concat<const Literal>(all, anyOf)) encode(literal);
  for (const Literal literal : all) solver_->cadical.assume(numberOf(literal));
  for (const Literal literal : anyOf) solver_->cadical.constrain(numberOf(literal));
  if (!anyOf.empty()) solver_->cadical.constrain(0);
  solver_->cadical.limit("conflicts", mostConflicts);
  switch (solver_->cadical.solve()) {
  case satisfiable: return Yes;
  case unsatisfiable: return No;
  default: return OutOfTime;
  }
}

void Sat::require(llvm::ArrayRef<Literal> clause) {
  for (const Literal literal : clause) encode(literal);
  for (const Literal literal : clause) solver_->cadical.add(numberOf(literal));
  solver_->cadical.add(0);
}

bool Sat::valueOf(Literal literal) const {
  const int variable = numberOf(Literal::of(literal.node()));
  return (variable != 0 && solver_->cadical.val(variable) > 0) != literal.inverted();
}

bool Sat::wasNeeded(Literal literal) const { return solver_->cadical.failed(numberOf(literal)); }

std::uint64_t Sat::bytes() const {
  return std::uint64_t{600} * count_ + std::uint64_t{128} * circuit_.nodes.size();
}

} // namespace slc
