// A program's interface as the trace runner takes it.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "runtime/runner/runner.hpp"

#include <deque>

namespace slc {

class Ports {
public:
  Ports() = default;
  /// The declarations of one direction.
  Ports(const ast::Program& program, ast::Direction direction);
  Ports(const Ports&) = delete;
  Ports& operator=(const Ports&) = delete;

  void add(llvm::StringRef name, std::uint32_t arraySize, const Types& types, TypeId type);
  const sl::runner::Port* list() const { return ports_.data(); }

private:
  struct Described {
    sl::runner::Type type;
    std::vector<sl::runner::Type::Part> parts;
  };

  const sl::runner::Type* describe(const Types& types, TypeId id);
  const char* keep(llvm::StringRef name) { return names_.emplace_back(name).c_str(); }

  std::deque<std::string> names_;
  std::map<TypeId, Described> types_;
  std::vector<sl::runner::Port> ports_{1};
};

} // namespace slc
