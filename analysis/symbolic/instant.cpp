// # One symbolic instant
//
// Each thread is run once, from all its places together. It reads every signal as it will be at the end of
// the instant (see feedback.hpp), so the order of the threads does not matter, and where it blocks it can
// settle its stack at once. Only a join needs an order: its branches are run before the parent asks whether
// they have arrived. That also makes a cell a plain store, which each step changes as far as its guard holds.
#include "analysis/symbolic/conditions.hpp"
#include "analysis/symbolic/machine.hpp"
#include "analysis/symbolic/signals.hpp"

#include <deque>
#include <set>

namespace slc::symbolic {
namespace {

using namespace cps;

/// What the threads of an instant share.
struct Instant {
  Instant(Machine& whole, State& state, llvm::ArrayRef<Occurrence> inputs, Workshop& workshop)
      : machine(whole), shop(workshop), blocks(state.blocks), feedback(shop),
        evaluation(machine.program, shop),
        signals(machine.program.interface, blocks, inputs, shop, feedback) {}

  /// Adds it to the survivors, and to what its join waits for.
  void run(const Thread& thread);
  /// Whether all branches of the join have arrived.
  Literal isComplete(BlockId join);

  Machine& machine;
  Workshop& shop;
  std::map<BlockId, Block>& blocks;
  Feedback feedback;
  Evaluation evaluation;
  Signals signals;
  Reaction reaction;

  /// Those that have not run yet: threads, and by their joins the branches from earlier instants.
  std::deque<Thread> threads;
  std::map<BlockId, std::vector<Thread>> branches;
  std::map<BlockId, Literal> unfinished;
  std::vector<Thread> survivors;
  std::uint32_t depth = 0;
};

/// The variables at a place, and those that its step binds.
class Frame final : public Evaluation::Names {
public:
  Frame(Instant& now, const Place& place) : now_(now), program_(now.machine.program), place_(place) {}

  Slot operator[](VariableId variable) const {
    for (const auto& [each, slot] : bound_)
      if (each == variable) return slot;
    const Parameter* live = now_.machine.liveness.find(place_.at, variable);
    if (live == nullptr) return Slot::of(Word(now_.evaluation.widthOf(variable), no));
    return place_.slots[live - now_.machine.liveness[place_.at].data()];
  }
  void bind(VariableId variable, Slot slot) { bound_.emplace_back(variable, std::move(slot)); }

  void bindAll(llvm::ArrayRef<Binding> bindings, EquationId next) {
    std::vector<std::pair<VariableId, Slot>> slots;
    for (const Binding& binding : bindings) {
      if (!now_.machine.liveness.isLive(next, binding.variable)) continue;
      slots.emplace_back(binding.variable, match(
                                               binding.value, [&](ExprId id) { return Slot::of(number(id)); },
                                               [&](ValueId id) { return Slot::of(value(id)); },
                                               [&](const SignalRef& ref) {
                                                 Signals::Ref target = signal(ref);
                                                 return Slot::of(std::move(target.index), target.block);
                                               }));
    }
    llvm::append_range(bound_, slots);
  }

  Place at(EquationId next, Literal guard) const {
    Place place{next, {}, guard};
    for (const Parameter live : now_.machine.liveness[next]) place.slots.push_back((*this)[live.variable]);
    return place;
  }

  Word number(ExprId id) { return now_.evaluation.number(id, *this); }
  Word value(ValueId id) { return now_.evaluation.value(id, *this, place_.guard); }
  Signals::Ref signal(const SignalRef& ref) {
    if (ref.global) return {Machine::blockOf(ref.global), number(ref.index)};
    const Slot slot = (*this)[ref.variable];
    return {slot.block, now_.shop.add(*slot.word, number(ref.index))};
  }

  Literal holds(CondId id, Literal (Signals::*isPresent)(const Signals::Ref&) = &Signals::isPresent) {
    return symbolic::holds(program_.operands, id, now_.shop, [&](const Cond& leaf) {
      return leaf.value ? value(leaf.value)[0] : (now_.signals.*isPresent)(signal(leaf.signal));
    });
  }

  Word read(VariableId variable) override {
    const Slot slot = (*this)[variable];
    return program_.variables[variable].kind == Variable::Cell ? now_.blocks.at(slot.block).held[0]
                                                               : *slot.word;
  }
  Word held(const SignalRef& ref, const Word& offset) override {
    const Signals::Ref first = signal(ref);
    return now_.signals.held({first.block, now_.shop.add(first.index, offset)});
  }
  Word current(const SignalRef& ref) override { return now_.signals.current(signal(ref)); }

private:
  Instant& now_;
  const Program& program_;
  const Place& place_;
  std::vector<std::pair<VariableId, Slot>> bound_;
};

class ThreadRun {
public:
  ThreadRun(Instant& now, const Thread& thread)
      : now_(now), machine_(now.machine), program_(machine_.program), shop_(now.shop), site_(thread.site) {
    for (const Place& place : thread.places) schedule(place);
    while (!pending_.empty()) {
      auto entry = pending_.extract(pending_.begin());
      place_ = &entry.mapped();
      guard_ = place_->guard;
      if (program_[place_->at].where.known()) shop_.where = program_[place_->at].where;
      shop_.spend(1 + place_->slots.size());
      const Turns::Next turn = visits_[entry.key().second].next(shop_, guard_);
      if (turn == Turns::TooMany)
        now_.evaluation.gaps.push_back({Gap::LongLoop, shop_.where, guard_, shop_.program});
      if (turn != Turns::Taken) continue;
      Frame frame(now_, *place_);
      std::visit([&](const auto& term) { this->step(term, frame); }, program_[place_->at].term);
    }
  }

  /// Where it is in the next instant.
  std::map<Place::Key, Place> later;
  Literal arrives = no;

private:
  template <class Key>
  void add(std::map<Key, Place>& places, Key key, const Place& place) {
    if (place.guard == no || place.at == Program::stop) return;
    if (const auto [entry, isNew] = places.try_emplace(std::move(key), place); !isNew)
      entry->second.absorb(place, shop_);
  }
  void schedule(const Place& place) {
    add(pending_, {machine_.rankOf(place.at), machine_.keyOf(place)}, place);
  }
  void keep(const Place& place) { add(later, machine_.keyOf(place), place); }

  void goOn(const Frame& frame, EquationId next, Literal test = yes) {
    schedule(frame.at(next, shop_.both(guard_, test)));
  }
  void branch(const Frame& frame, Literal test, EquationId ifSo, EquationId otherwise) {
    goOn(frame, ifSo, test);
    goOn(frame, otherwise, ~test);
  }

  // Steps that take no time

  static void step(const Stop& /*term*/, Frame& /*frame*/) {
    llvm_unreachable("a thread that stops has no place");
  }
  static void step(const Ite& /*term*/, Frame& /*frame*/) {
    llvm_unreachable("the end of the instant reads it");
  }
  static void step(const Capture& /*term*/, Frame& /*frame*/) {
    llvm_unreachable("the end of the instant takes it");
  }
  void step(const Arrive& /*term*/, Frame& /*frame*/) { arrives = shop_.either(arrives, guard_); }
  void step(const HostCall& term, Frame& frame) { goOn(frame, term.next); }
  void step(const If& term, Frame& frame) { branch(frame, frame.value(term.test)[0], term.yes, term.no); }

  void step(const Test& term, Frame& frame) {
    const Word left = frame.number(term.left);
    branch(frame, shop_.less(left, frame.number(term.right), true), term.yes, term.no);
  }

  void step(const Jump& term, Frame& frame) {
    frame.bindAll(term.bindings, term.next);
    goOn(frame, term.next);
  }

  void step(const Iterate& term, Frame& frame) {
    const int stride = program_.variables[term.counter].kind == Variable::Index ? 1 : -1;
    const Word next = shop_.add(frame.read(term.counter), constantWord(stride, Evaluation::numberWidth));
    const Literal ends = shop_.equal(next, frame.number(term.bound));
    goOn(frame, term.exit, ends);
    frame.bind(term.counter, Slot::of(next));
    goOn(frame, term.body, ~ends);
  }

  void step(const Assign& term, Frame& frame) {
    const VariableId root = term.place ? program_.operands.rootOf(term.place) : VariableId{};
    if ((root && machine_.liveness.isLive(term.next, root)) || hasEffect(program_, term)) {
      Word word = frame.value(term.value);
      if (root) word = now_.evaluation.updated(term.place, word, frame, guard_);
      if (root && program_.variables[root].kind == Variable::Cell) {
        Word& cell = now_.blocks.at(frame[root].block).held[0];
        cell = shop_.choose(guard_, word, cell);
      } else if (root) {
        frame.bind(root, Slot::of(std::move(word)));
      }
    }
    goOn(frame, term.next);
  }

  void step(const Emit& term, Frame& frame) {
    const Signals::Ref signal = frame.signal(term.signal);
    now_.signals.emit(signal, guard_, term.value ? frame.value(term.value) : Word{}, term.mayConflict);
    goOn(frame, term.next);
  }

  void step(const Fresh& term, Frame& frame) {
    const Variable& variable = program_.variables[term.variable];
    const BlockId id{machine_.siteOf(site_, *place_), machine_.nextBirth()};
    Block& block = now_.blocks[id] = {1, variable.payload};
    if (term.size)
      block.size = static_cast<std::uint32_t>(std::max<std::int64_t>(machine_.ranges[term.size].second, 1));
    if (variable.payload) {
      shop_.spend(std::size_t{block.size} * widthOf(program_.types(), variable.payload.type));
      block.held.assign(block.size, frame.value(term.initial));
    }
    if (variable.kind == Variable::Cell) block.held = {Word(now_.evaluation.widthOf(term.variable), no)};
    frame.bind(term.variable, Slot::of(frame.number({}), id));
    goOn(frame, term.next);
  }

  void step(const Spawn& term, Frame& frame) {
    const BlockId join = machine_.isAwaited(term.join) ? frame[term.join].block : BlockId{};
    Thread child{
        machine_.siteOf(join.site ? join.site : site_, *place_), join, {frame.at(term.child, guard_)}};
    if (join.site)
      now_.run(child);
    else
      now_.threads.push_back(std::move(child));
    goOn(frame, term.next);
  }

  // Steps that block

  Literal guardsHold(ContextId context, Frame& frame) {
    Literal all = yes;
    for (; program_.isGuarded(context); context = program_.contexts[context].outer)
      if (program_.contexts[context].isGuard())
        all = shop_.both(all, frame.holds(program_.contexts[context].cond));
    return all;
  }

  void goOnLater(Frame frame, EquationId next, Literal guard) {
    if (const auto* capture = program_[next].as<Capture>()) {
      frame.bindAll(capture->bindings, capture->next);
      next = capture->next;
    }
    keep(frame.at(next, guard));
  }

  struct Fate {
    Literal frozen = no;
    Literal unhindered;
  };
  /// Sends a blocked thread to the handlers that fire. One that has just run under its guards is not frozen.
  Fate readStack(ContextId context, Frame& frame, Literal blocked, bool mayBeFrozen = true) {
    Fate fate{no, blocked};
    for (const ContextId id : program_.stack(context)) {
      const Context& entry = program_.contexts[id];
      if (fate.unhindered == no || (entry.isGuard() && !mayBeFrozen)) continue;
      const Literal stops = frame.holds(entry.cond).invertedIf(entry.isGuard());
      const Literal stopped = shop_.both(fate.unhindered, stops);
      if (entry.isGuard())
        fate.frozen = shop_.either(fate.frozen, stopped);
      else
        goOnLater(frame, entry.handler, stopped);
      fate.unhindered = shop_.both(fate.unhindered, ~stops);
      shop_.spend();
    }
    return fate;
  }

  /// Returns whether it goes on.
  Literal waitFor(Literal test, EquationId next, ContextId context, Frame& frame) {
    const Literal passes = shop_.both(test, guardsHold(context, frame));
    goOn(frame, next, passes);
    const Fate fate = readStack(context, frame, shop_.both(guard_, ~passes));
    keep(frame.at(place_->at, shop_.either(fate.frozen, fate.unhindered)));
    return shop_.both(guard_, passes);
  }

  void step(const Await& term, Frame& frame) {
    const Location where = program_[place_->at].where;
    const Literal passes = waitFor(frame.holds(term.cond), term.next, term.context, frame);
    Literal& passed = now_.reaction.passed[where];
    passed = shop_.either(passed, passes);
  }

  void step(const Join& term, Frame& frame) {
    waitFor(now_.isComplete(frame[term.join].block), term.next, term.context, frame);
  }

  void step(const Present& term, Frame& frame) {
    const Literal holds = frame.holds(term.cond);
    goOn(frame, term.then, holds);
    Literal rest = readStack(term.context, frame, shop_.both(guard_, ~holds), false).unhindered;
    EquationId next = term.later;
    for (; const auto* ite = program_[next].as<Ite>(); next = ite->no) {
      const Literal chosen = frame.holds(ite->cond);
      goOnLater(frame, ite->yes, shop_.both(rest, chosen));
      rest = shop_.both(rest, ~chosen);
    }
    goOnLater(frame, next, rest);
  }

  void step(const Sleep& term, Frame& frame) {
    const bool isAsleep = place_->slots.size() > machine_.liveness[place_->at].size();
    Word left = isAsleep ? *place_->slots.back().word : Word{};
    if (!isAsleep) left = term.value ? frame.value(term.value) : frame.number(term.count);
    const Fate fate = readStack(term.context, frame, guard_, isAsleep);
    const Literal rings = shop_.equal(left, 1);
    goOnLater(frame, term.next, shop_.both(fate.unhindered, rings));
    Place asleep = frame.at(place_->at, shop_.either(fate.frozen, shop_.both(fate.unhindered, ~rings)));
    asleep.slots.push_back(Slot::of(shop_.subtract(left, resized({~fate.frozen}, left.size(), false))));
    keep(asleep);
  }

  Instant& now_;
  Machine& machine_;
  const Program& program_;
  Workshop& shop_;
  const SiteId site_;
  std::map<std::pair<std::uint32_t, Place::Key>, Place> pending_;
  std::map<Place::Key, Turns> visits_;
  const Place* place_ = nullptr;
  Literal guard_;
};

void Instant::run(const Thread& thread) {
  constexpr std::uint32_t deepestBranch = 256;
  if (++depth > deepestBranch + 1) throw TooLarge{shop.where};
  ThreadRun result(*this, thread);
  --depth;
  if (thread.join.site) {
    Literal isThere = no;
    for (const Place& place : thread.places) isThere = shop.either(isThere, place.guard);
    unfinished[thread.join] = shop.either(unfinished[thread.join], shop.both(isThere, ~result.arrives));
  }
  if (result.later.empty()) return;
  survivors.push_back({thread.site, thread.join, {}});
  for (auto& [key, place] : result.later) survivors.back().places.push_back(std::move(place));
}

Literal Instant::isComplete(BlockId join) {
  if (auto waiting = branches.extract(join))
    for (const Thread& branch : waiting.mapped()) run(branch);
  return ~unfinished[join];
}

void observe(Instant& now) {
  const Place nowhere{Program::stop, {}, yes};
  Frame frame(now, nowhere);
  for (const CondId cond : now.machine.conditions)
    now.reaction.conditions.push_back(frame.holds(cond, &Signals::isInTrace));
  const Interface& interface = now.machine.program.interface;
  for (const GlobalId id : interface.globals.ids()) {
    if (interface.globals[id].direction != Direction::Output) continue;
    for (std::uint32_t element = 0; element < interface.globals[id].size; ++element) {
      const Signals::Ref ref{Machine::blockOf(id), constantWord(element, Evaluation::numberWidth)};
      now.reaction.outputs.push_back({now.signals.isPresent(ref), now.signals.current(ref)});
      now.shop.spend();
    }
  }
}

void resolve(const Feedback& feedback, Reaction& reaction) {
  for (Occurrence& output : reaction.outputs) {
    feedback.resolve(output.present);
    feedback.resolve(output.value);
  }
  feedback.resolve(reaction.conditions);
  feedback.resolve(reaction.fault);
  for (Gap& gap : reaction.gaps) feedback.resolve(gap.happens);
  for (auto& [where, passed] : reaction.passed) feedback.resolve(passed);
}

/// Also drops the places that have proved impossible, and the blocks that no place has.
void resolve(const Feedback& feedback, State& state, std::uint32_t globals) {
  std::set<BlockId> used;
  for (Thread& thread : state.threads) {
    for (Place& place : thread.places) feedback.resolve(place.guard);
    llvm::erase_if(thread.places, [](const Place& place) { return place.guard == no; });
    for (Place& place : thread.places) {
      for (Slot& slot : place.slots) {
        used.insert(slot.block);
        Word word = *slot.word;
        feedback.resolve(word);
        if (word != *slot.word) slot = Slot::of(std::move(word), slot.block);
      }
    }
  }
  llvm::erase_if(state.threads, [](const Thread& thread) { return thread.places.empty(); });
  for (auto entry = state.blocks.begin(); entry != state.blocks.end();) {
    for (Word& held : entry->second.held) feedback.resolve(held);
    const bool isKept = entry->first.site.index < globals || used.count(entry->first) != 0;
    entry = isKept ? std::next(entry) : state.blocks.erase(entry);
  }
}

} // namespace

Reaction Machine::react(State& state, llvm::ArrayRef<Occurrence> inputs, Workshop& shop) {
  const std::size_t firstUnknown = shop.unknowns.size();
  Instant now(*this, state, inputs, shop);
  for (Thread& thread : state.threads) {
    if (thread.join.site)
      now.branches[thread.join].push_back(std::move(thread));
    else
      now.threads.push_back(std::move(thread));
  }
  while (!now.threads.empty() || !now.branches.empty()) {
    if (now.threads.empty()) {
      now.isComplete(now.branches.begin()->first);
      continue;
    }
    now.run(now.threads.front());
    now.threads.pop_front();
  }
  observe(now);
  now.reaction.fault = shop.either(now.evaluation.fault, now.signals.finish());
  now.reaction.gaps = std::move(now.evaluation.gaps);
  state.threads = std::move(now.survivors);

  now.feedback.close();
  resolve(now.feedback, now.reaction);
  resolve(now.feedback, state, program.interface.globals.size());
  for (Unknown& unknown : llvm::drop_begin(shop.unknowns, firstUnknown))
    now.feedback.resolve(unknown.arguments);
  shop.forgetResults();
  return std::move(now.reaction);
}

} // namespace slc::symbolic
