// A run of the interpreter, kept to compare compiled code with.
#pragma once

#include "test/support/host.hpp"
#include "tools/interpreter/interpreter.hpp"

namespace slc::test {

/// The inputs or the outputs of one instant after another, as `Interpreter::step` takes and gives them.
struct Track {
  Track(const ast::Program& program, ast::Direction direction);

  std::size_t wordsInInstant = 1;
  /// Of each scalar of an instant.
  std::vector<TypeId> types;

  std::vector<std::uint32_t> words;
  std::vector<Scalar> scalars; ///< Those of absent outputs are zero.
};

struct Recording {
  std::size_t instants = 0;
  Track inputs;
  Track outputs;
  /// For each instant, a hash of its calls of the host.
  std::vector<std::uint64_t> notes = {};
  /// What the interpreter's `idle` said after each.
  std::vector<std::uint32_t> idle = {};
  /// The last instant has a fault. Any that it has may be named, so the interpreter's is not kept.
  bool faults = false;
  /// "LINE:KIND" for each that may be named, where that is known.
  std::vector<std::string> faultMarks = {};
};

/// Its externs are those of host.hpp.
class Recorder {
public:
  explicit Recorder(const ast::Program& program);

  /// Throws if the instant does not end.
  void step(llvm::ArrayRef<std::uint32_t> inputs, llvm::ArrayRef<Scalar> values);
  const Recording& recording() const { return recording_; }
  std::size_t threadCount() const { return interpreter_.threads().size(); }

private:
  Datum callHost(llvm::StringRef name, llvm::ArrayRef<Datum> arguments);

  Recording recording_;
  Notes notes_;
  Interpreter interpreter_;
};

/// Runs on random inputs, of a density that changes now and then. Stops early at a fault, or once there are
/// very many threads.
Recording record(const ast::Program& program, std::uint64_t seed, std::size_t instants);

} // namespace slc::test
