// What the test files share.
#pragma once

#include "test/support/process.hpp"
#include "tools/slc/compilation.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace slc::test {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

/// The flags under which generated code must compile.
inline const Words strictFlags{"-std=c++17", "-Wall",   "-Wextra",         "-Wpedantic", "-Wconversion",
                               "-Wshadow",   "-Werror", "-fno-exceptions", "-fno-rtti"};

/// A test with a folder of its own.
class InFolder : public testing::Test, public Workspace {};

testing::AssertionResult exits(int status, const Outcome& outcome);

/// "LINE:CODE" for each diagnostic, in order.
Words diagnosticsOf(Compilation& compilation);
/// The same for the errors of a text.
Words errorsIn(const std::string& text);
/// The optimised core of a text that has no errors. Its names point into `compilation`.
cps::Program coreOf(Compilation& compilation, const std::string& text);

std::string repeated(const std::string& text, std::size_t times);
std::size_t countOf(const std::string& text, const std::string& part);
std::string stemOf(const std::string& path);
/// The trace beside a program.
std::string traceFor(const std::string& path);

} // namespace slc::test
