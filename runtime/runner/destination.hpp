// Where the bytes of an output go. Every output of slc and of an executable is opened here.
#pragma once

#include "interrupts.hpp"

#include <optional>
#include <string>
#include <system_error>

namespace sl::runner {

/// A regular file is written beside its place and moved there by `commit`, so an older file stays whole, and
/// a failure leaves nothing behind. The new file has the permissions of the older one. A device, a pipe or an
/// open descriptor, such as /dev/stdout, is written as it is. Symbolic links are followed, even to nothing.
class Destination {
public:
  Destination() = default;
  Destination(const Destination&) = delete;
  Destination& operator=(const Destination&) = delete;
  ~Destination() { close(); }

  /// An empty path, or "-", is standard output.
  std::error_code open(const std::string& path, bool executable = false);
  int descriptor() const { return descriptor_; }
  /// Some file systems report a failed write only here.
  std::error_code close();
  /// Closes the file and puts it in its place.
  std::error_code commit();

private:
  std::error_code adopt(int descriptor);
  std::error_code createBesideTarget(unsigned mode);

  int descriptor_ = -1;
  bool borrowed_ = false;
  std::string target_;
  std::optional<Provisional> temporary_;
};

/// Where a chain of symbolic links ends, whether or not anything is there.
std::string followLinks(std::string path);

/// Whether an output of this name would go to standard output.
bool isStandardOutput(const std::string& path);

} // namespace sl::runner
