#include "runtime/runner/descriptors.hpp"
#include "runtime/text/line_reader.hpp"
#include "tools/lsp/server.hpp"
#include "tools/slc/commands.hpp"

#include <llvm/Support/ErrorHandling.h>

#include <csignal>

namespace slc {
namespace {

using sl::runner::writeStandardError;

ExitStatus dispatch(Session& session) {
  switch (session.options.command) {
  case Command::Build: return build(session);
  case Command::Check: return check(session);
  case Command::Run: return run(session);
  case Command::Generate: return generate(session);
  case Command::Export: return exportForm(session);
  case Command::Import: return importMachine(session);
  case Command::Equiv: return equiv(session);
  case Command::Verify: return verify(session);
  case Command::Format: return format(session);
  case Command::Serve: return lsp::serve(session.options.source);
  }
  llvm_unreachable("every command is listed");
}

ExitStatus perform(const Options& options) {
  if (!options.answer.empty()) {
    writeStandardOutput(options.answer);
    return sl::runner::success;
  }
  if (options.command != Command::Import)
    for (const std::string& path :
         {options.output, options.depfile, options.run.vcd, options.run.html, options.run.coverage})
      refuseIfAnySource(path);
  Session session(options);
  ExitStatus status = sl::runner::success;
  try {
    status = dispatch(session);
  } catch (const Refusal&) {
    status = session.status();
  }
  session.printDiagnostics();
  return status;
}

ExitStatus performAndReport(const std::vector<std::string>& arguments) {
  try {
    return perform(parseOptions(arguments));
  } catch (const Misuse& misuse) {
    writeStandardError("slc: error: " + sl::text::printable(misuse.what()) + "\n");
  } catch (const sl::runner::Failure& failure) {
    writeStandardError(failure.what());
  } catch (const std::logic_error& fault) {
    writeStandardError("slc: internal error: " + std::string(fault.what()) + "\n");
  } catch (const std::bad_alloc&) {
    writeStandardError("slc: error: out of memory\n");
  }
  return sl::runner::misuse;
}

} // namespace
} // namespace slc

int main(int argc, char** argv) {
  sl::runner::ignoreWriteSignals();
  std::signal(SIGCHLD, SIG_DFL); // If it were ignored, the status of a child would be lost.
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
  const int status = slc::performAndReport({argv + 1, argv + argc});
  llvm::errs().clear_error(); // With standard error gone, the status is all that can be said.
  return status;
}
