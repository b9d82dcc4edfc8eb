// The command line as a plain value. Boost stays behind this header.
#pragma once

#include "codegen/backend.hpp"
#include "frontend/semantics/checker.hpp"
#include "frontend/source/diagnostic_formats.hpp"
#include "frontend/syntax/loader.hpp"
#include "runtime/runner/options.hpp"
#include "tools/slc/installation.hpp"

namespace slc {

using sl::runner::ExitStatus;

/// Ends a command with status 2: wrong usage, or trouble with a file or with the C++ compiler.
class Misuse : public std::runtime_error {
public:
  explicit Misuse(const llvm::Twine& message) : std::runtime_error(message.str()) {}
};

enum class Command : std::uint8_t {
  Build,
  Check,
  Run,
  Generate,
  Export,
  Import,
  Equiv,
  Verify,
  Format,
  Serve
};
enum class ExportForm : std::uint8_t { Core, Dot, Kiss2, Aiger };

/// What decides the meaning of a source file, and what is said about it.
struct SourceOptions {
  Overrides defines;
  ImportSearch imports = {{}, libraryFolder()};
  /// The warnings that are turned on or off by name.
  std::map<Code, bool> warnings = {};
  bool allWarnings = false;
  bool warningsAreErrors = false;
};

struct Options {
  Command command = Command::Build;
  /// The answer to `--help` or `--version`; if there is one, nothing else is done.
  std::string answer;
  std::vector<std::string> files;
  /// The C, C++ and object files of `build` and `run`, which are not among `files`.
  std::vector<std::string> hostFiles;
  std::string output;

  SourceOptions source;
  codegen::Request request;
  Format format = Format::Text;
  bool report = false;

  sl::runner::Options run;
  std::vector<std::string> shown;

  std::string name;
  std::string depfile;
  bool standalone = false;
  bool arduino = false;

  ExportForm form = ExportForm::Core;
  bool automaton = false;
  bool ascii = false;
  bool dualRail = false;
  bool onlyCheck = false;

  bool open = false;
  std::vector<std::string> never;
  std::vector<std::string> possible;
  double seconds = 50;
  std::uint64_t megabytes = 1024;
  std::uint32_t depth = 1000;

  /// Whether the options ask something that only a back end can answer.
  bool asksOfBackend() const {
    return request.mustBeStatic || request.backend != codegen::Backend::Auto || report;
  }
};

/// `arguments` leaves out the name of the program. Throws `Misuse`.
Options parseOptions(const std::vector<std::string>& arguments);

} // namespace slc
