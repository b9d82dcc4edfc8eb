// The messages of the Language Server Protocol on standard input and output: headers, a blank line, and JSON.
#pragma once

#include <llvm/Support/JSON.h>

#include <optional>

namespace slc::lsp {

class Transport {
public:
  /// The content of the next message; none at the end. What is no message is passed over, and one that is too
  /// long comes back empty.
  std::optional<std::string> receive();
  /// Whether a further message has begun to arrive.
  bool hasMore() const;
  static void send(llvm::json::Object message);

private:
  /// False at the end.
  bool fill();
  std::optional<std::size_t> readHeaders();

  std::string buffer_;
};

/// As `llvm::json::parse`, which would run out of stack on deep brackets.
llvm::Expected<llvm::json::Value> parseJson(llvm::StringRef text);

} // namespace slc::lsp
