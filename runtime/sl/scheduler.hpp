// The instants of a program that needs dynamic memory. An instant costs what moves in it, not what exists.
#ifndef SL_SCHEDULER_HPP
#define SL_SCHEDULER_HPP

#include "collector.hpp"
#include "lookahead.hpp"
#include "operators.hpp"
#include "worker.hpp"

#if SL_HOSTED
#include "crew.hpp"
#endif

namespace sl {

/// The operations of a generated `Machine`, on the storage that it holds. One thread at a time may call them.
template <class Program>
class Scheduler {
public:
  static SL_INLINE Status step(Storage& storage, const std::uint32_t* inputs, std::uint32_t* outputs) {
    return step(
        storage, inputs, outputs, [](void*) {}, [](void*) {});
  }

  /// `before` and `after` are given the parcels of the global signals. `before` may still add to `inputs`.
  template <class Before, class After>
  static SL_INLINE Status step(Storage& storage, const std::uint32_t* inputs, std::uint32_t* outputs,
                               Before before, After after) {
    if (Program::mayFault && SL_RARELY(storage.status == Status::fault)) return refuse(storage, outputs);
    if (SL_RARELY(storage.state == nullptr) && !boot(storage)) return refuse(storage, outputs);
    State<Program>& state = stateOf(storage);
    ++state.now;
    before(state.parcels());
    Solo worker(state, {state, replace(state.next)});
    worker.runAllNow(state.timers.takeDue(static_cast<std::uint32_t>(state.now)));
    if constexpr (hasFewInputs)
      emitFewInputs(worker, state.now, inputs);
    else
      emitInputs(worker, inputs);
    react(storage, state, worker);
    readOutputs(worker, outputs);
    after(state.parcels());
    if constexpr (Program::hasParcels) state.settle();
    return SL_RARELY(state.needsCare) && !takeCare(storage) ? refuse(storage, outputs) : Status::ok;
  }

  /// The number of the check that has failed, from 1; 0 if none has.
  static unsigned fault(const Storage& storage) {
    return storage.status == Status::fault ? stateOf(storage).fault : 0;
  }

  static std::uint32_t idle(const Storage& storage) {
    if (storage.state == nullptr || storage.status != Status::ok) return 0;
#if SL_HOSTED
    if (stateOf(storage).wide) crewOf(storage)->handBack(stateOf(storage));
#endif
    return Lookahead<Program>(stateOf(storage)).idle();
  }

  /// Follows `idle`, and takes fewer instants than that has said.
  static void pass(Storage& storage, std::uint32_t instants) {
    Lookahead<Program>(stateOf(storage)).pass(instants);
  }

  /// Keeps the arena and the workers.
  static SL_COLD void reset(Storage& storage) {
    release(storage);
    storage.status = Status::ok;
    storage.usageAtFailure = {};
  }

  static SL_COLD void destroy(Storage& storage) {
    setWorkers(storage, 1);
    reset(storage);
  }

  static SL_COLD Status setWorkers([[maybe_unused]] Storage& storage, unsigned workers) {
#if SL_HOSTED
    constexpr unsigned most = 1024;
    if (Program::callsHost && workers <= most) return Status::ok; // It is promised the caller's thread.
    recallCrew(storage);
    delete crewOf(storage);
    storage.crew = workers > 1 && workers <= most ? Crew<Program>::hire(workers) : nullptr;
    if (storage.crew != nullptr) return Status::ok;
#endif
    return workers > 1 ? Status::no_workers : Status::ok;
  }

  static Usage usage(const Storage& storage) {
    if (storage.state == nullptr) return storage.usageAtFailure;
    Usage usage = stateOf(storage).usage;
    usage.highWater = stateOf(storage).memory.used();
    return usage;
  }

private:
  using Solo = Worker<Program, OwnQueues<Program>>;

  static constexpr bool hasFewInputs = !favoursSize && Program::inputs > 1 && Program::inputs <= 64;

  static State<Program>& stateOf(const Storage& storage) {
    return *static_cast<State<Program>*>(storage.state);
  }

  /// Which inputs come cannot be foreseen, so this branches only for those that somebody waits for.
  static SL_INLINE void emitFewInputs(Solo& worker, Instant now, const std::uint32_t* inputs) {
    const std::uint64_t given =
        (inputs[0] | (Program::inputs > 32 ? std::uint64_t{inputs[Program::inputs > 32]} << 32 : 0)) &
        Program::inputsRead;
    if (given == 0) return;
    std::uint64_t awaited = 0;
#pragma GCC unroll 64
    for (std::uint32_t i = 0; i != Program::inputs; ++i) {
      if ((Program::inputsRead >> i & 1) == 0) continue;
      worker.global(i)->stamp = now & -(given >> i & 1);
      awaited |= std::uint64_t{worker.global(i)->next != nullptr} << i;
    }
    for (awaited &= given; awaited != 0; awaited &= awaited - 1)
      worker.runAllNow(replace(worker.global(static_cast<std::uint32_t>(__builtin_ctzll(awaited)))->next));
  }

  static SL_INLINE void emitInputs(Solo& worker, const std::uint32_t* inputs) {
    for (std::uint32_t first = 0; first != (Program::inputs + 31) / 32 * 32; first += 32) {
      const std::uint32_t left = Program::inputs - first;
      const std::uint32_t declared = left < 32 ? (std::uint32_t{1} << left) - 1 : ~std::uint32_t{0};
      for (std::uint32_t bits = inputs[first / 32] & declared; bits != 0; bits &= bits - 1)
        worker.emit(worker.global(
            first + (Program::inputs == 1 ? 0 : static_cast<std::uint32_t>(__builtin_ctzl(bits)))));
    }
  }

  static constexpr std::uint32_t outputWords = Program::outputs == 0 ? 1 : (Program::outputs + 31) / 32;

  static SL_INLINE void readOutputs(const Solo& worker, std::uint32_t* outputs) {
    for (std::uint32_t word = 0; word < outputWords; ++word) {
      const std::uint32_t left = Program::outputs - word * 32;
      std::uint32_t bits = 0;
#pragma GCC unroll 4
      for (std::uint32_t bit = left < 32 ? left : 32; bit != 0; --bit)
        bits = bits * 2 + worker.has(worker.global(Program::inputs + word * 32 + bit - 1));
      outputs[word] = bits;
    }
  }

  /// Every instant starts on the caller's thread, and moves to the crew only once it has proved to be wide.
  static SL_INLINE void react([[maybe_unused]] Storage& storage, State<Program>& state, Solo& worker) {
    Cell*& ready = worker.queues.ready;
#if SL_HOSTED
    if (SL_RARELY(state.wide)) return crewOf(storage)->finishInstant(state, ready);
    unsigned untilNextLook = Crew<Program>::batchSize;
#endif
    while (ready != nullptr) {
#if SL_HOSTED
      if (SL_RARELY(--untilNextLook == 0)) {
        if (storage.crew != nullptr && isWorthSharing(ready))
          return crewOf(storage)->finishInstant(state, ready);
        untilNextLook = 8 * Crew<Program>::batchSize;
      }
#endif
      worker.run(replace(ready, ready->next));
    }
    if constexpr (Program::decides) worker.decideAll(replace(state.ending));
  }

#if SL_HOSTED
  static Crew<Program>* crewOf(const Storage& storage) { return static_cast<Crew<Program>*>(storage.crew); }

  static SL_COLD bool isWorthSharing(const Cell* ready) {
    unsigned wanted = 4 * Crew<Program>::batchSize;
    for (; ready != nullptr && wanted > 0; ready = ready->next) --wanted;
    return wanted == 0;
  }
#endif

  /// Leaves the crew with no thread and no cell of this machine.
  static SL_COLD void recallCrew([[maybe_unused]] Storage& storage) {
#if SL_HOSTED
    if (storage.crew == nullptr || storage.state == nullptr) return;
    crewOf(storage)->handBack(stateOf(storage));
    crewOf(storage)->forgetFreeCells();
#endif
  }

  static SL_COLD bool boot(Storage& storage) {
    if (storage.status != Status::ok) return false;
    Memory memory(storage.arena, storage.capacity);
    constexpr std::uint64_t bytes =
        Program::parcelBytes + sizeof(State<Program>) + std::uint64_t{Program::globals} * sizeof(Signal);
    static_assert(clampedSize(bytes) == bytes,
                  "the global signals do not fit into the memory of this target");
    void* block = memory.take<Alone>(clampedSize(bytes));
    if (block == nullptr) return fail(storage);
    auto* state = new (block) State<Program>(memory);
    storage.state = state;
    for (std::uint32_t i = 0; i != Program::globals; ++i) state->globals()[i] = {{nullptr}, 0};
    if constexpr (Program::parcelBytes != 0) Program::initialise(state->parcels());
    state->setAllowance(memory.used(), 0);

    Solo worker(*state, {*state, nullptr});
    Frame* first = worker.newFrame(Program::entryPool);
    if (first == nullptr) return fail(storage);
    worker.pause(*first, Program::entry);
    return true;
  }

  static SL_COLD bool takeCare(Storage& storage) {
    State<Program>& state = stateOf(storage);
    state.needsCare = false;
    if (Program::mayFault && state.fault != 0) {
      storage.status = Status::fault;
      return false;
    }
    if (state.failed) return fail(storage);
    if (state.now == 1 && !state.memory.isArena()) {
      state.setAllowance(state.memory.used(), 0); // What a program sets up at its start mostly stays.
      return true;
    }
    recallCrew(storage);
    Collector<Program>(state).collect();
    return true;
  }

  static SL_COLD bool fail(Storage& storage) {
    storage.usageAtFailure = usage(storage);
    storage.status = Status::out_of_memory;
    release(storage);
    return false;
  }

  static SL_COLD Status refuse(const Storage& storage, std::uint32_t* outputs) {
    for (std::uint32_t word = 0; word < outputWords; ++word) outputs[word] = 0;
    return storage.status;
  }

  static SL_COLD void release(Storage& storage) {
    if (storage.state == nullptr) return;
    recallCrew(storage);
    const Memory memory = stateOf(storage).memory;
    for (Pool& pool : stateOf(storage).pools)
      while (pool.pages != nullptr) memory.release(replace(pool.pages, pool.pages->next));
    memory.release(replace(storage.state));
  }
};

} // namespace sl

#endif
