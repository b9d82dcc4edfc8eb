#include "tools/format/spelling.hpp"

#include <llvm/ADT/SmallVector.h>
#include <llvm/Support/ConvertUTF.h>

namespace slc::formatter {
namespace {

using Encoding = sl::text::LineReader::Encoding;

constexpr llvm::StringLiteral byteOrderMark = "\uFEFF";

constexpr unsigned char nonBreakingSpace = 0xA0;

std::string utf8Of(unsigned codePoint) {
  char buffer[UNI_MAX_UTF8_BYTES_PER_CODE_POINT];
  char* end = buffer;
  llvm::ConvertCodePointToUTF8(codePoint, end);
  return {buffer, end};
}

/// One of the typographer's spaces that the file does not have.
std::string unusedBlank(llvm::StringRef bytes) {
  for (const llvm::StringRef blank : {"\u2007", "\u2002", "\u2003", "\u2009", "\u202F", "\u200B", "\u2060"})
    if (!bytes.contains(blank)) return blank.str();
  return "\u3000";
}

/// U+F780 to U+F7FF, for private use, stand for the bytes from 0x80.
constexpr unsigned firstStandIn = 0xF700;
bool startsWithStandIn(llvm::StringRef bytes) {
  return bytes.startswith("\xEF\x9E") || bytes.startswith("\xEF\x9F");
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
  blank_ = unusedBlank(bytes);
  lineEnd_ = commonestLineEnd(bytes);
  while (!bytes.empty()) {
    const bool isUtf8 =
        llvm::isLegalUTF8Sequence(bytes.bytes_begin(), bytes.bytes_end()) != 0 && !startsWithStandIn(bytes);
    const std::size_t length = isUtf8 ? llvm::getNumBytesForUTF8(bytes[0]) : 1;
    readable_ += isUtf8 ? bytes.take_front(length).str() : standInFor(bytes[0]);
    if (!isUtf8) legacyBytes_[standInFor(bytes[0])] = bytes[0];
    bytes = bytes.drop_front(length);
  }
}

/// A non-breaking space must stay a blank.
std::string Spelling::standInFor(unsigned char byte) const {
  return byte == nonBreakingSpace ? blank_ : utf8Of(firstStandIn + byte);
}

/// In one pass, since the bytes that come back may spell a stand-in.
std::string Spelling::withLegacyBytes(llvm::StringRef text) const {
  std::string bytes;
  while (!text.empty()) {
    const llvm::StringRef character = text.take_front(llvm::getNumBytesForUTF8(text[0]));
    const auto legacy = legacyBytes_.find(character.str());
    bytes += legacy != legacyBytes_.end() ? std::string(1, legacy->second) : character.str();
    text = text.drop_front(character.size());
  }
  return bytes;
}

std::string Spelling::withLineEnds(llvm::StringRef text) const { return replaced(text, "\n", lineEnd_); }

std::string Spelling::spell(llvm::StringRef text) const {
  std::string bytes = (hasMark_ ? byteOrderMark.str() : "") + withLineEnds(text);
  if (!legacyBytes_.empty()) bytes = withLegacyBytes(bytes);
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
