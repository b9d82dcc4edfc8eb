// The direct back end's signals: a bit each for the length of an instant, and a place for their values.
//
// A signal has a number, which is its place among the bits. A parameter that stands for a pure signal holds
// that number. Signals with values that may be passed for one another form a *family* with one array of
// values, and a parameter that stands for one of them holds its index there.
#pragma once

#include "codegen/direct/record.hpp"
#include "codegen/direct/unfolding.hpp"
#include "codegen/value_code.hpp"
#include "cps/aliases.hpp"

namespace slc::codegen {

class SignalCode {
public:
  using Places = ValueCode::Places;

  SignalCode(const Unfolding& unfolding, ValueCode& values);

  std::string has(const cps::SignalRef& ref, const Places& places) const { return call("has", ref, places); }
  std::string emit(const cps::SignalRef& ref, const Places& places) const {
    return call("emit", ref, places) + ";";
  }
  /// Without a branch.
  std::string emitIf(const std::string& test, const cps::SignalRef& ref, const Places& places) const {
    return "emitIf(" + test + ", " + call("", ref, places).substr(1) + ";";
  }
  /// A word that has only this bit, if the signal is present. Neighbours cost one shift together.
  std::string asBit(const cps::SignalRef& ref, std::uint32_t bit, const Places& places) const;
  std::string number(const cps::SignalRef& ref, const Places& places) const;
  /// What a parameter holds that stands for the signal, and the greatest that it can hold.
  std::string argument(cps::VariableId parameter, const cps::SignalRef& ref, const Places& places) const;
  std::uint32_t greatestArgument(cps::VariableId parameter) const;
  /// `index` is added to that of the signal.
  std::string value(const cps::SignalRef& ref, const Places& places) const;
  std::string held(const cps::SignalRef& ref, const Places& places, const std::string& index = "") const;
  /// Makes a local signal absent, with this value held.
  void renew(Writer& out, const Unfolding::Renewal& renewal, cps::ValueId initial,
             const Places& places) const;

  /// Whether its value always is one, even while it is absent.
  bool isWord(const cps::SignalRef& ref) const { return isWord(familyOf(ref)); }
  /// The word of bits in which a global lies whole, if it does, and the bit at which it starts there.
  std::optional<std::string> wordOf(cps::GlobalId id) const;
  std::uint32_t firstBitOf(cps::GlobalId id) const { return first_[id] % 32; }

  /// What must last from one instant to the next, and what is too large for the stack.
  void addState(Record& state) const;
  std::uint64_t bytesOnTheStack() const;
  void defineNumbers(Writer& out) const;
  /// Members of `Instant`.
  void defineMembers(Writer& out) const;
  /// Parts of `step`, in which the instant is `now`.
  void writeInitialValues(Writer& out) const;
  void writeInputs(Writer& out) const;
  void writeOutputs(Writer& out) const;
  bool hasInitialValues() const;
  /// Whether the values of some absent signals are indeterminate.
  bool leavesValuesUnset() const;

private:
  struct Family {
    std::string name;
    TypeId type;
    std::vector<cps::GlobalId> members;
    std::uint32_t size = 0;
    bool isHeld = false;
    bool isPassed = false;
  };

  void numberSignals();
  void formFamilies();
  const Family& familyOf(const cps::SignalRef& ref) const;
  std::string call(llvm::StringRef function, const cps::SignalRef& ref, const Places& places) const;
  std::string indexInFamily(const cps::SignalRef& ref, const Places& places) const;
  std::string plusIndex(const std::string& base, const cps::SignalRef& ref, const Places& places) const;
  std::string valuesOf(const Family& family) const;
  /// Runs the statement for each element `i` of a global with a value that is present.
  void forEachPresent(Writer& out, cps::GlobalId id,
                      llvm::function_ref<std::string(const std::string&)> statement) const;
  /// One integer, which is cheaper to give a value in every instant than to branch for.
  bool isWord(const Family& family) const {
    return family.size == 1 && program_.types()[family.type].isInteger();
  }
  /// Its value begins each instant as the one that it holds, so it can be stored again without a test.
  bool carriesOver(const Family& family) const;
  bool bitsAreInState() const;
  bool startsAsZero(const Family& family) const;
  bool valuesAreInState() const;

  const cps::Program& program_;
  const cps::Interface& interface_;
  ValueCode& values_;
  const cps::AliasClasses classOf_;
  Store<cps::GlobalId, std::string> names_;
  Store<cps::GlobalId, std::uint32_t> first_;
  std::uint32_t firstOutputWord_ = 0;
  std::uint32_t words_ = 0;
  /// For each alias class, the least and the greatest number in it.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> spans_;
  /// The globals and then the variables.
  llvm::IntEqClasses kinship_;
  std::map<unsigned, Family> families_;
  Store<cps::GlobalId, std::uint32_t> firstInFamily_;
};

} // namespace slc::codegen
