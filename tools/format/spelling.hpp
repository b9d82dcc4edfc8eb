// How a file's text is written as bytes, so that other text can be written the same way.
#pragma once

#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/StringRef.h>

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

  sl::text::LineReader::Encoding encoding_;
  bool hasMark_ = false;
  bool hasLegacyBytes_ = false;
  llvm::StringRef lineEnd_ = "\n";
  std::string readable_;
};

} // namespace slc::formatter
