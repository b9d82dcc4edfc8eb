// Values in traces, random runs and waveforms, and the report of a fault.
#include "test/support/testing.hpp"

namespace slc::test {
namespace {

class ValueTraces : public InFolder {
protected:
  ValueTraces() {
    write("src/rover.sl", readFile(inSource("test/hosts/rover.sl")));
    write("real.sl", "input x: f32, y: f64, big: i64; def main() { await x or y or big; }");
  }
  Outcome rover(const std::string& trace, const Words& options = {}) {
    return slc(Words{"run", "src/rover.sl"} + options, trace);
  }
  /// The inputs of a line, as they are printed.
  std::string echo(const std::string& program, const std::string& line) {
    const Outcome outcome = slc({"run", program}, line);
    return outcome.out.substr(0, outcome.out.find(" /")) + outcome.err;
  }
};

TEST_F(ValueTraces, AreReadInEveryFormAndPrintedInOne) {
  const std::pair<const char*, const char*> lines[] = {
      {"speed = -32768,go", "go speed=-32768"},
      {"SPEED=+0x7fFF;wheel[ 1 ]\t=0b101", "speed=32767 wheel[1]=5"},
      {"speed=\u22125 speed=-5", "speed=-5"},
      {"speed=007/ speed_seen # comment", "speed=7"},
      {"wheel[0]=18446744073709551615", "wheel[0]=18446744073709551615"},
      {"order=Mode.stuck", "order=stuck"},
      {"order=IDLE", "order=idle"},
      {"frame=[ 1 , 2,0xFF ]", "frame=[1,2,255]"},
      {"status = Report( moving, [ (1,2), Point(3, -4) ], .5, TRUE )",
       "status=(moving,[(1,2),(3,-4)],0.5,true)"}};
  for (const auto& [written, printed] : lines) EXPECT_EQ(echo("src/rover.sl", written), printed);
}

TEST_F(ValueTraces, FloatsHaveTheFewestDigitsThatReadBackTheSame) {
  const std::pair<const char*, const char*> lines[] = {
      {"x=0.1 y=0.1", "x=0.1 y=0.1"},
      {"x=1.0 y=-0.0", "x=1 y=-0"},
      {"x=1e5 y=1E-4", "x=100000 y=0.0001"},
      {"x=123456789 y=1e16", "x=123456790 y=1e+16"},
      {"x=1.4e-45 y=0.000015", "x=1e-45 y=1.5e-05"},
      {"x=-inf y=-NaN", "x=-inf y=nan"},
      {"x=1.00000005960464477539062500001", "x=1.0000001"}, // By way of an f64 it would be rounded to 1.
      {"big=-9223372036854775808", "big=-9223372036854775808"}};
  for (const auto& [written, printed] : lines) EXPECT_EQ(echo("real.sl", written), printed);
}

TEST_F(ValueTraces, ABadValueHasItsPlaceAndCause) {
  const std::tuple<const char*, int, const char*> lines[] = {
      {"speed=32768", 7,
       "'32768' is out of range; 'speed' has type i16 and takes a whole number from -32768 to 32767"},
      {"wheel[0]=-1", 10, "out of range"},
      {"wheel[0]=18446744073709551616", 10, "out of range"},
      {"ratio=1e999", 7, "out of range"},
      {"speed=1.5", 7, "'1.5' is no whole number"},
      {"speed=--1", 7, "no whole number"},
      {"ratio=--1", 7, "no number"},
      {"ratio=2,5", 8, "'2,5' has a decimal comma; write a point"},
      {"speed=1,000", 8, "thousands separator"},
      {"speed", 1, "'speed' needs a value of type i16, as in 'speed=0'"},
      {"speed= /", 8, "a value is missing"},
      {"speed(3)", 6, "a value follows a '='"},
      {"go=1", 3, "'go' is a pure signal"},
      {"/ gone=true", 7, "'gone' is a pure signal"},
      {"speed=1 speed=2", 15, "another value on this line"},
      {"order=1", 7, "takes one of idle, moving, stuck"},
      {"speed=(1)", 7, "wrong shape"},
      {"frame=(1,2,3)", 7, "wrong shape; 'frame' has type u8[3] and takes 3 elements"},
      {"frame=[1,2]", 11, "too few values"},
      {"frame=[1,2,3,4]", 13, "too many values"},
      {"frame=[1 2 3]", 10, "expected ','"},
      {"frame=[1,2,3", 13, "expected ']'"},
      {"status=(idle,[(0,0),(0,40000)],0,true)", 24, "'status.trail[1].y' has type i16"},
      {"status=(idle,[(0,0),(0,0)],0,5,true)", 30, "'5' is no truth value"},
      {"/ position=256", 12, "out of range"}};
  for (const auto& [line, column, cause] : lines) {
    const Outcome outcome = rover("go\n" + std::string(line) + "\n");
    EXPECT_TRUE(exits(2, outcome)) << line;
    EXPECT_EQ(outcome.out, "go / gone\n");
    EXPECT_THAT(outcome.err,
                AllOf(HasSubstr("<stdin>:2:" + std::to_string(column) + ": error: "), HasSubstr(cause)));
  }
}

TEST_F(ValueTraces, AnExpectationChecksAValueOnlyIfItHasOne) {
  EXPECT_TRUE(exits(0, rover("speed=1 / speed_seen=1\nspeed=2 / speed_seen\nratio=nan / ratio_seen=nan\n")));
  EXPECT_THAT(rover("ratio=-0 / ratio_seen=0").err, HasSubstr("ratio_seen is -0, not 0"));
  EXPECT_THAT(rover("/ speed_seen=0").err,
              HasSubstr("expected 'speed_seen=0', but got no output; missing: speed_seen\n"));
  const Outcome wrong = rover("status=(idle,[(1,2),(3,4)],0,true) / status_seen=(idle,[(1,2),(5,4)],0,true)");
  EXPECT_TRUE(exits(1, wrong));
  EXPECT_THAT(wrong.err, HasSubstr("; status_seen.trail[1].x is 3, not 5\n"));
}

TEST_F(ValueTraces, ExecutablesAgreeOnRandomRunsAndFaults) {
  ASSERT_TRUE(exits(0, slc({"src/rover.sl", "-O0", "-o", "rover"})));
  for (const Words& options :
       {Words{"--random", "999", "--seed", "3"}, Words{"--random", "999", "--hold", "5"}}) {
    const Outcome interpreted = rover("", options);
    const Outcome compiled = run(Words{"./rover"} + options);
    EXPECT_TRUE(exits(1, compiled)); // A divisor is soon 0.
    EXPECT_EQ(compiled.out + compiled.err, interpreted.out + interpreted.err);
    EXPECT_EQ(run({"./rover"}, interpreted.out).out, interpreted.out);
  }
  const Outcome fault = run({"./rover", "--vcd", "fault.vcd"}, "divisor=7\ngo divisor=0\ngo\n");
  EXPECT_EQ(fault.out, "divisor=7 / share=14\n");
  EXPECT_THAT(fault.err,
              testing::MatchesRegex("src/rover.sl:20:[0-9]+: fault: .* in instant 2 \\[division\\]\n"));
  EXPECT_THAT(read("fault.vcd"), testing::EndsWith("#10\n"));
}

TEST_F(ValueTraces, RandomValuesComeToTheCornersAndReadBackTheSame) {
  const std::string trace = slc({"run", "real.sl", "--random", "3000"}).out;
  EXPECT_EQ(slc({"run", "real.sl"}, trace).out, trace);
  for (const char* corner : {"x=nan ", "x=-inf ", "x=-0 ", "y=5e-324 ", "big=0 ", "big=-1 ",
                             "big=9223372036854775807 ", "big=-9223372036854775808 "})
    EXPECT_THAT(trace, HasSubstr(corner));
}

TEST_F(ValueTraces, HoldKeepsAnInputAndItsValue) {
  write("one.sl", "input x: u64; def main() { await x; }");
  const int stretches = std::stoi(shell("$SLC run one.sl --random 20000 --hold 50 | uniq | wc -l").out);
  EXPECT_NEAR(stretches, 20000.0 / 50, 60);
  EXPECT_THAT(slc({"run", "one.sl", "--hold", "5"}).err, HasSubstr("--hold goes with --random"));
  EXPECT_THAT(slc({"run", "one.sl", "--random", "1", "--hold", "0"}).err, HasSubstr("--hold takes"));
}

TEST_F(ValueTraces, RealtimeWaitsForThePeriodOfTheProgram) {
  write("slow.sl", "period 1h; output o; def main() { loop { emit o; pause; } }");
  EXPECT_EQ(shell("timeout 1 $SLC run slow.sl --random 2 --realtime").out, "/ o\n");
  EXPECT_EQ(slc({"run", "slow.sl", "--random", "2"}).out, "/ o\n/ o\n");
  EXPECT_EQ(slc({"run", "slow.sl", "--random", "2", "--realtime", "--period", "1ms"}).out, "/ o\n/ o\n");
  const Outcome none = slc({"run", "real.sl", "--realtime"});
  EXPECT_TRUE(exits(2, none));
  EXPECT_THAT(none.err, HasSubstr("--realtime needs a period"));
}

TEST_F(ValueTraces, GtkWaveReadsVectorsAndReals) {
  ASSERT_TRUE(exits(
      0, rover("-\nspeed=-2 ratio=0.25\n-\nstatus=(stuck,[(0,0),(0,5)],0,true)\n", {"--vcd", "a.vcd"})));
  // Each change as "TIME NAME VALUE".
  const Outcome changes = shell(R"(vcd2fst a.vcd a.fst && fst2vcd a.fst | awk '
    /^\$var/ { name[$4] = $5 } /^#/ { time = substr($1, 2) }
    /^[br]/ { print time, name[$2], $1 } /^[01x]/ { print time, name[substr($1, 2)], substr($1, 1, 1) }')");
  ASSERT_TRUE(exits(0, changes));
  for (const char* change :
       {"0 speed bxxxxxxxxxxxxxxxx", "10 speed b1111111111111110", "10 speed.present 1", "20 speed.present 0",
        "10 ratio_seen r0.25", "30 status.mode b10", "30 status_seen.trail[1].y b0000000000000101",
        "30 status.armed 1", "0 frame[2] bxxxxxxxx"})
    EXPECT_THAT("\n" + changes.out, HasSubstr("\n" + std::string(change) + "\n"));
  EXPECT_THAT(changes.out, Not(HasSubstr("20 speed b")));
}

} // namespace
} // namespace slc::test
