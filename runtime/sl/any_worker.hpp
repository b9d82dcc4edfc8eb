// A worker of either kind, alone or in a crew, behind one type.
//
// A short program is compiled once for each kind, with every operation copied into its code. For a long one
// that would keep the C++ compiler busy many times as long, so it is compiled once, against this.
#ifndef SL_ANY_WORKER_HPP
#define SL_ANY_WORKER_HPP

#include "parcels.hpp"
#include "sharing.hpp"

namespace sl {

/// The signals of an instant, to read.
template <class Sharing>
class View {
public:
  View(Signal* globals, Instant now) : globals_(globals), now_(now) {}

  SL_INLINE Signal* global(std::uint32_t index) const { return globals_ + index; }
  /// Acquires the signal's value from the release in `Worker::emit`.
  SL_INLINE bool has(const Signal* signal) const {
    return Sharing::template load<__ATOMIC_ACQUIRE>(signal->stamp) == now_;
  }
  /// Acquires what the branches have assigned from `Worker::arrive`.
  static SL_INLINE bool hasEnded(const Join* join) {
    return Sharing::template load<__ATOMIC_SEQ_CST>(join->missing) == 0;
  }
  static SL_INLINE bool isAborted(const Join* join) {
    // Relaxed: the flag was set in an earlier phase.
    while ((Sharing::load(join->missing) & Join::aborted) == 0)
      if ((join = join->outer) == nullptr) return false;
    return true;
  }
  SL_INLINE std::uint32_t clock() const { return static_cast<std::uint32_t>(now_); }
  SL_INLINE void setAlarm(Frame& frame, std::uint32_t instants) const { frame.time = clock() + instants; }
  SL_INLINE bool alarmRings(const Frame& frame) const { return frame.time == clock(); }

protected:
  Signal* const globals_;
  const Instant now_;
};

/// `Worker` says what each operation does.
class AnyWorker : public View<Shared> {
public:
  template <class Worker>
  class Of;

  virtual void emit(Signal* signal) = 0;
  virtual Signal* newSignal(std::uint8_t pool) = 0;
  virtual bool claim(Signal* signal, Parcel& parcel, Parcel::Settle settle) = 0;
  virtual void settleLater(Parcel& parcel, Parcel::Settle settle) = 0;
  virtual bool merge(Merge rule, void* into, const void* value, std::size_t bytes, unsigned check) = 0;
  virtual void fault(unsigned check) = 0;
  virtual Signal* newArray(std::uint8_t pool, std::int32_t length, std::size_t bytesEach) = 0;
  virtual Join* newJoin(std::uint8_t pool, Join* outer) = 0;
  virtual void expect(Join* join) = 0;
  virtual void arrive(Join* join) = 0;
  virtual Frame* newFrame(std::uint8_t pool) = 0;
  virtual void stop(Frame& frame) = 0;
  virtual void start(Frame& frame, Point point) = 0;
  virtual void pause(Frame& frame, Point point) = 0;
  virtual void pauseAndDecide(Frame& frame, Point point) = 0;
  virtual void await(Frame& frame, Point point, Signal* signal) = 0;
  virtual void sleep(Frame& frame, Point point) = 0;
  virtual void on(Wait& wait, Signal* signal) = 0;
  virtual void watch(Wait& wait, Signal* signal) = 0;
  virtual void follow(Wait& wait, Signal* signal) = 0;
  virtual void atEnd(Wait& wait) = 0;
  virtual void onAlarm(Wait& wait) = 0;
  virtual void commit(Wait& wait) = 0;

protected:
  using View::View;
  ~AnyWorker() = default;
};

template <class Worker>
class AnyWorker::Of final : public AnyWorker {
public:
  Of(Worker& worker, Instant now) : AnyWorker(worker.global(0), now), worker_(worker) {}

  void emit(Signal* signal) override { worker_.emit(signal); }
  Signal* newSignal(std::uint8_t pool) override { return worker_.newSignal(pool); }
  bool claim(Signal* signal, Parcel& parcel, Parcel::Settle settle) override {
    return worker_.claim(signal, parcel, settle);
  }
  void settleLater(Parcel& parcel, Parcel::Settle settle) override { worker_.settleLater(parcel, settle); }
  bool merge(Merge rule, void* into, const void* value, std::size_t bytes, unsigned check) override {
    return worker_.merge(rule, into, value, bytes, check);
  }
  void fault(unsigned check) override { worker_.fault(check); }
  Signal* newArray(std::uint8_t pool, std::int32_t length, std::size_t bytesEach) override {
    return worker_.newArray(pool, length, bytesEach);
  }
  Join* newJoin(std::uint8_t pool, Join* outer) override { return worker_.newJoin(pool, outer); }
  void expect(Join* join) override { worker_.expect(join); }
  void arrive(Join* join) override { worker_.arrive(join); }
  Frame* newFrame(std::uint8_t pool) override { return worker_.newFrame(pool); }
  void stop(Frame& frame) override { worker_.stop(frame); }
  void start(Frame& frame, Point point) override { worker_.start(frame, point); }
  void pause(Frame& frame, Point point) override { worker_.pause(frame, point); }
  void pauseAndDecide(Frame& frame, Point point) override { worker_.pauseAndDecide(frame, point); }
  void await(Frame& frame, Point point, Signal* signal) override { worker_.await(frame, point, signal); }
  void sleep(Frame& frame, Point point) override { worker_.sleep(frame, point); }
  void on(Wait& wait, Signal* signal) override { worker_.on(wait, signal); }
  void watch(Wait& wait, Signal* signal) override { worker_.watch(wait, signal); }
  void follow(Wait& wait, Signal* signal) override { worker_.follow(wait, signal); }
  void atEnd(Wait& wait) override { worker_.atEnd(wait); }
  void onAlarm(Wait& wait) override { worker_.onAlarm(wait); }
  void commit(Wait& wait) override { worker_.commit(wait); }

private:
  Worker& worker_;
};

} // namespace sl

#endif
