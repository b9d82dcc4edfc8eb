#include "descriptors.hpp"

#include "interrupts.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>

namespace sl::runner {
namespace {

constexpr int forever = -1;

/// False if the time has run out. An error on the descriptor is left for the next read or write to find.
bool waitFor(int descriptor, short event, int milliseconds) {
  pollfd watched{descriptor, event, 0};
  return poll(&watched, 1, milliseconds) != 0;
}

bool wouldBlock() {
  const std::error_code error = lastSystemError();
  return error == std::errc::resource_unavailable_try_again || error == std::errc::operation_would_block;
}

} // namespace

std::error_code lastSystemError() { return {errno, std::generic_category()}; }

std::error_code readSome(int descriptor, char* buffer, std::size_t size, std::size_t& count) {
  count = 0;
  while (interruption() == 0) {
    const ssize_t result = read(descriptor, buffer, size);
    if (result >= 0) {
      count = static_cast<std::size_t>(result);
      break;
    }
    if (wouldBlock())
      waitFor(descriptor, POLLIN, forever);
    else if (errno != EINTR)
      return lastSystemError();
  }
  return {};
}

std::error_code writeAll(int descriptor, std::string_view& bytes) {
  constexpr int patience = 500;
  while (!bytes.empty()) {
    std::size_t size = bytes.size();
    if (interruption() != 0) {
      if (!waitFor(descriptor, POLLOUT, patience)) return std::make_error_code(std::errc::interrupted);
      size = std::min<std::size_t>(size, PIPE_BUF); // A pipe that is ready takes this much without blocking.
    }
    const ssize_t result = write(descriptor, bytes.data(), size);
    if (result >= 0)
      bytes.remove_prefix(static_cast<std::size_t>(result));
    else if (wouldBlock())
      waitFor(descriptor, POLLOUT, patience);
    else if (errno != EINTR)
      return lastSystemError();
  }
  return {};
}

void writeStandardError(std::string_view text) { writeAll(STDERR_FILENO, text); }

} // namespace sl::runner
