#include "codegen/direct/record.hpp"

namespace slc::codegen {
namespace {

void append(Footprint& whole, const Footprint& part) {
  for (std::size_t target = 0; target < Footprint::targets; ++target) {
    whole.bytes[target] = llvm::alignTo(whole.bytes[target], part.alignment[target]) + part.bytes[target];
    whole.alignment[target] = std::max(whole.alignment[target], part.alignment[target]);
  }
}

Footprint padded(Footprint whole) {
  for (std::size_t target = 0; target < Footprint::targets; ++target)
    whole.bytes[target] =
        llvm::alignTo(std::max<std::uint64_t>(whole.bytes[target], 1), whole.alignment[target]);
  return whole;
}

} // namespace

Footprint footprintOf(const Types& types, TypeId id) {
  const Type& type = types[id];
  Footprint result = type.element ? footprintOf(types, type.element) : Footprint{};
  for (const Type::Field& field : type.fields) append(result, footprintOf(types, field.type));
  for (std::size_t target = 0; target < Footprint::targets; ++target) {
    if (type.element) result.bytes[target] *= type.length;
    if (!type.isScalar()) continue;
    result.bytes[target] = type.bytes;
    // ARM and RISC-V align 64 bits to 64 even where they have only 32.
    result.alignment[target] = Target{target == 1 ? 64U : widestTarget.bits >> target}.aligned(type.bytes);
  }
  return padded(result);
}

std::uint64_t Record::Member::bytesOn(std::size_t target) const {
  std::uint64_t bytes = footprint.bytes[target];
  for (const std::uint32_t length : lengths) bytes *= length;
  return bytes;
}

Footprint Record::footprintOf(const Slot& slot) {
  Footprint result;
  for (const Member& member : slot) {
    for (std::size_t target = 0; target < Footprint::targets; ++target) {
      result.bytes[target] = std::max(result.bytes[target], member.bytesOn(target));
      result.alignment[target] = std::max(result.alignment[target], member.footprint.alignment[target]);
    }
  }
  return padded(result);
}

std::vector<const Record::Slot*> Record::inOrder() const {
  std::vector<const Slot*> order;
  for (const Slot& slot : slots_) order.push_back(&slot);
  llvm::stable_sort(order, [](const Slot* a, const Slot* b) {
    return footprintOf(*a).alignment[0] < footprintOf(*b).alignment[0];
  });
  return order;
}

Footprint Record::footprint() const {
  Footprint whole;
  for (const Slot* slot : inOrder()) append(whole, footprintOf(*slot));
  return padded(whole);
}

void Record::writeMembers(Writer& out) const {
  for (const Slot* slot : inOrder()) {
    const auto write = [&] {
      for (const Member& member : *slot) {
        std::string line = member.type + " " + member.name;
        for (const std::uint32_t length : member.lengths) line += "[" + std::to_string(length) + "]";
        out.line(line + ";");
      }
    };
    if (slot->size() == 1)
      write();
    else
      out.block("union", write, ";");
  }
}

} // namespace slc::codegen
