// The crossing on an Arduino Uno. It needs the library that `slc generate crossing.sl --arduino` writes.
// Between deadlines it sleeps, until Timer 1 or a change of a pin wakes it. It prints a trace, so that
// `slc run` can check it.
#include <avr/sleep.h>
#include <crossing.hpp>

// With this the sketch needs no wiring: it drives its own input pins, runs 50 times too fast, and ends.
constexpr bool isDemo = true;

constexpr uint8_t nearPin = 2, farPin = 3, faultPin = 4; // High when pressed, or broken.
constexpr uint8_t redPin = 8, amberPin = 9, greenPin = 10, walkPin = 11, waitPin = 12;

// Timer 1 runs freely, at 1/1024 of the processor's clock.
constexpr uint16_t countsInAnInstant = crossing::period_ns * F_CPU / 1024 / 1000000000 / (isDemo ? 50 : 1);
constexpr uint16_t longestSleep = INT16_MAX / countsInAnInstant;

crossing::Machine machine;
crossing::Mailbox mailbox;
uint16_t began = 0; // The count at which this instant did.
uint32_t instants = 0;
uint32_t wakeUps = 0;

// The inputs

void onNear() { mailbox.post(crossing::in_button(0), digitalRead(nearPin) == HIGH); }
void onFar() { mailbox.post(crossing::in_button(1), digitalRead(farPin) == HIGH); }
ISR(PCINT2_vect) { mailbox.post(crossing::in_fault, digitalRead(faultPin) == HIGH); }

// The demonstration. A pin that is an output still interrupts when it changes.

struct Edge {
  uint16_t instant;
  uint8_t pin;
  uint8_t level;
};
constexpr uint16_t demoInstants = 1800;
const Edge scenario[] = {{50, nearPin, HIGH},    {51, nearPin, LOW}, // A bounce, which is ignored.
                         {120, farPin, HIGH},    {128, farPin, LOW},
                         {900, nearPin, HIGH},   {906, nearPin, LOW},
                         {1000, faultPin, HIGH}, {1060, faultPin, LOW}};
const Edge* nextEdge = scenario;

void awaitEdge() {
  const bool isOver = nextEdge == scenario + sizeof scenario / sizeof *scenario;
  if (!isOver) OCR1B = nextEdge->instant * countsInAnInstant - countsInAnInstant / 2;
  bitWrite(TIMSK1, OCIE1B, !isOver);
}

ISR(TIMER1_COMPB_vect) {
  digitalWrite(nextEdge->pin, nextEdge->level);
  ++nextEdge;
  awaitEdge();
}

void endDemo() {
  Serial.print(F("# sleeping saved "));
  Serial.print(instants - wakeUps);
  Serial.print(F(" of "));
  Serial.print(instants);
  Serial.println(F(" wake-ups"));
  Serial.flush();
  noInterrupts();
  sleep_cpu();
}

// The outputs

void show(const crossing::Outputs& out) {
  if (out.test(crossing::out_cars)) {
    const crossing::Lamp lamp = out.value(crossing::out_cars);
    digitalWrite(redPin, lamp == crossing::Lamp::red);
    digitalWrite(amberPin, lamp == crossing::Lamp::amber);
    digitalWrite(greenPin, lamp == crossing::Lamp::green);
  }
  if (out.test(crossing::out_walk)) digitalWrite(walkPin, out.value(crossing::out_walk));
  if (out.test(crossing::out_wait)) digitalWrite(waitPin, out.value(crossing::out_wait));
}

void printLevel(const __FlashStringHelper* name, bool level) {
  Serial.print(name);
  Serial.print(level ? F("=true ") : F("=false "));
}

void printInstant(const crossing::Inputs& in, const crossing::Outputs& out) {
  using namespace crossing;
  static const char* const lamps[] = {"cars=dark ", "cars=red ", "cars=amber ", "cars=green "};
  if (in.test(in_button(0))) printLevel(F("button[0]"), in.value(in_button(0)));
  if (in.test(in_button(1))) printLevel(F("button[1]"), in.value(in_button(1)));
  if (in.test(in_fault)) printLevel(F("fault"), in.value(in_fault));
  Serial.print(F("/ "));
  if (out.test(out_cars)) Serial.print(lamps[static_cast<int>(out.value(out_cars))]);
  if (out.test(out_walk)) printLevel(F("walk"), out.value(out_walk));
  if (out.test(out_wait)) printLevel(F("wait"), out.value(out_wait));
  if (out.test(out_countdown)) {
    Serial.print(F("countdown="));
    Serial.print(out.value(out_countdown));
  }
  Serial.println();
}

// Sleep

EMPTY_INTERRUPT(TIMER1_COMPA_vect)

// Sleeps until so many instants after this one began, or until a post. Returns how many have passed.
uint16_t sleepFor(uint16_t count, bool untilPost) {
  Serial.flush(); // Or each byte would be a wake-up.
  noInterrupts();
  OCR1A = began + count * countsInAnInstant;
  uint16_t passed = 0;
  while ((passed = (TCNT1 - began) / countsInAnInstant) < count && (!untilPost || mailbox.empty())) {
    // The instruction after `sei` runs before any interrupt, so none can slip in between.
    asm volatile("sei\n\tsleep\n\tnop\n\tcli" : : : "memory");
    ++wakeUps;
  }
  interrupts();
  return passed;
}

void setup() {
  Serial.begin(1000000);
  for (uint8_t pin = redPin; pin <= waitPin; ++pin) pinMode(pin, OUTPUT);
  for (uint8_t pin = nearPin; pin <= faultPin; ++pin) pinMode(pin, isDemo ? OUTPUT : INPUT);
  attachInterrupt(digitalPinToInterrupt(nearPin), onNear, CHANGE);
  attachInterrupt(digitalPinToInterrupt(farPin), onFar, CHANGE);
  PCMSK2 = bit(PCINT20);
  PCICR = bit(PCIE2);

  TIMSK0 = 0; // `millis` would wake the processor a thousand times a second.
  TCCR1A = 0;
  TCCR1B = bit(CS12) | bit(CS10);
  TCNT1 = 0;
  TIMSK1 = bit(OCIE1A);
  if (isDemo) awaitEdge();
  set_sleep_mode(SLEEP_MODE_IDLE);
  sleep_enable();
}

void loop() {
  const crossing::Inputs in = mailbox.take();
  crossing::Outputs out{};
  if (machine.step(in, out) != sl::Status::ok) machine.reset();
  show(out);
  printInstant(in, out);

  uint32_t idle = machine.idle();
  if (idle > longestSleep) idle = longestSleep;
  if (isDemo && idle >= demoInstants - instants) idle = demoInstants - instants - 1;
  uint16_t slept = sleepFor(idle + 1, true);
  if (slept > idle) slept = idle;
  sleepFor(slept + 1, false); // A post belongs to the instant that begins after it.
  machine.skip(slept);
  began += (slept + 1) * countsInAnInstant;
  instants += slept + 1;

  if (slept != 0) {
    Serial.print(slept);
    Serial.println(F(" * /"));
  }
  if (isDemo && instants == demoInstants) endDemo();
}
