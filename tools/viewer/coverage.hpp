// How often each statement and block has run.
#pragma once

#include "frontend/semantics/ast.hpp"

#include <llvm/ADT/DenseMap.h>

namespace slc::viewer {

class Coverage {
public:
  explicit Coverage(const ast::Program& program) : program_(program) {}

  void count(const ast::Stmt& stmt) { ++statements_[&stmt]; }
  void count(const ast::Block& block) { ++blocks_[&block]; }

  /// For the first word of each statement of the source, over all copies of its def.
  std::map<Location, std::uint64_t> statements() const;
  /// In the format that `genhtml` reads.
  std::string toLcov(const Sources& sources) const;

private:
  void forEachRoutine(llvm::function_ref<void(const Name&, const ast::Block&)> visit) const;

  const ast::Program& program_;
  llvm::DenseMap<const ast::Stmt*, std::uint64_t> statements_;
  llvm::DenseMap<const ast::Block*, std::uint64_t> blocks_;
};

} // namespace slc::viewer
