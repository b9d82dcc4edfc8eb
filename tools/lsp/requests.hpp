// The answers to an editor's requests. Each may throw `Declined`.
#pragma once

#include "tools/lsp/workspace.hpp"

namespace slc::lsp {

json::Value hover(Workspace& workspace, const json::Object& params);
json::Value definition(Workspace& workspace, const json::Object& params);
json::Value references(Workspace& workspace, const json::Object& params);
json::Value documentSymbols(Workspace& workspace, const json::Object& params);
json::Value prepareRename(Workspace& workspace, const json::Object& params);
json::Value rename(Workspace& workspace, const json::Object& params);
json::Value completion(Workspace& workspace, const json::Object& params);
json::Value codeActions(Workspace& workspace, const json::Object& params);

/// By URI, with an entry for each open document.
std::map<std::string, json::Array> diagnosticsOf(Workspace& workspace);

/// A name, as one of the programs that have it sees it.
struct Sighting {
  std::shared_ptr<const Snapshot> snapshot;
  Location declared;
};
/// A file may use a name that each of its importers declares for itself; then these all count as one.
std::vector<Sighting> sightingsOf(const Declaration& declaration, const Snapshot& snapshot,
                                  Workspace& workspace);

} // namespace slc::lsp
