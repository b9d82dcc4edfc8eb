// The one place where bytes become text: sources, traces and KISS2 files all come through here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace sl::text {

/// Turns a byte stream into lines of UTF-8.
///
/// It takes UTF-8 and UTF-16, with or without a byte-order mark, reads a byte that is no part of a UTF-8
/// character as Windows-1252, and ends a line at LF, CRLF or CR. It asks for no byte beyond the end of the
/// line that it returns, so it can serve a dialogue through a pipe.
class LineReader {
public:
  enum class Encoding { Unknown, Utf8, Utf16Little, Utf16Big };
  /// Returns the next bytes, which stay valid until the next call; none at the end.
  using Source = std::function<std::string_view()>;

  explicit LineReader(Source source, std::size_t longestLine = SIZE_MAX);
  /// Reads bytes that are already in memory and outlive the reader.
  static LineReader over(std::string_view bytes);

  /// False at the end, or where the bytes are not text; then `line` holds what came before the fault.
  bool next(std::string& line);
  /// Why reading stopped early; empty if it did not.
  const std::string& fault() const { return fault_; }
  /// Known once a line has been read.
  Encoding encoding() const { return encoding_; }
  /// The number of the last line read, from 1.
  std::size_t lineNumber() const { return lineNumber_; }

private:
  static constexpr std::int32_t end = -1;

  std::int32_t peek(std::size_t ahead);
  void detectEncoding();
  std::int32_t readUtf8();
  std::int32_t readUtf16Unit();
  std::int32_t readUtf16();
  std::int32_t fail(std::string why);

  Source source_;
  std::size_t longestLine_;
  std::string pending_;
  std::size_t position_ = 0;
  std::size_t lineNumber_ = 0;
  Encoding encoding_ = Encoding::Unknown;
  bool exhausted_ = false;
  bool afterReturn_ = false;
  std::string fault_;
};

/// The length in bytes of the blank that `text` starts with, or 0. Non-breaking and zero-width spaces count.
std::size_t blankLength(std::string_view text);

/// Whether a byte of UTF-8 goes on with a character, and so does not start one.
constexpr bool isContinuation(std::int32_t byte) { return (byte & 0xC0) == 0x80; }

/// The number of characters in UTF-8 text.
std::size_t characterCount(std::string_view text);

/// `text` with each control character but the tab replaced, so that it cannot steer a terminal.
std::string printable(std::string_view text);
/// The same for a message, where columns do not matter: each is spelled out, as in "<ESC>" or "<U+0007>".
std::string withControlsNamed(std::string_view text);

} // namespace sl::text
