// How a file's text is written as bytes, so that other text can be written the same way.
#pragma once

#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/StringRef.h>

#include <map>

namespace slc::formatter {

class Spelling {
public:
  explicit Spelling(llvm::StringRef bytes);

  /// The bytes, but that those of a legacy code page are characters that stand for just those bytes. So a
  /// comment comes back as it was, whichever code page that is.
  const std::string& readable() const { return readable_; }
  /// For text that was made from those, with LF line ends. Each line gets the end that most lines had.
  std::string spell(llvm::StringRef text) const;
  std::string withLineEnds(llvm::StringRef text) const;

private:
  bool isUtf16() const { return encoding_ != sl::text::LineReader::Encoding::Utf8; }
  std::string standInFor(unsigned char byte) const;
  std::string withLegacyBytes(llvm::StringRef text) const;

  sl::text::LineReader::Encoding encoding_;
  bool hasMark_ = false;
  std::string blank_;
  /// By their stand-ins.
  std::map<std::string, char> legacyBytes_;
  llvm::StringRef lineEnd_ = "\n";
  std::string readable_;
};

} // namespace slc::formatter
