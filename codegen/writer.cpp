#include "codegen/writer.hpp"

#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MathExtras.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/raw_ostream.h>

namespace slc::codegen {
namespace {
constexpr std::size_t lineWidth = 110;
}

void Writer::line(const llvm::Twine& text) {
  if (!text.isTriviallyEmpty()) text_.append(std::size_t{2} * depth_, ' ').append(text.str());
  text_.push_back('\n');
  if (text.isTriviallyEmpty()) lastQuoted_.first = Location::nowhere;
}

void Writer::outdented(const llvm::Twine& text) {
  --depth_;
  line(text);
  ++depth_;
}

void Writer::block(const llvm::Twine& head, llvm::function_ref<void()> body, llvm::StringRef tail) {
  const std::string text = head.str();
  line(text + (text.empty() || text.back() == '(' ? "{" : " {"));
  const auto quotedBefore = lastQuoted_;
  ++depth_;
  body();
  --depth_;
  if (lastQuoted_ != quotedBefore) lastQuoted_.first = Location::nowhere;
  line("}" + tail);
}

void Writer::list(llvm::ArrayRef<std::string> items) {
  std::string row;
  for (const std::string& item : items) {
    if (!row.empty() && std::size_t{2} * depth_ + row.size() + item.size() + 2 > lineWidth)
      line(std::exchange(row, {}));
    row += (row.empty() ? "" : " ") + item + ",";
  }
  if (!row.empty()) line(row);
}

void Writer::quoteSource(const Sources& sources, Location where) {
  constexpr std::size_t longest = 80;
  if (!where.known()) return;
  const SourceFile& file = sources[where.file];
  const std::pair place(where.file, file.lineNumber(where.offset));
  if (std::exchange(lastQuoted_, place) == place) return;
  const llvm::StringRef text = file.lineAt(where.offset).ltrim();
  line("// " + quotedName(sources, where.file) + ":" + llvm::Twine(place.second) + ": " +
       commentText(text.take_front(longest).rtrim()) + (text.size() > longest ? " ..." : ""));
}

std::string quotedName(const Sources& sources, std::uint32_t file) {
  const auto nameOf = [&](std::uint32_t id) {
    return commentText(llvm::sys::path::filename(sources[id].path()));
  };
  const std::string name = nameOf(file);
  unsigned namesakes = 0;
  for (std::uint32_t earlier = 0; earlier < file; ++earlier)
    if (nameOf(earlier) == name) ++namesakes;
  return namesakes == 0 ? name : name + " (" + std::to_string(namesakes + 1) + ")";
}

std::string ifHead(llvm::StringRef test) {
  const auto isBracketed = [&] {
    int depth = 0;
    const llvm::StringRef open =
        test.take_while([&](char each) { return (depth += (each == '(') - (each == ')')) > 0; });
    return !open.empty() && open.size() + 1 == test.size();
  };
  while (isBracketed()) test = test.drop_front().drop_back();
  return "if (" + test.str() + ")";
}

std::string asOperand(llvm::StringRef text) {
  int depth = 0;
  for (const char each : text) {
    depth += (each == '(' || each == '[' || each == '{') - (each == ')' || each == ']' || each == '}');
    if (each == ' ' && depth == 0) return "(" + text.str() + ")";
  }
  return text.str();
}

std::string stringLiteral(llvm::StringRef text) {
  std::string literal;
  llvm::raw_string_ostream out(literal);
  for (const unsigned char byte : text) {
    if (llvm::isPrint(byte) && !llvm::StringRef("\"\\?").contains(byte))
      out << byte;
    else
      out << '\\' << char('0' + byte / 64) << char('0' + byte / 8 % 8) << char('0' + byte % 8);
  }
  return '"' + out.str() + '"';
}

std::string commentText(llvm::StringRef text) {
  std::string result;
  for (const char byte : text) {
    if (sl::text::isContinuation(byte)) continue;
    const bool trigraph = byte == '?' && !result.empty() && result.back() == '?';
    if (byte == '\t')
      result.push_back(' ');
    else
      result.push_back(llvm::isPrint(byte) && byte != '\\' && !trigraph ? byte : '_');
  }
  return result;
}

std::string hex(std::uint64_t value) {
  return value < 10 ? std::to_string(value) + "u" : "0x" + llvm::utohexstr(value, true) + "u";
}

unsigned bitsFor(std::uint64_t largest) { return 64 - llvm::countLeadingZeros(largest); }

unsigned bytesOfUnsigned(unsigned bits) {
  unsigned bytes = 1;
  while (bytes < 8 && 8 * bytes < bits) bytes *= 2;
  return bytes;
}

std::string unsignedType(unsigned bits) { return "uint" + std::to_string(8 * bytesOfUnsigned(bits)) + "_t"; }

} // namespace slc::codegen
