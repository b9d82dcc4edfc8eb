// Outputs among links, permissions, pipes and signals, for slc and for the executables that it builds.
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

class OutputFiles : public InFolder {
protected:
  OutputFiles() {
    write("abro.sl", readFile(inSource("examples/abro.sl")));
    write("m.kiss2", ".i 1\n.o 1\n1 a a 1\n");
    // It stands for a C++ compiler, and has the same output every time.
    write("cxx", "#!/bin/sh\neval \"$MEANWHILE\"\nfor last; do :; done\necho executable > \"$last\"\n");
    shell("chmod +x cxx");
  }

  /// The commands that run a trace.
  Words runners() const {
    EXPECT_TRUE(exits(0, slc({"abro.sl", "-O0", "-o", "abro"})));
    return {"$SLC run abro.sl", "./abro"};
  }

  /// For each kind of output, a command that writes it to `out/abro.h`.
  Words writers() const {
    Words commands{"$SLC export abro.sl --to core -o out/abro.h", "$SLC import m.kiss2 -o out/abro.h",
                   "$SLC generate abro.sl -o out", "$SLC generate abro.sl -o other --depfile out/abro.h",
                   "CXX=./cxx $SLC abro.sl -o out/abro.h"};
    for (const std::string& runner : runners())
      commands.push_back(runner + " -q --random 3 --vcd out/abro.h");
    return commands;
  }

  std::string printedBy(const std::string& script) const {
    const Outcome outcome = shell(script);
    EXPECT_TRUE(exits(0, outcome)) << script;
    return outcome.out;
  }

  /// Runs one instant, sends the signal, and then ends the trace. Gives the exit status.
  std::string signalled(const std::string& runner, const std::string& signal) const {
    return printedBy("rm -f in answers; mkfifo in answers; env --default-signal " + runner +
                     " --vcd w.vcd <in >answers & exec 3>in 4<answers; echo a >&3; read -r <&4; kill -" +
                     signal + " $!; exec 3>&-; wait $!; echo $?; rm in answers");
  }
};

TEST_F(OutputFiles, GoThroughLinksAndKeepPermissionsAndLogs) {
  for (const std::string& writer : writers()) {
    SCOPED_TRACE(writer);
    const auto after = [&](const std::string& before, const std::string& then) {
      return printedBy("set -e; umask 022; rm -rf out far; mkdir out far; " + before + "; " + writer + then);
    };
    const bool executable = countOf(writer, "CXX") > 0;
    const std::string text = after(":", "; cat out/abro.h");
    EXPECT_EQ(after("ln -s ../far/link out/abro.h; ln -s new far/link", "; test -L out/abro.h; cat far/new"),
              text);

    const std::string mode = "; stat -c %a out/abro.h";
    EXPECT_EQ(after(":", mode), executable ? "755\n" : "644\n");
    EXPECT_EQ(after("touch out/abro.h; chmod 600 out/abro.h", mode), executable ? "700\n" : "600\n");
    EXPECT_EQ(after("touch out/abro.h; chmod 774 out/abro.h", mode), "774\n");

    for (const auto& [target, redirection] : {std::pair("/dev/stdout", ">>"), std::pair("/dev/stderr", "2>>"),
                                              std::pair("/dev/fd/7", "7>>"), std::pair("../far/log", ">>")})
      EXPECT_EQ(after(std::string("echo before > far/log; ln -s ") + target + " out/abro.h",
                      std::string(" ") + redirection + "far/log; cat far/log"),
                "before\n" + text)
          << target;
    EXPECT_EQ(after("ln -s /dev/stdout out/abro.h; echo before", "; echo after"),
              "before\n" + text + "after\n");

    for (const std::string target : {"abro.h", "none/file"}) {
      EXPECT_TRUE(exits(2, shell("rm -r out; mkdir out; ln -s " + target + " out/abro.h; " + writer)));
      EXPECT_EQ(printedBy("ls -AF out"), "abro.h@\n");
    }
  }
}

TEST_F(OutputFiles, AFolderIsMadeThroughADanglingLink) {
  EXPECT_TRUE(exits(2, shell("ln -s far out; $SLC generate abro.sl -o out/ --depfile none/d")));
  EXPECT_TRUE(exits(0, shell("test -L out && test ! -e far")));
  EXPECT_TRUE(exits(0, shell("$SLC generate abro.sl -o out/ && test -L out && test -s far/abro.cpp")));
}

TEST_F(OutputFiles, NothingElseIsMixedIntoThem) {
  EXPECT_EQ(printedBy("ln -s /dev/stdout link; $SLC export abro.sl --to core --format json -o link"),
            printedBy("$SLC export abro.sl --to core"));
  EXPECT_EQ(printedBy("CXX=./cxx $SLC abro.sl --report -o link"), "executable\n");
  EXPECT_TRUE(exits(2, shell("$SLC run abro.sl --random 3 --vcd w.vcd >&-")));
  EXPECT_THAT(list(), Not(testing::Contains("w.vcd")));
}

/// dd leaves its flag on the pipe that it shares with the next command.
TEST_F(OutputFiles, NonBlockingPipesAreWaitedFor) {
  const auto throughFullPipe = [&](const std::string& command) {
    return printedBy("{ head -c 65536 /dev/zero; dd oflag=nonblock count=0 status=none; " + command +
                     "; } | { sleep 0.3; tr -d '\\0'; }");
  };
  Words commands{"$SLC export abro.sl --to core", "$SLC check none.sl 2>&1 || true", "./abro --help"};
  for (const std::string& runner : runners()) {
    commands.push_back(runner + " --random 50000");
    commands.push_back(runner + " -q --random 9 --vcd /dev/stdout");
    commands.push_back(runner + " none.trace 2>&1 || true");
    EXPECT_EQ(
        printedBy("{ sleep 0.3; echo a; sleep 0.1; echo b; } | { dd iflag=nonblock count=0 status=none; " +
                  runner + "; }"),
        "a /\nb / o\n");
  }
  for (const std::string& command : commands)
    EXPECT_TRUE(throughFullPipe(command) == printedBy(command)) << command;
}

TEST_F(OutputFiles, ASignalLeavesAWholeWaveformOrNone) {
  for (const std::string& runner : runners()) {
    SCOPED_TRACE(runner);
    const std::string whole = printedBy("echo a | " + runner + " -q --vcd /dev/stdout");
    const Words before = list();
    for (const auto& [signal, status] :
         {std::pair("HUP", "129\n"), std::pair("INT", "130\n"), std::pair("TERM", "143\n")}) {
      EXPECT_EQ(signalled(runner, signal), status);
      EXPECT_EQ(printedBy("cat w.vcd && rm w.vcd"), whole);
      EXPECT_EQ(signalled("--ignore-signal " + runner, signal), "0\n");
      EXPECT_EQ(printedBy("cat w.vcd && rm w.vcd"), whole);
    }
    EXPECT_EQ(signalled(runner, "ALRM"), "142\n");
    EXPECT_EQ(list(), before);
  }
}

TEST_F(OutputFiles, AStalledReaderDoesNotHoldUpASignal) {
  EXPECT_EQ(printedBy("mkfifo pipe; $SLC run abro.sl --random 1000000000 --vcd w.vcd >pipe & exec 3<pipe; "
                      "read -r <&3; sleep 0.3; kill $!; wait $!; echo $?; tail -n 1 w.vcd | cut -c 1"),
            "143\n#\n");
}

TEST_F(OutputFiles, ABuildEndsCleanlyOnASignalUnlessItIsIgnored) {
  const std::string build = "mkdir -p tmp; TMPDIR=$PWD/tmp CXX=./cxx MEANWHILE='kill -HUP $PPID' env ";
  const std::string rest = " $SLC abro.sl -o exe; echo $?; ls -A tmp; cat exe; true";
  EXPECT_EQ(printedBy(build + "--default-signal" + rest), "129\n");
  EXPECT_EQ(printedBy(build + "nohup" + rest), "0\nexecutable\n");
  EXPECT_TRUE(exits(0, shell("CXX=./cxx env --ignore-signal=CHLD $SLC abro.sl -o exe")));
}

/// The depfile is a pipe, which holds slc up while the other files are still temporary.
TEST_F(OutputFiles, GenerateEndsCleanlyOnASignalUnlessItIsIgnored) {
  const std::string generate = " $SLC generate abro.sl -o new/out --depfile pipe & "
                               "until [ \"$(ls -A new/out | wc -l)\" = 3 ]; do sleep 0.05; done; "
                               "kill -HUP $!; exec 3<>pipe; wait $!; echo $?; ";
  EXPECT_EQ(printedBy("mkfifo pipe; env --default-signal" + generate + "test ! -e new"), "129\n");
  EXPECT_EQ(printedBy("nohup" + generate + "LC_ALL=C ls -A new/out"), "0\nabro.cpp\nabro.h\nabro.hpp\n");
}

} // namespace
} // namespace slc::test
