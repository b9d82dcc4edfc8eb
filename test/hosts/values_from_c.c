/* Values through the C interface. It compiles as C++ too. */
#include "expect.h"
#include "rover.h"

#include <string.h>

static rover_machine machine;
static rover_mailbox box;
static rover_inputs in;
static rover_outputs out;

static sl_status step(void) {
  const sl_status status = rover_step(&machine, &in, &out);
  memset(&in, 0, sizeof in);
  return status;
}

static void givesEveryKindOfValue(void) {
  const uint8_t frame[3] = {1, 2, 255};
  const Point corner = {-3, 4};
  rover_Report report;
  memset(&report, 0, sizeof report);
  report.mode = rover_Mode_stuck;
  report.trail[1] = corner;
  report.gain = 0.5f;
  report.armed = true;

  rover_give_speed(&in, -215);
  rover_give_order(&in, Mode_moving);
  rover_give_status(&in, report);
  rover_give_frame(&in, frame);
  rover_give_wheel(&in, 1, UINT64_MAX);
  rover_give_wheel(&in, 2, 7); /* There is no such signal. */
  EXPECT(step() == SL_OK);
  EXPECT(rover_test(&out, rover_out_speed_seen) && rover_value_speed_seen(&out) == -215);
  EXPECT(rover_value_position(&out) == 1);
  report = rover_value_status_seen(&out);
  EXPECT(report.mode == Mode_stuck && report.trail[0].x == 0 && report.trail[1].x == -3 &&
         report.gain == 0.5f && report.armed);
  EXPECT(memcmp(rover_value_frame_seen(&out), frame, 3) == 0);
  EXPECT(!rover_test(&out, rover_out_wheel_seen(0)) && rover_value_wheel_seen(&out, 1) == UINT64_MAX);
  EXPECT(!rover_test(&out, rover_out_ratio_seen));
}

static void mendsWhatNoProgramCouldMake(void) {
  const uint32_t quietNan = 0x7FC00000;
  rover_Report report;
  memset(&report, 0xFF, sizeof report);
  rover_give_status(&in, report);
  rover_give_order(&in, (Mode)77);
  EXPECT(step() == SL_OK);
  report = rover_value_status_seen(&out);
  EXPECT(rover_value_position(&out) == 0 && report.mode == Mode_idle && report.armed == true);
  uint32_t bits = 0;
  memcpy(&bits, &report.gain, sizeof bits);
  EXPECT(bits == quietNan);
}

static void postsTheNewest(void) {
  rover_post_speed(&box, 1);
  rover_post_speed(&box, 2);
  rover_post_wheel(&box, 0, 9);
  rover_post(&box, rover_in_go);
  rover_post(&box, rover_in_divisor); /* It has no value, so it is dropped. */
  rover_take(&box, &in);
  EXPECT(step() == SL_OK);
  EXPECT(rover_value_speed_seen(&out) == 2 && rover_value_wheel_seen(&out, 0) == 9 &&
         rover_test(&out, rover_out_gone));
  rover_take(&box, &in);
  EXPECT(in.words[0] == 0);
}

static void faultsUntilReset(void) {
  sl_fault fault = rover_fault(&machine);
  EXPECT(fault.kind == SL_FAULT_NONE);
  rover_set(&in, rover_in_go);
  rover_give_divisor(&in, 0);
  EXPECT(step() == SL_FAULT && out.words[0] == 0 && step() == SL_FAULT);
  fault = rover_fault(&machine);
  EXPECT(fault.kind == SL_FAULT_DIVISION && strstr(fault.file, "rover.sl") != NULL && fault.line == 20);
  rover_reset(&machine);
  rover_give_divisor(&in, 7);
  EXPECT(step() == SL_OK && rover_value_share(&out) == 14 && rover_fault(&machine).kind == SL_FAULT_NONE);
}

int main(void) {
  EXPECT(rover_period_ns == 10000000);
  rover_init(&machine);
  givesEveryKindOfValue();
  mendsWhatNoProgramCouldMake();
  postsTheNewest();
  faultsUntilReset();
  rover_destroy(&machine);
  return 0;
}
