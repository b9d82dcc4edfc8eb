// The defs of the checked tree.
//
// # A def for each set of sizes
//
// Each def is first checked once, with its const parameters unknown. Mostly that is all. But the size of an
// array of values, or of an array in `any` or `all`, must be known to the checker; a const parameter on which
// one depends is *needed*, and so is one that is passed on to a needed one. The callers of such a def are
// then checked again, and each call asks for the instance with its needed arguments. The first instance takes
// the def's own place.
#pragma once

#include "frontend/semantics/signatures.hpp"

#include <llvm/ADT/BitVector.h>

#include <deque>

namespace slc {

class Instances {
public:
  struct Instance {
    ast::DefId id;
    std::uint32_t written; ///< Its place in the syntax tree.
    ConstArguments arguments;
    Signature signature;
    std::optional<Note> origin;
  };

  explicit Instances(TopLevel& top);

  /// With no const argument known.
  const Instance& general(std::uint32_t written) const { return instances_[written]; }
  bool needs(std::uint32_t written, std::size_t parameter) const;
  /// Null past the limits. A needed argument is unknown after an error, and in a def that nobody calls.
  const Instance* request(std::uint32_t written, ConstArguments arguments, Location call);

  void markNeeded(std::uint32_t written, const std::set<ast::LocalId>& parameters);
  /// Once every def is checked: finds what else is needed, and queues the defs that must be checked again.
  /// Tells whether anything is needed.
  bool queueCallers();
  /// Null if none is left. Last come those that nobody calls, since they may call others with known
  /// arguments.
  const Instance* takeQueued();

private:
  Signature signatureOf(std::uint32_t written, const ConstArguments& arguments);
  bool needsAny(std::uint32_t written) const;

  TopLevel& top_;
  std::deque<Instance> instances_;
  std::map<std::pair<std::uint32_t, ConstArguments>, const Instance*> requested_;
  std::deque<const Instance*> queue_;
  /// The parameters of all defs are numbered in a row.
  std::vector<std::uint32_t> firstParameter_;
  std::vector<std::uint32_t> neededDirectly_;
  llvm::BitVector needed_;
  llvm::BitVector placeTaken_;
  std::uint32_t nextUncalled_ = 0;
};

} // namespace slc
