// The counters of sleeps and of `repeat` while a program is unrolled.
#pragma once

#include "analysis/finite/netlist.hpp"

#include <deque>

namespace slc {

class Registers {
public:
  /// With `integers`, the counters of threads that are not replicated stay whole.
  Registers(Netlist& net, bool integers) : net_(net), integers_(integers) {}

  /// A thread's register for a loop counter, or with none, the one for all its sleeps.
  Netlist::Counter& of(std::uint32_t thread, const Netlist::Label& threadLabel, cps::VariableId counter);
  /// Lists the whole ones in the netlist, and spells out the others in latches, which replicas share bit by
  /// bit.
  void finish();

private:
  struct Register {
    Netlist::Counter counter;
    Netlist::Label label;
  };
  bool staysWhole(const Netlist::Label& label) const { return integers_ && label.place == Netlist::origin; }
  void spellOut(const Register& each, unsigned bits);

  Netlist& net_;
  const bool integers_;
  std::deque<Register> registers_;
  llvm::DenseMap<std::pair<unsigned, unsigned>, std::size_t> numbers_;
};

} // namespace slc
