// Source files as decoded text, and places in them.
#pragma once

#include <llvm/ADT/StringRef.h>

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

namespace slc {

/// A run of bytes in one file of a `Sources`.
struct Location {
  static constexpr std::uint32_t nowhere = UINT32_MAX;

  std::uint32_t file = nowhere;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;

  bool known() const { return file != nowhere; }
  std::uint32_t end() const { return offset + length; }
  /// Whether a cursor there is within it, or at either end.
  bool holds(Location cursor) const {
    return file == cursor.file && offset <= cursor.offset && cursor.offset <= end();
  }
  /// From the start of this place to the end of `last`.
  Location through(Location last) const { return {file, offset, last.end() - offset}; }

  /// Both go by where they start.
  friend bool operator==(Location a, Location b) { return a.file == b.file && a.offset == b.offset; }
  friend bool operator<(Location a, Location b) {
    return a.file != b.file ? a.file < b.file : a.offset < b.offset;
  }
};

/// A place as people count it: from 1, and in characters.
struct Position {
  std::uint32_t line = 1;
  std::uint32_t column = 1;
};

/// One file, as UTF-8 with LF line ends whatever it was saved as.
class SourceFile {
public:
  SourceFile(std::string path, llvm::StringRef bytes);

  const std::string& path() const { return path_; }
  llvm::StringRef text() const { return text_; }
  /// Why the bytes after `text()` could not be decoded; empty if all were.
  const std::string& encodingFault() const { return encodingFault_; }

  std::uint32_t lineNumber(std::uint32_t offset) const;
  /// Of a line that it has, counted from 1.
  std::uint32_t startOfLine(std::uint32_t line) const { return lineStarts_[line - 1]; }
  Position position(std::uint32_t offset) const;
  /// The line that holds `offset`, without its line end.
  llvm::StringRef lineAt(std::uint32_t offset) const;

private:
  std::string path_;
  std::string text_;
  std::string encodingFault_;
  std::vector<std::uint32_t> lineStarts_;
};

/// Owns every file of a compilation. Names in the syntax tree point into it.
class Sources {
public:
  std::uint32_t add(std::string path, llvm::StringRef bytes);

  const SourceFile& operator[](std::uint32_t file) const { return files_[file]; }
  const std::deque<SourceFile>& files() const { return files_; }
  llvm::StringRef text(Location where) const;
  /// "abro.sl:7", without the folder, so that output does not depend on where it was made.
  std::string brief(Location where) const;

private:
  std::deque<SourceFile> files_;
};

} // namespace slc
