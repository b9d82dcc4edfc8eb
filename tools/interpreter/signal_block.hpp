// The state of signals in the interpreter.
#pragma once

#include "frontend/values/operations.hpp"

namespace slc::interpreter {

struct Thread;

/// Instants are counted from 1.
using Instant = std::uint64_t;

struct Signal {
  Instant presentIn = 0;
  /// The threads to look at again if it is emitted in the instant `listenedIn`.
  Instant listenedIn = 0;
  std::vector<Thread*> listeners;
};

/// A signal, or an array of them.
class SignalBlock {
public:
  explicit SignalBlock(std::size_t size) : signals_(size) {}
  /// An empty initial value is zero throughout.
  SignalBlock(std::size_t size, const Types& types, Payload payload, llvm::ArrayRef<Scalar> initial);

  std::size_t size() const { return signals_.size(); }
  Signal& operator[](std::size_t index) { return signals_.at(index); }
  /// The scalars in one value; 0 for pure signals.
  std::size_t width() const { return width_; }

  /// Its value in the last instant in which it was present, which may be this one.
  llvm::ArrayRef<Scalar> latest(std::size_t index) const;
  /// `?s`.
  llvm::ArrayRef<Scalar> held(std::size_t index, Instant now) const;

  /// These two come before the signal is marked present. An input's value is held at once.
  void give(std::size_t index, llvm::ArrayRef<Scalar> value);
  /// False for a conflict.
  bool contribute(std::size_t index, llvm::ArrayRef<Scalar> value, Instant now);

private:
  std::vector<Signal> signals_;
  const Type* type_ = nullptr;
  std::uint32_t width_ = 0;
  Combiner combiner_ = Combiner::None;
  /// For each signal its latest value, and then the one before.
  std::vector<Scalar> scalars_;
};

} // namespace slc::interpreter
