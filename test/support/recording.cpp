#include "test/support/recording.hpp"

#include "test/support/random_values.hpp"

#include <array>

namespace slc::test {

Track::Track(const ast::Program& program, ast::Direction direction) {
  std::uint32_t signals = 0;
  for (const ast::Global& global : program.globals) {
    if (global.direction != direction) continue;
    signals += global.size;
    for (std::int32_t index = 0; global.payload && index < global.size; ++index)
      llvm::append_range(types, program.types.scalarsOf(global.payload.type));
  }
  wordsInInstant = std::max(1U, (signals + 31) / 32);
}

Recorder::Recorder(const ast::Program& program)
    : recording_{0, {program, ast::Direction::Input}, {program, ast::Direction::Output}},
      interpreter_(program, [this, &program](ast::FunctionId function, llvm::ArrayRef<Datum> arguments) {
        return callHost(program.functions[function].name.text, arguments);
      }) {}

Datum Recorder::callHost(llvm::StringRef name, llvm::ArrayRef<Datum> arguments) {
  if (name != "scramble" && name != "note")
    throw std::runtime_error("the host of the tests has no " + name.str());
  const auto byte = static_cast<std::uint8_t>(arguments[0].front());
  const auto x = static_cast<std::int64_t>(arguments[1].front());
  if (name == "scramble") return {scrambled(byte, x)};
  notes_.add(byte, x);
  return {};
}

void Recorder::step(llvm::ArrayRef<std::uint32_t> inputs, llvm::ArrayRef<Scalar> values) {
  constexpr std::uint64_t endless = 100'000'000;
  std::vector<std::uint32_t> outputs(recording_.outputs.wordsInInstant);
  std::vector<Scalar> outputValues(recording_.outputs.types.size());
  recording_.faults =
      !interpreter_.step(inputs.data(), outputs.data(), values.data(), outputValues.data(), endless);
  if (recording_.faults && interpreter_.fault().kind == sl::Fault::Kind::none)
    throw std::runtime_error("the gates accept a program whose instant does not end");
  ++recording_.instants;
  llvm::append_range(recording_.inputs.words, inputs);
  llvm::append_range(recording_.inputs.scalars, values);
  llvm::append_range(recording_.outputs.words, outputs);
  llvm::append_range(recording_.outputs.scalars, outputValues);
  recording_.notes.push_back(notes_.take());
  recording_.idle.push_back(interpreter_.idle());
}

Recording record(const ast::Program& program, std::uint64_t seed, std::size_t instants) {
  constexpr std::size_t crowd = 4000;
  Recorder recorder(program);
  const Recording& recording = recorder.recording();
  Dice dice(seed);
  for (int mood = 0; recording.instants < instants && !recording.faults && recorder.threadCount() < crowd;) {
    if (dice.below(12) == 0) mood = dice.below(8);
    // Stretches of silence let polling threads doze and timers run out. Spare bits are set too, and so are
    // the values of absent inputs.
    std::vector<std::uint32_t> words(recording.inputs.wordsInInstant);
    for (std::uint32_t& word : words) {
      const std::array<std::uint64_t, 3> bits{dice.bits(), dice.bits(), dice.bits()};
      const std::uint64_t byMood[] = {bits[0],
                                      bits[0],
                                      bits[0],
                                      bits[0] & bits[1],
                                      bits[0] & bits[1],
                                      bits[0] | bits[1],
                                      bits[0] & bits[1] & bits[2],
                                      0};
      word = static_cast<std::uint32_t>(byMood[mood]);
    }
    std::vector<Scalar> values;
    for (const TypeId type : recording.inputs.types)
      values.push_back(randomScalar(program.types[type], dice));
    recorder.step(words, values);
  }
  return recording;
}

} // namespace slc::test
