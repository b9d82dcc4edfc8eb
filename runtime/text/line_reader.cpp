#include "line_reader.hpp"

#include <algorithm>
#include <utility>

namespace sl::text {
namespace {

/// Windows-1252 differs from Latin-1 only in the bytes 0x80 to 0x9F.
std::int32_t fromWindows1252(std::int32_t byte) {
  static constexpr std::uint16_t differing[32] = {
      0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
  return byte < 0xA0 ? differing[byte - 0x80] : byte;
}

bool isSurrogate(std::int32_t code) { return code >= 0xD800 && code < 0xE000; }

/// How many bytes of UTF-8 should follow this one.
std::size_t continuationsAfter(std::int32_t lead) {
  if (lead < 0xC0 || lead >= 0xF8) return 0;
  if (lead < 0xE0) return 1;
  return lead < 0xF0 ? 2 : 3;
}

/// The length in bytes of the control character that `text` starts with, or 0. The tab does not count.
std::size_t controlLength(std::string_view text) {
  const auto byte = static_cast<unsigned char>(text[0]);
  if (byte == 0xC2 && text.size() > 1 && (text[1] & 0xE0) == 0x80) return 2;
  return (byte < ' ' && byte != '\t') || byte == 0x7F ? 1 : 0;
}

std::string replaceControls(std::string_view text, std::string (*replacement)(unsigned char code)) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = controlLength(text);
    if (length == 0)
      result.push_back(text[0]);
    else
      result += replacement(static_cast<unsigned char>(text[length - 1]));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

void appendUtf8(std::string& text, std::int32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  int continuations = 1;
  if (code >= 0x800) ++continuations;
  if (code >= 0x10000) ++continuations;
  text.push_back(static_cast<char>((0xFF80 >> continuations) | (code >> (6 * continuations))));
  for (int i = continuations; i-- > 0;) text.push_back(static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F)));
}

} // namespace

LineReader::LineReader(Source source, std::size_t longestLine)
    : source_(std::move(source)), longestLine_(longestLine) {}

LineReader LineReader::over(std::string_view bytes) {
  return LineReader([bytes]() mutable { return std::exchange(bytes, {}); });
}

std::int32_t LineReader::peek(std::size_t ahead) {
  while (position_ + ahead >= pending_.size()) {
    const std::string_view more = exhausted_ ? std::string_view() : source_();
    exhausted_ = more.empty();
    if (exhausted_) return end;
    pending_.erase(0, std::exchange(position_, 0));
    pending_.append(more);
  }
  return static_cast<unsigned char>(pending_[position_ + ahead]);
}

std::int32_t LineReader::fail(std::string why) {
  if (fault_.empty()) fault_ = std::move(why);
  return end;
}

void LineReader::detectEncoding() {
  encoding_ = Encoding::Utf8;
  const std::int32_t first = peek(0);
  if (first == '\n' && pending_.size() == 1) return; // Enter at a terminal: no second byte is on its way.
  const std::int32_t second = peek(1);
  if ((first == 0xFF && second == 0xFE) || (first > 0 && second == 0)) encoding_ = Encoding::Utf16Little;
  if ((first == 0xFE && second == 0xFF) || (first == 0 && second > 0)) encoding_ = Encoding::Utf16Big;
}

std::int32_t LineReader::readUtf8() {
  const std::int32_t lead = peek(0);
  if (lead == end) return end;
  const std::size_t continuations = continuationsAfter(lead);
  std::int32_t code = lead & (0x3F >> continuations);
  std::size_t taken = 0;
  while (taken < continuations && isContinuation(peek(taken + 1))) code = code << 6 | (peek(++taken) & 0x3F);

  static constexpr std::int32_t smallest[] = {0, 0x80, 0x800, 0x10000};
  if (taken > 0 && taken == continuations && code >= smallest[taken] && code < 0x110000 &&
      !isSurrogate(code)) {
    position_ += taken + 1;
    return code;
  }
  ++position_;
  return lead < 0x80 ? lead : fromWindows1252(lead);
}

std::int32_t LineReader::readUtf16Unit() {
  const std::int32_t first = peek(0);
  if (first == end) return end;
  const std::int32_t second = peek(1);
  if (second == end) return fail("the file is UTF-16 but ends in the middle of a character");
  position_ += 2;
  return encoding_ == Encoding::Utf16Little ? second << 8 | first : first << 8 | second;
}

std::int32_t LineReader::readUtf16() {
  const std::int32_t high = readUtf16Unit();
  if (!isSurrogate(high)) return high;
  const std::int32_t low = high < 0xDC00 ? readUtf16Unit() : end;
  if (!isSurrogate(low) || low < 0xDC00) return fail("the file is UTF-16 but holds half a character here");
  return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

bool LineReader::next(std::string& line) {
  constexpr std::int32_t byteOrderMark = 0xFEFF;
  constexpr std::int32_t dosEndOfFile = 0x1A;
  line.clear();
  if (!fault_.empty()) return false;
  if (encoding_ == Encoding::Unknown) detectEncoding();
  ++lineNumber_;
  for (;;) {
    std::int32_t code = encoding_ == Encoding::Utf8 ? readUtf8() : readUtf16();
    if (code == 0) code = fail("this is a NUL character, so the file is not text in UTF-8 or UTF-16");
    if (line.size() > longestLine_)
      code = fail("this line is longer than " + std::to_string(longestLine_) + " bytes");
    if (code == end) return fault_.empty() && !line.empty();
    if (std::exchange(afterReturn_, code == '\r') && code == '\n') continue;
    if (code == '\n' || code == '\r') return true;
    if (code == byteOrderMark || (code == dosEndOfFile && line.empty())) continue;
    appendUtf8(line, code);
  }
}

std::size_t blankLength(std::string_view text) {
  if (text.empty()) return 0;
  if (text[0] == ' ' || text[0] == '\t' || text[0] == '\f' || text[0] == '\v') return 1;
  if (static_cast<unsigned char>(text[0]) < 0x80) return 0;
  for (const std::string_view blank :
       {"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009", "\u200B", "\u202F", "\u2060", "\u3000"})
    if (text.substr(0, blank.size()) == blank) return blank.size();
  return 0;
}

std::size_t characterCount(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char byte) { return !isContinuation(byte); }));
}

std::string printable(std::string_view text) {
  return replaceControls(text, [](unsigned char) { return std::string("?"); });
}

std::string withControlsNamed(std::string_view text) {
  return replaceControls(text, [](unsigned char code) -> std::string {
    constexpr const char* digits = "0123456789ABCDEF";
    if (code == 0x1B) return "<ESC>";
    return std::string("<U+00") + digits[code / 16] + digits[code % 16] + ">";
  });
}

} // namespace sl::text
