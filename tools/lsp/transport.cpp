#include "tools/lsp/transport.hpp"

#include "frontend/limits.hpp"
#include "runtime/runner/descriptors.hpp"
#include "tools/slc/outputs.hpp"

#include <llvm/Support/FormatVariadic.h>

#include <poll.h>
#include <unistd.h>

namespace slc::lsp {

bool Transport::fill() {
  char chunk[1 << 16];
  std::size_t count = 0;
  if (sl::runner::readSome(STDIN_FILENO, chunk, sizeof chunk, count)) return false;
  buffer_.append(chunk, count);
  return count > 0;
}

bool Transport::hasMore() const {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return !buffer_.empty() || (poll(&input, 1, 0) > 0 && (input.revents & POLLIN) != 0);
}

/// The length may stand anywhere in its line, since what was left of a bad message has no line end.
std::optional<std::size_t> Transport::readHeaders() {
  constexpr llvm::StringLiteral field = "content-length:";
  constexpr std::size_t longestLine = 1024;
  std::optional<std::size_t> length;
  for (;;) {
    const std::size_t end = buffer_.find('\n');
    if (end == std::string::npos) {
      if (buffer_.size() > longestLine) buffer_.erase(0, buffer_.size() - longestLine);
      if (!fill()) return std::nullopt;
      continue;
    }
    const std::string line = llvm::StringRef(buffer_).take_front(end).trim().lower();
    buffer_.erase(0, end + 1);
    if (line.empty() && length) return length;
    std::size_t number = 0;
    if (!llvm::StringRef(line).rsplit(field).second.trim().getAsInteger(10, number)) length = number;
  }
}

std::optional<std::string> Transport::receive() {
  // A character of a source takes up to six here.
  constexpr std::size_t longest = 8 * std::size_t{limits::sourceBytes};
  const std::optional<std::size_t> length = readHeaders();
  if (!length) return std::nullopt;
  if (*length > longest) return "";
  while (buffer_.size() < *length)
    if (!fill()) return std::nullopt;
  std::string content = buffer_.substr(0, *length);
  buffer_.erase(0, *length);
  return content;
}

void Transport::send(llvm::json::Object message) {
  message["jsonrpc"] = "2.0";
  const std::string content = llvm::formatv("{0}", llvm::json::Value(std::move(message)));
  writeStandardOutput("Content-Length: " + std::to_string(content.size()) + "\r\n\r\n" + content);
}

llvm::Expected<llvm::json::Value> parseJson(llvm::StringRef text) {
  constexpr int deepest = 200;
  int depth = 0;
  bool inString = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') inString = !inString;
    if (inString && text[at] == '\\') ++at;
    if (inString) continue;
    depth += (text[at] == '[' || text[at] == '{') - (text[at] == ']' || text[at] == '}');
    if (depth > deepest)
      return llvm::createStringError(std::errc::invalid_argument, "the brackets are nested too deep");
  }
  // An editor may hold a file that is no UTF-8.
  return llvm::json::parse(llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text));
}

} // namespace slc::lsp
