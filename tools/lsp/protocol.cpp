#include "tools/lsp/protocol.hpp"

#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace slc::lsp {
namespace {

template <class Found>
auto required(Found found, llvm::StringRef field) -> decltype(found) {
  if (!found) throw Declined(Declined::InvalidParams, "'" + field + "' is missing, or of the wrong type");
  return found;
}

/// Of the character that starts with this byte of UTF-8.
unsigned unitsOf(char byte) {
  if (sl::text::isContinuation(byte)) return 0;
  return static_cast<unsigned char>(byte) >= 0xF0 ? 2 : 1;
}

json::Object positionOf(std::uint32_t offset, const SourceFile& file) {
  const std::uint32_t line = file.lineNumber(offset);
  std::uint32_t units = 0;
  for (const char byte : file.text().slice(file.startOfLine(line), offset)) units += unitsOf(byte);
  return json::Object{{"line", line - 1}, {"character", units}};
}

} // namespace

const json::Object& objectIn(const json::Object& object, llvm::StringRef field) {
  return *required(object.getObject(field), field);
}

llvm::StringRef stringIn(const json::Object& object, llvm::StringRef field) {
  return *required(object.getString(field), field);
}

json::Value asJson(llvm::StringRef text) { return json::isUTF8(text) ? text.str() : json::fixUTF8(text); }

std::string canonical(llvm::StringRef path) {
  llvm::SmallString<128> result;
  if (!llvm::sys::fs::real_path(path, result)) return result.str().str();
  result = path;
  llvm::sys::path::remove_dots(result, true);
  const llvm::StringRef folder = llvm::sys::path::parent_path(result);
  llvm::SmallString<128> real;
  if (folder.empty() || llvm::sys::fs::real_path(folder, real)) return result.str().str();
  llvm::sys::path::append(real, llvm::sys::path::filename(result));
  return real.str().str();
}

std::string pathOfUri(llvm::StringRef uri) {
  llvm::StringRef rest = uri;
  if (!rest.consume_front("file:")) return uri.str();
  if (rest.consume_front("//")) rest = rest.drop_until([](char each) { return each == '/'; });
  std::string path;
  for (; !rest.empty(); rest = rest.drop_front()) {
    const bool isEscape =
        rest[0] == '%' && rest.size() > 2 && llvm::isHexDigit(rest[1]) && llvm::isHexDigit(rest[2]);
    path.push_back(isEscape ? static_cast<char>(llvm::hexFromNibbles(rest[1], rest[2])) : rest[0]);
    if (isEscape) rest = rest.drop_front(2);
  }
  return canonical(path);
}

std::string uriOfPath(llvm::StringRef path) {
  std::string uri = "file://";
  for (const char each : path)
    uri += llvm::isAlnum(each) || llvm::StringRef("/-._~").contains(each)
               ? std::string(1, each)
               : "%" + llvm::toHex(llvm::StringRef(&each, 1));
  return uri;
}

std::uint32_t offsetOf(const json::Object& position, llvm::StringRef text) {
  std::size_t offset = 0;
  for (std::int64_t line = *required(position.getInteger("line"), "line"); line > 0 && offset < text.size();
       --line) {
    offset = std::min(text.find_first_of("\r\n", offset), text.size() - 1);
    offset += text.substr(offset).startswith("\r\n") ? 2 : 1;
  }
  std::int64_t units = std::max<std::int64_t>(*required(position.getInteger("character"), "character"), 0);
  for (; offset < text.size() && text[offset] != '\r' && text[offset] != '\n'; ++offset)
    if ((units -= unitsOf(text[offset])) < 0) break;
  return offset;
}

json::Object rangeOf(Location where, const Sources& sources) {
  const SourceFile& file = sources[where.file];
  return json::Object{{"start", positionOf(where.offset, file)}, {"end", positionOf(where.end(), file)}};
}

} // namespace slc::lsp
