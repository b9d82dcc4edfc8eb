#include "analysis/finite/gather.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc {
namespace {

using Route = Circuit::Route;

struct Class {
  enum Kind : std::uint8_t { Shift, Broadcast, Reduction };
  Kind kind = Shift;
  std::uint32_t key = 0;
  std::uint32_t size = 0;
};

class Gatherer {
public:
  Gatherer(CircuitBuilder& builder, Literal source, std::uint32_t sourceLanes, const llvm::BitVector& wanted)
      : builder_(builder), source_(source), sourceLanes_(sourceLanes), lanes_(wanted.size()),
        wanted_(wanted) {}

  Class largestClass(llvm::ArrayRef<Route> routes) const {
    // A lone route is a cheap shift within a word, and a cheap broadcast across many.
    const bool narrow = lanes_ <= 32 && sourceLanes_ <= 32 && sourceLanes_ > 1 && lanes_ > 1;
    Class best;
    for (const Class::Kind kind : {narrow ? Class::Shift : Class::Broadcast,
                                   narrow ? Class::Broadcast : Class::Shift, Class::Reduction}) {
      std::vector<std::uint32_t> sizes(lanes_ + sourceLanes_);
      for (const Route route : routes)
        if (const std::uint32_t size = ++sizes[keyOf(kind, route)]; size > best.size)
          best = {kind, keyOf(kind, route), size};
    }
    return best;
  }

  /// The term for the routes of a class, which are removed.
  Literal take(Class chosen, std::vector<Route>& routes) {
    llvm::BitVector to(lanes_);
    llvm::BitVector from(sourceLanes_);
    llvm::erase_if(routes, [&](Route route) {
      if (keyOf(chosen.kind, route) != chosen.key) return false;
      to.set(route.to);
      from.set(route.from);
      return true;
    });
    if (chosen.kind == Class::Shift) {
      const std::int32_t offset = static_cast<std::int32_t>(chosen.key) - static_cast<std::int32_t>(lanes_);
      return confine(builder_.shift(source_, sourceLanes_, offset, lanes_), to, std::max(-offset, 0),
                     std::min(lanes_, sourceLanes_ - offset));
    }
    const Literal single = chosen.kind == Class::Broadcast
                               ? builder_.pick(source_, chosen.key)
                               : builder_.anyLane(builder_.both(source_, builder_.mask(from)));
    return confine(builder_.spread(single, lanes_), to, 0, lanes_);
  }

private:
  std::uint32_t keyOf(Class::Kind kind, Route route) const {
    switch (kind) {
    case Class::Shift: return lanes_ + route.from - route.to;
    case Class::Broadcast: return route.from;
    default: return route.to;
    }
  }

  /// Masks a term, which is zero outside `first` to `end`, unless it already reaches no wanted lane but `to`.
  Literal confine(Literal term, const llvm::BitVector& to, std::uint32_t first, std::uint32_t end) {
    llvm::BitVector strays(lanes_);
    strays.set(first, end);
    strays &= wanted_;
    return strays.reset(to).none() ? term : builder_.both(term, builder_.mask(to));
  }

  CircuitBuilder& builder_;
  Literal source_;
  std::uint32_t sourceLanes_;
  std::uint32_t lanes_;
  const llvm::BitVector& wanted_;
};

} // namespace

void gather(CircuitBuilder& builder, Literal source, std::uint32_t sourceLanes, std::vector<Route> routes,
            const llvm::BitVector& wanted, llvm::SmallVectorImpl<Literal>& terms) {
  if (sourceLanes == 1 && wanted.size() == 1) return terms.push_back(source);
  constexpr std::size_t mostClasses = 12;
  llvm::sort(routes);
  routes.erase(std::unique(routes.begin(), routes.end()), routes.end());
  Gatherer gatherer(builder, source, sourceLanes, wanted);
  for (std::size_t taken = 0; !routes.empty(); ++taken) {
    const Class best = gatherer.largestClass(routes);
    if (best.size * (mostClasses - taken) < routes.size())
      return terms.push_back(builder.permute(source, std::move(routes), wanted.size()));
    terms.push_back(gatherer.take(best, routes));
  }
}

} // namespace slc
