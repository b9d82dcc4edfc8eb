#include "analysis/proof/leaps.hpp"

#include "analysis/symbolic/words.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {

using namespace symbolic;

Circuit withLeaps(const Model& model) {
  WordBuilder gates;
  gates.circuit = model.circuit;
  Store<NodeId, Literal> nextOf(model.circuit.nodes.size());
  for (const Circuit::Update& latch : model.circuit.latches) nextOf[latch.node] = latch.next;
  std::size_t width = 0;
  for (const Register& each : model.registers)
    if (each.kind == Register::LongCount) width = std::max(width, each.bits.size());
  const Word further = gates.newInputs(width);

  struct Count {
    llvm::ArrayRef<NodeId> bits;
    Word next;
    Literal ticks;
  };
  std::vector<Count> counts;
  Literal mayLeap = yes;
  Literal anyTicks = no;
  for (const Register& each : model.registers) {
    Word now;
    Word next;
    for (const NodeId bit : each.bits) {
      now.push_back(Literal::of(bit));
      next.push_back(nextOf[bit]);
    }
    Literal allows = gates.equal(now, next);
    if (each.kind == Register::LongCount) {
      const Literal ticks = gates.equal(next, gates.subtract(now, constantWord(1, now.size())));
      allows =
          gates.either(allows, gates.both(ticks, gates.less(further, resized(next, width, false), false)));
      anyTicks = gates.either(anyTicks, ticks);
      counts.push_back({each.bits, next, ticks});
    }
    mayLeap = gates.both(mayLeap, allows);
  }
  mayLeap = gates.both(mayLeap, anyTicks);

  for (const Count& count : counts) {
    const Word taken =
        gates.masked(gates.both(mayLeap, count.ticks), resized(further, count.bits.size(), false));
    for (const auto& [bit, next] : llvm::zip(count.bits, gates.subtract(count.next, taken)))
      nextOf[bit] = next;
  }
  for (Circuit::Update& latch : gates.circuit.latches) latch.next = nextOf[latch.node];
  gates.circuit.outputs.push_back({mayLeap});
  return std::move(gates.circuit);
}

} // namespace slc
