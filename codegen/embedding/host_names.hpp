// What a host calls the types of a program.
#pragma once

#include "cps/core.hpp"

#include <llvm/ADT/StringSet.h>

namespace slc::codegen {

/// The functions, types and constants that NAME.h has, or would have, whatever the program's own types are.
llvm::StringSet<> namesOfCInterface(const std::string& machine, const cps::Interface& interface);

/// A name that is taken gets underscores at its end until it is free. The interface comes first, then types,
/// then the members of enums.
class HostNames {
public:
  /// An enum or a struct.
  struct Declared {
    TypeId id;
    std::string inC;                     ///< `oven_Mode`
    std::string inNamespace;             ///< `Mode`
    std::vector<std::string> membersInC; ///< `oven_Mode_idle`
  };

  HostNames(std::string machineName, const cps::Interface& machineInterface);

  const std::string machine;
  const cps::Interface& interface;
  const Types& types;

  /// Each after those that it is made of.
  const std::vector<Declared>& declared() const { return declared_; }
  /// Whether NAME.h may also declare this at file scope.
  bool isFree(llvm::StringRef name) const;
  /// The fields, members and types that have the program's own names, and so may be macros of the host.
  const std::vector<std::string>& words() const { return words_; }

  /// For NAME.h, in both languages. That of an array is the type of its elements.
  std::string cType(TypeId type) const;
  /// As a member of a struct; `name` may have a size after it.
  std::string cMember(TypeId type, const std::string& name) const;
  /// An array goes by a pointer to its first element.
  std::string cParameter(TypeId type, const std::string& name) const;
  /// For C++ outside NAME.cpp, in any namespace.
  std::string cppType(TypeId type) const;

private:
  std::vector<Declared> declared_;
  std::map<TypeId, std::size_t> positions_;
  llvm::StringSet<> takenInC_;
  std::vector<std::string> words_;
};

} // namespace slc::codegen
