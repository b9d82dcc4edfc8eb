// The pipeline, for one source file and its imports.
#pragma once

#include "cps/call_plan.hpp"
#include "frontend/syntax/tree.hpp"
#include "tools/slc/options.hpp"

namespace slc {

/// Each stage may be asked for only if the one before it has succeeded. All errors go to `diagnostics()`.
class Compilation {
public:
  explicit Compilation(SourceOptions options);
  Compilation(const Compilation&) = delete;
  Compilation& operator=(const Compilation&) = delete;

  /// Before the check, for an editor.
  void keepReferences() { references_.emplace(); }
  /// Parses, checks and gates.
  bool checkFile(llvm::StringRef path);
  /// The same for text in memory, which stands for a file of that path.
  bool checkText(llvm::StringRef path, llvm::StringRef text);
  /// A library has no `main`, which is an error for all but `slc check`.
  bool requireMain();
  /// Translates and optimises. See `cps::Interface::open`. The signals that the properties name become
  /// outputs.
  std::optional<cps::Program> lower(codegen::Goal goal, bool open = false,
                                    llvm::ArrayRef<ast::Property> observers = {});
  /// At `-O0`, and without an error if there is no core.
  std::optional<cps::Program> lowerPlainly() const;

  /// For the result of `lower`.
  std::optional<codegen::Choice> chooseBackend(const cps::Program& core, const codegen::Request& request,
                                               Diagnostics& diagnostics) const;

  const Sources& sources() const { return sources_; }
  Sources& sources() { return sources_; }
  const syntax::Program& tree() const { return tree_; }
  const CrossReferences& references() const { return *references_; }
  const ast::Program& program() const { return program_; }
  const cps::CallPlan& callPlan() const { return plan_; }
  Diagnostics& diagnostics() { return diagnostics_; }
  const Diagnostics& diagnostics() const { return diagnostics_; }

  /// Parses and checks a condition on the top-level signals, which stands for a file of that name.
  std::optional<ast::Property> readProperty(llvm::StringRef name, llvm::StringRef text);

private:
  bool check(std::uint32_t root);

  SourceOptions options_;
  Sources sources_;
  Diagnostics diagnostics_;
  syntax::Program tree_;
  std::optional<CrossReferences> references_;
  ast::Program program_;
  cps::CallPlan plan_;
};

} // namespace slc
