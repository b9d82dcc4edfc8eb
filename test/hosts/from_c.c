/* A static and a scheduled machine in one C99 program. */
#include "abro.h"
#include "expect.h"
#include "keypad.h"
#include "unbounded_counter.h"

static unsigned char memory[6000];

static int counts_until_full(unbounded_counter_machine* counter) {
  unbounded_counter_inputs in = {{0}};
  unbounded_counter_outputs out;
  int raised = 0;
  unbounded_counter_set(&in, unbounded_counter_in_up);
  while (unbounded_counter_step(counter, &in, &out) == SL_OK)
    raised += unbounded_counter_test(&out, unbounded_counter_out_raised);
  EXPECT(unbounded_counter_step(counter, &in, &out) == SL_OUT_OF_MEMORY && out.words[0] == 0);
  return raised;
}

int main(void) {
  static abro_mailbox box;
  abro_machine machine;
  abro_inputs in;
  abro_outputs out;
  abro_init(&machine);
  abro_post(&box, abro_in_a);
  abro_take(&box, &in);
  EXPECT(abro_step(&machine, &in, &out) == SL_OK && !abro_test(&out, abro_out_o));
  abro_machine copy = machine;
  abro_reset(&machine);
  abro_post(&box, abro_in_b);
  abro_take(&box, &in);
  EXPECT(abro_step(&copy, &in, &out) == SL_OK && abro_test(&out, abro_out_o));
  EXPECT(abro_step(&machine, &in, &out) == SL_OK && !abro_test(&out, abro_out_o));
  EXPECT(keypad_in_key(3) == 3 && keypad_in_reset == 8 && keypad_out_held(1) == 9);

  unbounded_counter_machine counter;
  unbounded_counter_init_arena(&counter, memory + 1, sizeof memory - 1);
  const int raised = counts_until_full(&counter);
  EXPECT(raised > 3 && unbounded_counter_high_water(&counter) > sizeof memory - 200 &&
         unbounded_counter_high_water(&counter) < sizeof memory);
  unbounded_counter_reset(&counter);
  EXPECT(counts_until_full(&counter) == raised);
  unbounded_counter_destroy(&counter);
  return 0;
}
