// What all commands share: their options, the files that they have read, and what there is to say of those.
#pragma once

#include "tools/slc/compilation.hpp"
#include "tools/slc/outputs.hpp"

#include <deque>

namespace slc {

/// Ends a command whose reasons are among the diagnostics.
struct Refusal {};

class Session {
public:
  explicit Session(const Options& commandLine) : options(commandLine) {}

  const Options& options;

  /// An empty compilation, whose diagnostics will be printed.
  Compilation& open();
  /// Takes the diagnostics of the last compilation and frees it.
  void close();
  /// A program that has passed the gates and has a `main`. Throws `Refusal` otherwise.
  Compilation& load(const std::string& path);
  /// The same for every file of the command line, each of which has its say before any is refused.
  std::vector<Compilation*> loadAll();
  /// Throws `Refusal` if there is no core.
  cps::Program lower(Compilation& compilation) const;
  /// The same, for a command that makes no code but still answers what the options ask of a back end.
  cps::Program lowerAndVet(Compilation& compilation) const;
  /// Throws `Refusal` if there is no code. Prints the report, if that was asked for.
  codegen::Choice choose(Compilation& compilation, const cps::Program& core) const;

  /// Throws `Misuse` for a `-D` that matches no const of any file.
  void checkDefines();
  /// Outputs that spare every file read so far.
  Outputs outputs() const;

  /// Prints the diagnostics so far. The formats for machines print one document, and so print only once.
  void printDiagnostics();
  /// The same, for a command that goes on to use standard output: those formats are then kept off it.
  void printWarnings();
  /// Whichever of the two suits the place where the outputs of the command go.
  void printBeforeOutputs();
  /// Says it on standard error, and keeps it for the formats for machines.
  void report(const Findings::Decision& decision);
  /// The status that the diagnostics call for.
  ExitStatus status();

private:
  bool tryToLoad(const std::string& path);
  void collect();
  std::string takeFindings(Format format);

  std::deque<Compilation> compilations_;
  std::set<std::string> consts_;
  Findings findings_;
  bool printed_ = false;
  bool unreadable_ = false;
  bool refused_ = false;
};

} // namespace slc
