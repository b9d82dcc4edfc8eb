#include "analysis/finite/signal_blocks.hpp"

namespace slc {

SignalBlocks::SignalBlocks(const cps::Program& program, Netlist& net, std::optional<std::uint32_t> instants)
    : net_(net), globals_(program.interface.globals.size()) {
  for (std::uint32_t instant = 0; instant < instants.value_or(1); ++instant)
    addGlobals(program, instants.has_value());
}

void SignalBlocks::addGlobals(const cps::Program& program, bool timed) {
  const cps::Interface& interface = program.interface;
  const std::uint32_t firstBlock = blocks_.size();
  for (const cps::GlobalId id : interface.globals.ids()) {
    const std::uint32_t axis = program.variables.size() + id.index;
    Block block{Netlist::Gate::Any,
                interface.globals[id].size,
                axis,
                {llvm::hash_value(axis), Netlist::origin, interface.globals[id].name, {}}};
    block.aged = BlockId{blocks_.size() + (timed ? globals_ : 0)};
    add(block);
  }
  for (const ast::Direction direction : {ast::Direction::Input, ast::Direction::Output}) {
    for (const cps::GlobalId id : interface.globals.ids()) {
      const BlockId block{firstBlock + id.index};
      for (std::uint32_t element = 0;
           interface.globals[id].direction == direction && element < blocks_[block].size; ++element) {
        if (interface.open || direction == ast::Direction::Output)
          net_.outputs.push_back(wire(block, element));
        if (!interface.open && direction == ast::Direction::Output) continue;
        net_.inputs.push_back(net_.add(Netlist::Gate::Input, labelOf(blocks_[block], element)));
        net_.drive(wire(block, element), net_.inputs.back());
      }
    }
  }
}

WireId SignalBlocks::wire(BlockId id, std::uint32_t element) const {
  assert(element < blocks_[id].size && "the gates check every index");
  return {blocks_[id].first.index + element};
}

/// An array is an axis of its own, unless it is a few signals for each replica.
Netlist::Label SignalBlocks::labelOf(const Block& block, std::uint32_t element) {
  constexpr std::uint32_t few = 8;
  if (block.size == 1 || (block.size <= few && block.label.place != Netlist::origin))
    return block.label.part(element);
  return {block.label.job, net_.within(block.label.place, block.axis, static_cast<std::int32_t>(element)),
          block.label.name, block.label.where};
}

BlockId SignalBlocks::add(Block block) {
  net_.expect(block.size, block.label.where);
  block.first = WireId{net_.wires.size()};
  if (!block.lineage) block.lineage = BlockId{blocks_.size()};
  for (std::uint32_t element = 0; element < block.size; ++element)
    net_.add(block.gate, labelOf(block, element));
  return blocks_.add(block);
}

BlockId SignalBlocks::old(cps::EquationId site, std::uint32_t thread, const Block& shape) {
  BlockId& id = old_[{site.index, thread, shape.label.place.index, shape.size}];
  if (!id) {
    id = add(shape);
    blocks_[id].aged = id;
  }
  return id;
}

BlockId SignalBlocks::young(Block shape, std::uint64_t job, BlockId old) {
  shape.young = true;
  shape.aged = shape.lineage = old;
  shape.label = shape.label.part(job);
  return add(shape);
}

BlockId SignalBlocks::aged(BlockId id) {
  if (!blocks_[id].aged) {
    Block next = blocks_[id];
    next.young = false;
    ++next.instant;
    const BlockId added = add(next);
    blocks_[id].aged = added;
  }
  return blocks_[id].aged;
}

} // namespace slc
