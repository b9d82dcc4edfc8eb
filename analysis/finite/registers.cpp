#include "analysis/finite/registers.hpp"

#include <llvm/Support/MathExtras.h>

#include <map>

namespace slc {

using Gate = Netlist::Gate;

Netlist::Counter& Registers::of(std::uint32_t thread, const Netlist::Label& threadLabel,
                                cps::VariableId counter) {
  const auto [entry, fresh] = numbers_.try_emplace({thread, counter.index}, registers_.size());
  if (!fresh) return registers_[entry->second].counter;
  Netlist::Label label = threadLabel.part(counter.index);
  label.name = counter ? "turns" : "timer";
  Netlist::Counter wires{net_.add(staysWhole(label) ? Gate::CounterIsZero : Gate::Meet, label),
                         net_.add(Gate::Any, label),
                         net_.add(Gate::Any, label),
                         {}};
  return registers_.emplace_back(Register{std::move(wires), label}).counter;
}

void Registers::finish() {
  // Replicas all get the width of the widest, so that they stay alike.
  std::map<std::uint64_t, std::uint32_t> largest;
  for (const Register& each : registers_)
    for (const auto& load : each.counter.loads) largest[each.label.job] |= load.first;
  for (Register& each : registers_) {
    if (staysWhole(each.label))
      net_.counters.push_back(std::move(each.counter));
    else
      spellOut(each, llvm::Log2_32_Ceil(largest[each.label.job] + 1));
  }
}

void Registers::spellOut(const Register& each, unsigned bits) {
  const Netlist::Counter& counter = each.counter;
  std::uint64_t parts = 0;
  const auto gate = [&](Gate kind, llvm::ArrayRef<WireId> sources) {
    return net_.add(kind, each.label.part(++parts), sources);
  };
  WireId borrow = gate(Gate::Not, counter.hold);
  WireId zeroSoFar = gate(Gate::All, {});
  std::vector<WireId> latches;
  for (unsigned bit = 0; bit < bits; ++bit) {
    const WireId latch = latches.emplace_back(gate(Gate::Latch, {}));
    const WireId clear = gate(Gate::Not, latch);
    net_.drive(latch, gate(Gate::And, {counter.keep, gate(Gate::Xor, {latch, borrow})}));
    for (const auto& [value, load] : counter.loads)
      if ((value >> bit & 1) != 0) net_.drive(latch, load);
    borrow = gate(Gate::And, {borrow, clear});
    zeroSoFar = gate(Gate::And, {zeroSoFar, clear});
  }
  net_.drive(counter.isZero, zeroSoFar);
  if (integers_) net_.slicedCounters.push_back({std::move(latches), counter.isZero});
}

} // namespace slc
