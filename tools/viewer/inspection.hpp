// Watches a run of the interpreter for `--show`, `--coverage` and `--html`.
#pragma once

#include "runtime/runner/files.hpp"
#include "tools/slc/compilation.hpp"
#include "tools/viewer/coverage.hpp"
#include "tools/viewer/history.hpp"

namespace slc::viewer {

class Inspection final : public sl::runner::Inspector, interpreter::Witness {
public:
  static bool isWanted(const Options& options) {
    return !options.shown.empty() || !options.run.html.empty() || !options.run.coverage.empty();
  }
  /// Throws `Misuse`.
  Inspection(const Options& options, const Compilation& compilation, Interpreter& interpreter);

  /// Whether idle instants would look like the last, so that they may be skipped.
  bool maySkip() const { return !movedInLast_; }

  const sl::runner::Shown& shown() const override { return probes_.shown(); }
  void start() override;
  void finish(const std::string& failure) override;

private:
  void starts(const ast::Stmt& stmt) override;
  void enters(const ast::Block& block) override;
  void ran(const interpreter::Thread& thread, const ast::Stmt& stmt,
           const interpreter::Locals& locals) override;
  void passes(const ast::Stmt& /*stmt*/) override { hasMoved_ = true; }
  void emits(const interpreter::Thread& thread, interpreter::SignalAt signal,
             llvm::ArrayRef<Scalar> value) override;
  void settles() override;
  void fires(const interpreter::Thread& thread, const ast::Stmt& watch) override;

  const sl::runner::Options& options_;
  const Compilation& compilation_;
  const Interpreter& interpreter_;
  const Whereabouts whereabouts_;
  Probes probes_;
  Coverage coverage_;
  std::map<Location, std::size_t> places_;
  std::optional<History> history_;
  std::optional<sl::runner::OutputFile> pageFile_;
  std::optional<sl::runner::OutputFile> coverageFile_;
  bool hasMoved_ = false;
  bool movedInLast_ = true;
};

} // namespace slc::viewer
