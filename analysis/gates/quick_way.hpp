// Explains why a block is quick.
#pragma once

#include "analysis/gates/outline.hpp"

#include <map>

namespace slc {

class QuickWay {
public:
  QuickWay(const ast::Program& program, const Outline& outline, const Store<ClaimId, bool>& holds);

  /// Follows one way through a quick block, and points at each place that one might think takes time.
  void explain(const ast::Block& block, InstanceId instance, Diagnostic& error) const {
    follow(block, Finish, instance, error);
  }

private:
  enum End : std::uint8_t { Finish, Break, Return };
  using Node = decltype(Outline::Way::through);

  /// Known for what the outline keeps a `Way` of.
  bool mayEnd(Node node, End end, InstanceId instance) const {
    return ends_.count({node, instance, end}) > 0;
  }
  void follow(const ast::Block& block, End end, InstanceId instance, Diagnostic& error) const;
  void follow(const ast::Stmt& stmt, End end, InstanceId instance, Diagnostic& error) const;
  void followIf(const ast::Stmt& stmt, const ast::If& choice, End end, InstanceId instance,
                Diagnostic& error) const;
  void followCall(const ast::Stmt& stmt, InstanceId instance, Diagnostic& error) const;

  const ast::Program& program_;
  const Outline& outline_;
  std::set<std::tuple<Node, InstanceId, End>> ends_;
  std::map<std::pair<const ast::Stmt*, InstanceId>, InstanceId> quickCallees_;
};

} // namespace slc
