// What the gates need to know of a program once its const arguments are filled in.
//
// # Quickness as Horn clauses
//
// Every rule for "may finish in the instant in which it starts" is made of `and` and `or`: a block is quick
// if all its parts are, an `if` if any of its blocks is. So are the rules for coming to a `break` or a
// `return` in that instant. Each of the three is therefore false, true, or a monotonic formula over the
// quickness of some calls. One walk over each def records those formulas as a graph of claims, and the least
// solution is found by propagating truth along it once. Both steps are linear.
#pragma once

#include "frontend/semantics/ast.hpp"
#include "frontend/source/diagnostic.hpp"

#include <llvm/ADT/SmallVector.h>

namespace slc {

using ClaimId = Id<struct ClaimTag>;
using InstanceId = Id<struct InstanceTag>;
using BurstId = Id<struct BurstTag>;

struct Outline {
  /// True if both of its premises are, or if either is.
  struct Claim {
    ClaimId first;
    ClaimId second;
    bool needsOne = false;
  };
  static constexpr ClaimId never{0};
  static constexpr ClaimId always{1};

  /// The ways in which a statement or a block may end in the instant in which it starts.
  struct Ends {
    ClaimId finishes = never;
    ClaimId breaks = never;
    ClaimId returns = never;
  };
  /// Kept to explain an error: for each block of an `if`, and for whatever may break or return at once.
  struct Way {
    std::variant<const ast::Stmt*, const ast::Block*> through;
    InstanceId instance;
    Ends ends;
  };

  /// The values of a def's const parameters; unknown ones stem from a def that nobody calls.
  using Arguments = llvm::SmallVector<std::optional<std::int32_t>, 2>;

  struct Instance {
    ast::DefId def;
    Arguments arguments;
    ClaimId quick;
    Location firstCall; ///< Unknown for a def that is checked on its own.
    InstanceId firstCaller;
  };
  struct Call {
    const ast::Stmt* stmt;
    InstanceId caller;
    InstanceId callee;
    ClaimId instantly; ///< The caller may get here in its first instant. Tracked in recursive defs only.
    BurstId burst;
    bool tail;
    bool inThread;
  };
  /// A `loop` or a `while`.
  struct Loop {
    const ast::Stmt* stmt;
    const ast::Block* body;
    InstanceId instance;
    ClaimId quick;
  };
  /// A `for`, `par` or `repeat`, whose turns all fall into one instant if `atOnce`.
  struct Burst {
    Location where;
    BurstId outer;
    std::int64_t count;
    ClaimId atOnce;
  };
  /// A statement that makes threads or signals.
  struct Creation {
    Location where;
    InstanceId instance;
    BurstId burst;
    std::int64_t count;
  };

  Store<ClaimId, Claim> claims;
  Store<InstanceId, Instance> instances;
  Store<BurstId, Burst> bursts;
  std::vector<Call> calls;
  std::vector<Loop> loops;
  std::vector<Way> ways;
  std::vector<Creation> creations;

  /// The least solution.
  Store<ClaimId, bool> solve() const;
  /// "'wait'", or "'wait' with n = 0".
  std::string describe(InstanceId instance, const ast::Program& program) const;
  /// Says where a def with const parameters got its arguments.
  void noteOrigin(InstanceId instance, const ast::Program& program, Diagnostic& diagnostic) const;
};

/// Walks every fn, and every def once for each set of const arguments, and checks every number on the way.
Outline outline(const ast::Program& program, Diagnostics& diagnostics);

} // namespace slc
