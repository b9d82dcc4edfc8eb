// The values and the fns of the core, as gates.
#pragma once

#include "analysis/symbolic/workshop.hpp"
#include "cps/core.hpp"

namespace slc::symbolic {

/// Where a circuit stops being the program: when `happens` holds, all that follows means nothing.
struct Gap {
  enum Kind : std::uint8_t {
    LongLoop, ///< It takes more turns in an instant than are unrolled.
    Overlap,  ///< Two threads or signals from one statement are alive at once, and there are latches for one.
  };
  Kind kind;
  Location where;
  Literal happens;
  std::size_t program;
};

/// A `guard` says whether the program really works the thing out. Only then does a check count as a fault.
class Evaluation {
public:
  class Names {
  public:
    virtual Word read(cps::VariableId variable) = 0;
    /// `?s` of the signal that comes `offset` places after the one named.
    virtual Word held(const cps::SignalRef& ref, const Word& offset) = 0;
    virtual Word current(const cps::SignalRef& ref) = 0;

  protected:
    ~Names() = default;
  };

  static constexpr std::size_t numberWidth = 32;

  Evaluation(const cps::Program& program, Workshop& shop);

  std::uint32_t widthOf(cps::VariableId variable) const;
  Word number(cps::ExprId id, Names& names);
  Word value(cps::ValueId id, Names& names, Literal guard);
  /// The variable of which `place` is a part, once that is `part`.
  Word updated(cps::ValueId place, const Word& part, Names& names, Literal guard);

  Literal fault = no;
  std::vector<Gap> gaps;

private:
  class Call;

  std::uint32_t widthOf(TypeId type) const { return symbolic::widthOf(types_, type); }
  bool isSigned(cps::ValueId id) const { return types_[operands_[id].type].kind == Type::Signed; }
  std::uint32_t offsetOf(const cps::Value& field) const;
  void require(Literal holds, Literal guard);
  Word shortCircuit(const cps::Value& chain, Names& names, Literal guard);
  Word element(const Word& array, const Word& index, std::size_t width);
  Word operate(Operation op, TypeId type, const Word& left, const Word& right);
  Word convert(const Word& word, TypeId from, TypeId to);
  Word inRange(const cps::Value& check, const Word& index, Names& names, Literal guard);
  Word call(const cps::Value& call, llvm::ArrayRef<Word> arguments, Literal guard);

  const cps::Program& program_;
  const cps::Operands& operands_;
  const Types& types_;
  Workshop& shop_;
  /// Null for those of the host.
  Store<cps::FunctionId, const cps::Function*> functions_;
};

} // namespace slc::symbolic
