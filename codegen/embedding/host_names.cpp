#include "codegen/embedding/host_names.hpp"

#include "codegen/naming.hpp"
#include "codegen/type_names.hpp"

#include <llvm/ADT/Twine.h>

#include <array>
#include <set>

namespace slc::codegen {
namespace {

constexpr const char* afterPrefixInC[] = {"destroy", "empty",         "fault",        "high_water", "idle",
                                          "init",    "init_arena",    "input_values", "inputs",     "machine",
                                          "mailbox", "output_values", "outputs",      "period_ns",  "post",
                                          "reset",   "set",           "set_workers",  "skip",       "step",
                                          "take",    "test",          "types"};
constexpr const char* inNamespace[] = {"InputSide",  "Inputs",  "Machine", "Mailbox",
                                       "OutputSide", "Outputs", "from",    "period_ns",
                                       "sl",         "std",     "stepFlat"};

std::string claim(std::string name, llvm::StringSet<>& taken) {
  if (isLanguageWord(name) && !llvm::StringRef(name).startswith("SL_")) name += "_";
  while (!taken.insert(name).second) name += "_";
  return name;
}

} // namespace

llvm::StringSet<> namesOfCInterface(const std::string& machine, const cps::Interface& interface) {
  llvm::StringSet<> names;
  for (const char* name : afterPrefixInC) names.insert(machine + "_" + name);
  for (const cps::Global& global : interface.globals) {
    const auto add = [&](const char* role) { names.insert((machine + role + global.name).str()); };
    if (global.direction == ast::Direction::Input) {
      add("_in_");
      if (global.payload) llvm::for_each(std::array{"_give_", "_post_"}, add);
    } else if (global.direction == ast::Direction::Output) {
      add("_out_");
      if (global.payload) add("_value_");
    }
  }
  return names;
}

HostNames::HostNames(std::string machineName, const cps::Interface& machineInterface)
    : machine(std::move(machineName)), interface(machineInterface), types(*interface.types),
      takenInC_(namesOfCInterface(machine, interface)) {
  llvm::StringSet<> takenInNamespace;
  for (const char* name : inNamespace) takenInNamespace.insert(name);
  for (const cps::Global& global : interface.declared(ast::Direction::Input))
    takenInNamespace.insert(("in_" + global.name).str());
  for (const cps::Global& global : interface.declared(ast::Direction::Output))
    takenInNamespace.insert(("out_" + global.name).str());
  for (const cps::HostFunction& function : interface.hostFunctions) takenInC_.insert(function.name);

  std::set<std::string> words;
  for (const TypeId id : types.ids()) {
    for (const llvm::StringRef member : types[id].members) words.insert(memberName(member));
    for (const Type::Field& field : types[id].fields) {
      words.insert(memberName(field.name));
      // In C++ a field would hide a type of its name from the fields after it.
      if (field.name.startswith(machine + "_")) takenInC_.insert(field.name);
    }
  }
  for (const TypeId id : types.ids()) {
    const Type& type = types[id];
    if (type.kind != Type::Enum && type.kind != Type::Struct) continue;
    positions_[id] = declared_.size();
    declared_.push_back({id,
                         claim(machine + "_" + type.name.str(), takenInC_),
                         claim(memberName(type.name), takenInNamespace),
                         {}});
    words.insert(declared_.back().inNamespace);
  }
  for (Declared& type : declared_)
    for (const llvm::StringRef member : types[type.id].members)
      type.membersInC.push_back(claim((machine + "_" + types[type.id].name + "_" + member).str(), takenInC_));
  words_.assign(words.begin(), words.end());
}

bool HostNames::isFree(llvm::StringRef name) const {
  return isUsableName(name) && name != machine && !takenInC_.contains(name);
}

std::string HostNames::cType(TypeId type) const {
  switch (types[type].kind) {
  case Type::Enum:
  case Type::Struct: return declared_[positions_.at(type)].inC;
  case Type::Array: return cType(types[type].element);
  default: return codegen::cppType(types, type);
  }
}

std::string HostNames::cMember(TypeId type, const std::string& name) const {
  if (types[type].kind != Type::Array) return cType(type) + " " + name;
  return "SL_ARRAY(" + cType(type) + ", " + name + ", " + std::to_string(types[type].length) + ")";
}

std::string HostNames::cParameter(TypeId type, const std::string& name) const {
  std::string declaration = cType(type) + (name.empty() ? "" : " ") + name;
  if (types[type].kind != Type::Array) return declaration;
  return "const " + declaration + "[" + std::to_string(types[type].length) + "]";
}

std::string HostNames::cppType(TypeId type) const {
  const Type& shape = types[type];
  if (shape.kind == Type::Array)
    return "sl::Array<" + cppType(shape.element) + ", " + std::to_string(shape.length) + ">";
  return positions_.count(type) != 0 ? "::" + cType(type) : codegen::cppType(types, type);
}

} // namespace slc::codegen
