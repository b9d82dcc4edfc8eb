// The code that lets the runner, the interpreter and tests pass values without knowing their C++ types.
#include "codegen/embedding.hpp"
#include "codegen/embedding/parts.hpp"
#include "codegen/type_names.hpp"
#include "codegen/writer.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::codegen {
namespace {

constexpr llvm::StringLiteral layoutPattern = R"(namespace sl {
namespace flat {
template <>
struct Layout<@TYPE@> {
  static const Scalar* load(@TYPE@& value, const Scalar* from) {
@LOADS@    return from;
  }
  static Scalar* store(const @TYPE@& value, Scalar* to) {
@STORES@    return to;
  }
};
} // namespace flat
} // namespace sl

)";

constexpr llvm::StringLiteral stepPattern = R"(#include "sl/flat.hpp"

@HIDE@@LAYOUTS@namespace @NAME@ {

inline sl::Status stepFlat(Machine& self, const uint32_t* inputs, uint32_t* outputs,
                           SL_MAYBE_UNUSED const sl::flat::Scalar* given, SL_MAYBE_UNUSED sl::flat::Scalar* results) {
@BODY@}

} // namespace @NAME@
@RESTORE@)";

/// Values may be too large for a stack.
constexpr llvm::StringLiteral valuedBody = R"(  static Inputs in;
  static Outputs out;
  for (uint32_t word = 0; word < Inputs::wordCount; ++word) in.words[word] = inputs[word];
@GIVES@  const sl::Status status = self.step(in, out);
  for (uint32_t word = 0; word < Outputs::wordCount; ++word) outputs[word] = out.words[word];
@READS@  return status;
)";
constexpr llvm::StringLiteral givePattern =
    "if (in.test(in_@SIGNAL@)) in.give(in_@SIGNAL@, sl::flat::valueOf<@TYPE@>(given + @OFFSET@));\n";
constexpr llvm::StringLiteral readPattern =
    "if (out.test(out_@SIGNAL@)) sl::flat::store(out.value(out_@SIGNAL@), results + @OFFSET@);\n";

constexpr llvm::StringLiteral mainPattern = R"(#include "@NAME@.cpp"

#include "runner/runner.hpp"
@FLAT_STEP@
@HIDE@int main(int argc, char** argv) {
  using Machine = ::@NAME@::Machine;
  using Type [[maybe_unused]] = sl::runner::Type;
@TYPES@  static const sl::runner::Port inputs[] = {@INPUT_PORTS@{}};
  static const sl::runner::Port outputs[] = {@OUTPUT_PORTS@{}};
  static const char* const sources[] = {@SOURCES@nullptr};
  static Machine instance;
  const auto step = [](void* self, auto... arguments) { return ::@NAME@::stepFlat(*static_cast<Machine*>(self), arguments...); };
  const auto skip = [](void* self, uint32_t most) {
    const uint32_t idle = static_cast<Machine*>(self)->idle();
    if (idle != 0) static_cast<Machine*>(self)->skip(most);
    return idle < most ? idle : most;
  };
  const auto fault = [](void* self) { return static_cast<Machine*>(self)->fault(); };
  const auto setWorkers = [](void* self, unsigned count) { return static_cast<Machine*>(self)->setWorkers(count); };
  return sl::runner::runExecutable(
      {"@NAME@", inputs, outputs, &instance, step, skip, fault, setWorkers, nullptr, sources, @PERIOD@u, @CALLS_HOST@}, argc, argv);
}
)";

constexpr llvm::StringLiteral callsPattern = R"(#include "@NAME@.hpp"
#include "sl/flat.hpp"

@HIDE@@LAYOUTS@@HOST_ALIASES@namespace @NAME@ {
namespace {

@HOST_WRAPPERS@} // namespace
} // namespace @NAME@

extern "C" __attribute__((visibility("default"))) void @ENTRY@(uint32_t function, [[maybe_unused]] const sl::flat::Scalar* arguments,
    [[maybe_unused]] sl::flat::Scalar* result) {
  switch (function) {
@CASES@  }
}
)";

std::string layouts(const HostNames& names) {
  std::string text;
  for (const HostNames::Declared& declared : names.declared()) {
    Fields fields{{"TYPE", names.cppType(declared.id)}};
    for (const Type::Field& field : names.types[declared.id].fields) {
      fields["LOADS"] += "    from = sl::flat::load(value." + memberName(field.name) + ", from);\n";
      fields["STORES"] += "    to = sl::flat::store(value." + memberName(field.name) + ", to);\n";
    }
    if (names.types[declared.id].kind == Type::Struct) text += fill(layoutPattern, fields);
  }
  return text;
}

Fields commonFields(const HostNames& names) {
  std::vector<std::string> hidden = names.words();
  hidden.push_back(names.machine);
  for (const cps::HostFunction& function : names.interface.hostFunctions)
    hidden.push_back(function.name.str());
  return {{"NAME", names.machine},
          {"HIDE", hideMacros(hidden)},
          {"RESTORE", restoreMacros(hidden)},
          {"LAYOUTS", layouts(names)}};
}

/// The pattern, for each signal of that direction that has a value.
std::string transfers(const HostNames& names, ast::Direction direction, llvm::StringRef pattern) {
  std::string text;
  std::uint64_t offset = 0;
  for (const cps::Global& global : names.interface.declared(direction)) {
    if (!global.payload) continue;
    const std::uint64_t scalars = names.types[global.payload.type].scalars;
    Fields fields{{"SIGNAL", global.name.str()},
                  {"TYPE", names.cppType(global.payload.type)},
                  {"OFFSET", std::to_string(offset)}};
    if (global.isArray) {
      text += "  for (size_t i = 0; i < " + std::to_string(global.size) + "; ++i)\n  ";
      fields["SIGNAL"] += "(i)";
      fields["OFFSET"] += " + i * " + std::to_string(scalars);
    }
    text += "  " + fill(pattern, fields);
    offset += scalars * global.size;
  }
  return text;
}

/// Describes types to the runner, each once and after its parts.
class TypeTable {
public:
  explicit TypeTable(const Types& types) : types_(types) {}

  const std::string& text() const { return text_; }
  std::string addressOf(TypeId id) {
    if (!id) return "nullptr";
    if (addresses_.count(id) == 0) describe(id);
    return addresses_[id];
  }

private:
  void describe(TypeId id) {
    constexpr const char* kinds[] = {"boolean",   "signedInteger", "unsignedInteger", "real", "enumeration",
                                     "structure", "array"};
    const Type& type = types_[id];
    std::string parts;
    const auto addPart = [&](llvm::StringRef name, TypeId part) {
      parts += "{" + stringLiteral(name) + ", " + addressOf(part) + "}, ";
    };
    for (const llvm::StringRef member : type.members) addPart(member, {});
    for (const Type::Field& field : type.fields) addPart(field.name, field.type);
    if (type.kind == Type::Array) addPart("", type.element);
    const std::string number = std::to_string(addresses_.size());
    addresses_[id] = "&type" + number;
    text_ += fill("  static const Type::Part parts@N@[] = {@PARTS@{}};\n"
                  "  static const Type type@N@{Type::Kind::@KIND@, @NAME@, @BITS@, @COUNT@, parts@N@};\n",
                  {{"N", number},
                   {"PARTS", parts},
                   {"KIND", kinds[type.kind]},
                   {"NAME", stringLiteral(types_.nameOf(id))},
                   {"BITS", std::to_string(type.bits)},
                   {"COUNT", std::to_string(type.members.size() + type.fields.size() + type.length)}});
  }

  const Types& types_;
  std::map<TypeId, std::string> addresses_;
  std::string text_;
};

std::string ports(const cps::Interface& interface, ast::Direction direction, TypeTable& table) {
  std::string text;
  for (const cps::Global& global : interface.declared(direction))
    text += "{\"" + global.name.str() + "\", " + std::to_string(global.isArray ? global.size : 0) + ", " +
            table.addressOf(global.payload.type) + "}, ";
  return text;
}

} // namespace

std::string Embedding::flatStep() const {
  const HostNames names(name, interface);
  const std::string gives = transfers(names, ast::Direction::Input, givePattern);
  const std::string reads = transfers(names, ast::Direction::Output, readPattern);
  Fields fields = commonFields(names);
  fields["BODY"] = gives.empty() && reads.empty() ? "  return self.step(inputs, outputs);\n"
                                                  : fill(valuedBody, {{"GIVES", gives}, {"READS", reads}});
  return fill(stepPattern, fields);
}

std::string Embedding::mainFunction(llvm::ArrayRef<std::string> sources) const {
  TypeTable table(*interface.types);
  Fields fields{{"NAME", name},
                {"HIDE", hideMacros({name})},
                {"FLAT_STEP", flatStep()},
                {"INPUT_PORTS", ports(interface, ast::Direction::Input, table)},
                {"OUTPUT_PORTS", ports(interface, ast::Direction::Output, table)},
                {"SOURCES", ""},
                {"PERIOD", std::to_string(interface.periodInNanoseconds)},
                {"CALLS_HOST", interface.hostFunctions.empty() ? "false" : "true"}};
  fields["TYPES"] = table.text();
  for (const std::string& path : sources) fields["SOURCES"] += stringLiteral(path) + ", ";
  return fill(mainPattern, fields);
}

std::string Embedding::flatHostCalls(llvm::ArrayRef<ast::FunctionId> called) const {
  const HostNames names(name, interface);
  Fields fields = commonFields(names);
  addHostFunctions(names, fields);
  fields["ENTRY"] = hostCallEntry;
  for (const cps::HostFunction& function : interface.hostFunctions) {
    if (!llvm::is_contained(called, function.id)) continue;
    std::vector<std::string> arguments;
    std::uint64_t offset = 0;
    for (const auto& [parameter, type] : function.parameters) {
      arguments.push_back("sl::flat::valueOf<" + names.cppType(type) + ">(arguments + " +
                          std::to_string(offset) + ")");
      offset += names.types[type].scalars;
    }
    std::string call =
        "::" + name + "::host_" + function.name.str() + "(" + llvm::join(arguments, ", ") + ")";
    if (function.result) call = fill("sl::flat::store(@CALL@, result)", {{"CALL", call}});
    fields["CASES"] += "  case " + std::to_string(function.id.index) + ": " + call + "; break;\n";
  }
  return fill(callsPattern, fields);
}

} // namespace slc::codegen
