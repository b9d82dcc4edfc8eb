// What a back end hands to the embedding layer.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace slc::codegen {

/// Any back end gives the body of `Machine::step(inputs, outputs)` and what that needs. A static one also
/// gives the members of `Machine::State`, all of which start as zero; the scheduler gives a `struct Program`.
struct MachineCode {
  bool isStatic = true;
  /// Runtime headers, beyond those that every machine uses.
  std::string headerInclude;
  std::string sourceInclude;
  std::string sleepInclude; ///< For `idle` and `skip`.
  /// They may use the names that `cppType` gives.
  std::string stateMembers;
  /// Those of their names that have no prefix, and so may be macros of the host.
  std::vector<std::string> stateWords;
  std::string definitions;
  /// In a program with values it also has `given` and `results`. Each has a member `v_NAME` for each input,
  /// or output, with a value: a C array for an array of signals. Only those that are present are read or
  /// written.
  std::string step;
  /// The body of `sl::Fault Machine::fault() const`; empty if the program cannot fault.
  std::string fault;
  /// The body of `std::uint32_t Machine::idle() const`: how many instants without inputs would have no
  /// output, host call or fault, or `sl::forever`. It may say too few, and says 0 after a fault.
  std::string idle = "  return 0;\n";
  /// The body of `void Machine::skip(std::uint32_t instants)`, which may rely on 0 < instants <= idle().
  std::string skip;

  /// Of `Machine::State` on a 64-bit target; no other takes more.
  std::uint64_t stateBytes = 1;
  unsigned stateAlignment = 1;
  /// For `--report`.
  std::string memory;
  std::string work;
  /// An estimate for `step`, as stack.hpp has it.
  std::uint64_t stackBytes = 0;
};

} // namespace slc::codegen
