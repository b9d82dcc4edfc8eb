// Compares compiled code with the interpreter, many programs to one run of the C++ compiler.
#pragma once

#include "test/support/process.hpp"
#include "test/support/recording.hpp"
#include "tools/slc/compilation.hpp"

namespace slc::test {

class Batch {
public:
  struct Settings {
    Words compiler{"c++", "-O0"};
    /// Each machine is run once with each of these.
    std::vector<unsigned> workers{1};
    /// Bytes for each scheduled machine; 0 for the heap.
    std::size_t arena = 0;
  };
  struct Result {
    /// For each machine that went wrong, what happened and its source.
    std::string failures;
    std::uint64_t steals = 0;
    std::uint64_t collections = 0;
    /// Instants that passed by `skip`.
    std::uint64_t skipped = 0;
  };

  /// The only reasons for which a machine may be left out.
  enum class Skip : std::uint8_t { None, NotFinite, RestartsAThread, TooManyStates, TooSlowToCompile };
  static const char* describe(Skip skip);

  /// Compiles the program as asked, and checks the core after every pass. Throws if slc refuses it for any
  /// other reason.
  Skip add(Compilation& compilation, const codegen::Request& request, const Recording& recording);
  std::size_t size() const { return descriptions_.size(); }
  Result run(const Settings& settings) const;

private:
  Workspace workspace_;
  std::string includes_;
  std::string checks_;
  Words descriptions_;
};

} // namespace slc::test
