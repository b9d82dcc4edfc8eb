// Inputs, outputs and the mailbox. A side without values is a plain set of bits, and costs no more than that.
#include "codegen/embedding/parts.hpp"

#include <array>

namespace slc::codegen {
namespace {

constexpr llvm::StringLiteral pureSet = "using @SET@ = sl::SignalSet<struct @SIDE@, @COUNT@>;\n";
constexpr llvm::StringLiteral valuedSet = R"(struct @SET@ : sl::SignalSet<struct @SIDE@, @COUNT@> {
  /// Member by member: to clear the whole, a compiler for a small processor would bring in `memset`.
  constexpr @SET@() : SignalSet(), values() {}

@ACCESSORS@
  /// For the functions above alone.
  ::@NAME@_@DIRECTION@put_values values;
};
)";

constexpr llvm::StringLiteral pureCSet =
    "typedef struct { uint32_t words[@WORDS@]; } @NAME@_@DIRECTION@puts;\n";
constexpr llvm::StringLiteral valuedCSet = R"(typedef struct {
@VALUES@} @NAME@_@DIRECTION@put_values;
typedef struct {
  uint32_t words[@WORDS@];
  @NAME@_@DIRECTION@put_values values; // For the functions below alone.
} @NAME@_@DIRECTION@puts;
)";

constexpr llvm::StringLiteral give = R"(  void give(@KEY@ signal, @PARAMETER@) {
    if (signal.element() >= @SIZE@) return;
    set(signal);
    sl::accept(values.@PLACE@, value);
  }
)";
constexpr llvm::StringLiteral value = "  @RESULT@ value(@KEY@@KEY_NAME@) const { return values.@PLACE@; }\n";

constexpr llvm::StringLiteral cValue =
    "static inline @C_RESULT@ @NAME@_value_@SIGNAL@(const @NAME@_outputs* out@C_INDEX@) { return "
    "@ADDRESS@out->values.@C_PLACE@@OF_FIRST@; }\n";
constexpr llvm::StringLiteral cGive = "void @NAME@_give_@SIGNAL@(@NAME@_inputs* in@C_INDEX@, @C_PARAMETER@)";
constexpr llvm::StringLiteral cGiveBody = R"( {
@C_GUARD@  @NAME@_set(in, @C_NUMBER@);
  sl::accept(in->values.@C_PLACE@, value);
}
)";
constexpr llvm::StringLiteral cPost =
    "void @NAME@_post_@SIGNAL@(@NAME@_mailbox* box@C_INDEX@, @C_PARAMETER@)";
constexpr llvm::StringLiteral cPostBody = R"( {
@C_GUARD@  sl::newest::post(box->@C_PLACE@, value);
  @NAME@_post(box, @C_NUMBER@);
}
)";

constexpr llvm::StringLiteral slots =
    "  struct { uint8_t last, claimed, newer[2], unread[4]; @SLOT_VALUES@; } v_@SIGNAL@@DIMENSION@;\n";
constexpr llvm::StringLiteral post =
    "  void post(@KEY@@KEY_NAME@, @PARAMETER@) { ::@NAME@_post_@SIGNAL@(&box_@ELEMENT@, @ARGUMENT@); }\n";
constexpr llvm::StringLiteral takeValues =
    "  sl::newest::takeAll(@FIRST_OF@box.v_@SIGNAL@, @FIRST_OF@values.v_@SIGNAL@, @FIRST@, @SIZE@, words);\n";

constexpr llvm::StringLiteral valuedMailbox = R"(
/// As `sl::Mailbox`, but an input with a value has one poster at a time. The newest wins, and is never torn.
class Mailbox {
public:
  void post(Inputs::Signal signal) { ::@NAME@_post(&box_, signal); }
  template <uint32_t First>
  void post(sl::Valued<InputSide, First>) = delete; // It needs a value.
@POSTS@
  bool empty() const { return ::@NAME@_empty(&box_) != 0; }
  Inputs take() {
    Inputs inputs{};
    take(box_, inputs.words, inputs.values);
    return inputs;
  }
  /// The same, on a mailbox of the C interface.
  static void take(::@NAME@_mailbox& box, uint32_t* words, ::@NAME@_input_values& values);

private:
  ::@NAME@_mailbox box_{};
};
)";
constexpr llvm::StringLiteral valuedTake = R"(
void Mailbox::take(::@NAME@_mailbox& box, uint32_t* words, ::@NAME@_input_values& values) {
  sl::Mailbox<Inputs>::take(box.flags, words);
@TAKES@}
)";

llvm::StringRef cppSignalPattern(const cps::Global& global) {
  if (global.payload && global.isArray)
    return "template <class Integer> // 0 to @LAST@\n"
           "constexpr @KEY@ @DIRECTION@_@SIGNAL@(Integer i) { return @KEY@(static_cast<uint32_t>(i)); "
           "}\n";
  if (global.payload) return "constexpr @KEY@ @DIRECTION@_@SIGNAL@{0};\n";
  if (global.isArray)
    return "template <class Integer> // 0 to @LAST@\n"
           "constexpr @SET@::Signal @DIRECTION@_@SIGNAL@(Integer i) { return @FIRST@ + "
           "static_cast<uint32_t>(i); }\n";
  return "constexpr @SET@::Signal @DIRECTION@_@SIGNAL@ = @FIRST@;\n";
}

llvm::StringRef cSignalPattern(const cps::Global& global, std::uint32_t first) {
  if (global.isArray)
    return "#define @NAME@_@DIRECTION@_@SIGNAL@(i) (@FIRST@u + (uint32_t)(i)) // 0 to @LAST@\n";
  // An enumerator is an int, which may have 16 bits.
  if (first > INT16_MAX) return "#define @NAME@_@DIRECTION@_@SIGNAL@ @FIRST@\n";
  return "enum { @NAME@_@DIRECTION@_@SIGNAL@ = @FIRST@ };\n";
}

/// How the functions of a signal name one of its elements, if it is an array.
void addIndexing(const cps::Global& global, Fields& own) {
  constexpr std::array<const char*, 3> patterns[] = {{"DIMENSION", "", "[@SIZE@]"},
                                                     {"KEY_NAME", "", " signal"},
                                                     {"ELEMENT", "", ", signal.element()"},
                                                     {"PLACE", "v_@SIGNAL@", "v_@SIGNAL@[signal.element()]"},
                                                     {"FIRST_OF", "&", ""},
                                                     {"C_INDEX", "", ", uint32_t index"},
                                                     {"C_GUARD", "", "  if (index >= @SIZE@) return;\n"},
                                                     {"C_NUMBER", "@FIRST@", "@FIRST@ + index"},
                                                     {"C_PLACE", "v_@SIGNAL@", "v_@SIGNAL@[index]"}};
  for (const auto& [field, single, array] : patterns) {
    std::string text = fill(global.isArray ? array : single, own);
    own[field] = std::move(text);
  }
}

/// Adds the functions that carry the value of a signal to `side` and `fields`.
void addValue(const HostNames& names, const cps::Global& global, Fields own, Fields& side, Fields& fields) {
  const TypeId id = global.payload.type;
  const Type& type = names.types[id];
  const bool isArray = type.kind == Type::Array;
  const std::string passed = type.isScalar() ? names.cppType(id) : "const " + names.cppType(id) + "&";
  addIndexing(global, own);
  own["RESULT"] = passed;
  own["PARAMETER"] = passed + " value";
  own["ARGUMENT"] = isArray ? "&value[0]" : "value";
  own["C_PARAMETER"] = names.cParameter(id, "value");
  own["C_RESULT"] = isArray ? "const " + names.cType(id) + "*" : names.cType(id);
  own["ADDRESS"] = isArray ? "&" : "";
  own["OF_FIRST"] = isArray ? "[0]" : "";
  own["SLOT_VALUES"] = names.cMember(id, "values[4]");
  side["VALUES"] += "  " + names.cMember(id, fill("v_@SIGNAL@@DIMENSION@", own)) + ";\n";
  side["ACCESSORS"] += fill(value, own);
  if (global.direction == ast::Direction::Output) {
    fields["C_ACCESSORS"] += fill(cValue, own);
    return;
  }

  fields["C_ACCESSORS"] += fill(cGive, own) + ";\n";
  fields["C_POSTS"] += fill(cPost, own) + ";\n";
  fields["C_VALUE_FUNCTIONS"] +=
      fill(cGive, own) + fill(cGiveBody, own) + fill(cPost, own) + fill(cPostBody, own);
  side["SLOTS"] += fill(slots, own);
  side["TAKES"] += fill(takeValues, own);
  const auto addOverloads = [&] {
    side["ACCESSORS"] += fill(give, own);
    side["POSTS"] += fill(post, own);
  };
  addOverloads();
  if (isArray) {
    own["PARAMETER"] =
        "const " + names.cppType(type.element) + " (&value)[" + std::to_string(type.length) + "]";
    addOverloads();
  }
}

/// Returns the fields of that side. They have `VALUES` if any of its signals has one.
Fields addSide(const HostNames& names, ast::Direction direction, Fields& fields) {
  const bool isInput = direction == ast::Direction::Input;
  const std::uint32_t count = isInput ? names.interface.inputs : names.interface.outputs;
  const Fields common{{"NAME", names.machine},
                      {"SET", isInput ? "Inputs" : "Outputs"},
                      {"SIDE", isInput ? "InputSide" : "OutputSide"},
                      {"DIRECTION", isInput ? "in" : "out"},
                      {"COUNT", std::to_string(count)},
                      {"WORDS", std::to_string(std::max((count + 31) / 32, 1U))}};
  Fields side = common;
  for (const cps::Global& global : names.interface.declared(direction)) {
    const std::uint32_t first = global.first - (isInput ? 0 : names.interface.inputs);
    Fields own = common;
    own["SIGNAL"] = global.name;
    own["FIRST"] = std::to_string(first);
    own["SIZE"] = std::to_string(global.size);
    own["LAST"] = std::to_string(global.size - 1);
    own.try_emplace("KEY", fill("sl::Valued<@SIDE@, @FIRST@>", own));
    fields["CPP_SIGNALS"] += fill(cppSignalPattern(global), own);
    fields["C_SIGNALS"] += fill(cSignalPattern(global, first), own);
    if (global.payload) addValue(names, global, own, side, fields);
  }
  const bool valued = side.count("VALUES") != 0;
  fields["CPP_SETS"] += fill(valued ? valuedSet : pureSet, side);
  fields["C_SETS"] += fill(valued ? valuedCSet : pureCSet, side);
  if (valued) {
    fields["VALUE_PARAMETERS"] +=
        fill(isInput ? ", const ::@NAME@_input_values& given" : ", ::@NAME@_output_values& results", side);
    fields["VALUE_ARGUMENTS"] += fill(", @DIRECTION@.values", side);
    fields["C_VALUE_ARGUMENTS"] += fill(", @DIRECTION@->values", side);
  }
  return side;
}

} // namespace

void addSignals(const HostNames& names, Fields& fields) {
  for (const char* field : {"CPP_SIGNALS", "C_SIGNALS", "C_ACCESSORS", "C_POSTS", "C_VALUE_FUNCTIONS",
                            "VALUE_PARAMETERS", "VALUE_ARGUMENTS", "C_VALUE_ARGUMENTS", "MAILBOX_MEMBERS"})
    fields[field] = "";
  Fields inputs = addSide(names, ast::Direction::Input, fields);
  addSide(names, ast::Direction::Output, fields);

  const std::string flags = "uint8_t flags[" + std::to_string(std::max(names.interface.inputs, 1U)) + "];";
  if (inputs.count("VALUES") == 0) {
    fields["CPP_MAILBOX"] = "using Mailbox = sl::Mailbox<Inputs>;\n";
    fields["C_MAILBOX"] = " " + flags + " ";
    fields["TAKE_ARGUMENTS"] = "box->flags, in->words";
  } else {
    fields["CPP_MAILBOX"] = fill(valuedMailbox, inputs);
    fields["C_MAILBOX"] = "\n  " + flags + "\n" + inputs["SLOTS"];
    fields["TAKE_ARGUMENTS"] = "*box, in->words, in->values";
    fields["MAILBOX_MEMBERS"] = fill(valuedTake, inputs);
  }
}

} // namespace slc::codegen
