#include "tools/lsp/server.hpp"

#include "runtime/runner/descriptors.hpp"
#include "runtime/text/line_reader.hpp"
#include "tools/format/format.hpp"
#include "tools/lsp/requests.hpp"
#include "tools/lsp/transport.hpp"

#include <llvm/ADT/StringSwitch.h>

namespace slc::lsp {
namespace {

json::Value formatting(Workspace& workspace, const json::Object& params) {
  const std::string& text = workspace.documentIn(params).text;
  Sources sources;
  Diagnostics errors;
  const std::optional<std::string> result =
      formatter::formatted(text, sources, sources.add("", text), errors);
  if (!result) return nullptr;
  if (*result == text) return json::Array{};
  // The decoded text has a last line end even where the document has none, and a position past its end is its
  // end.
  const Location whole{0, 0, static_cast<std::uint32_t>(sources[0].text().size())};
  return json::Array{json::Object{{"range", rangeOf(whole, sources)}, {"newText", *result}}};
}

json::Object capabilities() {
  constexpr int incremental = 2;
  return json::Object{
      {"positionEncoding", "utf-16"},
      {"textDocumentSync", json::Object{{"openClose", true}, {"change", incremental}, {"save", true}}},
      {"hoverProvider", true},
      {"definitionProvider", true},
      {"referencesProvider", true},
      {"renameProvider", json::Object{{"prepareProvider", true}}},
      {"documentSymbolProvider", true},
      {"completionProvider", json::Object{{"triggerCharacters", json::Array{".", "?", "\""}}}},
      {"documentFormattingProvider", true},
      {"codeActionProvider", true}};
}

class Server {
public:
  explicit Server(SourceOptions options) : workspace_(std::move(options)) {}

  ExitStatus run() {
    while (!hasExited_) {
      // One who types faster than the checks run gets one check for all their keys.
      if (!transport_.hasMore()) publish();
      const std::optional<std::string> content = transport_.receive();
      if (!content) break;
      take(*content);
    }
    publish();
    return phase_ == Phase::ShutDown ? sl::runner::success : sl::runner::refused;
  }

private:
  enum class Phase : std::uint8_t { New, Running, ShutDown };

  static void refuse(const json::Value& id, int code, llvm::StringRef why) {
    Transport::send(
        json::Object{{"id", id}, {"error", json::Object{{"code", code}, {"message", asJson(why)}}}});
  }
  static void log(llvm::StringRef text) {
    sl::runner::writeStandardError("slc lsp: " + sl::text::printable(text) + "\n");
  }

  void take(llvm::StringRef content) {
    llvm::Expected<json::Value> parsed = parseJson(content);
    if (!parsed) return refuse(nullptr, Declined::ParseError, toString(parsed.takeError()));
    const json::Object none;
    const json::Object& message = parsed->getAsObject() != nullptr ? *parsed->getAsObject() : none;
    const json::Value* id = message.get("id");
    const auto method = message.getString("method");
    if (!method && (message.get("result") != nullptr || message.get("error") != nullptr)) return;
    if (!method)
      return refuse(id != nullptr ? *id : nullptr, Declined::InvalidRequest, "the message has no method");

    const json::Object& params = message.getObject("params") != nullptr ? *message.getObject("params") : none;
    const auto fail = [&](int code, const char* why) {
      if (id != nullptr)
        refuse(*id, code, why);
      else
        log((*method + ": " + why).str());
    };
    try {
      if (*method != "textDocument/didChange") publish();
      if (id == nullptr) return notice(*method, params);
      Transport::send(json::Object{{"id", *id}, {"result", answer(*method, params)}});
    } catch (const Declined& declined) {
      fail(declined.code, declined.what());
    } catch (const std::logic_error& fault) {
      fail(Declined::InternalError, fault.what());
    }
  }

  json::Value initialise(const json::Object& params) {
    if (phase_ != Phase::New) throw Declined(Declined::InvalidRequest, "the server is initialised already");
    phase_ = Phase::Running;
    const json::Array* folders = params.getArray("workspaceFolders");
    for (const json::Value& folder : folders != nullptr ? *folders : json::Array{})
      if (const json::Object* each = folder.getAsObject(); each != nullptr && each->getString("uri"))
        workspace_.addFolder(pathOfUri(stringIn(*each, "uri")));
    if (const auto root = params.getString("rootUri"); root && folders == nullptr)
      workspace_.addFolder(pathOfUri(*root));
    return json::Object{{"capabilities", capabilities()},
                        {"serverInfo", json::Object{{"name", "slc"}, {"version", SLC_VERSION}}}};
  }

  json::Value answer(llvm::StringRef method, const json::Object& params) {
    if (method == "initialize") return initialise(params);
    if (phase_ == Phase::New) throw Declined(Declined::ServerNotInitialized, "'initialize' must come first");
    if (phase_ == Phase::ShutDown) throw Declined(Declined::InvalidRequest, "the server is shut down");
    if (method == "shutdown") {
      phase_ = Phase::ShutDown;
      return nullptr;
    }
    const auto handler = llvm::StringSwitch<json::Value (*)(Workspace&, const json::Object&)>(method)
                             .Case("textDocument/hover", hover)
                             .Case("textDocument/definition", definition)
                             .Case("textDocument/references", references)
                             .Case("textDocument/documentSymbol", documentSymbols)
                             .Case("textDocument/prepareRename", prepareRename)
                             .Case("textDocument/rename", rename)
                             .Case("textDocument/completion", completion)
                             .Case("textDocument/codeAction", codeActions)
                             .Case("textDocument/formatting", formatting)
                             .Default(nullptr);
    if (handler == nullptr) throw Declined(Declined::MethodNotFound, "there is no method " + quote(method));
    return handler(workspace_, params);
  }

  void notice(llvm::StringRef method, const json::Object& params) {
    hasExited_ = method == "exit";
    if (phase_ != Phase::Running) return;
    if (method == "textDocument/didOpen")
      workspace_.open(params);
    else if (method == "textDocument/didChange")
      workspace_.change(params);
    else if (method == "textDocument/didClose")
      workspace_.close(params);
    else if (method == "textDocument/didSave" || method == "workspace/didChangeWatchedFiles")
      workspace_.forgetSnapshots();
    else
      return;
    isStale_ = true;
  }

  void publish() {
    if (!std::exchange(isStale_, false)) return;
    std::map<std::string, json::Array> all = diagnosticsOf(workspace_);
    const auto keys = llvm::make_first_range(all);
    const std::vector<std::string> uris(keys.begin(), keys.end());
    for (const std::string& uri : std::exchange(published_, uris)) all[uri];
    for (auto& [uri, diagnostics] : all) {
      json::Object params{{"uri", uri}, {"diagnostics", std::move(diagnostics)}};
      const auto open = workspace_.documents().find(pathOfUri(uri));
      if (open != workspace_.documents().end() && open->second.version)
        params["version"] = *open->second.version;
      Transport::send(
          json::Object{{"method", "textDocument/publishDiagnostics"}, {"params", std::move(params)}});
    }
  }

  Transport transport_;
  Workspace workspace_;
  Phase phase_ = Phase::New;
  bool hasExited_ = false;
  bool isStale_ = false;
  std::vector<std::string> published_;
};

} // namespace

ExitStatus serve(SourceOptions options) {
  options.allWarnings = true;
  return Server(std::move(options)).run();
}

} // namespace slc::lsp
