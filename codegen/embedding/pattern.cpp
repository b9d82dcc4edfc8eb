#include "codegen/embedding/pattern.hpp"

namespace slc::codegen {

std::string fill(llvm::StringRef pattern, const Fields& fields) {
  std::string text;
  while (pattern.contains('@')) {
    const auto [before, after] = pattern.split('@');
    const auto [field, rest] = after.split('@');
    assert(fields.count(field) != 0 && "a pattern names an unknown field");
    text.append(before).append(fields.lookup(field));
    pattern = rest;
  }
  return text.append(pattern);
}

std::string hideMacros(llvm::ArrayRef<std::string> names) {
  std::string text;
  for (const std::string& name : names)
    text += fill("#pragma push_macro(\"@M@\")\n#undef @M@\n", {{"M", name}});
  return text;
}

std::string restoreMacros(llvm::ArrayRef<std::string> names) {
  std::string text;
  for (const std::string& name : names) text += "#pragma pop_macro(\"" + name + "\")\n";
  return text;
}

} // namespace slc::codegen
