#include "tools/slc/ports.hpp"

namespace slc {

Ports::Ports(const ast::Program& program, ast::Direction direction) {
  for (const ast::Global& global : program.globals)
    if (global.direction == direction)
      add(global.ref.name.text, global.isArray() ? global.size : 0, program.types, global.payload.type);
}

void Ports::add(llvm::StringRef name, std::uint32_t arraySize, const Types& types, TypeId type) {
  ports_.insert(ports_.end() - 1, {keep(name), arraySize, describe(types, type)});
}

const sl::runner::Type* Ports::describe(const Types& types, TypeId id) {
  using Kind = sl::runner::Type::Kind;
  constexpr Kind kinds[] = {Kind::boolean, Kind::signedInteger, Kind::unsignedInteger,
                            Kind::real,    Kind::enumeration,   Kind::structure,
                            Kind::array};
  if (!id) return nullptr;
  const auto [place, isNew] = types_.try_emplace(id);
  Described& described = place->second;
  if (isNew) {
    const Type& type = types[id];
    for (const llvm::StringRef member : type.members) described.parts.push_back({keep(member), nullptr});
    for (const Type::Field& field : type.fields)
      described.parts.push_back({keep(field.name), describe(types, field.type)});
    const auto count = static_cast<std::uint32_t>(described.parts.size() + type.length);
    if (type.kind == Type::Array) described.parts.push_back({"", describe(types, type.element)});
    described.type = {kinds[type.kind], keep(types.nameOf(id)), type.bits, count, described.parts.data()};
  }
  return &described.type;
}

} // namespace slc
