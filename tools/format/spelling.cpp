#include "tools/format/spelling.hpp"

#include <llvm/ADT/SmallVector.h>
#include <llvm/Support/ConvertUTF.h>

namespace slc::formatter {
namespace {

using Encoding = sl::text::LineReader::Encoding;

constexpr llvm::StringLiteral byteOrderMark = "\uFEFF";

/// A character for private use; but a non-breaking space must stay a blank.
std::string standInFor(unsigned char byte) {
  constexpr unsigned nonBreakingSpace = 0xA0;
  constexpr unsigned figureSpace = 0x2007;
  constexpr unsigned privateUse = 0xF700;
  char buffer[UNI_MAX_UTF8_BYTES_PER_CODE_POINT];
  char* end = buffer;
  llvm::ConvertCodePointToUTF8(byte == nonBreakingSpace ? figureSpace : privateUse + byte, end);
  return {buffer, end};
}

std::string replaced(llvm::StringRef text, llvm::StringRef from, llvm::StringRef to) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(from)) != llvm::StringRef::npos;
       text = text.drop_front(at + from.size()))
    result.append(text.data(), at).append(to.data(), to.size());
  return result + text.str();
}

/// A character for each unit, which is right for those of ASCII.
std::string narrowed(llvm::StringRef utf16, std::size_t lowByte) {
  std::string text;
  for (std::size_t at = 0; at + 1 < utf16.size(); at += 2)
    text.push_back(utf16[at + 1 - lowByte] == 0 ? utf16[at + lowByte] : '?');
  return text;
}

llvm::StringRef commonestLineEnd(llvm::StringRef text) {
  const std::size_t pairs = text.count("\r\n");
  const std::size_t feeds = text.count('\n') - pairs;
  const std::size_t returns = text.count('\r') - pairs;
  if (feeds >= std::max(pairs, returns)) return "\n";
  return pairs >= returns ? "\r\n" : "\r";
}

} // namespace

Spelling::Spelling(llvm::StringRef bytes) {
  auto reader = sl::text::LineReader::over(bytes);
  std::string firstLine;
  reader.next(firstLine);
  encoding_ = reader.encoding();
  if (isUtf16()) {
    hasMark_ = bytes.startswith("\xFF\xFE") || bytes.startswith("\xFE\xFF");
    lineEnd_ = commonestLineEnd(narrowed(bytes, encoding_ == Encoding::Utf16Big ? 1 : 0));
    readable_ = bytes.str();
    return;
  }
  hasMark_ = bytes.startswith(byteOrderMark);
  lineEnd_ = commonestLineEnd(bytes);
  while (!bytes.empty()) {
    const bool isUtf8 = llvm::isLegalUTF8Sequence(bytes.bytes_begin(), bytes.bytes_end()) != 0;
    const std::size_t length = isUtf8 ? llvm::getNumBytesForUTF8(bytes[0]) : 1;
    readable_ += isUtf8 ? bytes.take_front(length).str() : standInFor(bytes[0]);
    hasLegacyBytes_ |= !isUtf8;
    bytes = bytes.drop_front(length);
  }
}

std::string Spelling::withLineEnds(llvm::StringRef text) const { return replaced(text, "\n", lineEnd_); }

std::string Spelling::spell(llvm::StringRef text) const {
  std::string bytes = (hasMark_ ? byteOrderMark.str() : "") + withLineEnds(text);
  for (unsigned byte = 0x80; hasLegacyBytes_ && byte <= 0xFF; ++byte)
    bytes = replaced(bytes, standInFor(byte), std::string(1, static_cast<char>(byte)));
  if (!isUtf16()) return bytes;

  llvm::SmallVector<llvm::UTF16> units;
  llvm::convertUTF8ToUTF16String(bytes, units);
  bytes.clear();
  const int first = encoding_ == Encoding::Utf16Big ? 8 : 0;
  for (const llvm::UTF16 unit : units)
    bytes.append({static_cast<char>(unit >> first), static_cast<char>(unit >> (8 - first))});
  return bytes;
}

} // namespace slc::formatter
