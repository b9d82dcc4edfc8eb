// fmt.
#include "tools/format/format.hpp"
#include "tools/slc/commands.hpp"

#include "runtime/runner/descriptors.hpp"
#include "runtime/text/line_reader.hpp"

#include <llvm/Support/FileSystem.h>

namespace slc {

ExitStatus format(Session& session) {
  const Options& options = session.options;
  Outputs outputs({});
  bool wouldChange = false;
  for (const std::string& path : options.files) {
    Compilation& compilation = session.open();
    std::string bytes;
    const auto file = readSource(path, bytes, compilation.sources(), compilation.diagnostics());
    const std::optional<std::string> result =
        file ? formatter::formatted(bytes, compilation.sources(), *file, compilation.diagnostics())
             : std::nullopt;
    const bool changes = result && *result != bytes;
    if (options.onlyCheck && changes) {
      wouldChange = true;
      sl::runner::writeStandardError(sl::text::printable(compilation.sources()[*file].path()) +
                                     ": 'slc fmt' would change this file\n");
    } else if (!options.onlyCheck && result && (changes || path == "-")) {
      if (path != "-" && !llvm::sys::fs::is_regular_file(path))
        throw Misuse(quote(path) + " is not a regular file; 'slc fmt -' reads standard input");
      outputs.add(path, *result);
    }
    session.close();
  }
  outputs.commit();
  if (!options.onlyCheck && llvm::is_contained(options.files, "-")) session.printWarnings();
  const ExitStatus status = session.status();
  return status == sl::runner::success && wouldChange ? sl::runner::refused : status;
}

} // namespace slc
