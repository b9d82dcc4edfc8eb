// Reading and writing that wait for the other end, even if whoever shares the descriptor made it
// non-blocking.
#pragma once

#include <string_view>
#include <system_error>

namespace sl::runner {

std::error_code lastSystemError();

/// Waits for at least a byte. `count` is 0 at the end, and after an `interruption()`.
std::error_code readSome(int descriptor, char* buffer, std::size_t size, std::size_t& count);

/// Drops from `bytes` what has been written. After an `interruption()` it gives up on a reader that stalls.
std::error_code writeAll(int descriptor, std::string_view& bytes);

/// A failure is dropped, since there is nowhere left to report it.
void writeStandardError(std::string_view text);

} // namespace sl::runner
