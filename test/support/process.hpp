// Runs programs as a user would, in a folder of their own.
#pragma once

#include "tools/slc/outputs.hpp"

#include <ostream>
#include <string>
#include <vector>

namespace slc::test {

using Words = std::vector<std::string>;

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
  std::uint64_t peakKilobytes = 0;

  friend std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
    return stream << "status " << outcome.status << "\n--- stdout\n"
                  << outcome.out << "--- stderr\n"
                  << outcome.err;
  }
};

class Workspace {
public:
  std::string path(const std::string& name) const { return folder_.path() + "/" + name; }
  std::string write(const std::string& name, const std::string& text) const {
    return folder_.write(name, text);
  }
  std::string read(const std::string& name) const;
  /// Every file and folder below it, sorted.
  Words list() const;

  /// Runs the command in the folder. A program that is missing gives status 127.
  Outcome run(const Words& command, const std::string& input = "") const;
  Outcome slc(Words arguments, const std::string& input = "") const;
  /// For pipes, redirections and limits. `$SLC` is the compiler.
  Outcome shell(const std::string& script) const;

private:
  ScratchFolder folder_;
  ScratchFolder streams_;
};

std::string readFile(const std::string& path);
/// A path within the source tree.
std::string inSource(const std::string& path);
/// The files of a folder of the source tree that end so, sorted, as whole paths.
Words filesIn(const std::string& folder, const std::string& ending);
Words operator+(Words first, const Words& second);

} // namespace slc::test
