# Script mode: writes OUTPUT, a C++ file whose FUNCTION lists FILES, which are relative to ROOT.
set(text "#include \"codegen/embedded_files.hpp\"\n\nnamespace slc::codegen {\n\n")
string(APPEND text "llvm::ArrayRef<EmbeddedFile> ${FUNCTION}() {\n  static const EmbeddedFile files[] = {\n")
foreach(path IN LISTS FILES)
  file(READ "${ROOT}/${path}" contents)
  string(APPEND text "{\"${path}\", R\"embedded(${contents})embedded\"},\n")
endforeach()
string(APPEND text "  };\n  return files;\n}\n\n} // namespace slc::codegen\n")
file(WRITE "${OUTPUT}" "${text}")
