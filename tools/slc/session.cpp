#include "tools/slc/session.hpp"

#include "codegen/footprint.hpp"
#include "frontend/source/suggestion.hpp"
#include "runtime/runner/descriptors.hpp"
#include "runtime/text/line_reader.hpp"

#include <llvm/Support/Process.h>

namespace slc {
namespace {

bool wantsColour() {
  const auto variable = [](llvm::StringRef name) { return llvm::sys::Process::GetEnv(name).getValueOr(""); };
  return llvm::sys::Process::StandardErrIsDisplayed() && variable("NO_COLOR").empty() &&
         variable("TERM") != "dumb";
}

/// Whether the command line sends a file there, by any of its names.
bool sendsFileToStandardOutput(const Options& options) {
  const auto goesThere = [](const std::string& path) {
    return !path.empty() && sl::runner::isStandardOutput(path);
  };
  return goesThere(options.output) || goesThere(options.depfile);
}

/// Only the code of the direct back end and of the scheduler follows the source.
std::optional<codegen::Choice> chooseForDebugging(const cps::Program& core, Compilation& compilation,
                                                  const codegen::Request& request) {
  const auto choose = [&](codegen::Backend backend, Diagnostics& diagnostics) {
    codegen::Request one = request;
    one.backend = backend;
    return compilation.chooseBackend(core, one, diagnostics);
  };
  Diagnostics refusal;
  std::optional<codegen::Choice> choice = choose(codegen::Backend::Direct, refusal);
  if (!choice && request.mustBeStatic) return choose(codegen::Backend::Auto, compilation.diagnostics());
  if (!choice) choice = choose(codegen::Backend::Scheduler, compilation.diagnostics());
  if (choice) choice->reasons = {"-g needs code that follows the source"};
  return choice;
}

} // namespace

Compilation& Session::open() { return compilations_.emplace_back(options.source); }

void Session::close() {
  collect();
  compilations_.pop_back();
}

void Session::collect() {
  for (Compilation& compilation : compilations_) {
    findings_.add(compilation.diagnostics(), compilation.sources());
    unreadable_ |= compilation.diagnostics().has(Code::Unreadable);
    refused_ |= compilation.diagnostics().hasErrors();
    for (const ast::Name& constant : compilation.program().consts) consts_.insert(constant.text.str());
  }
}

bool Session::tryToLoad(const std::string& path) {
  Compilation& compilation = open();
  return compilation.checkFile(path) && compilation.requireMain();
}

Compilation& Session::load(const std::string& path) {
  if (!tryToLoad(path)) throw Refusal{};
  checkDefines();
  return compilations_.back();
}

std::vector<Compilation*> Session::loadAll() {
  std::vector<Compilation*> loaded;
  for (const std::string& path : options.files)
    if (tryToLoad(path)) loaded.push_back(&compilations_.back());
  if (loaded.size() < options.files.size()) throw Refusal{};
  checkDefines();
  return loaded;
}

cps::Program Session::lower(Compilation& compilation) const {
  std::optional<cps::Program> core = compilation.lower(options.request.goal, options.open);
  if (!core) throw Refusal{};
  return std::move(*core);
}

cps::Program Session::lowerAndVet(Compilation& compilation) const {
  cps::Program core = lower(compilation);
  if (options.asksOfBackend()) choose(compilation, core);
  return core;
}

codegen::Choice Session::choose(Compilation& compilation, const cps::Program& core) const {
  std::optional<codegen::Choice> choice =
      options.request.debug && options.request.backend == codegen::Backend::Auto
          ? chooseForDebugging(core, compilation, options.request)
          : compilation.chooseBackend(core, options.request, compilation.diagnostics());
  if (!choice) throw Refusal{};
  if (options.report) {
    std::string report = sl::text::printable(compilation.sources()[0].path()) +
                         "\n  back end:  " + nameOf(choice->backend).str() + "\n";
    llvm::StringRef heading = "  because:   ";
    for (const std::string& reason : choice->reasons)
      report += std::exchange(heading, "             ").str() + sl::text::printable(reason) + "\n";
    heading = "  state:     ";
    for (const std::string& line : codegen::describeState(choice->code, core, compilation.sources()))
      report += std::exchange(heading, "             ").str() + sl::text::printable(line) + "\n";
    report += "  stack:     about " + std::to_string(llvm::alignTo(choice->code.stackBytes, 8)) +
              " bytes on a 32-bit target" +
              (core.interface.hostFunctions.empty() ? "\n" : ", and what the host's functions take\n");
    report += "  work:      " + choice->code.work + "\n";
    const bool outputIsFree = options.format == Format::Text && !sendsFileToStandardOutput(options) &&
                              (options.command == Command::Build || options.command == Command::Generate ||
                               options.command == Command::Check);
    if (outputIsFree)
      writeStandardOutput(report);
    else
      sl::runner::writeStandardError(report);
  }
  return std::move(*choice);
}

void Session::checkDefines() {
  collect();
  for (const auto& [name, value] : options.source.defines) {
    if (refused_ || consts_.count(name) != 0) continue;
    Suggestion suggestion(name);
    for (const std::string& known : consts_) suggestion.consider(known);
    throw Misuse("-D " + name + ": there is no top-level const " + quote(name) +
                 (suggestion.best().empty() ? "" : "; did you mean " + quote(suggestion.best()) + "?"));
  }
}

Outputs Session::outputs() const {
  std::vector<std::string> paths = options.files;
  llvm::append_range(paths, options.hostFiles);
  for (const Compilation& compilation : compilations_)
    for (const SourceFile& file : compilation.sources().files()) paths.push_back(file.path());
  return Outputs(std::move(paths));
}

std::string Session::takeFindings(Format format) {
  collect();
  std::string text;
  llvm::raw_string_ostream out(text);
  out.enable_colors(format == Format::Text && wantsColour());
  findings_.print(format, out);
  findings_.clear();
  printed_ = true;
  return text;
}

void Session::report(const Findings::Decision& decision) {
  std::string text;
  llvm::raw_string_ostream out(text);
  out.enable_colors(wantsColour());
  findings_.add(decision, out);
  sl::runner::writeStandardError(text);
}

void Session::printWarnings() { sl::runner::writeStandardError(takeFindings(Format::Text)); }

void Session::printDiagnostics() {
  if (options.format == Format::Text || printed_) return printWarnings();
  writeStandardOutput(takeFindings(options.format));
}

void Session::printBeforeOutputs() {
  if (options.output.empty() || sendsFileToStandardOutput(options))
    printWarnings();
  else
    printDiagnostics();
}

ExitStatus Session::status() {
  collect();
  if (unreadable_) return sl::runner::misuse;
  return refused_ ? sl::runner::refused : sl::runner::success;
}

} // namespace slc
