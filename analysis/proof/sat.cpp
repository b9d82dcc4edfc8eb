#include "analysis/proof/sat.hpp"

#include <cadical.hpp>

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

Sat::Sat(const Circuit& circuit, Clock::time_point deadline)
    : circuit_(circuit), solver_(std::make_unique<Solver>()) {
  solver_->deadline = deadline;
  solver_->cadical.set("quiet", 1);
  solver_->cadical.set("phase", 0);
  solver_->cadical.set("lucky",
                       0); // It would try all inputs true first, and costs a pass for every question.
  solver_->cadical.connect_terminator(solver_.get());
}

Sat::~Sat() = default;

int Sat::encode(Literal literal) {
  variables_.resize(circuit_.nodes.size());
  const auto signedVariable = [&](Literal each) {
    return each.inverted() ? -variables_[each.node()] : variables_[each.node()];
  };
  for (std::vector<NodeId> pending{literal.node()}; !pending.empty();) {
    const NodeId id = pending.back();
    const Circuit::Node& node = circuit_.nodes[id];
    const bool isGate = node.op == Circuit::Op::And || node.op == Circuit::Op::Xor;
    const int a = signedVariable(node.a);
    const int b = signedVariable(node.b);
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
  return signedVariable(literal);
}

Sat::Answer Sat::canBeTrue(Literal literal) {
  constexpr int satisfiable = 10;
  constexpr int unsatisfiable = 20;
  if (literal == Literal::constant(false)) return No;
  if (solver_->terminate()) return OutOfTime;
  const int wanted = encode(literal);
  solver_->cadical.assume(wanted);
  switch (solver_->cadical.solve()) {
  case satisfiable: return Yes;
  case unsatisfiable: solver_->clause({-wanted}); return No;
  default: return OutOfTime;
  }
}

bool Sat::valueOf(Literal literal) const {
  const int variable = literal.node().index < variables_.size() ? variables_[literal.node()] : 0;
  return (variable != 0 && solver_->cadical.val(variable) > 0) != literal.inverted();
}

std::uint64_t Sat::bytes() const {
  return std::uint64_t{600} * count_ + std::uint64_t{128} * circuit_.nodes.size();
}

std::vector<llvm::BitVector> inputsOfRun(const Sat& sat, const Circuit& run, std::uint32_t instants,
                                         std::uint32_t inputs) {
  std::vector<llvm::BitVector> result(instants, llvm::BitVector(inputs));
  for (const NodeId id : run.nodes.ids()) {
    const auto number = static_cast<std::uint32_t>(run.nodes[id].parameter);
    if (run.nodes[id].op == Circuit::Op::Input && number / inputs < instants)
      result[number / inputs][number % inputs] = sat.valueOf(Literal::of(id));
  }
  return result;
}

} // namespace slc
