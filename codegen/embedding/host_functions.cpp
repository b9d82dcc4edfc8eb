#include "codegen/embedding/host_functions.hpp"

#include "codegen/embedding/parts.hpp"
#include "codegen/naming.hpp"
#include "codegen/type_names.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {
namespace {

/// Without the labels of GCC, the declaration must agree with any that the C library has made before it.
constexpr llvm::StringLiteral aliasPattern = R"(#if SL_GNU
extern "C" @AS_ALIAS@ SL_SYMBOL("@FUNCTION@");
#else
namespace @ALIAS@_in_c { extern "C" @AS_ITSELF@; }
static constexpr auto& @ALIAS@ = @ALIAS@_in_c::@FUNCTION@;
#endif
)";

bool returnsArray(const HostNames& names, const cps::HostFunction& function) {
  return function.result && names.types[function.result].kind == Type::Array;
}

/// The parameters have no names, so none can be a keyword or a macro. An array is returned through a last
/// one.
std::string prototype(const HostNames& names, const cps::HostFunction& function, llvm::StringRef name) {
  std::vector<std::string> parameters;
  for (const auto& [parameter, type] : function.parameters)
    parameters.push_back(names.cParameter(type, "") + " /* " + parameter.str() + " */");
  std::string result = function.result ? names.cType(function.result) : "void";
  if (returnsArray(names, function))
    parameters.push_back(std::exchange(result, "void") + "[" +
                         std::to_string(names.types[function.result].length) + "] /* the result */");
  return result + " " + name.str() + "(" + (parameters.empty() ? "void" : llvm::join(parameters, ", ")) + ")";
}

/// `host_NAME`, which takes and returns every type by value.
std::string wrapper(const HostNames& names, const cps::HostFunction& function, const std::string& callee) {
  std::vector<std::string> parameters;
  std::vector<std::string> arguments;
  for (const auto& [parameter, type] : function.parameters) {
    const std::string name = "a" + std::to_string(arguments.size());
    const std::string spelt = names.cppType(type);
    parameters.push_back((names.types[type].isScalar() ? spelt + " " : "const " + spelt + "& ") + name);
    arguments.push_back(names.types[type].kind == Type::Array ? name + ".at" : name);
  }
  llvm::StringRef body = "  ::@CALLEE@(@ARGUMENTS@);\n";
  if (returnsArray(names, function)) {
    arguments.emplace_back("result.at");
    body = "  @RESULT@ result{};\n  ::@CALLEE@(@ARGUMENTS@);\n  sl::mend(result);\n  return result;\n";
  } else if (function.result) {
    body = "  @RESULT@ result = ::@CALLEE@(@ARGUMENTS@);\n  sl::mend(result);\n  return result;\n";
  }
  return fill("SL_MAYBE_UNUSED inline @RESULT@ host_@FUNCTION@(@PARAMETERS@) {\n" + body.str() + "}\n\n",
              {{"RESULT", function.result ? names.cppType(function.result) : "void"},
               {"FUNCTION", function.name.str()},
               {"CALLEE", callee},
               {"PARAMETERS", llvm::join(parameters, ", ")},
               {"ARGUMENTS", llvm::join(arguments, ", ")}});
}

/// The function of <math.h> for the type of the result, if the one that is named is for the other float type.
std::optional<std::string> mathFunctionMeant(const cps::HostFunction& function) {
  if (!isLibraryName(function.name)) return std::nullopt;
  const std::string name = function.name.str();
  if (function.result == Types::f32 && isLibraryName(name + "f")) return name + "f";
  const std::string stem = name.substr(0, name.size() - 1);
  if (function.result == Types::f64 && name.back() == 'f' && isLibraryName(stem)) return stem;
  return std::nullopt;
}

} // namespace

bool isDeclaredInHeader(const HostNames& names, const cps::HostFunction& function) {
  return !isLibraryName(function.name) && function.name != names.machine;
}

void addHostFunctions(const HostNames& names, Fields& fields) {
  std::string declarations;
  std::string aliases;
  std::string wrappers;
  for (const cps::HostFunction& function : names.interface.hostFunctions) {
    std::string callee = function.name.str();
    const std::string declaration = prototype(names, function, callee) + ";";
    if (isDeclaredInHeader(names, function)) {
      declarations += declaration + "\n";
    } else {
      declarations +=
          isLibraryName(callee)
              ? "// " + declaration + " A name of the C library: to define it in C++, write extern \"C\".\n"
              : "#ifndef __cplusplus // There the name is a namespace.\n" + declaration + "\n#endif\n";
      callee = "SL_" + names.machine + "_" + callee;
      aliases += fill(aliasPattern, {{"ALIAS", callee},
                                     {"FUNCTION", function.name.str()},
                                     {"AS_ALIAS", prototype(names, function, callee)},
                                     {"AS_ITSELF", prototype(names, function, function.name)}});
    }
    wrappers += wrapper(names, function, callee);
  }
  fields["C_HOST_FUNCTIONS"] =
      declarations.empty() ? "" : "// The host defines these.\n" + declarations + "\n";
  fields["HOST_ALIASES"] = aliases.empty() ? "" : aliases + "\n";
  fields["HOST_WRAPPERS"] = wrappers;
}

std::string emptyHostFunctions(const HostNames& names) {
  std::string text;
  for (const cps::HostFunction& function : names.interface.hostFunctions)
    if (isDeclaredInHeader(names, function))
      text += prototype(names, function, function.name) +
              (function.result && !returnsArray(names, function) ? " { return {}; }\n" : " {}\n");
  return text;
}

void checkHostFunctions(const cps::Interface& interface, const std::string& machine,
                        Diagnostics& diagnostics) {
  constexpr llvm::StringRef noFunctions[] = {"main",  "std",    "sl",     "sl_status", "sl_fault",
                                             "stdin", "stdout", "stderr", "environ"};
  if (interface.hostFunctions.empty()) return;
  const llvm::StringSet<> taken =
      machine.empty() ? llvm::StringSet<>() : namesOfCInterface(machine, interface);
  for (const cps::HostFunction& function : interface.hostFunctions) {
    const std::string name = quote(function.name);
    if (isLanguageWord(function.name) || llvm::is_contained(noFunctions, function.name)) {
      diagnostics.report(Code::Name, function.where, name + " cannot name a function of the host")
          .advise("it means something else in C or C++; give the function another name");
    } else if (taken.contains(function.name)) {
      diagnostics
          .report(Code::Name, function.where,
                  name + " is part of the C interface of the machine " + quote(machine))
          .advise("give the function another name, or the machine");
    } else if (const std::optional<std::string> meant = mathFunctionMeant(function)) {
      const std::string type = interface.types->nameOf(function.result);
      diagnostics.report(Code::Type, function.where, "the C library's " + name + " does not return " + type)
          .advise("the one for " + type + " is " + quote(*meant));
    }
  }
}

} // namespace slc::codegen
