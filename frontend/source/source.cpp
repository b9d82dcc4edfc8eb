#include "frontend/source/source.hpp"

#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/Path.h>

namespace slc {

SourceFile::SourceFile(std::string path, llvm::StringRef bytes) : path_(std::move(path)), lineStarts_{0} {
  auto reader = sl::text::LineReader::over({bytes.data(), bytes.size()});
  std::string line;
  while (reader.next(line)) {
    text_.append(line).push_back('\n');
    lineStarts_.push_back(static_cast<std::uint32_t>(text_.size()));
  }
  text_ += line;
  encodingFault_ = reader.fault();
}

std::uint32_t SourceFile::lineNumber(std::uint32_t offset) const {
  return static_cast<std::uint32_t>(llvm::upper_bound(lineStarts_, offset) - lineStarts_.begin());
}

Position SourceFile::position(std::uint32_t offset) const {
  const std::uint32_t line = lineNumber(offset);
  const llvm::StringRef before = text().slice(lineStarts_[line - 1], offset);
  return {line, static_cast<std::uint32_t>(sl::text::characterCount(before) + 1)};
}

llvm::StringRef SourceFile::lineAt(std::uint32_t offset) const {
  const std::uint32_t line = lineNumber(offset);
  return text().slice(lineStarts_[line - 1],
                      line < lineStarts_.size() ? lineStarts_[line] - 1 : text_.size());
}

std::uint32_t Sources::add(std::string path, llvm::StringRef bytes) {
  files_.emplace_back(std::move(path), bytes);
  return static_cast<std::uint32_t>(files_.size() - 1);
}

llvm::StringRef Sources::text(Location where) const {
  return files_[where.file].text().substr(where.offset, where.length);
}

std::string Sources::brief(Location where) const {
  const SourceFile& file = files_[where.file];
  return llvm::sys::path::filename(file.path()).str() + ":" + std::to_string(file.lineNumber(where.offset));
}

} // namespace slc
