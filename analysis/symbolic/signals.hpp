// The signals and the cells of one symbolic instant.
#pragma once

#include "analysis/symbolic/feedback.hpp"
#include "analysis/symbolic/machine.hpp"

namespace slc::symbolic {

/// What they tell of a signal is what will be true at the end of the instant, in terms of stand-ins.
class Signals {
public:
  /// One of a block. Its index is in range, except in code that does not run.
  struct Ref {
    BlockId block;
    Word index;
  };

  Signals(const cps::Interface& interface, std::map<BlockId, Block>& blocks,
          llvm::ArrayRef<Occurrence> inputs, Workshop& shop, Feedback& feedback);

  Literal isPresent(const Ref& ref);
  /// The same, but an input counts only if it was given.
  Literal isInTrace(const Ref& ref);
  Word current(const Ref& ref);
  Word held(const Ref& ref);
  void emit(const Ref& ref, Literal guard, const Word& value, bool mayConflict);

  /// Defines the stand-ins, and gives the blocks what they hold in the next instant. Tells whether there is a
  /// conflict.
  Literal finish();

private:
  struct Emission {
    Literal guard;
    Word value;
    bool mayConflict = false;
  };
  struct Wire {
    Occurrence standIn;
    std::vector<Emission> emissions;
  };

  /// Null unless the block is an input.
  const Occurrence* givenTo(BlockId block, std::uint32_t element) const;
  Wire& wireOf(BlockId block, std::uint32_t element);
  /// Visits the elements that it may be, each with the test that it is.
  void forEachElement(const Ref& ref, llvm::function_ref<void(std::uint32_t, Literal)> visit);
  Word select(const Ref& ref, std::size_t width, llvm::function_ref<Word(std::uint32_t)> wordOf);
  std::size_t widthIn(BlockId block) const;
  Occurrence combined(Payload payload, const Wire& wire);

  const cps::Interface& interface_;
  std::map<BlockId, Block>& blocks_;
  const llvm::ArrayRef<Occurrence> inputs_;
  Workshop& shop_;
  Feedback& feedback_;
  std::map<std::pair<BlockId, std::uint32_t>, Wire> wires_;
};

} // namespace slc::symbolic
