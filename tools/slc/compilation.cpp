#include "tools/slc/compilation.hpp"

#include "analysis/gates/gates.hpp"
#include "analysis/gates/warnings.hpp"
#include "cps/liveness.hpp"
#include "cps/optimise.hpp"
#include "cps/translate.hpp"
#include "frontend/limits.hpp"
#include "frontend/semantics/checker.hpp"
#include "frontend/source/suggestion.hpp"
#include "frontend/syntax/loader.hpp"
#include "frontend/syntax/parser.hpp"

namespace slc {

Compilation::Compilation(SourceOptions options) : options_(std::move(options)) {
  for (const CodeInfo& info : allCodes())
    if (options_.allWarnings) diagnostics_.turn(info.code, true);
  for (const auto& [warning, isOn] : options_.warnings) diagnostics_.turn(warning, isOn);
  if (options_.warningsAreErrors) diagnostics_.treatWarningsAsErrors();
}

bool Compilation::checkFile(llvm::StringRef path) {
  const std::optional<std::uint32_t> root = readSource(path, sources_, diagnostics_);
  return root && check(*root);
}

bool Compilation::checkText(llvm::StringRef path, llvm::StringRef text) {
  return check(sources_.add(path.str(), text));
}

bool Compilation::check(std::uint32_t root) {
  tree_ = loadProgram(root, options_.imports, sources_, diagnostics_);
  program_ =
      checkProgram(tree_, options_.defines, sources_, diagnostics_, references_ ? &*references_ : nullptr);
  plan_ = gate(program_, diagnostics_);
  if (!diagnostics_.hasErrors()) warn(program_, diagnostics_);
  return !diagnostics_.hasErrors();
}

bool Compilation::requireMain() {
  if (program_.main) return true;
  Suggestion suggestion("main");
  for (const ast::Def& def : program_.defs) suggestion.consider(def.name.text);
  diagnostics_.report(Code::Name, Location{0, 0, 0}, "there is no def 'main'")
      .advise(suggestion.best().empty() ? "a program starts at 'def main() { ... }'"
                                        : "did you mean to call " + quote(suggestion.best()) + " 'main'?");
  return false;
}

std::optional<cps::Program> Compilation::lower(codegen::Goal goal, bool open,
                                               llvm::ArrayRef<ast::Property> observers) {
  const bool optimised = goal != codegen::Goal::Plain;
  std::optional<cps::Program> core =
      cps::translate(program_, plan_, optimised ? cps::Specialise::Yes : cps::Specialise::No, diagnostics_);
  if (!core) return std::nullopt;
  core->interface.open = open;
  for (const ast::Property& property : observers)
    ast::forEachMention(property.cond, [&](const ast::Ref& ref) {
      Direction& direction = core->interface.globals[ref.global].direction;
      if (direction == Direction::Internal) direction = Direction::Output;
    });
  core->interface.layOut();
  if (optimised)
    cps::optimise(*core);
  else
    cps::dropUnreachable(*core);
  if (const cps::EquationId crowded = cps::Liveness(*core).overflowedAt()) {
    diagnostics_
        .report(Code::Limit, (*core)[crowded].where,
                "too many local signals and counts are in use at once: more than " +
                    llvm::Twine(limits::coreParameters) + ", summed over all steps")
        .advise("an array counts as one");
    return std::nullopt;
  }
  return core;
}

std::optional<cps::Program> Compilation::lowerPlainly() const {
  Diagnostics ignored;
  std::optional<cps::Program> core = cps::translate(program_, plan_, cps::Specialise::No, ignored);
  if (core) cps::dropUnreachable(*core);
  return core && !cps::Liveness(*core).overflowedAt() ? core : std::nullopt;
}

std::optional<codegen::Choice> Compilation::chooseBackend(const cps::Program& core,
                                                          const codegen::Request& request,
                                                          Diagnostics& diagnostics) const {
  const bool mayBeDirect =
      request.backend == codegen::Backend::Auto || request.backend == codegen::Backend::Direct;
  std::optional<cps::Program> sharing;
  if (mayBeDirect && request.goal == codegen::Goal::Size)
    sharing = cps::translateSharingCalls(program_, plan_);
  if (sharing) cps::optimise(*sharing);
  if (sharing && cps::Liveness(*sharing).overflowedAt()) sharing.reset();
  return codegen::chooseBackend(core, sources_, request, diagnostics, sharing ? &*sharing : nullptr);
}

std::optional<ast::Property> Compilation::readProperty(llvm::StringRef name, llvm::StringRef text) {
  const std::optional<syntax::Expr> written =
      parseCondition(sources_, sources_.add(name.str(), text), diagnostics_);
  if (!written) return std::nullopt;
  ast::Property property = checkProperty(*written, program_, tree_, options_.defines, sources_, diagnostics_);
  if (!diagnostics_.hasErrors()) gate(property, program_, diagnostics_);
  if (diagnostics_.hasErrors()) return std::nullopt;
  return property;
}

} // namespace slc
