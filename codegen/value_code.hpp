// The C++ for the numbers, values and fns of a program, whichever back end keeps its variables.
#pragma once

#include "codegen/writer.hpp"
#include "cps/ranges.hpp"
#include "runtime/sl/machine.hpp"

#include <set>

namespace slc::codegen {

/// Code that may fault needs an `sl::Check` named `check`, and must look at it afterwards.
class ValueCode {
public:
  /// How a back end reaches what it stores.
  class Places {
  public:
    virtual std::string variable(cps::VariableId id) const = 0;
    /// `index` is any expression for an array of signals, or else empty.
    virtual std::string held(const cps::SignalRef& ref, const std::string& index) const = 0;
    virtual std::string current(const cps::SignalRef& ref) const = 0;

  protected:
    ~Places() = default;
  };

  ValueCode(const cps::Program& program, const Sources& sources);

  const cps::Ranges& ranges() const;
  std::string type(TypeId id) const;
  /// Of a fn. One of the library may be called what one of the program is.
  std::string functionName(cps::FunctionId id) const;
  /// It needs `asOperand` beside an operator.
  std::string number(cps::ExprId id, const Places& places) const;
  /// An expression of just the value's type.
  std::string value(cps::ValueId id, const Places& places);
  /// The same as the operand of any operator.
  std::string operand(cps::ValueId id, const Places& places);
  /// The same where C++ converts it to its type, as on the right of an assignment.
  std::string converted(cps::ValueId id, const Places& places);
  /// The statement for an assignment, or for a value without a place.
  std::string assignment(cps::ValueId place, cps::ValueId value, const Places& places);
  std::string hostCall(const cps::HostCall& call, const Places& places);
  std::string constant(TypeId type, llvm::ArrayRef<Scalar> value);
  /// `text` with its NaNs as the host gets to see them.
  std::string forHost(TypeId type, const std::string& text);
  /// The name of the function that tells whether two emissions agree.
  std::string same(TypeId type) { return helper("same", type); }

  /// The number of a check, from 1.
  unsigned check(sl::Fault::Kind kind, Location where);
  /// Defines all that the code so far calls or reads, and the table `faults` if anything can fault.
  void define(Writer& out);
  std::int64_t checkCount() const { return static_cast<std::int64_t>(checks_.size()); }
  bool mayFault() const { return !checks_.empty(); }

private:
  std::string list(llvm::ArrayRef<cps::ValueId> values, const Places& places);
  std::string operation(cps::ValueId id, const Places& places);
  std::string integerOperation(cps::ValueId id, const Places& places);
  std::string call(const cps::Value& value, const Places& places);
  bool isInfix(cps::ValueId id) const;
  /// Whether the C++ operator gives the same for these operands, with no undefined behaviour.
  bool isPlain(cps::ValueId id) const;
  std::string helper(llvm::StringRef name, TypeId type);
  void defineHelper(Writer& out, llvm::StringRef name, TypeId type);
  void defineFaults(Writer& out) const;

  const cps::Program& program_;
  const cps::Operands& operands_;
  const Types& types_;
  const Sources& sources_;
  mutable std::optional<cps::Ranges> ranges_;
  std::map<std::pair<TypeId, Datum>, std::size_t> constants_;
  std::set<std::pair<TypeId, llvm::StringRef>> helpers_;
  std::map<std::tuple<std::uint32_t, std::uint32_t, sl::Fault::Kind>, unsigned> checks_;
  std::set<TypeId> floats_;
};

/// The struct of the runtime that combines two values of such a signal.
std::string ruleFor(Payload payload);

/// Around code with values: the warnings that a legal SL program can draw, such as for comparing a `u8` with
/// 300.
void silenceWarnings(Writer& out, llvm::function_ref<void()> writeCode);

} // namespace slc::codegen
