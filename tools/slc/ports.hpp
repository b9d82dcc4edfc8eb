// A program's interface as the trace runner takes it.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "runtime/runner/runner.hpp"

#include <deque>

namespace slc {

/// The declarations of one direction.
class Ports {
public:
  Ports(const ast::Program& program, ast::Direction direction) {
    for (const ast::Global& global : program.globals)
      if (global.direction == direction)
        ports_.push_back({names_.emplace_back(global.ref.name.text).c_str(),
                          global.isArray() ? static_cast<std::uint32_t>(global.size) : 0});
    ports_.push_back({});
  }
  const sl::runner::Port* list() const { return ports_.data(); }

private:
  std::deque<std::string> names_;
  std::vector<sl::runner::Port> ports_;
};

} // namespace slc
