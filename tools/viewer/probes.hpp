// What `--show` asks for: signals that are no part of the interface, and the variables of defs.
#pragma once

#include "runtime/runner/inspector.hpp"
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/ports.hpp"
#include "tools/viewer/whereabouts.hpp"

namespace slc::viewer {

class Probes {
public:
  /// A name may have that of its def before it, as in `fill.level`. Throws `Misuse` for one that fits
  /// nothing.
  Probes(llvm::ArrayRef<std::string> names, const ast::Program& program, const Sources& sources);

  void noteStatement(const ast::Stmt& stmt, const interpreter::Locals& locals);
  /// Once the instant has settled.
  void read(const Interpreter& interpreter, const Whereabouts& whereabouts);

  /// Where several threads have the name, the comment has all and the rest has the first.
  const sl::runner::Shown& shown() const { return *shown_; }
  bool shows(ast::GlobalId global) const {
    return llvm::any_of(probes_, [&](const Probe& each) { return each.global == global; });
  }

private:
  enum class Kind : bool { Signal, Variable };
  struct Probe {
    Kind kind;
    std::string label;
    TypeId type;
    std::uint32_t arraySize = 0;
    /// The signals that something may still name.
    std::vector<std::shared_ptr<interpreter::SignalBlock>> blocks = {};
    ast::GlobalId global = {};
    /// Of this instant.
    std::vector<Datum> inScope = {};
    std::optional<Datum> lastAssigned = {};
  };

  void add(llvm::StringRef name, const ast::Program& program, const Sources& sources);
  void addLocal(const ast::Def& def, ast::LocalId id);
  Probe* probeOf(const interpreter::Locals& locals, ast::LocalId local);
  void show(std::size_t probe, std::uint32_t element, llvm::ArrayRef<Scalar> value);

  std::vector<Probe> probes_;
  std::map<std::pair<const ast::Def*, ast::LocalId>, std::size_t> ofLocal_;
  Ports ports_;
  std::optional<sl::runner::Shown> shown_;
};

} // namespace slc::viewer
