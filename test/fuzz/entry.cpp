// libFuzzer's way into the target that the build names as SLC_FUZZ_TARGET.
#include "test/fuzz/targets.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer fixes the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  slc::fuzz::SLC_FUZZ_TARGET(llvm::StringRef(reinterpret_cast<const char*>(data), size));
  return 0;
}
