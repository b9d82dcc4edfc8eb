#include "codegen/direct/signal_code.hpp"

#include <llvm/ADT/StringMap.h>

namespace slc::codegen {

using namespace cps;

namespace {
std::uint32_t wordsFor(std::uint32_t signals) { return (signals + 31) / 32; }
std::string sum(const std::string& base, const std::string& index) {
  return base == "0" ? index : asOperand(base) + " + " + asOperand(index);
}
} // namespace

SignalCode::SignalCode(const Unfolding& unfolding, ValueCode& values)
    : program_(unfolding.program), interface_(program_.interface), values_(values), classOf_(program_),
      first_(interface_.globals.size()), spans_(classOf_.size(), {UINT32_MAX, 0}),
      kinship_(interface_.globals.size() + program_.variables.size()),
      firstInFamily_(interface_.globals.size()) {
  llvm::StringMap<unsigned> taken;
  for (const Global& global : interface_.globals) {
    const unsigned earlier = taken[global.name]++;
    names_.add((earlier == 0 ? "_" : std::to_string(earlier + 1) + "_") + global.name.str());
  }
  numberSignals();
  formFamilies();
}

/// Inputs and outputs lie as the host has them. No other array straddles two words unless it must.
void SignalCode::numberSignals() {
  firstOutputWord_ = wordsFor(interface_.inputs);
  std::uint32_t next = 32 * (firstOutputWord_ + wordsFor(interface_.outputs));
  for (const GlobalId id : interface_.globals.ids()) {
    const Global& global = interface_.globals[id];
    first_[id] = global.first;
    if (global.direction == Direction::Output) first_[id] += 32 * firstOutputWord_ - interface_.inputs;
    if (global.direction == Direction::Internal) {
      if (next % 32 + global.size > 32) next = 32 * wordsFor(next);
      first_[id] = std::exchange(next, next + global.size);
    }
    auto& [least, greatest] = spans_[classOf_[{id, {}, {}}]];
    least = std::min(least, first_[id]);
    greatest = std::max(greatest, first_[id] + global.size - 1);
  }
  words_ = std::max(wordsFor(next), 1U);
}

void SignalCode::formFamilies() {
  const std::uint32_t globals = interface_.globals.size();
  const auto nodeOf = [&](const SignalRef& ref) {
    return ref.global ? ref.global.index : globals + ref.variable.index;
  };
  std::vector<unsigned> passed;
  for (const Equation& equation : program_.equations) {
    for (const Binding& binding : bindingsOf(equation.term)) {
      if (!program_.variables[binding.variable].payload) continue;
      passed.push_back(
          kinship_.join(globals + binding.variable.index, nodeOf(std::get<SignalRef>(binding.value))));
    }
  }
  for (const GlobalId id : interface_.globals.ids()) {
    if (!interface_.globals[id].payload) continue;
    Family& family = families_[kinship_.findLeader(id.index)];
    if (family.members.empty()) family = {names_[id], interface_.globals[id].payload.type, {}};
    family.members.push_back(id);
    firstInFamily_[id] = std::exchange(family.size, family.size + interface_.globals[id].size);
  }
  for (const unsigned node : passed) families_.at(kinship_.findLeader(node)).isPassed = true;
  forEachPart(program_, [&](const Value& value) {
    if (value.kind == Value::Held) families_.at(kinship_.findLeader(nodeOf(value.signal))).isHeld = true;
  });
}

const SignalCode::Family& SignalCode::familyOf(const SignalRef& ref) const {
  return families_.at(
      kinship_.findLeader(ref.global ? ref.global.index : interface_.globals.size() + ref.variable.index));
}

bool SignalCode::carriesOver(const Family& family) const {
  return family.isHeld && isWord(family) &&
         interface_.globals[family.members[0]].direction == Direction::Internal;
}

bool SignalCode::bitsAreInState() const {
  constexpr std::uint32_t mostWordsOnTheStack = 16;
  return words_ > mostWordsOnTheStack;
}

// A value is read only if its signal is present, which GCC cannot follow. It warns above all of single
// scalars, and at link time no pragma stops it. Those cost next to nothing to set.
bool SignalCode::startsAsZero(const Family& family) const {
  return isWord(family) || (family.size == 1 && program_.types()[family.type].isScalar());
}

bool SignalCode::leavesValuesUnset() const {
  return !valuesAreInState() &&
         !llvm::all_of(families_, [&](const auto& each) { return startsAsZero(each.second); });
}

std::uint64_t SignalCode::bytesOnTheStack() const {
  std::uint64_t bytes = bitsAreInState() ? 0 : std::uint64_t{4} * words_;
  if (valuesAreInState()) return bytes;
  for (const auto& [leader, family] : families_)
    bytes += llvm::alignTo(std::uint64_t{family.size} * program_.types()[family.type].bytes, 4);
  return bytes;
}

bool SignalCode::valuesAreInState() const {
  constexpr std::uint64_t mostBytesOnTheStack = 256;
  std::uint64_t bytes = 0;
  for (const auto& [leader, family] : families_)
    bytes += std::uint64_t{family.size} * program_.types()[family.type].bytes;
  return bytes > mostBytesOnTheStack;
}

// References

std::string SignalCode::plusIndex(const std::string& base, const SignalRef& ref, const Places& places) const {
  if (!ref.index || program_.operands.constant(ref.index) == 0) return base;
  return sum(base, values_.number(ref.index, places));
}

std::string SignalCode::indexInFamily(const SignalRef& ref, const Places& places) const {
  return plusIndex(ref.global ? std::to_string(firstInFamily_[ref.global]) : places.variable(ref.variable),
                   ref, places);
}

std::string SignalCode::number(const SignalRef& ref, const Places& places) const {
  if (ref.global) return plusIndex("s" + names_[ref.global], ref, places);
  if (!program_.payloadOf(ref)) return plusIndex(places.variable(ref.variable), ref, places);
  return "numberIn" + familyOf(ref).name + "(" + indexInFamily(ref, places) + ")";
}

/// Naming the word lets the C++ compiler keep the words in registers.
std::string SignalCode::call(llvm::StringRef function, const SignalRef& ref, const Places& places) const {
  auto [least, greatest] = spans_[classOf_[ref]];
  if (ref.global)
    std::tie(least, greatest) =
        std::pair(first_[ref.global], first_[ref.global] + interface_.globals[ref.global].size - 1);
  const bool isFixed = ref.global && (!ref.index || program_.operands.constant(ref.index));
  const std::string word = !isFixed && least / 32 == greatest / 32 ? ", " + std::to_string(least / 32) : "";
  return function.str() + "(" + number(ref, places) + word + ")";
}

std::string SignalCode::asBit(const SignalRef& ref, std::uint32_t bit, const Places& places) const {
  const std::optional<std::int32_t> index = ref.index ? program_.operands.constant(ref.index) : 0;
  if (!ref.global || !index) return "uint32_t(" + has(ref, places) + ") << " + std::to_string(bit);
  return "sl::moveBit(bits[" + std::to_string((first_[ref.global] + *index) / 32) + "], " +
         number(ref, places) + ", " + std::to_string(bit) + ")";
}

std::string SignalCode::argument(VariableId parameter, const SignalRef& ref, const Places& places) const {
  return program_.variables[parameter].payload ? indexInFamily(ref, places) : number(ref, places);
}

std::uint32_t SignalCode::greatestArgument(VariableId parameter) const {
  const SignalRef ref{{}, parameter, {}};
  return program_.variables[parameter].payload ? familyOf(ref).size : spans_[classOf_[ref]].second;
}

std::string SignalCode::valuesOf(const Family& family) const {
  return (valuesAreInState() ? "state.value" : "value") + family.name;
}

std::string SignalCode::value(const SignalRef& ref, const Places& places) const {
  return valuesOf(familyOf(ref)) + "[" + indexInFamily(ref, places) + "]";
}

std::string SignalCode::held(const SignalRef& ref, const Places& places, const std::string& index) const {
  const std::string base = indexInFamily(ref, places);
  return "state.held" + familyOf(ref).name + "[" + (index.empty() ? base : sum(base, index)) + "]";
}

std::optional<std::string> SignalCode::wordOf(GlobalId id) const {
  if (first_[id] % 32 + interface_.globals[id].size > 32) return std::nullopt;
  return "bits[" + std::to_string(first_[id] / 32) + "]";
}

void SignalCode::renew(Writer& out, const Unfolding::Renewal& renewal, ValueId initial,
                       const Places& places) const {
  const std::string first = number(renewal.first, places);
  const std::string count = std::to_string(renewal.count);
  const std::string each = renewal.count == 1 ? "" : "for (int32_t k = 0; k < " + count + "; ++k) ";
  if (const std::optional<std::string> word = wordOf(renewal.first.global))
    out.line(*word + " &= ~(uint32_t{" + hex(llvm::maskTrailingOnes<std::uint32_t>(renewal.count)) +
             "} << ((" + first + ") & 31));");
  else
    out.line(each + "clear(" + first + (each.empty() ? "" : " + k") + ");");
  if (initial && familyOf(renewal.first).isHeld)
    out.line(each + held(renewal.first, places, each.empty() ? "" : "k") + " = " +
             (carriesOver(familyOf(renewal.first)) ? value(renewal.first, places) + " = " : "") +
             values_.converted(initial, places) + ";");
}

// Declarations

void SignalCode::addState(Record& state) const {
  for (const auto& [leader, family] : families_) {
    if (family.isHeld)
      state.add({values_.type(family.type),
                 "held" + family.name,
                 {family.size},
                 footprintOf(program_.types(), family.type)});
    if (valuesAreInState())
      state.add({values_.type(family.type),
                 "value" + family.name,
                 {family.size},
                 footprintOf(program_.types(), family.type)});
  }
  if (bitsAreInState())
    state.add({"uint32_t", "presence", {words_}, footprintOf(program_.types(), Types::u32)});
}

void SignalCode::defineNumbers(Writer& out) const {
  std::vector<std::string> numbers;
  for (const GlobalId id : interface_.globals.ids())
    numbers.push_back("s" + names_[id] + " = " + std::to_string(first_[id]));
  if (numbers.empty()) return;
  out.line("// The bit of each signal, or of the first of an array.");
  out.block(
      "enum : int32_t", [&] { out.list(numbers); }, ";");
  out.line();
}

void SignalCode::defineMembers(Writer& out) const {
  if (bitsAreInState())
    out.line("decltype(State::presence)& bits = state.presence;");
  else
    out.line("uint32_t bits[" + llvm::Twine(words_) + "];");
  for (const auto& [leader, family] : families_)
    if (!valuesAreInState())
      out.line(values_.type(family.type) + " value" + family.name + "[" + llvm::Twine(family.size) +
               (startsAsZero(family) ? "] = {};" : "];"));
  out.line();
  out.line("static SL_ALWAYS uint32_t bitOf(int32_t signal) { return uint32_t{1} << (signal & "
           "31); }");
  out.line("SL_ALWAYS bool has(int32_t signal, int32_t word) const { return (bits[word] >> (signal "
           "& 31) & 1) != 0; }");
  out.line("SL_ALWAYS bool has(int32_t signal) const { return has(signal, signal >> 5); }");
  out.line("SL_ALWAYS void emit(int32_t signal, int32_t word) { bits[word] |= bitOf(signal); }");
  out.line("SL_ALWAYS void emit(int32_t signal) { emit(signal, signal >> 5); }");
  out.line("SL_ALWAYS void emitIf(bool test, int32_t signal, int32_t word) { bits[word] |= "
           "uint32_t{test} << (signal & 31); }");
  out.line("SL_ALWAYS void emitIf(bool test, int32_t signal) { emitIf(test, signal, signal >> 5); }");
  out.line("SL_ALWAYS void clear(int32_t signal) { bits[signal >> 5] &= ~bitOf(signal); }");
  for (const auto& [leader, family] : families_) {
    if (!family.isPassed) continue;
    out.block("static int32_t numberIn" + family.name + "(int32_t index)", [&, &members = family.members] {
      for (const GlobalId id : llvm::reverse(members)) {
        const std::string first = std::to_string(firstInFamily_[id]);
        out.line((id == members[0] ? "" : "if (index >= " + first + ") ") + "return s" + names_[id] +
                 " + index - " + first + ";");
      }
    });
  }
}

// The two ends of an instant

void SignalCode::forEachPresent(Writer& out, GlobalId id,
                                llvm::function_ref<std::string(const std::string&)> statement) const {
  const std::uint32_t size = interface_.globals[id].size;
  const std::string first = std::to_string(firstInFamily_[id]);
  if (size == 1) return out.line("if (now.has(s" + names_[id] + ")) " + statement("[" + first + "]"));
  out.line("for (int32_t i = 0; i < " + llvm::Twine(size) + "; ++i)");
  out.line("  if (now.has(s" + names_[id] + " + i)) " +
           statement(first == "0" ? "[i]" : "[" + first + " + i]"));
}

bool SignalCode::hasInitialValues() const {
  return llvm::any_of(families_, [&](const auto& entry) {
    return entry.second.isHeld && llvm::any_of(entry.second.members, [&](GlobalId id) {
             return !interface_.globals[id].initial.empty();
           });
  });
}

void SignalCode::writeInitialValues(Writer& out) const {
  for (const auto& [leader, family] : families_) {
    for (const GlobalId id : family.members) {
      const Global& global = interface_.globals[id];
      if (!family.isHeld || global.initial.empty()) continue;
      out.line("for (int32_t i = 0; i < " + llvm::Twine(global.size) + "; ++i) state_.held" + family.name +
               "[" + llvm::Twine(firstInFamily_[id]) +
               " + i] = " + values_.constant(family.type, global.initial) + ";");
    }
  }
}

namespace {

void forEachWord(Writer& out, std::uint32_t first, std::uint32_t end,
                 llvm::function_ref<std::string(const std::string&)> statement) {
  constexpr std::uint32_t mostWrittenOut = 4;
  if (end - first > mostWrittenOut)
    return out.line("for (uint32_t word = " + llvm::Twine(first) + "; word < " + llvm::Twine(end) +
                    "; ++word) " + statement("word"));
  for (std::uint32_t word = first; word < end; ++word) out.line(statement(std::to_string(word)));
}

std::string hostsValue(llvm::StringRef record, const Global& global) {
  std::string name = record.str() + ".v_" + global.name.str();
  if (!global.isArray) return name;
  return name + (global.size == 1 ? "[0]" : "[i]");
}

} // namespace

void SignalCode::writeInputs(Writer& out) const {
  forEachWord(out, 0, firstOutputWord_,
              [](const std::string& word) { return "now.bits[" + word + "] = inputs[" + word + "];"; });
  forEachWord(out, firstOutputWord_, words_,
              [](const std::string& word) { return "now.bits[" + word + "] = 0;"; });
  for (const auto& [leader, each] : families_) {
    const Family& family = each;
    if (carriesOver(family)) out.line("now." + valuesOf(family) + "[0] = state_.held" + family.name + "[0];");
    for (const GlobalId id : family.members) {
      if (interface_.globals[id].direction != Direction::Input) continue;
      forEachPresent(out, id, [&](const std::string& at) {
        return (family.isHeld ? "state_.held" + family.name + at + " = " : "") + "now." + valuesOf(family) +
               at + " = " + hostsValue("given", interface_.globals[id]) + ";";
      });
    }
  }
}

void SignalCode::writeOutputs(Writer& out) const {
  if (interface_.outputs == 0) out.line("outputs[0] = 0;");
  forEachWord(out, 0, wordsFor(interface_.outputs), [&](const std::string& word) {
    return "outputs[" + word + "] = now.bits[" + std::to_string(firstOutputWord_) +
           (word == "0" ? "" : " + " + word) + "];";
  });
  for (const auto& [leader, each] : families_) {
    const Family& family = each;
    for (const GlobalId id : family.members) {
      const Global& global = interface_.globals[id];
      const bool isOutput = global.direction == Direction::Output;
      if (global.direction == Direction::Input || (!isOutput && !family.isHeld)) continue;
      if (carriesOver(family)) {
        out.line("state_.held" + family.name + "[0] = now." + valuesOf(family) + "[0];");
        continue;
      }
      forEachPresent(out, id, [&](const std::string& at) {
        return (family.isHeld ? "state_.held" + family.name + at + " = " : "") +
               (isOutput ? hostsValue("results", global) + " = " : "") +
               values_.forHost(family.type, "now." + valuesOf(family) + at) + ";";
      });
    }
  }
}

} // namespace slc::codegen
