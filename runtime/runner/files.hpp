// The files of a run, with every failure reported.
#pragma once

#include "destination.hpp"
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

/// Buffered output to a `Destination`.
class OutputFile {
public:
  /// Standard output, if `path` is empty or "-".
  OutputFile(const Options& options, const std::string& path);

  void write(std::string_view text);
  void flush();
  void commit();

private:
  void check(std::error_code error) const;

  const Options& options_;
  std::string name_ = "standard output";
  Destination destination_;
  std::string buffer_;
};

} // namespace sl::runner
