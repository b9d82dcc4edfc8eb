#include "analysis/symbolic/stimulus.hpp"

namespace slc::symbolic {
namespace {

Word validValue(const Types& types, TypeId type, llvm::ArrayRef<Literal>& bits, WordBuilder& gates) {
  Word value;
  for (const TypeId id : types.scalarsOf(type)) {
    Word scalar = bits.take_front(widthOf(types, id));
    bits = bits.drop_front(scalar.size());
    if (types[id].kind == Type::Float) scalar = gates.canonical(scalar);
    if (types[id].kind == Type::Enum)
      scalar = gates.masked(
          ~gates.less(constantWord(types[id].members.size() - 1, scalar.size()), scalar, false), scalar);
    llvm::append_range(value, scalar);
  }
  return value;
}

void nameBits(const Types& types, TypeId id, const std::string& name, std::vector<std::string>& names) {
  const Type& type = types[id];
  for (const Type::Field& field : type.fields)
    nameBits(types, field.type, name + "." + field.name.str(), names);
  for (std::uint32_t i = 0; i < type.length; ++i)
    nameBits(types, type.element, name + "[" + std::to_string(i) + "]", names);
  for (std::uint32_t bit = 0; type.isScalar() && bit < widthOf(types, id); ++bit)
    names.push_back(name + "." + std::to_string(bit));
}

} // namespace

Stimulus::Stimulus(const cps::Interface& interface) : width_(interface.given()) {
  for (const cps::Global& global : interface.globals) {
    places_[global.name] = {global.first, width_};
    if (global.direction == ast::Direction::Input && global.payload)
      width_ += global.size * widthOf(*interface.types, global.payload.type);
  }
}

std::vector<Occurrence> Stimulus::inputsOf(const cps::Interface& own, llvm::ArrayRef<Literal> bits,
                                           WordBuilder& gates) const {
  std::vector<Occurrence> inputs;
  for (const cps::Global& global : own.declared(ast::Direction::Input)) {
    const Place place = places_.lookup(global.name);
    llvm::ArrayRef<Literal> values = bits.drop_front(place.value);
    for (std::uint32_t element = 0; element < global.size; ++element)
      inputs.push_back(
          {bits[place.presence + element],
           global.payload ? validValue(*own.types, global.payload.type, values, gates) : Word{}});
  }
  return inputs;
}

Stimulus::Given Stimulus::read(const cps::Interface& own, const llvm::BitVector& bits) const {
  Word constants(width_, no);
  for (const unsigned bit : bits.set_bits())
    if (bit < width_) constants[bit] = yes;
  WordBuilder folder;
  const std::vector<Occurrence> inputs = inputsOf(own, constants, folder);
  Given given{
      std::vector<std::uint32_t>(own.inputs / 32 + 1), std::vector<std::uint32_t>(own.outputs / 32 + 1), {}};
  for (const cps::Global& global : own.globals) {
    const bool isInput = global.direction == ast::Direction::Input;
    if (global.first >= own.given()) continue;
    for (std::uint32_t element = 0; element < global.size; ++element) {
      const std::uint32_t number = global.first + element - (isInput ? 0 : own.inputs);
      (isInput ? given.inputs : given.outputs)[number / 32] |=
          constants[places_.lookup(global.name).presence + element].code << number % 32;
      if (!global.payload) continue;
      llvm::ArrayRef<Literal> value = inputs[number].value;
      for (const TypeId type : own.types->scalarsOf(global.payload.type)) {
        given.values.push_back(
            scalarOf((*own.types)[type], *valueOf(value.take_front(widthOf(*own.types, type)))));
        value = value.drop_front(widthOf(*own.types, type));
      }
    }
  }
  return given;
}

std::vector<std::string> bitNames(const cps::Interface& interface, ast::Direction direction) {
  std::vector<std::string> names = interface.names(direction);
  for (const cps::Global& global : interface.declared(direction))
    for (std::uint32_t element = 0; global.payload && element < global.size; ++element)
      nameBits(*interface.types, global.payload.type, global.nameOf(element), names);
  return names;
}

} // namespace slc::symbolic
