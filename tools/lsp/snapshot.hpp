// What the front end has found in one file and its imports, arranged for an editor's questions.
#pragma once

#include "frontend/syntax/token.hpp"
#include "tools/slc/compilation.hpp"

namespace slc::lsp {

struct Declaration {
  enum Kind : std::uint8_t { Const, Signal, Def, Fn, Enum, Struct, Member, Field, Variable };
  Kind kind;
  Name name;
  /// As it would be declared with every type written out.
  std::string signature;
  /// Of its value, or of the value that it carries or gives; or the type that it is.
  TypeId type = {};
  /// The name of the def, fn or type that has it.
  Location owner = {};
  /// Of a def, a fn or a type, with what it has.
  Location whole = {};
  /// A signal that cannot be emitted.
  bool isReadOnly = false;

  bool isLocal() const { return owner.known() && kind != Member && kind != Field; }
};

class Snapshot {
public:
  /// Without a text, the file is read.
  Snapshot(const SourceOptions& options, const std::string& path, const std::optional<std::string>& text);

  const Compilation& compilation() const { return compilation_; }
  const Sources& sources() const { return compilation_.sources(); }
  /// The canonical path of each file.
  const std::vector<std::string>& paths() const { return paths_; }
  std::optional<std::uint32_t> fileAt(const std::string& path) const;

  /// By the places of their names.
  const std::map<Location, Declaration>& declarations() const;
  const std::vector<syntax::Token>& tokens(std::uint32_t file) const;

  struct Mention {
    Location where;
    const Declaration* declaration;
  };
  /// The name that the cursor is in, or just after.
  std::optional<Mention> mentionAt(Location cursor) const;
  /// The declaration, and then its uses in order.
  std::vector<Location> mentionsOf(Location declared) const;

private:
  Compilation compilation_;
  std::vector<std::string> paths_;
  // Most snapshots are replaced before anything but their diagnostics is asked for.
  mutable std::optional<std::map<Location, Declaration>> declarations_;
  mutable std::map<std::uint32_t, std::vector<syntax::Token>> tokens_;
};

} // namespace slc::lsp
