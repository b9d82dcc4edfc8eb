// The documents that the editor has open, and the programs that they are part of.
#pragma once

#include "tools/lsp/protocol.hpp"
#include "tools/lsp/snapshot.hpp"

#include <memory>

namespace slc::lsp {

struct Document {
  std::string uri;
  std::string text;
  llvm::Optional<std::int64_t> version;
};

/// A place in an open document.
struct Cursor {
  const Snapshot& snapshot;
  Location where;
};

class Workspace {
public:
  using Snapshots = std::vector<std::shared_ptr<const Snapshot>>;
  /// Texts by their paths.
  using Edits = std::map<std::string, std::string>;

  explicit Workspace(SourceOptions options) : options_(std::move(options)) {}

  void addFolder(std::string path) { folders_.push_back(std::move(path)); }
  const std::string& library() const { return options_.imports.library; }

  // These take the parameters of a message.
  void open(const json::Object& params);
  void change(const json::Object& params);
  void close(const json::Object& params);
  const Document& documentIn(const json::Object& params) const;
  /// At the start of the document, if there is no position.
  Cursor cursorIn(const json::Object& params, const json::Object* position);
  Cursor cursorIn(const json::Object& params) { return cursorIn(params, &objectIn(params, "position")); }

  /// Files may have changed on disk.
  void forgetSnapshots() { snapshots_.clear(); }

  const std::map<std::string, Document>& documents() const { return documents_; }
  /// Those of the documents that no other imports. A file may use the names of one that imports it.
  Snapshots programs();
  /// Those, and the files in the folders that import any.
  Snapshots programsNear(const std::string& path);
  /// Of the file at `path`, if some files had these texts.
  std::shared_ptr<const Snapshot> check(const std::string& path, const Edits& edits = {}) const;

  std::string uriOf(const std::string& path) const;
  json::Object locationOf(const Snapshot& snapshot, Location where) const;

private:
  std::optional<std::string> textOf(const std::string& path, const Edits& edits) const;
  std::vector<std::string> importingFiles(const std::string& near) const;

  SourceOptions options_;
  std::vector<std::string> folders_;
  std::map<std::string, Document> documents_;
  std::map<std::string, std::shared_ptr<const Snapshot>> snapshots_;
};

} // namespace slc::lsp
