// `idle` and `skip` on the scheduler.
//
// A thread that is listed with a signal stays there while nothing is emitted. That leaves the sleepers, and
// the threads of the next instant, of which many will only find that they must wait again. Generated code
// tells which, by reading their conditions as they would be in an instant without inputs.
#ifndef SL_LOOKAHEAD_HPP
#define SL_LOOKAHEAD_HPP

#include "any_worker.hpp"
#include "state.hpp"

namespace sl {

/// The signals of an instant without inputs. Only the conditions that the machine senses can be present.
class Silence : public View<Alone> {
public:
  /// `sensed` has a bit for each of the globals from `firstSensed` on.
  Silence(Signal* globals, Instant now, std::uint32_t firstSensed, std::uint32_t sensed)
      : View(globals, now), firstSensed_(globals + firstSensed), sensed_(sensed) {}

  bool has(const Signal* signal) const {
    const std::uintptr_t index =
        (reinterpret_cast<std::uintptr_t>(signal) - reinterpret_cast<std::uintptr_t>(firstSensed_)) /
        sizeof(Signal);
    return index < 32 && (sensed_ >> index & 1) != 0;
  }
  /// The instants between the last and that of the alarm.
  std::uint32_t untilAlarm(const Frame& frame) const { return frame.time - clock() - 1; }

  template <class Visit>
  void forEachPresent(Visit visit) const {
    for (std::uint32_t index = 0; index < 32; ++index)
      if ((sensed_ >> index & 1) != 0) visit(firstSensed_[index]);
  }

private:
  Signal* firstSensed_;
  std::uint32_t sensed_;
};

/// What silent instants do to a thread.
struct Outlook {
  /// For so many it only waits, though the last of them may end with its going elsewhere.
  std::uint32_t instants;
  /// It counts them down in `Frame::time`.
  bool counts = false;

  /// The same under a `watch`, which ends it with the first of them if it fires.
  Outlook watched(bool fires) const { return {fires && instants > 1 ? 1 : instants, counts}; }
  Outlook guarded(bool holds) const { return holds ? *this : Outlook{forever}; }
};

/// `Program::outlook` gives that of a frame, and `Program::silence` the signals of a state.
template <class Program>
class Lookahead {
public:
  explicit Lookahead(State<Program>& state) : state_(state), silence_(Program::silence(state)) {}

  std::uint32_t idle() const {
    std::uint32_t idle = untilFirstAlarm();
    const auto consider = [&](Cell* threads, bool mayCount) {
      for (; threads != nullptr && idle != 0; threads = threads->next) {
        Frame* frame = waiter(threads);
        if (frame == nullptr) continue;
        const Outlook outlook = Program::outlook(silence_, *frame);
        idle = least(idle, outlook.counts && !mayCount ? 0 : outlook.instants);
      }
    };
    consider(state_.next, true);
    silence_.forEachPresent([&](Signal& signal) { consider(signal.next, false); });
    return idle;
  }

  /// For fewer than `idle()` instants, after which every thread is where it was.
  void pass(std::uint32_t instants) {
    for (Cell* thread = state_.next; thread != nullptr; thread = thread->next)
      if (Frame* frame = waiter(thread); frame != nullptr && Program::outlook(silence_, *frame).counts)
        frame->time -= instants;
    Cell* sleepers = state_.timers.takePassed(state_.now, instants);
    state_.now += instants;
    while (sleepers != nullptr) {
      auto* sleeper = static_cast<Link*>(replace(sleepers, sleepers->next));
      // The frame of an aborted branch is left to the collector.
      if (const Frame* frame = waiter(sleeper))
        state_.timers.template add<Alone>(sleeper, frame->time, static_cast<std::uint32_t>(state_.now));
      else if (sleeper->isTicket())
        pushFront(state_.free[0], sleeper);
    }
  }

private:
  /// The thread that a member of a list stands for; null for a void ticket or an aborted branch.
  static Frame* waiter(Cell* member) {
    auto* link = static_cast<Link*>(member);
    Frame* frame = frameOf(link);
    if (frame->epoch != link->epoch) return nullptr;
    const Root& first = Program::roots[Program::reach[frame->point].firstRoot];
    const bool aborted = first.use == Root::dependsOn && Silence::isAborted((*frame)[first.slot].join);
    return aborted ? nullptr : frame;
  }

  std::uint32_t untilFirstAlarm() const {
    std::uint32_t first = forever;
    state_.timers.searchEachLevel(silence_.clock(), [&](Cell* sleepers) {
      bool found = false;
      for (; sleepers != nullptr; sleepers = sleepers->next) {
        const Frame* frame = waiter(sleepers);
        if (frame == nullptr) continue;
        found = true;
        first = least(first, silence_.untilAlarm(*frame));
      }
      return found;
    });
    return first;
  }

  State<Program>& state_;
  const Silence silence_;
};

} // namespace sl

#endif
