#include "analysis/symbolic/signals.hpp"

namespace slc::symbolic {

Signals::Signals(const cps::Interface& interface, std::map<BlockId, Block>& blocks,
                 llvm::ArrayRef<Occurrence> inputs, Workshop& shop, Feedback& feedback)
    : interface_(interface), blocks_(blocks), inputs_(inputs), shop_(shop), feedback_(feedback) {
  for (auto& [id, block] : blocks_) {
    for (std::uint32_t element = 0; element < block.held.size(); ++element)
      if (const Occurrence* given = givenTo(id, element))
        block.held[element] = shop_.choose(given->present, given->value, block.held[element]);
  }
}

const Occurrence* Signals::givenTo(BlockId block, std::uint32_t element) const {
  if (block.site.index >= interface_.globals.size()) return nullptr;
  const cps::Global& global = interface_.globals[cps::GlobalId{block.site.index}];
  return global.direction == ast::Direction::Input ? &inputs_[global.first + element] : nullptr;
}

std::size_t Signals::widthIn(BlockId block) const {
  const std::vector<Word>& held = blocks_.at(block).held;
  return held.empty() ? 0 : held[0].size();
}

Signals::Wire& Signals::wireOf(BlockId block, std::uint32_t element) {
  const auto [entry, isNew] = wires_.try_emplace({block, element});
  if (!isNew) return entry->second;
  entry->second.standIn.present = feedback_.standIns(1)[0];
  entry->second.standIn.value = feedback_.standIns(widthIn(block));
  if (const Occurrence* given = givenTo(block, element))
    entry->second.emissions.push_back({given->present, given->value});
  return entry->second;
}

void Signals::forEachElement(const Ref& ref, llvm::function_ref<void(std::uint32_t, Literal)> visit) {
  const std::uint32_t size = blocks_.at(ref.block).size;
  if (const std::optional<std::uint64_t> known = valueOf(ref.index)) {
    if (*known < size) visit(static_cast<std::uint32_t>(*known), yes);
    return;
  }
  for (std::uint32_t element = 0; element < size; ++element) {
    shop_.spend();
    if (const Literal isIt = shop_.equal(ref.index, element); isIt != no) visit(element, isIt);
  }
}

Word Signals::select(const Ref& ref, std::size_t width, llvm::function_ref<Word(std::uint32_t)> wordOf) {
  Word word(width, no);
  forEachElement(
      ref, [&](std::uint32_t element, Literal isIt) { word = shop_.choose(isIt, wordOf(element), word); });
  return word;
}

Literal Signals::isPresent(const Ref& ref) {
  return select(ref, 1,
                [&](std::uint32_t element) { return Word{wireOf(ref.block, element).standIn.present}; })[0];
}

Literal Signals::isInTrace(const Ref& ref) {
  if (givenTo(ref.block, 0) == nullptr) return isPresent(ref);
  return select(ref, 1, [&](std::uint32_t element) { return Word{givenTo(ref.block, element)->present}; })[0];
}

Word Signals::current(const Ref& ref) {
  return select(ref, widthIn(ref.block), [&](std::uint32_t element) {
    const Occurrence* given = givenTo(ref.block, element);
    return given != nullptr ? given->value : wireOf(ref.block, element).standIn.value;
  });
}

Word Signals::held(const Ref& ref) {
  return select(ref, widthIn(ref.block),
                [&](std::uint32_t element) { return blocks_.at(ref.block).held[element]; });
}

void Signals::emit(const Ref& ref, Literal guard, const Word& value, bool mayConflict) {
  forEachElement(ref, [&](std::uint32_t element, Literal isIt) {
    const Literal emitted = shop_.both(guard, isIt);
    wireOf(ref.block, element).emissions.push_back({emitted, value, mayConflict});
  });
}

Occurrence Signals::combined(Payload payload, const Wire& wire) {
  static constexpr Operation operations[] = {Operation::Add,   Operation::Min,    Operation::Max,
                                             Operation::BitOr, Operation::BitAnd, Operation::BitXor};
  Occurrence sum{no, Word(wire.standIn.value.size(), no)};
  for (const Emission& each : wire.emissions) {
    Word value = each.value;
    if (payload.combiner != Combiner::None) {
      const bool isSigned = (*interface_.types)[payload.type].kind == Type::Signed;
      value = shop_.choose(
          sum.present,
          shop_.operate(operations[static_cast<int>(payload.combiner) - 1], isSigned, sum.value, value),
          value);
    }
    sum.value = sum.present == no ? value : shop_.choose(each.guard, value, sum.value);
    sum.present = shop_.either(sum.present, each.guard);
    shop_.spend();
  }
  return sum;
}

Literal Signals::finish() {
  Literal conflict = no;
  for (const auto& [signal, wire] : wires_) {
    Block& block = blocks_.at(signal.first);
    Occurrence meaning = combined(block.payload, wire);
    if (block.payload.combiner != Combiner::None) {
      // Only the end of the instant reads its value, so that is in no loop.
      feedback_.define({wire.standIn.present}, {meaning.present});
      feedback_.define(wire.standIn.value, meaning.value);
    } else {
      Word standIns = wire.standIn.value;
      standIns.insert(standIns.begin(), wire.standIn.present);
      meaning.value.insert(meaning.value.begin(), meaning.present);
      feedback_.define(standIns, meaning.value);
    }
    for (const Emission& each : wire.emissions)
      if (each.mayConflict && wire.emissions.size() > 1)
        conflict =
            shop_.either(conflict, shop_.both(each.guard, ~shop_.equal(each.value, wire.standIn.value)));
    if (block.payload && givenTo(signal.first, 0) == nullptr)
      block.held[signal.second] =
          shop_.choose(wire.standIn.present, wire.standIn.value, block.held[signal.second]);
  }
  return conflict;
}

} // namespace slc::symbolic
