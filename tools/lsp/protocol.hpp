// How the protocol writes files, places and errors. Its columns count units of UTF-16.
#pragma once

#include "frontend/source/source.hpp"

#include <llvm/Support/JSON.h>

#include <stdexcept>

namespace slc::lsp {

namespace json = llvm::json;

/// Ends a request with an error for the client.
class Declined : public std::runtime_error {
public:
  enum Code {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestFailed = -32803,
  };
  Declined(Code why, const llvm::Twine& message) : std::runtime_error(message.str()), code(why) {}

  Code code;
};

// Each throws `Declined` if there is no such field.
const json::Object& objectIn(const json::Object& object, llvm::StringRef field);
llvm::StringRef stringIn(const json::Object& object, llvm::StringRef field);

/// A path need not be UTF-8, but JSON must.
json::Value asJson(llvm::StringRef text);

/// One spelling for each file.
std::string canonical(llvm::StringRef path);
/// A document that is no file, such as `untitled:1`, has its URI for a path.
std::string pathOfUri(llvm::StringRef uri);
std::string uriOfPath(llvm::StringRef path);

/// In a text with any line ends. A position past the end of its line, or of the text, is that end.
std::uint32_t offsetOf(const json::Object& position, llvm::StringRef text);
json::Object rangeOf(Location where, const Sources& sources);

} // namespace slc::lsp
