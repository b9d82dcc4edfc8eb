// The files of a run, with every failure reported.
#pragma once

#include "options.hpp"

#include <vector>

namespace sl::runner {

/// A trace file, or standard input.
class InputFile {
public:
  explicit InputFile(const Options& options);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  const std::string& name() const { return name_; }
  bool isTerminal() const;
  bool isAlsoAt(const std::string& path) const;
  /// Whatever has arrived, waiting for at least a byte; nothing at the end or on an interrupt.
  std::string_view read();

private:
  const Options& options_;
  std::string name_ = "<stdin>";
  int descriptor_ = 0;
  std::vector<char> buffer_;
};

/// Buffered output. A regular file is written beside its place and moved there by `commit`, so an older file
/// stays whole, and nothing is left behind if the run fails.
class OutputFile {
public:
  /// Standard output, if `path` is empty or "-".
  OutputFile(const Options& options, const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  void flush();
  void commit();

private:
  Failure lastError() const;

  const Options& options_;
  std::string name_ = "standard output";
  std::string target_;
  std::string temporary_;
  int descriptor_ = 1;
  std::string buffer_;
};

/// Turns a closed pipe and a file-size limit into write errors, and Ctrl-C into `interruption()`.
void takeOverSignals();
/// The signal that asked the run to stop, or 0.
int interruption();

} // namespace sl::runner
