// export and import.
#include "cps/print.hpp"
#include "tools/slc/commands.hpp"

namespace slc {

ExitStatus exportForm(Session& session) {
  Compilation& compilation = session.load(session.options.files[0]);
  const cps::Program core = session.lower(compilation);
  std::string text;
  llvm::raw_string_ostream out(text);
  cps::print(core, compilation.sources(), out);
  session.printWarnings();
  Outputs outputs = session.outputs();
  outputs.add(session.options.output, text);
  outputs.commit();
  return sl::runner::success;
}

} // namespace slc
