#include "test/support/testing.hpp"

#include <llvm/Support/Path.h>

namespace slc::test {

testing::AssertionResult exits(int status, const Outcome& outcome) {
  return outcome.status == status
             ? testing::AssertionSuccess()
             : testing::AssertionFailure() << "expected status " << status << ", but got " << outcome;
}

Words diagnosticsOf(Compilation& compilation) {
  Words found;
  for (const Diagnostic& each : compilation.diagnostics().sorted())
    found.push_back(std::to_string(compilation.sources()[each.where.file].lineNumber(each.where.offset)) +
                    ":" + describe(each.code).name.str());
  return found;
}

Words errorsIn(const std::string& text) {
  Compilation compilation({});
  return compilation.checkText("test.sl", text) ? Words() : diagnosticsOf(compilation);
}

cps::Program coreOf(Compilation& compilation, const std::string& text) {
  if (!compilation.checkText("test.sl", text))
    throw std::runtime_error(compilation.diagnostics().sorted()[0].message + "\n" + text);
  return compilation.lower(codegen::Goal::Speed).value();
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

std::size_t countOf(const std::string& text, const std::string& part) {
  return llvm::StringRef(text).count(part);
}
std::string stemOf(const std::string& path) { return llvm::sys::path::stem(path).str(); }
std::string traceFor(const std::string& path) { return path.substr(0, path.rfind('.')) + ".trace"; }

} // namespace slc::test
