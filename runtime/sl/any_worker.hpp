// A worker of either kind, alone or in a crew, behind one type.
//
// A short program is compiled once for each kind, with every operation copied into its code. For a long one
// that would keep the C++ compiler busy many times as long, so it is compiled once, against this.
#ifndef SL_ANY_WORKER_HPP
#define SL_ANY_WORKER_HPP

#include "sharing.hpp"

namespace sl {

/// The signals of an instant, to read.
template <class Sharing>
class View {
public:
  View(Signal* globals, Instant now) : globals_(globals), now_(now) {}

  SL_INLINE Signal* global(std::uint32_t index) const { return globals_ + index; }
  SL_INLINE bool has(const Signal* signal) const { return Sharing::load(signal->stamp) == now_; }
  SL_INLINE std::uint32_t clock() const { return static_cast<std::uint32_t>(now_); }
  SL_INLINE void setAlarm(Frame& frame, std::int32_t instants) const {
    frame.time = clock() + static_cast<std::uint32_t>(instants);
  }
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
  virtual Signal* newArray(std::uint8_t pool, std::int32_t length) = 0;
  virtual Signal* newJoin(std::uint8_t pool) = 0;
  virtual void expect(Signal* join) = 0;
  virtual void arrive(Signal* join) = 0;
  virtual Frame* newFrame(std::uint8_t pool) = 0;
  virtual void stop(Link& frame) = 0;
  virtual void start(Frame& frame, Point point) = 0;
  virtual void pause(Frame& frame, Point point) = 0;
  virtual void pauseAndDecide(Frame& frame, Point point) = 0;
  virtual void await(Frame& frame, Point point, Signal* signal) = 0;
  virtual void sleep(Frame& frame, Point point) = 0;
  virtual void on(Wait& wait, Signal* signal) = 0;
  virtual void watch(Wait& wait, Signal* signal) = 0;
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
  Signal* newArray(std::uint8_t pool, std::int32_t length) override { return worker_.newArray(pool, length); }
  Signal* newJoin(std::uint8_t pool) override { return worker_.newJoin(pool); }
  void expect(Signal* join) override { worker_.expect(join); }
  void arrive(Signal* join) override { worker_.arrive(join); }
  Frame* newFrame(std::uint8_t pool) override { return worker_.newFrame(pool); }
  void stop(Link& frame) override { worker_.stop(frame); }
  void start(Frame& frame, Point point) override { worker_.start(frame, point); }
  void pause(Frame& frame, Point point) override { worker_.pause(frame, point); }
  void pauseAndDecide(Frame& frame, Point point) override { worker_.pauseAndDecide(frame, point); }
  void await(Frame& frame, Point point, Signal* signal) override { worker_.await(frame, point, signal); }
  void sleep(Frame& frame, Point point) override { worker_.sleep(frame, point); }
  void on(Wait& wait, Signal* signal) override { worker_.on(wait, signal); }
  void watch(Wait& wait, Signal* signal) override { worker_.watch(wait, signal); }
  void atEnd(Wait& wait) override { worker_.atEnd(wait); }
  void onAlarm(Wait& wait) override { worker_.onAlarm(wait); }
  void commit(Wait& wait) override { worker_.commit(wait); }

private:
  Worker& worker_;
};

} // namespace sl

#endif
