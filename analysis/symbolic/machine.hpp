// A program whose state is made of wires, so that one run of it stands for all.
//
// # Places
//
// A thread may be at any of several *places*, each under its *guard*, and at most one guard holds. Two ways
// to one equation are one place if they agree on which signals the variables stand for, and on the numbers
// that tell replicas and copies apart. All other variables are *registers*: words that the two ways choose
// between.
#pragma once

#include "analysis/symbolic/evaluation.hpp"
#include "analysis/symbolic/stimulus.hpp"
#include "cps/liveness.hpp"
#include "cps/ranges.hpp"

namespace slc::symbolic {

using SiteId = Id<struct SiteTag>;

/// What makes a thread or a block: an equation, in a thread, in certain turns of the loops around it. The
/// owner of a branch is its join. A global and `main` have neither an owner nor an equation.
struct Site {
  SiteId owner;
  cps::EquationId at;
  std::vector<std::uint64_t> numbers;

  friend bool operator<(const Site& a, const Site& b) {
    return std::tie(a.owner, a.at, a.numbers) < std::tie(b.owner, b.at, b.numbers);
  }
};

/// Signals that are made together, a cell or a join.
struct BlockId {
  SiteId site;
  /// Tells apart those from one site. It is 0 for one that lies in latches.
  std::uint32_t birth = 0;

  friend bool operator<(BlockId a, BlockId b) {
    return std::tie(a.site, a.birth) < std::tie(b.site, b.birth);
  }
};

struct Block {
  std::uint32_t size = 1;
  Payload payload = {};
  /// `?s` of each signal with a value, or what is in a cell.
  std::vector<Word> held = {};
};

/// What a variable is. The word of a signal is its index in its block.
struct Slot {
  BlockId block;
  std::shared_ptr<const Word> word;

  static Slot of(Word word, BlockId block = {}) {
    return {block, std::make_shared<const Word>(std::move(word))};
  }
};

struct Place {
  /// Equal for those that are one place.
  using Key = std::vector<std::uint64_t>;

  cps::EquationId at;
  /// For each live variable; and once it has fallen asleep there, the instants that are left.
  std::vector<Slot> slots;
  Literal guard;

  /// Makes one of two places with the same key.
  void absorb(const Place& other, WordBuilder& gates);
};

struct Thread {
  SiteId site;
  /// The join that waits for it, if one does.
  BlockId join;
  std::vector<Place> places;
};

struct State {
  std::vector<Thread> threads;
  std::map<BlockId, Block> blocks;
};

/// What can be seen of an instant.
struct Reaction {
  std::vector<Occurrence> outputs;
  /// Of `Machine::conditions`.
  std::vector<Literal> conditions;
  Literal fault;
  std::vector<Gap> gaps;
  /// Whether some thread gets past an `Await`, by the place of its statement.
  std::map<Location, Literal> passed;
};

/// What holds for all instants of a program.
class Machine {
public:
  explicit Machine(const cps::Program& core);

  State start() const;
  /// Throws `TooLarge`.
  Reaction react(State& state, llvm::ArrayRef<Occurrence> inputs, Workshop& shop);

  /// None for the timer of a sleep.
  cps::VariableId variableIn(const Place& place, std::size_t slot) const;
  /// The word of a slot, if it is part of the key.
  std::optional<std::uint64_t> numberIn(const Place& place, std::size_t slot) const;
  Place::Key keyOf(const Place& place) const;
  /// For the `Spawn` or the `Fresh` at which a thread is.
  SiteId siteOf(SiteId owner, const Place& place);
  const Site& operator[](SiteId id) const { return sites_[id]; }
  static BlockId blockOf(cps::GlobalId global) { return {SiteId{global.index}}; }
  std::uint32_t nextBirth() { return ++births_; }

  /// Steps of lower rank lead to those of higher rank within an instant, as far as loops allow.
  std::uint32_t rankOf(cps::EquationId id) const { return ranks_[id]; }
  /// The optimiser may have found that the parent need not wait. Its branches are then as good as threads.
  bool isAwaited(cps::VariableId join) const { return join && isAwaited_[join]; }

  const cps::Program& program;
  const cps::Liveness liveness;
  const cps::Ranges ranges;
  /// To be read at the end of each instant, in which an input counts only if it was given.
  std::vector<cps::CondId> conditions;

private:
  void rankSteps();
  void findRegisters();

  Store<cps::EquationId, std::uint32_t> ranks_;
  Store<cps::VariableId, bool> isAwaited_;
  Store<cps::VariableId, bool> isRegister_;
  Store<SiteId, Site> sites_;
  std::map<Site, SiteId> siteIds_;
  std::uint32_t births_ = 0;
};

} // namespace slc::symbolic
