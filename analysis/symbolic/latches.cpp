#include "analysis/symbolic/latches.hpp"

#include <set>

namespace slc::symbolic {
namespace {

using namespace cps;

/// The places that have latches, and the blocks that they have. Of their words only the numbers and the
/// widths count.
struct Layout {
  struct Code {
    SiteId join;
    std::map<Place::Key, Place> places;
  };
  std::map<SiteId, Code> threads;
  std::map<SiteId, Block> blocks;
};

Place inLatches(Place place) {
  for (Slot& slot : place.slots) slot.block.birth = 0;
  return place;
}

/// Adds to both layouts the places that `known` lacks.
void gatherPlaces(const Machine& machine, const State& state, Layout& known, Layout& fresh) {
  for (const Thread& thread : state.threads) {
    for (const Place& place : thread.places) {
      const Place stored = inLatches(place);
      const Place::Key key = machine.keyOf(stored);
      if (known.threads[thread.site].places.count(key) != 0) continue;
      for (Layout* layout : {&known, &fresh}) {
        layout->threads[thread.site].join = thread.join.site;
        layout->threads[thread.site].places.emplace(key, stored);
        for (const Slot& slot : place.slots)
          if (slot.block.site) layout->blocks.try_emplace(slot.block.site, state.blocks.at(slot.block));
      }
    }
  }
}

/// The latches for one layout: what state they stand for, and then what they take from the next.
class Latches {
public:
  Latches(const Machine& machine, const Layout& layout, Workshop& shop)
      : machine_(machine), program_(machine.program), layout_(layout), shop_(shop), start_(machine.start()) {}

  State load(bool mayBeFirstInstant) {
    Stored& started = stores_[{}] = make(Register::Control, 1, {}, {}, "started");
    started.next = {yes};
    State state{{}, start_.blocks};
    if (mayBeFirstInstant) state.threads = start_.threads;
    for (Thread& main : state.threads) main.places[0].guard = ~started.now[0];
    for (const auto& [site, block] : layout_.blocks) state.blocks.try_emplace({site}, block);
    for (auto& [id, block] : state.blocks)
      for (std::uint32_t element = 0; element < block.held.size(); ++element)
        loadHeld(id.site, element, block.held[element]);
    for (const auto& [site, code] : layout_.threads) {
      if (state.threads.empty() || state.threads.back().site != site)
        state.threads.push_back({site, {code.join}, {}});
      // A branch is there only while its parent waits for it. Parents come first.
      const auto parent = isWaitedAt_.find(code.join);
      loadThread(state.threads.back(), code, parent != isWaitedAt_.end() ? parent->second : started.now[0]);
    }
    return state;
  }

  /// The state has no place that the layout lacks.
  void store(const State& state, std::vector<Gap>& gaps, std::vector<Register>& registers) {
    std::map<SiteId, Literal> anyAlive;
    const auto noteAlive = [&](SiteId site, Literal isAlive) {
      if (const Literal twice = shop_.both(anyAlive[site], isAlive); twice != no)
        gaps.push_back({Gap::Overlap, program_[machine_[site].at].where, twice, shop_.program});
      anyAlive[site] = shop_.either(anyAlive[site], isAlive);
    };
    std::map<BlockId, Literal> isUsed;
    for (const Thread& thread : state.threads) {
      Literal isAlive = no;
      for (const Place& place : thread.places) {
        storePlace(thread.site, place);
        isAlive = shop_.either(isAlive, place.guard);
        for (const Slot& slot : place.slots)
          isUsed[slot.block] = shop_.either(isUsed[slot.block], place.guard);
      }
      noteAlive(thread.site, isAlive);
    }
    for (const auto& [id, block] : state.blocks) {
      const Literal isAlive = start_.blocks.count(id) != 0 ? yes : isUsed[id];
      noteAlive(id.site, isAlive);
      for (std::uint32_t element = 0; element < block.held.size(); ++element)
        put({id.site, Role::Held, element}, isAlive, offsetByStart(id.site, element, block.held[element]));
    }
    for (auto& [name, stored] : stores_) {
      for (const auto& [latch, next] : llvm::zip(stored.described.bits, stored.next))
        shop_.circuit.latches.push_back({latch, next});
      registers.push_back(std::move(stored.described));
    }
  }

private:
  enum class Role : std::uint8_t { Counter, Variable, Timer, Held };
  /// The last part is a variable, the equation of a sleep or an element.
  using Name = std::tuple<SiteId, Role, std::uint32_t>;
  struct Stored {
    Register described;
    bool isSigned = false;
    Word now;
    Word next;
  };

  Stored make(Register::Kind kind, std::size_t width, Location where, SiteId thread, llvm::StringRef name) {
    Stored stored{{kind, {}, where, shop_.program, {}}, false, {}, Word(width, no)};
    shop_.spend(width);
    for (std::size_t bit = 0; bit < width; ++bit) {
      stored.now.push_back(shop_.stored(Circuit::Op::Latch, 1));
      stored.described.bits.push_back(stored.now.back().node());
      shop_.name(stored.now.back(), name);
    }
    while (thread) {
      stored.described.threads.push_back(thread.index);
      const auto code = layout_.threads.find(thread);
      thread =
          code != layout_.threads.end() && code->second.join ? machine_[code->second.join].owner : SiteId{};
    }
    return stored;
  }

  /// As a word of `width` bits, of which only those that the bounds need are latches.
  Word loadWord(const Name& name, std::size_t width, std::optional<Bounds> bounds, bool isCount,
                Location where, llvm::StringRef text) {
    auto found = stores_.find(name);
    if (found == stores_.end()) {
      constexpr std::size_t longestShort = 5;
      const bool isSigned = bounds && bounds->first < 0;
      std::size_t needed = width;
      if (bounds)
        needed = std::min<std::size_t>(width, 64 -
                                                  llvm::countLeadingZeros<std::uint64_t>(std::max(
                                                      {~bounds->first, bounds->second, std::int64_t{1}})) +
                                                  isSigned);
      const Register::Kind count = needed <= longestShort ? Register::ShortCount : Register::LongCount;
      const SiteId thread = std::get<Role>(name) == Role::Held ? SiteId{} : std::get<SiteId>(name);
      found =
          stores_.emplace(name, make(isCount ? count : Register::Data, needed, where, thread, text)).first;
      found->second.isSigned = isSigned;
    }
    return resized(found->second.now, width, found->second.isSigned);
  }

  std::optional<Bounds> boundsOf(VariableId id) const {
    const Variable& variable = program_.variables[id];
    return variable.isInteger() || variable.type ? machine_.ranges[id] : std::nullopt;
  }

  /// Latches start as zero, so they hold how a global differs from its initial value.
  Word offsetByStart(SiteId site, std::uint32_t element, const Word& word) {
    const auto global = start_.blocks.find({site});
    return global == start_.blocks.end()
               ? word
               : shop_.bitwise(Operation::BitXor, word, global->second.held[element]);
  }

  void loadHeld(SiteId site, std::uint32_t element, Word& word) {
    const Name name{site, Role::Held, element};
    if (machine_[site].at) {
      const VariableId id = program_[machine_[site].at].as<Fresh>()->variable;
      word = loadWord(name, word.size(), boundsOf(id), false, program_.variables[id].where,
                      program_.variables[id].name);
      return;
    }
    const Global& global = program_.interface.globals[GlobalId{site.index}];
    word = offsetByStart(site, element,
                         loadWord(name, word.size(), std::nullopt, false, global.where, global.name));
  }

  Name nameOf(SiteId thread, const Place& place, std::size_t slot) const {
    const VariableId variable = machine_.variableIn(place, slot);
    return variable ? Name{thread, Role::Variable, variable.index}
                    : Name{thread, Role::Timer, place.at.index};
  }

  Word loadSlot(SiteId thread, const Place& place, std::size_t slot) {
    const Name name = nameOf(thread, place, slot);
    const std::size_t width = place.slots[slot].word->size();
    if (const VariableId id = machine_.variableIn(place, slot)) {
      const Variable& variable = program_.variables[id];
      return loadWord(name, width, boundsOf(id), variable.kind == Variable::Count, variable.where,
                      variable.name);
    }
    const Sleep& sleep = *program_[place.at].as<Sleep>();
    const Bounds count = sleep.value ? *machine_.ranges[sleep.value] : machine_.ranges[sleep.count];
    return loadWord(name, width, Bounds{0, count.second}, true, program_[place.at].where, "timer");
  }

  void loadThread(Thread& thread, const Layout::Code& code, Literal mayBeThere) {
    const Equation& origin = program_[machine_[thread.site].at ? machine_[thread.site].at : program_.entry];
    const Word counter =
        (stores_[{thread.site, Role::Counter, 0}] =
             make(Register::Control, llvm::Log2_64(code.places.size()) + 1, origin.where, thread.site, "pc"))
            .now;
    std::uint32_t number = 0;
    for (const auto& [key, layout] : code.places) {
      Place& place = thread.places.emplace_back(layout);
      numbers_[{thread.site, key}] = ++number;
      place.guard = shop_.both(mayBeThere, shop_.equal(counter, number));
      for (std::size_t slot = 0; slot < place.slots.size(); ++slot)
        if (!machine_.numberIn(layout, slot))
          place.slots[slot] = Slot::of(loadSlot(thread.site, layout, slot), layout.slots[slot].block);
      if (const auto* join = program_[place.at].as<Join>()) {
        const std::size_t slot =
            machine_.liveness.find(place.at, join->join) - machine_.liveness[place.at].data();
        Literal& isWaitedAt = isWaitedAt_[place.slots[slot].block.site];
        isWaitedAt = shop_.either(isWaitedAt, place.guard);
      }
    }
  }

  void put(const Name& name, Literal guard, const Word& word) {
    Word& next = stores_.at(name).next;
    next = shop_.bitwise(Operation::BitOr, next, shop_.masked(guard, resized(word, next.size(), false)));
    shop_.spend();
  }

  void storePlace(SiteId thread, const Place& place) {
    put({thread, Role::Counter, 0}, place.guard,
        constantWord(numbers_.at({thread, machine_.keyOf(inLatches(place))}), 32));
    for (std::size_t slot = 0; slot < place.slots.size(); ++slot)
      if (!machine_.numberIn(place, slot))
        put(nameOf(thread, place, slot), place.guard, *place.slots[slot].word);
  }

  const Machine& machine_;
  const Program& program_;
  const Layout& layout_;
  Workshop& shop_;
  const State start_;
  std::map<Name, Stored> stores_;
  std::map<std::pair<SiteId, Place::Key>, std::uint32_t> numbers_;
  /// By the site of the join.
  std::map<SiteId, Literal> isWaitedAt_;
};

/// Adds all that the fresh places lead to. `shop` is only charged for it.
void discover(Machine& machine, Layout& known, Layout fresh, Workshop& shop) {
  const Stimulus stimulus(machine.program.interface);
  for (bool isFirst = known.threads.empty(); isFirst || !fresh.threads.empty(); isFirst = false) {
    Workshop scratch(shop.room);
    const Layout from = std::exchange(fresh, {});
    State state = Latches(machine, from, scratch).load(isFirst);
    machine.react(state,
                  stimulus.inputsOf(machine.program.interface, scratch.newInputs(stimulus.width()), scratch),
                  scratch);
    gatherPlaces(machine, state, known, fresh);
    shop.where = scratch.where;
    constexpr std::size_t stepsForARound = 64;
    shop.spend(stepsForARound + scratch.circuit.nodes.size());
  }
}

} // namespace

Reaction reactInLatches(Machine& machine, llvm::ArrayRef<Occurrence> inputs, Workshop& shop,
                        std::vector<Register>& registers) {
  // Where places are run together fewer words are constant, so they can seem to lead to more.
  for (Layout known, fresh;;) {
    discover(machine, known, std::exchange(fresh, {}), shop);
    const Layout layout = known;
    Latches latches(machine, layout, shop);
    State state = latches.load(true);
    Reaction reaction = machine.react(state, inputs, shop);
    gatherPlaces(machine, state, known, fresh);
    if (!fresh.threads.empty()) continue;
    latches.store(state, reaction.gaps, registers);
    shop.settleUnknowns();
    return reaction;
  }
}

} // namespace slc::symbolic
