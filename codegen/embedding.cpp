#include "codegen/embedding.hpp"

#include "codegen/embedded_files.hpp"
#include "codegen/embedding/parts.hpp"
#include "codegen/line_directives.hpp"
#include "codegen/writer.hpp"

#include <llvm/Support/Path.h>

#include <set>

namespace slc::codegen {
namespace {

constexpr llvm::StringLiteral cppHeader = R"(@BANNER@
#ifndef SL_GENERATED_@NAME@_HPP
#define SL_GENERATED_@NAME@_HPP

@C_HEADER_INCLUDE@#include "sl/hide_macros.hpp"

@HEADER_INCLUDE@#include "sl/machine.hpp"
#include "sl/mailbox.hpp"

@HIDE_NAMES@@TYPES_OUTSIDE@namespace @NAME@ {

@TYPES_INSIDE@@CPP_PERIOD@@CPP_SETS@@CPP_MAILBOX@
@CPP_SIGNALS@
@MACHINE@
} // namespace @NAME@
@RESTORE_NAMES@
#include "sl/restore_macros.hpp"

#endif
)";

constexpr llvm::StringLiteral stepMembers = R"(  /// One instant. Overwrites `out`.
  sl::Status step(const Inputs& in, Outputs& out) { return step(in.words, out.words@VALUE_ARGUMENTS@); }
  sl::Status step(const uint32_t* inputs, uint32_t* outputs@VALUE_PARAMETERS@);
  /// The kind and the place, after a step that gave `sl::Status::fault`.
  sl::Fault fault() const@FAULT_IN_HEADER@
  /// So many instants would have no output, host call or fault if no input came; or `sl::forever`.
  uint32_t idle() const;
  /// Lets so many instants pass without inputs, but at most `idle()`. The cost does not grow with the number.
  void skip(uint32_t instants);
)";

constexpr llvm::StringLiteral staticMachine =
    R"(/// A plain value: copy it to save its state. It never allocates, and `step` fails only by a fault.
class Machine {
public:
  static constexpr bool isStatic = true;

  constexpr Machine() = default;
  /// Ignores the arena. Like `setWorkers` and `usage`, it lets one host serve every back end.
  constexpr Machine(void* /*arena*/, size_t /*bytes*/) {}

@STEP_MEMBERS@  void reset() { state_ = State(); }

  sl::Status setWorkers(unsigned /*count*/) { return sl::Status::ok; }
  sl::Usage usage() const { return {}; }
  size_t highWater() const { return 0; }

private:
  struct State {
@STATE_TYPES@@STATE@  };
  State state_{};
};
)";

constexpr llvm::StringLiteral scheduledMachine =
    R"(/// Takes its memory as it runs. It can be moved, but not copied.
class Machine {
public:
  static constexpr bool isStatic = false;

  /// On the heap. Where there is none, every `step` is out of memory.
  constexpr Machine() = default;
  /// In the arena alone, which must outlive the machine.
  constexpr Machine(void* arena, size_t bytes) {
    storage_.arena = arena;
    storage_.capacity = bytes;
  }
  Machine(Machine&& other) noexcept : storage_(other.storage_) { other.storage_ = {}; }
  Machine& operator=(Machine&& other) noexcept {
    const sl::Storage own = storage_;
    storage_ = other.storage_;
    other.storage_ = own;
    return *this;
  }
#if SL_HOSTED
  ~Machine();
#endif

@STEP_MEMBERS@  /// Back to before the first instant, also after a failure.
  void reset();

  /// Lets wide instants run on so many threads, the caller's included. The outputs do not depend on it.
  sl::Status setWorkers(unsigned count);
  sl::Usage usage() const;
  /// The most bytes of the arena or heap that were in use since the last `reset`.
  size_t highWater() const { return usage().highWater; }

private:
  sl::Storage storage_;
};
)";

constexpr llvm::StringLiteral scheduledMembers = R"(
#if SL_HOSTED
Machine::~Machine() { sl::Scheduler<Program>::destroy(storage_); }
#endif
void Machine::reset() { sl::Scheduler<Program>::reset(storage_); }
sl::Status Machine::setWorkers(unsigned count) { return sl::Scheduler<Program>::setWorkers(storage_, count); }
sl::Usage Machine::usage() const { return sl::Scheduler<Program>::usage(storage_); }
)";

constexpr llvm::StringLiteral source = R"(@BANNER@
#include "@NAME@.hpp"
@SOURCE_INCLUDES@#include "sl/place.hpp"

@HIDE_NAMES@@HOST_ALIASES@namespace @NAME@ {
namespace {

@OWN_TYPES@@HOST_WRAPPERS@@DEFINITIONS@
static_assert(sizeof(Machine) <= sizeof(::@NAME@_machine) && alignof(Machine) <= alignof(::@NAME@_machine),
              "The storage of the C interface holds a machine.");
Machine* from(::@NAME@_machine* self) { return static_cast<Machine*>(static_cast<void*>(self)); }

} // namespace

sl::Status Machine::step(SL_MAYBE_UNUSED const uint32_t* inputs, uint32_t* outputs@VALUE_PARAMETERS@) {
@VALUE_USES@@STEP@}

uint32_t Machine::idle() const {
@IDLE@}

void Machine::skip(uint32_t instants) {
  const uint32_t most = idle();
  if (instants > most) instants = most;
  if (instants == 0) return;
@SKIP@}
@FAULT_MEMBER@@MEMBERS@@MAILBOX_MEMBERS@
} // namespace @NAME@

// The C interface.

void @NAME@_init(@NAME@_machine* self) { new (sl::Place{self}) @NAME@::Machine(); }
void @NAME@_init_arena(@NAME@_machine* self, void* arena, size_t bytes) { new (sl::Place{self}) @NAME@::Machine(arena, bytes); }
void @NAME@_destroy(@NAME@_machine* self) { @NAME@::from(self)->~Machine(); }
void @NAME@_reset(@NAME@_machine* self) { @NAME@::from(self)->reset(); }

sl_status @NAME@_step(@NAME@_machine* self, const @NAME@_inputs* in, @NAME@_outputs* out) {
  return static_cast<sl_status>(@NAME@::from(self)->step(in->words, out->words@C_VALUE_ARGUMENTS@));
}
uint32_t @NAME@_idle(const @NAME@_machine* self) { return @NAME@::from(const_cast<@NAME@_machine*>(self))->idle(); }
void @NAME@_skip(@NAME@_machine* self, uint32_t instants) { @NAME@::from(self)->skip(instants); }
@C_FAULT_FUNCTION@sl_status @NAME@_set_workers(@NAME@_machine* self, unsigned count) {
  return static_cast<sl_status>(@NAME@::from(self)->setWorkers(count));
}
size_t @NAME@_high_water(const @NAME@_machine* self) {
  return @NAME@::from(const_cast<@NAME@_machine*>(self))->highWater();
}

void @NAME@_post(@NAME@_mailbox* box, uint32_t input) { sl::Mailbox<@NAME@::Inputs>::post(box->flags, input); }
void @NAME@_take(@NAME@_mailbox* box, @NAME@_inputs* in) { @NAME@::Mailbox::take(@TAKE_ARGUMENTS@); }
int @NAME@_empty(const @NAME@_mailbox* box) { return sl::Mailbox<@NAME@::Inputs>::empty(box->flags); }
@C_VALUE_FUNCTIONS@@RESTORE_NAMES@)";

constexpr llvm::StringLiteral cFaultFunction =
    R"(sl_fault @NAME@_fault(const @NAME@_machine* self) {
  const sl::Fault fault = ::@NAME@::from(const_cast<@NAME@_machine*>(self))->fault();
  return {static_cast<sl_fault_kind>(fault.kind), fault.file, fault.line, fault.column};
}
)";
/// A program that cannot fault has no code for it.
constexpr llvm::StringLiteral cNeverFaults =
    R"(static inline sl_fault @NAME@_fault(const @NAME@_machine* self) {
  const sl_fault none = {SL_FAULT_NONE, "", 0, 0};
  (void)self;
  return none;
})";

/// NAME.hpp shares the types of NAME.h, but leaves the global names of a C++ host alone.
constexpr llvm::StringLiteral cHeaderInclude = R"(#pragma push_macro("SL_NO_SHORT_NAMES")
#undef SL_NO_SHORT_NAMES
#define SL_NO_SHORT_NAMES
#include "@NAME@.h"
#undef SL_NO_SHORT_NAMES
#pragma pop_macro("SL_NO_SHORT_NAMES")

)";

constexpr llvm::StringLiteral cValuesPreamble = R"(
// An array has the same layout and is indexed alike in both languages, but C++ can copy it.
#ifdef __cplusplus
extern "C++" {
#include "sl/hide_macros.hpp"
#include "sl/values.hpp"
#include "sl/restore_macros.hpp"
}
#define SL_ARRAY(type, name, length) sl::Array<type, length> name
#define SL_CONSTANT(name, value) constexpr auto name = value
#else
#include <stdbool.h>
#define SL_ARRAY(type, name, length) type name[length]
#define SL_CONSTANT(name, value) enum { name = value }
#endif
)";

constexpr llvm::StringLiteral cShortNames = R"(
// The types without the prefix. Define SL_NO_SHORT_NAMES if the host has its own of these names.
#ifndef SL_NO_SHORT_NAMES
@SHORT_NAMES@#endif
)";

constexpr llvm::StringLiteral cHeader = R"(@BANNER@
#ifndef SL_GENERATED_@NAME@_H
#define SL_GENERATED_@NAME@_H

#include <stddef.h>
#include <stdint.h>
@C_VALUES_PREAMBLE@
// A host may have macros of the names that this file uses.
@HIDE_C_WORDS@
#ifdef __cplusplus
extern "C" {
#endif

#ifndef SL_STATUS_DEFINED
#define SL_STATUS_DEFINED
typedef enum { SL_OK, SL_OUT_OF_MEMORY, SL_NO_WORKERS, SL_FAULT } sl_status;
#endif
#ifndef SL_FOREVER
#define SL_FOREVER UINT32_C(0xFFFFFFFF)
#endif
#ifndef SL_FAULT_DEFINED
#define SL_FAULT_DEFINED
typedef enum { SL_FAULT_NONE, SL_FAULT_CONFLICT, SL_FAULT_DIVISION, SL_FAULT_INDEX, SL_FAULT_ASSERTION } sl_fault_kind;
typedef struct { sl_fault_kind kind; const char* file; uint32_t line, column; } sl_fault;
#endif

@C_PERIOD@@C_TYPES@@C_HOST_FUNCTIONS@// Bit i is the i-th declared signal, with arrays laid out flat.
@C_SETS@
@C_SIGNALS@
static inline void @NAME@_set(@NAME@_inputs* in, uint32_t input) { in->words[input / 32] |= UINT32_C(1) << input % 32; }
static inline int @NAME@_test(const @NAME@_outputs* out, uint32_t output) {
  return (out->words[output / 32] >> output % 32 & 1) != 0;
}
@C_ACCESSORS@
// The caller owns the storage. @STORAGE_NOTE@
typedef struct { @STORAGE@; } @NAME@_machine;

void @NAME@_init(@NAME@_machine* self);
void @NAME@_init_arena(@NAME@_machine* self, void* arena, size_t bytes);
void @NAME@_destroy(@NAME@_machine* self);
void @NAME@_reset(@NAME@_machine* self);
// One instant. Overwrites `out`.
sl_status @NAME@_step(@NAME@_machine* self, const @NAME@_inputs* in, @NAME@_outputs* out);
// The kind and the place, after a step that gave SL_FAULT.
@C_FAULT@
// So many instants would have no output, host call or fault if no input came; or SL_FOREVER.
uint32_t @NAME@_idle(const @NAME@_machine* self);
// Lets so many instants pass without inputs, but at most the idle ones.
void @NAME@_skip(@NAME@_machine* self, uint32_t instants);
sl_status @NAME@_set_workers(@NAME@_machine* self, unsigned count);
size_t @NAME@_high_water(const @NAME@_machine* self);

// All zero when empty. Any thread or interrupt handler may post; the one that steps takes, overwriting `in`.
typedef struct {@C_MAILBOX@} @NAME@_mailbox;

void @NAME@_post(@NAME@_mailbox* box, uint32_t input);
@C_POSTS@void @NAME@_take(@NAME@_mailbox* box, @NAME@_inputs* in);
// Whether nothing has been posted since the last take.
int @NAME@_empty(const @NAME@_mailbox* box);

#ifdef __cplusplus
}
#endif

@RESTORE_C_WORDS@
#endif
@C_SHORT_NAMES@)";

/// Every member and parameter of `cHeader`, and those that values add.
constexpr const char* cWords[] = {"arena", "box",    "bytes", "column",   "count", "file",
                                  "flags", "in",     "input", "instants", "kind",  "line",
                                  "none",  "opaque", "out",   "output",   "self",  "words"};
constexpr const char* cValueWords[] = {"Array", "claimed", "index", "last",
                                       "newer", "unread",  "value", "values"};

bool hasValues(const cps::Interface& interface, ast::Direction direction) {
  return llvm::any_of(interface.declared(direction),
                      [](const cps::Global& each) { return bool(each.payload); });
}

std::string include(const std::string& path) { return path.empty() ? "" : "#include \"" + path + "\"\n"; }

/// The includes and macros around the text of each file.
void addSurroundings(const HostNames& names, const MachineCode& code, Fields& fields) {
  const bool givesValues = hasValues(names.interface, ast::Direction::Input);
  const bool showsValues = givesValues || hasValues(names.interface, ast::Direction::Output) ||
                           !names.declared().empty() || !names.interface.hostFunctions.empty();
  std::vector<std::string> own = names.words();
  for (const cps::HostFunction& function : names.interface.hostFunctions)
    if (isDeclaredInHeader(names, function)) own.push_back(function.name.str());
  std::vector<std::string> inC(std::begin(cWords), std::end(cWords));
  if (showsValues) inC.insert(inC.end(), std::begin(cValueWords), std::end(cValueWords));
  llvm::append_range(inC, own);
  own.push_back(names.machine);
  llvm::append_range(own, code.stateWords);

  const std::string runtime =
      include(code.sourceInclude) + include(code.sleepInclude) + include(givesValues ? "sl/newest.hpp" : "");
  fields["HEADER_INCLUDE"] = include(code.headerInclude);
  fields["SOURCE_INCLUDES"] = include(showsValues ? "" : names.machine + ".h") + "\n" + runtime;
  fields.try_emplace("C_HEADER_INCLUDE", showsValues ? fill(cHeaderInclude, fields) : "");
  fields["C_VALUES_PREAMBLE"] = showsValues ? cValuesPreamble.str() : "";
  fields.try_emplace("C_SHORT_NAMES", fields["SHORT_NAMES"].empty() ? "" : fill(cShortNames, fields));
  fields["HIDE_NAMES"] = hideMacros(own);
  fields["RESTORE_NAMES"] = restoreMacros(own);
  fields["HIDE_C_WORDS"] = hideMacros(inC);
  fields["RESTORE_C_WORDS"] = restoreMacros(inC);
}

void addFault(const MachineCode& code, Fields& fields) {
  const Fields name{{"NAME", fields["NAME"]}};
  const bool never = code.fault.empty();
  fields["FAULT_IN_HEADER"] = never ? " { return {sl::Fault::Kind::none, \"\", 0, 0}; }" : ";";
  fields["FAULT_MEMBER"] = never ? "" : "\nsl::Fault Machine::fault() const {\n" + code.fault + "}\n";
  fields["C_FAULT"] = fill(
      never ? llvm::StringRef(cNeverFaults) : "sl_fault @NAME@_fault(const @NAME@_machine* self);", name);
  fields["C_FAULT_FUNCTION"] = never ? "" : fill(cFaultFunction, name);
}

/// A step may ignore the values of a side, or name those of a side that has none.
std::string valueUses(const Embedding& embedding) {
  std::string text;
  for (const auto& [direction, word] :
       {std::pair(ast::Direction::Input, "given"), std::pair(ast::Direction::Output, "results")}) {
    if (hasValues(embedding.interface, direction))
      text += fill("  static_cast<void>(@WORD@);\n", {{"WORD", word}});
    else if (llvm::StringRef(embedding.code.step).contains(word))
      text += fill("  SL_MAYBE_UNUSED struct {} @WORD@;\n", {{"WORD", word}});
  }
  return text;
}

Fields fieldsOf(const Embedding& embedding) {
  const MachineCode& code = embedding.code;
  const std::uint64_t period = embedding.interface.periodInNanoseconds;
  const std::string periodConstant = "UINT64_C(" + std::to_string(period) + ")";
  Fields fields{
      {"BANNER",
       "// Generated by slc " SLC_VERSION " from " + commentText(embedding.origin) + ". Do not edit."},
      {"NAME", embedding.name},
      {"CPP_PERIOD", period == 0 ? "" : "constexpr uint64_t period_ns = " + periodConstant + ";\n\n"},
      {"C_PERIOD", period == 0 ? "" : "#define " + embedding.name + "_period_ns " + periodConstant + "\n\n"},
      {"STATE", code.stateMembers},
      {"DEFINITIONS", code.definitions},
      {"VALUE_USES", valueUses(embedding)},
      {"STEP", code.step},
      {"IDLE", code.idle},
      {"SKIP", code.skip},
      {"MEMBERS", code.isStatic ? "" : scheduledMembers.str()},
      {"STORAGE", code.isStatic ? unsignedType(8 * code.stateAlignment) + " opaque[" +
                                      std::to_string(code.stateBytes / code.stateAlignment) + "]"
                                : "void* opaque[8]"},
      {"STORAGE_NOTE", code.isStatic ? "It is a plain value, and the arena is not used."
                                     : "Do not copy it, and call destroy if it used the heap or workers."}};
  const HostNames names(embedding.name, embedding.interface);
  addTypes(names, fields);
  addSignals(names, fields);
  addHostFunctions(names, fields);
  addFault(code, fields);
  addSurroundings(names, code, fields);
  fields.try_emplace("STEP_MEMBERS", fill(stepMembers, fields));
  fields.try_emplace("MACHINE", fill(code.isStatic ? staticMachine : scheduledMachine, fields));
  return fields;
}

} // namespace

std::vector<GeneratedFile> Embedding::files() const {
  const Fields fields = fieldsOf(*this);
  std::string body = fill(source, fields);
  if (debugged != nullptr) body = addLineDirectives(body, *debugged, debugFolder + "/" + name + ".cpp");
  return {{name + ".hpp", fill(cppHeader, fields)},
          {name + ".cpp", std::move(body)},
          {name + ".h", fill(cHeader, fields)}};
}

std::vector<GeneratedFile> runtimeFilesFor(llvm::ArrayRef<GeneratedFile> files) {
  std::vector<GeneratedFile> needed;
  const auto isIncludedBy = [](const EmbeddedFile& header, const GeneratedFile& file) {
    const bool beside = llvm::sys::path::parent_path(file.path) == llvm::sys::path::parent_path(header.path);
    const llvm::StringRef spelling = beside ? llvm::sys::path::filename(header.path) : header.path;
    return llvm::StringRef(file.text).contains("\n#include \"" + spelling.str() + "\"");
  };
  std::set<llvm::StringRef> taken;
  for (std::size_t next = 0; next < files.size() + needed.size(); ++next) {
    for (const EmbeddedFile& header : runtimeFiles()) {
      const GeneratedFile& file = next < files.size() ? files[next] : needed[next - files.size()];
      if (isIncludedBy(header, file) && taken.insert(header.path).second)
        needed.push_back({header.path.str(), header.text.str()});
    }
  }
  return needed;
}

} // namespace slc::codegen
