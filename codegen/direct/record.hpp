// A C++ struct that is being laid out, with its size on every target.
#pragma once

#include "codegen/footprint.hpp"
#include "codegen/writer.hpp"

#include <array>

namespace slc::codegen {

/// The size and the alignment of a type on 64-, 32-, 16- and 8-bit targets.
struct Footprint {
  static constexpr std::size_t targets = 4;
  static std::size_t indexOf(Target target) { return llvm::Log2_32(widestTarget.bits / target.bits); }

  std::array<std::uint64_t, targets> bytes{};
  std::array<unsigned, targets> alignment{1, 1, 1, 1};
};

Footprint footprintOf(const Types& types, TypeId type);

class Record {
public:
  struct Member {
    std::string type;
    std::string name;
    /// Its dimensions as an array.
    std::vector<std::uint32_t> lengths;
    /// Of one element.
    Footprint footprint;

    std::uint64_t bytesOn(std::size_t target) const;
  };

  void add(Member member) { addUnion({std::move(member)}); }
  /// Members of which only one is in use at a time.
  void addUnion(std::vector<Member> members) { slots_.push_back(std::move(members)); }

  Footprint footprint() const;
  void writeMembers(Writer& out) const;

private:
  using Slot = std::vector<Member>;
  static Footprint footprintOf(const Slot& slot);
  /// The least aligned first: a small processor reaches bytes only near the start of a struct with one
  /// instruction.
  std::vector<const Slot*> inOrder() const;

  std::vector<Slot> slots_;
};

} // namespace slc::codegen
