// Enums and structs. NAME.h defines each once, for both languages; all other names of it are aliases.
#include "codegen/embedding/parts.hpp"
#include "codegen/type_names.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {
namespace {

/// The size of an enum of C is up to the compiler, so there it is an integer type with constants.
constexpr llvm::StringLiteral enumPattern = R"(#ifdef __cplusplus
enum class @TYPE@ : @BASE@ { @MEMBERS@ };
@CPP_CONSTANTS@#else
typedef @BASE@ @TYPE@;
@C_CONSTANTS@#endif

)";

/// The first machine to give a name keeps it.
constexpr llvm::StringLiteral shortNamePattern = R"(#if !defined(SL_NAMED_@SHORT@) && !defined(@SHORT@)
#define SL_NAMED_@SHORT@
@DECLARATION@
#endif
)";

std::string enumDefinition(const HostNames& names, const HostNames::Declared& declared) {
  const Type& type = names.types[declared.id];
  std::vector<std::string> members;
  Fields fields{{"TYPE", declared.inC}, {"BASE", "uint" + std::to_string(type.bits) + "_t"}};
  for (const auto& each : llvm::enumerate(type.members)) {
    members.push_back(memberName(each.value()));
    const Fields own{{"TYPE", declared.inC},
                     {"CONSTANT", declared.membersInC[each.index()]},
                     {"MEMBER", members.back()},
                     {"POSITION", std::to_string(each.index())}};
    fields["CPP_CONSTANTS"] += fill("constexpr @TYPE@ @CONSTANT@ = @TYPE@::@MEMBER@;\n", own);
    // An enumerator is an int, which may have 16 bits.
    fields["C_CONSTANTS"] += fill(each.index() > INT16_MAX ? "#define @CONSTANT@ @POSITION@\n"
                                                           : "enum { @CONSTANT@ = @POSITION@ };\n",
                                  own);
  }
  fields["MEMBERS"] = llvm::join(members, ", ");
  return fill(enumPattern, fields);
}

std::string structDefinition(const HostNames& names, const HostNames::Declared& declared) {
  std::string text = "typedef struct " + declared.inC + " {\n";
  for (const Type::Field& field : names.types[declared.id].fields)
    text += "  " + names.cMember(field.type, memberName(field.name)) + ";\n";
  return text + "} " + declared.inC + ";\n\n";
}

std::string shortNames(const HostNames& names, const HostNames::Declared& declared) {
  const Type& type = names.types[declared.id];
  std::string text;
  const auto add = [&](const std::string& name, const std::string& declaration) {
    if (names.isFree(name) && type.name == declared.inNamespace)
      text += fill(shortNamePattern, {{"SHORT", name}, {"DECLARATION", declaration}});
  };
  add(type.name.str(), "typedef " + declared.inC + " " + type.name.str() + ";");
  for (const auto& [member, constant] : llvm::zip(type.members, declared.membersInC)) {
    const std::string name = (type.name + "_" + member).str();
    add(name, fill("SL_CONSTANT(@NAME@, @VALUE@);", {{"NAME", name}, {"VALUE", constant}}));
    if (&constant - declared.membersInC.data() == INT16_MAX) break;
  }
  return text;
}

std::string mender(const HostNames& names, const HostNames::Declared& declared) {
  const Type& type = names.types[declared.id];
  Fields fields{{"TYPE", names.cppType(declared.id)}};
  if (type.kind == Type::Enum) {
    fields["LAST"] = memberName(type.members.back());
    return fill("template <>\nstruct Mender<@TYPE@> : EnumMender<@TYPE@, @TYPE@::@LAST@> {};\n", fields);
  }
  for (const Type::Field& field : type.fields)
    fields["FIELDS"] += "    sl::mend(value." + memberName(field.name) + ");\n";
  return fill("template <>\nstruct Mender<@TYPE@> {\n  static void mend(@TYPE@& value) {\n@FIELDS@  }\n};\n",
              fields);
}

} // namespace

void addTypes(const HostNames& names, Fields& fields) {
  std::string definitions;
  std::string aliases;
  std::string menders;
  for (const char* field : {"SHORT_NAMES", "OWN_TYPES", "STATE_TYPES", "TYPES_OUTSIDE", "TYPES_INSIDE"})
    fields[field] = "";
  for (const HostNames::Declared& type : names.declared()) {
    definitions +=
        names.types[type.id].kind == Type::Enum ? enumDefinition(names, type) : structDefinition(names, type);
    aliases += "using " + type.inNamespace + " = ::" + type.inC + ";\n";
    menders += mender(names, type);
    fields["SHORT_NAMES"] += shortNames(names, type);
    const std::string alias = "using " + cppType(names.types, type.id) + " = ::" + type.inC + ";\n";
    fields["OWN_TYPES"] += alias;
    fields["STATE_TYPES"] += "    " + alias;
  }
  fields["C_TYPES"] = definitions;
  if (names.declared().empty()) return;
  fields["OWN_TYPES"] += "\n";
  // By way of a namespace of their own, the names of the program hide none that the code of the machine uses.
  fields["TYPES_OUTSIDE"] = fill("namespace @NAME@_types {\n@ALIASES@} // namespace "
                                 "@NAME@_types\n\nnamespace sl {\n@MENDERS@} // namespace sl\n\n",
                                 {{"NAME", names.machine}, {"ALIASES", aliases}, {"MENDERS", menders}});
  fields["TYPES_INSIDE"] = "using namespace ::" + names.machine + "_types;\n\n";
}

} // namespace slc::codegen
