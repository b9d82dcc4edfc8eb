// --depfile as Make, Ninja and CMake read it.
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

class Depfile : public InFolder {
protected:
  void writeProgram(const std::string& import) {
    write("m.sl", "import \"" + import + "\"; output o; def main() { pause N; emit o; }");
    write(import, "const N = 1;");
  }

  /// Whether the build ran slc.
  bool generates(const std::string& build) {
    const Outcome outcome = shell(build);
    EXPECT_TRUE(exits(0, outcome));
    return countOf(outcome.out, "GENERATED\n") > 0;
  }

  /// Makes the file newer than all others, however coarse the clock of the file system is.
  void edit(const std::string& name) {
    ASSERT_TRUE(exits(0, shell("touch .now; until [ .later -nt .now ]; do touch .later; done")));
    write(name, read(name) + "\n");
  }

  void tracksImports(const std::string& build, const Words& imports) {
    std::string previous;
    for (const std::string& import : imports) {
      SCOPED_TRACE(import);
      if (!previous.empty()) run({"rm", previous});
      previous = import;
      writeProgram(import);
      edit("m.sl");
      EXPECT_TRUE(generates(build));
      EXPECT_FALSE(generates(build));
      edit(import);
      EXPECT_TRUE(generates(build));
      EXPECT_FALSE(generates(build));
    }
  }

  const Words oddNames{"lib.sl", "a b/c:d.sl", "#1 $x.sl", "größe (1)[2].sl", "last.sl"};
};

TEST_F(Depfile, SpellsPathsAsTheCommandLineDoes) {
  writeProgram("lib/a:b.sl");
  ASSERT_TRUE(exits(0, slc({"generate", "m.sl", "-o", "o t/", "--depfile", "m.d"})));
  EXPECT_EQ(read("m.d"), "o\\ t/m.cpp: \\\n  m.sl \\\n  lib/a\\:b.sl\n\nlib/a\\:b.sl:\n");
  EXPECT_TRUE(exits(2, slc({"generate", "m.sl", "-o", "line\nbreak", "--depfile", "m.d"})));
}

TEST_F(Depfile, ServesMake) {
  write("Makefile", "o\\:t/m.cpp: m.sl\n\t@$(SLC) generate m.sl -o ./o:t --depfile m.d && echo GENERATED\n"
                    "-include m.d\n");
  tracksImports("make", oddNames + Words{"back\\ slash.sl", "it's*?.sl", "a=b%.sl"});
}

TEST_F(Depfile, ServesNinja) {
  for (const std::string deps : {"", "  deps = gcc\n"}) {
    write("build.ninja", "rule slc\n  command = $$SLC generate $in -o o:t --depfile m.d && echo GENERATED\n"
                         "  description = slc\n  depfile = m.d\n" +
                             deps + "build o$:t/m.cpp: slc m.sl\n");
    tracksImports("ninja", oddNames + Words{"a=b%.sl"});
  }
}

/// CMake takes a relative path to be in the build folder, but slc runs in the source folder.
TEST_F(Depfile, ServesCMake) {
  write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.21)
project(p NONE)
set(out ${CMAKE_BINARY_DIR}/out)
add_custom_command(OUTPUT ${out}/m.cpp COMMAND $ENV{SLC} generate m.sl -o ${out} --depfile ${out}/m.d
  COMMAND echo GENERATED DEPFILE ${out}/m.d WORKING_DIRECTORY ${CMAKE_SOURCE_DIR})
add_custom_target(m ALL DEPENDS ${out}/m.cpp)
)");
  for (const std::string generator : {"Ninja", "Unix Makefiles"}) {
    SCOPED_TRACE(generator);
    ASSERT_TRUE(exits(0, shell("rm -rf build; cmake -B build -G '" + generator + "'")));
    tracksImports("cmake --build build", {"a b/lib.sl"});
  }
}

} // namespace
} // namespace slc::test
