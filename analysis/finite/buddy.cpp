#include "analysis/finite/buddy.hpp"

#include <algorithm>

namespace slc {
namespace {
/// BuDDy's hooks take no argument of the caller's.
std::function<bool()> shouldGiveUp;
} // namespace

Buddy::Buddy(int variables, std::uint64_t bytes, std::function<bool()> giveUp) {
  constexpr std::uint64_t bytesForANode = 56; // With its share of the caches.
  const int most =
      static_cast<int>(std::clamp<std::uint64_t>(bytes / bytesForANode, 8 * variables + 4096, 1U << 29));
  shouldGiveUp = std::move(giveUp);
  if (bdd_init(std::min(most / 2, 1 << 18), 1 << 12) < 0) throw Exhausted{};
  bdd_setvarnum(std::max(variables, 1));
  bdd_setcacheratio(4);
  bdd_setmaxincrease(1 << 22);
  bdd_setmaxnodenum(most);
  bdd_error_hook([](int) { throw Exhausted{}; });
  bdd_gbc_hook([](int before, bddGbcStat*) {
    if (before != 0 && shouldGiveUp()) throw Exhausted{};
  });
}

Buddy::~Buddy() { bdd_done(); }

} // namespace slc
