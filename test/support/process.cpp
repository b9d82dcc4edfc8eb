#include "test/support/process.hpp"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Program.h>

namespace slc::test {
namespace {

Words walk(const std::string& folder) {
  Words paths;
  std::error_code error;
  for (llvm::sys::fs::recursive_directory_iterator entry(folder, error), end; entry != end && !error;
       entry.increment(error))
    paths.push_back(entry->path());
  llvm::sort(paths);
  return paths;
}

} // namespace

std::string readFile(const std::string& path) {
  const auto buffer = llvm::MemoryBuffer::getFile(path);
  if (!buffer) throw std::runtime_error("cannot read " + path);
  return (*buffer)->getBuffer().str();
}

std::string inSource(const std::string& path) { return SLC_SOURCE_FOLDER "/" + path; }

Words filesIn(const std::string& folder, const std::string& ending) {
  Words paths = walk(inSource(folder));
  llvm::erase_if(paths, [&](llvm::StringRef path) { return !path.endswith(ending); });
  return paths;
}

Words operator+(Words first, const Words& second) {
  llvm::append_range(first, second);
  return first;
}

std::string Workspace::read(const std::string& name) const { return readFile(path(name)); }

Words Workspace::list() const {
  Words paths = walk(folder_.path());
  for (std::string& each : paths) each.erase(0, folder_.path().size() + 1);
  return paths;
}

Outcome Workspace::run(const Words& command, const std::string& input) const {
  const std::string in = streams_.write("in", input);
  const std::string out = streams_.write("out", "");
  const std::string err = streams_.write("err", "");
  const Words whole = Words{"sh", "-c", R"(cd "$0" && exec "$@")", folder_.path()} + command;
  llvm::Optional<llvm::sys::ProcessStatistics> statistics;
  const int status =
      llvm::sys::ExecuteAndWait("/bin/sh", std::vector<llvm::StringRef>(whole.begin(), whole.end()),
                                llvm::None, {{in}, {out}, {err}}, 0, 0, nullptr, nullptr, &statistics);
  return {status == -1 ? 127 : status, readFile(out), readFile(err), statistics ? statistics->PeakMemory : 0};
}

Outcome Workspace::slc(Words arguments, const std::string& input) const {
  arguments.insert(arguments.begin(), SLC_BINARY);
  return run(arguments, input);
}

Outcome Workspace::shell(const std::string& script) const {
  return run({"env", std::string("SLC=") + SLC_BINARY, "bash", "-o", "pipefail", "-c", script});
}

} // namespace slc::test
