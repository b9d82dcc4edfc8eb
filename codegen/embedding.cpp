#include "codegen/embedding.hpp"

#include "codegen/embedded_files.hpp"
#include "codegen/writer.hpp"

#include <llvm/ADT/StringMap.h>
#include <llvm/Support/Path.h>

#include <set>

namespace slc::codegen {
namespace {

using Fields = llvm::StringMap<std::string>;

/// Replaces each `@FIELD@`.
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

constexpr llvm::StringLiteral cppHeader = R"(@BANNER@
#ifndef SL_GENERATED_@NAME@_HPP
#define SL_GENERATED_@NAME@_HPP

#include "sl/hide_macros.hpp"

@HEADER_INCLUDE@#include "sl/machine.hpp"
#include "sl/mailbox.hpp"

@HIDE_NAME@namespace @NAME@ {

using Inputs = sl::SignalSet<struct InputSide, @INPUTS@>;
using Outputs = sl::SignalSet<struct OutputSide, @OUTPUTS@>;
using Mailbox = sl::Mailbox<Inputs>;

@CPP_SIGNALS@
@MACHINE@
} // namespace @NAME@
@RESTORE_NAME@
#include "sl/restore_macros.hpp"

#endif
)";

constexpr llvm::StringLiteral stepMembers = R"(  /// One instant. Overwrites `out`.
  sl::Status step(const Inputs& in, Outputs& out) { return step(in.words, out.words); }
  sl::Status step(const std::uint32_t* inputs, std::uint32_t* outputs);
)";

constexpr llvm::StringLiteral staticMachine =
    R"(/// A plain value: copy it to save its state. It never allocates, and `step` never fails.
class Machine {
public:
  static constexpr bool isStatic = true;

  constexpr Machine() = default;
  /// Ignores the arena. Like `setWorkers` and `usage`, it lets one host serve every back end.
  constexpr Machine(void* /*arena*/, std::size_t /*bytes*/) {}

@STEP_MEMBERS@  void reset() { state_ = State(); }

  sl::Status setWorkers(unsigned /*count*/) { return sl::Status::ok; }
  sl::Usage usage() const { return {}; }
  std::size_t highWater() const { return 0; }

private:
  struct State {
@STATE@  };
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
  constexpr Machine(void* arena, std::size_t bytes) {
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
  std::size_t highWater() const { return usage().highWater; }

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
#include "@NAME@.h"
@SOURCE_INCLUDE@
#include <new>

@HIDE_NAME@namespace @NAME@ {
namespace {

@DEFINITIONS@
static_assert(sizeof(Machine) <= sizeof(::@NAME@_machine) && alignof(Machine) <= alignof(::@NAME@_machine));
Machine* from(::@NAME@_machine* self) { return static_cast<Machine*>(static_cast<void*>(self)); }

} // namespace

sl::Status Machine::step([[maybe_unused]] const std::uint32_t* inputs, std::uint32_t* outputs) {
@STEP@}
@MEMBERS@
} // namespace @NAME@

// The C interface.

void @NAME@_init(@NAME@_machine* self) { new (self) @NAME@::Machine(); }
void @NAME@_init_arena(@NAME@_machine* self, void* arena, size_t bytes) { new (self) @NAME@::Machine(arena, bytes); }
void @NAME@_destroy(@NAME@_machine* self) { @NAME@::from(self)->~Machine(); }
void @NAME@_reset(@NAME@_machine* self) { @NAME@::from(self)->reset(); }

sl_status @NAME@_step(@NAME@_machine* self, const @NAME@_inputs* in, @NAME@_outputs* out) {
  return static_cast<sl_status>(@NAME@::from(self)->step(in->words, out->words));
}
sl_status @NAME@_set_workers(@NAME@_machine* self, unsigned count) {
  return static_cast<sl_status>(@NAME@::from(self)->setWorkers(count));
}
size_t @NAME@_high_water(const @NAME@_machine* self) {
  return @NAME@::from(const_cast<@NAME@_machine*>(self))->highWater();
}

void @NAME@_post(@NAME@_mailbox* box, uint32_t input) { @NAME@::Mailbox::post(box->flags, input); }
void @NAME@_take(@NAME@_mailbox* box, @NAME@_inputs* in) { @NAME@::Mailbox::take(box->flags, in->words); }
@RESTORE_NAME@)";

constexpr llvm::StringLiteral cHeader = R"(@BANNER@
#ifndef SL_GENERATED_@NAME@_H
#define SL_GENERATED_@NAME@_H

#include <stddef.h>
#include <stdint.h>

// A host may have macros of the names that this file uses.
@HIDE_C_WORDS@
#ifdef __cplusplus
extern "C" {
#endif

#ifndef SL_STATUS_DEFINED
#define SL_STATUS_DEFINED
typedef enum { SL_OK, SL_OUT_OF_MEMORY, SL_NO_WORKERS } sl_status;
#endif

// Bit i is the i-th declared signal, with arrays laid out flat.
typedef struct { uint32_t words[@INPUT_WORDS@]; } @NAME@_inputs;
typedef struct { uint32_t words[@OUTPUT_WORDS@]; } @NAME@_outputs;

@C_SIGNALS@
static inline void @NAME@_set(@NAME@_inputs* in, uint32_t input) { in->words[input / 32] |= UINT32_C(1) << input % 32; }
static inline int @NAME@_test(const @NAME@_outputs* out, uint32_t output) {
  return (out->words[output / 32] >> output % 32 & 1) != 0;
}

// The caller owns the storage. @STORAGE_NOTE@
typedef struct { @STORAGE@; } @NAME@_machine;

void @NAME@_init(@NAME@_machine* self);
void @NAME@_init_arena(@NAME@_machine* self, void* arena, size_t bytes);
void @NAME@_destroy(@NAME@_machine* self);
void @NAME@_reset(@NAME@_machine* self);
// One instant. Overwrites `out`.
sl_status @NAME@_step(@NAME@_machine* self, const @NAME@_inputs* in, @NAME@_outputs* out);
sl_status @NAME@_set_workers(@NAME@_machine* self, unsigned count);
size_t @NAME@_high_water(const @NAME@_machine* self);

// All zero when empty. Any thread or interrupt handler may post; the one that steps takes, overwriting `in`.
typedef struct { uint8_t flags[@FLAGS@]; } @NAME@_mailbox;

void @NAME@_post(@NAME@_mailbox* box, uint32_t input);
void @NAME@_take(@NAME@_mailbox* box, @NAME@_inputs* in);

#ifdef __cplusplus
}
#endif

@RESTORE_C_WORDS@
#endif
)";

/// Every member and parameter of `cHeader`.
constexpr llvm::StringRef cWords[] = {"arena", "box",    "bytes", "count",  "flags", "in",
                                      "input", "opaque", "out",   "output", "self",  "words"};

constexpr llvm::StringLiteral mainPattern = R"(#include "@NAME@.cpp"

#include "runner/runner.hpp"

@HIDE_NAME@int main(int argc, char** argv) {
  using Machine = ::@NAME@::Machine;
  static const sl::runner::Port inputs[] = {@INPUT_PORTS@{}};
  static const sl::runner::Port outputs[] = {@OUTPUT_PORTS@{}};
  static Machine instance;
  const auto step = [](void* self, const std::uint32_t* in, std::uint32_t* out) { return static_cast<Machine*>(self)->step(in, out); };
  const auto setWorkers = [](void* self, unsigned count) { return static_cast<Machine*>(self)->setWorkers(count); };
  return sl::runner::runExecutable({"@NAME@", inputs, outputs, &instance, step, setWorkers, nullptr}, argc, argv);
}
)";

std::string hideMacros(llvm::ArrayRef<llvm::StringRef> names) {
  std::string text;
  for (const llvm::StringRef name : names)
    text += ("#pragma push_macro(\"" + name + "\")\n#undef " + name + "\n").str();
  return text;
}

std::string restoreMacros(llvm::ArrayRef<llvm::StringRef> names) {
  std::string text;
  for (const llvm::StringRef name : names) text += ("#pragma pop_macro(\"" + name + "\")\n").str();
  return text;
}

llvm::StringRef cSignalPattern(const cps::Global& global, std::uint32_t first) {
  if (global.isArray) return "#define @NAME@_@SIGNAL@(i) (@FIRST@u + (uint32_t)(i)) // 0 to @LAST@\n";
  // An enumerator is an int, which may have 16 bits.
  if (first > INT16_MAX) return "#define @NAME@_@SIGNAL@ @FIRST@\n";
  return "enum { @NAME@_@SIGNAL@ = @FIRST@ };\n";
}

/// Adds the constants and the runner's ports for the inputs or the outputs.
void addSignals(const Embedding& embedding, ast::Direction direction, Fields& fields) {
  const bool isInput = direction == ast::Direction::Input;
  std::string& ports = fields[isInput ? "INPUT_PORTS" : "OUTPUT_PORTS"];
  for (const cps::Global& global : embedding.interface.declared(direction)) {
    const std::uint32_t first = global.first - (isInput ? 0 : embedding.interface.inputs);
    const Fields own{{"TYPE", isInput ? "Inputs::Signal" : "Outputs::Signal"},
                     {"NAME", embedding.name},
                     {"SIGNAL", (isInput ? "in_" : "out_") + global.name.str()},
                     {"FIRST", std::to_string(first)},
                     {"LAST", std::to_string(global.size - 1)}};
    fields["CPP_SIGNALS"] += fill(
        global.isArray
            ? "template <class Integer> // 0 to @LAST@\n"
              "constexpr @TYPE@ @SIGNAL@(Integer i) { return @FIRST@ + static_cast<std::uint32_t>(i); }\n"
            : "inline constexpr @TYPE@ @SIGNAL@ = @FIRST@;\n",
        own);
    fields["C_SIGNALS"] += fill(cSignalPattern(global, first), own);
    ports += "{\"" + global.name.str() + "\", " + std::to_string(global.isArray ? global.size : 0) + "}, ";
  }
}

Fields fieldsOf(const Embedding& embedding) {
  const MachineCode& code = embedding.code;
  const auto atLeastOne = [](std::uint32_t count) { return std::to_string(std::max(count, 1U)); };
  const auto include = [](const std::string& path) {
    return path.empty() ? "" : "#include \"" + path + "\"\n";
  };
  Fields fields{
      {"BANNER",
       "// Generated by slc " SLC_VERSION " from " + commentText(embedding.origin) + ". Do not edit."},
      {"NAME", embedding.name},
      {"HIDE_NAME", hideMacros({embedding.name})},
      {"RESTORE_NAME", restoreMacros({embedding.name})},
      {"HIDE_C_WORDS", hideMacros(cWords)},
      {"RESTORE_C_WORDS", restoreMacros(cWords)},
      {"INPUTS", std::to_string(embedding.interface.inputs)},
      {"OUTPUTS", std::to_string(embedding.interface.outputs)},
      {"INPUT_WORDS", atLeastOne((embedding.interface.inputs + 31) / 32)},
      {"OUTPUT_WORDS", atLeastOne((embedding.interface.outputs + 31) / 32)},
      {"FLAGS", atLeastOne(embedding.interface.inputs)},
      {"HEADER_INCLUDE", include(code.headerInclude)},
      {"SOURCE_INCLUDE", code.sourceInclude.empty() ? "" : "\n" + include(code.sourceInclude)},
      {"STATE", code.stateMembers},
      {"DEFINITIONS", code.definitions},
      {"STEP", code.step},
      {"STEP_MEMBERS", stepMembers.str()},
      {"MEMBERS", code.isStatic ? "" : scheduledMembers.str()},
      {"STORAGE", code.isStatic ? unsignedType(8 * code.stateAlignment).substr(5) + " opaque[" +
                                      std::to_string(code.stateBytes / code.stateAlignment) + "]"
                                : "void* opaque[8]"},
      {"STORAGE_NOTE", code.isStatic ? "It is a plain value, and the arena is not used."
                                     : "Do not copy it, and call destroy if it used the heap or workers."},
      {"CPP_SIGNALS", ""},
      {"C_SIGNALS", ""}};
  addSignals(embedding, ast::Direction::Input, fields);
  addSignals(embedding, ast::Direction::Output, fields);
  std::string machine = fill(code.isStatic ? staticMachine : scheduledMachine, fields);
  fields["MACHINE"] = std::move(machine);
  return fields;
}

} // namespace

std::vector<GeneratedFile> Embedding::files() const {
  const Fields fields = fieldsOf(*this);
  return {{name + ".hpp", fill(cppHeader, fields)},
          {name + ".cpp", fill(source, fields)},
          {name + ".h", fill(cHeader, fields)}};
}

std::string Embedding::mainFunction() const { return fill(mainPattern, fieldsOf(*this)); }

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
