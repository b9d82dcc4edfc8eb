#include "runtime/text/line_reader.hpp"
#include "tools/slc/commands.hpp"

#include <llvm/Support/ErrorHandling.h>

#include <csignal>

namespace slc {
namespace {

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
  }
  llvm_unreachable("every command is listed");
}

ExitStatus perform(const Options& options) {
  if (!options.answer.empty()) {
    writeStandardOutput(options.answer);
    return sl::runner::success;
  }
  if (options.command != Command::Import)
    for (const std::string& path : {options.output, options.depfile, options.run.vcd})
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
    llvm::errs() << "slc: error: " << sl::text::printable(misuse.what()) << '\n';
  } catch (const sl::runner::Failure& failure) {
    llvm::errs() << failure.what();
  } catch (const std::logic_error& fault) {
    llvm::errs() << "slc: internal error: " << fault.what() << '\n';
  } catch (const std::bad_alloc&) {
    llvm::errs() << "slc: error: out of memory\n";
  }
  return sl::runner::misuse;
}

} // namespace
} // namespace slc

int main(int argc, char** argv) {
  // A closed pipe or a full quota is then a write error, which is reported like any other.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
  const int status = slc::performAndReport({argv + 1, argv + argc});
  llvm::errs().clear_error(); // With standard error gone, the status is all that can be said.
  return status;
}
