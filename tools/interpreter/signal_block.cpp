#include "tools/interpreter/signal_block.hpp"

#include <llvm/ADT/STLExtras.h>

namespace slc::interpreter {

SignalBlock::SignalBlock(std::size_t size, const Types& types, Payload payload,
                         llvm::ArrayRef<Scalar> initial)
    : signals_(size), type_(&types[payload.type]), width_(type_->scalars), combiner_(payload.combiner),
      scalars_(2 * size * width_) {
  for (std::size_t index = 0; index < size; ++index) give(index, initial);
}

llvm::ArrayRef<Scalar> SignalBlock::latest(std::size_t index) const {
  return llvm::makeArrayRef(scalars_).slice(2 * index * width_, width_);
}

llvm::ArrayRef<Scalar> SignalBlock::held(std::size_t index, Instant now) const {
  if (signals_.at(index).presentIn != now) return latest(index);
  return llvm::makeArrayRef(scalars_).slice((2 * index + 1) * width_, width_);
}

void SignalBlock::give(std::size_t index, llvm::ArrayRef<Scalar> value) {
  llvm::copy(value, &scalars_[2 * index * width_]);
  llvm::copy(value, &scalars_[(2 * index + 1) * width_]);
}

bool SignalBlock::contribute(std::size_t index, llvm::ArrayRef<Scalar> value, Instant now) {
  Scalar* const place = &scalars_[2 * index * width_];
  if (signals_[index].presentIn != now) {
    std::copy_n(place, width_, place + width_);
    llvm::copy(value, place);
    return true;
  }
  if (combiner_ == Combiner::None) return value == latest(index);
  *place = combine(combiner_, *type_, *place, value.front());
  return true;
}

} // namespace slc::interpreter
