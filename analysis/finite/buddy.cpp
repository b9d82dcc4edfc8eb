#include "analysis/finite/buddy.hpp"

#include <algorithm>
#include <new>
#include <stdexcept>
#include <string>

/// The results that operations in progress still need. The library exports it, but no header of its does.
extern "C" int* bddrefstack;

namespace slc {
namespace {

constexpr std::uint64_t bytesForANode = 56; // With its share of the caches.

/// BuDDy's hooks take no argument of the caller's.
std::function<bool()> shouldGiveUp;

/// Stands in for BuDDy's own handler, which ends the process with status 1.
void throwError(int code) {
  switch (code) {
  case BDD_NODENUM: throw Buddy::Exhausted{Buddy::Exhausted::TableFull};
  case BDD_MEMORY: throw Buddy::Exhausted{Buddy::Exhausted::NoMemory};
  default: throw std::logic_error(std::string("BuDDy: ") + bdd_errstring(code));
  }
}

/// While it starts, BuDDy leaves some allocations unchecked, and frees others twice if one fails. So see
/// first that there is room for all of them.
void requireRoomToStart(int nodes) {
  constexpr std::uint64_t spare = 2U << 20;
  const std::uint64_t bytes = nodes * bytesForANode + spare;
  void* const volatile room = ::operator new(bytes, std::nothrow);
  if (room == nullptr) throwError(BDD_MEMORY);
  ::operator delete(room);
}

/// BuDDy 2.4 pushes with `*top++ = recurse()`. Where its compiler has put the increment first, a collection
/// within the call marks a slot that nothing has filled. A node of an earlier operation does no harm there,
/// but what `malloc` left behind does.
void clearReferenceStack() { std::fill_n(bddrefstack, 2 * bdd_varnum() + 4, 0); }

} // namespace

Buddy::Buddy(int variables, std::uint64_t bytes, std::function<bool()> giveUp) {
  const int most =
      static_cast<int>(std::clamp<std::uint64_t>(bytes / bytesForANode, 8 * variables + 4096, 1U << 29));
  const int first = std::min(most / 2, 1 << 18);
  shouldGiveUp = std::move(giveUp);
  requireRoomToStart(first);
  if (const int code = bdd_init(first, 1 << 12); code < 0) throwError(code);
  bdd_error_hook(throwError);
  bdd_gbc_hook([](int before, bddGbcStat*) {
    if (before != 0 && shouldGiveUp()) throw Exhausted{};
  });
  try {
    bdd_setvarnum(std::max(variables, 1));
    clearReferenceStack();
    bdd_setcacheratio(4);
    bdd_setmaxincrease(1 << 22);
    bdd_setmaxnodenum(most);
  } catch (...) {
    bdd_done();
    throw;
  }
}

Buddy::~Buddy() { bdd_done(); }

} // namespace slc
