#include "test/support/batch.hpp"

#include "codegen/embedding.hpp"
#include "cps/optimise.hpp"
#include "cps/translate.hpp"
#include "cps/verify.hpp"
#include "tools/interpreter/interpreter.hpp"

#include <llvm/ADT/StringExtras.h>

#include <random>

namespace slc::test {
namespace {

template <class Numbers>
std::string listOf(const Numbers& numbers) {
  std::string text;
  for (const auto number : numbers) text += std::to_string(number) + "u,";
  return text;
}

} // namespace

Recording record(const ast::Program& program, std::uint64_t seed, std::size_t instants) {
  constexpr std::size_t crowd = 4000;
  constexpr std::uint64_t endless = 100'000'000;
  const cps::Interface interface(program);
  Recording recording{
      0, std::max(1U, (interface.inputs + 31) / 32), std::max(1U, (interface.outputs + 31) / 32), {}, {}};
  Interpreter interpreter(program);
  std::mt19937 random(static_cast<std::uint32_t>(seed));
  for (unsigned mood = 0; recording.instants < instants && interpreter.threadCount() < crowd;
       ++recording.instants) {
    if (random() % 12 == 0) mood = random() % 8;
    // Stretches of silence let polling threads doze and timers run out. Spare bits are set too.
    for (std::size_t word = 0; word < recording.inputWords; ++word) {
      const std::array<std::uint32_t, 3> bits{std::uint32_t(random()), std::uint32_t(random()),
                                              std::uint32_t(random())};
      const std::uint32_t byMood[] = {bits[0], bits[0], bits[0], bits[0] & bits[1], bits[0] & bits[1],
                                      bits[0] | bits[1], bits[0] & bits[1] & bits[2], 0};
      recording.inputs.push_back(byMood[mood]);
    }
    recording.outputs.resize(recording.outputs.size() + recording.outputWords);
    if (!interpreter.step(&recording.inputs[recording.instants * recording.inputWords],
                          &recording.outputs[recording.instants * recording.outputWords], nullptr, nullptr, endless))
      throw std::runtime_error("the gates accept a program whose instant does not end");
  }
  return recording;
}

const char* Batch::describe(Skip skip) {
  static constexpr const char* reasons[] = {"compared", "not finite", "too many states", "too slow to compile"};
  return reasons[static_cast<int>(skip)];
}

Batch::Skip Batch::add(Compilation& compilation, const codegen::Request& request, const Recording& recording) {
  const std::string name = "p" + std::to_string(size());
  const std::string description = nameOf(request.backend).str() + " -O" +
                                  "02s"[static_cast<int>(request.goal)] + "\n" +
                                  compilation.sources()[0].text().str();
  const auto verify = [&](const cps::Program& core, llvm::StringRef pass) {
    if (const std::optional<std::string> fault = cps::findFault(core))
      throw std::runtime_error("after " + pass.str() + ": " + *fault + "\n" + description);
  };
  Diagnostics diagnostics;
  const bool optimised = request.goal != codegen::Goal::Plain;
  const auto refusal = [&] {
    return std::runtime_error("slc refuses an accepted program: " + diagnostics.sorted().at(0).message + "\n" +
                              description);
  };
  std::optional<cps::Program> core =
      cps::translate(compilation.program(), compilation.callPlan(), cps::Specialise{optimised}, diagnostics);
  if (!core) throw refusal();
  verify(*core, "translate");
  if (optimised)
    cps::optimise(*core, verify);
  else
    cps::dropUnreachable(*core);
  const std::optional<codegen::Choice> choice =
      codegen::chooseBackend(*core, compilation.sources(), request, diagnostics);
  if (!choice) {
    const bool needsFinite = request.backend == codegen::Backend::Circuit || request.backend == codegen::Backend::Table;
    if (needsFinite && diagnostics.has(Code::NotStatic)) return Skip::NotFinite;
    if (request.backend == codegen::Backend::Table && diagnostics.has(Code::Limit)) return Skip::TooManyStates;
    throw refusal();
  }
  constexpr std::size_t tooSlowToCompile = 300'000;
  if (choice->code.step.size() + choice->code.definitions.size() > tooSlowToCompile) return Skip::TooSlowToCompile;

  for (const codegen::GeneratedFile& file :
       codegen::Embedding{name, name, core->interface, choice->code}.files())
    workspace_.write(file.path, file.text);
  includes_ += "#include \"" + name + ".cpp\"\n";
  includes_ += "const std::uint32_t " + name + "Inputs[] = {" + listOf(recording.inputs) + "};\n";
  includes_ += "const std::uint32_t " + name + "Outputs[] = {" + listOf(recording.outputs) + "};\n";
  checks_ += "  check<" + name + "::Machine>({" + std::to_string(size()) + ", " +
             std::to_string(recording.instants) + ", " + std::to_string(recording.inputWords) + ", " +
             std::to_string(recording.outputWords) + ", " + name + "Inputs, " + name + "Outputs});\n";
  descriptions_.push_back(description);
  return Skip::None;
}

Batch::Result Batch::run(const Settings& settings) const {
  workspace_.write("batch.cpp", "#define WORKERS " + listOf(settings.workers) + "\n#define ARENA " +
                                    std::to_string(settings.arena) + "\n#include \"batch_main.hpp\"\n" +
                                    includes_ + "int main() {\n" + checks_ + "  return report();\n}\n");
  const Outcome built =
      workspace_.run(settings.compiler + Words{"-std=c++17", "-pthread", "-I", inSource("runtime"), "-I",
                                               inSource("test/support"), "batch.cpp", "-o", "batch"});
  if (built.status != 0) return {"the C++ compiler failed:\n" + built.err.substr(0, 6000)};

  const Outcome ran = workspace_.run({"timeout", "600", "./batch"});
  Result result;
  std::size_t last = 0;
  for (llvm::StringRef line : llvm::split(ran.out, '\n')) {
    if (line.consume_front("start "))
      line.getAsInteger(10, last);
    else if (line.consume_front("steals "))
      line.getAsInteger(10, result.steals);
    else if (line.consume_front("collections "))
      line.getAsInteger(10, result.collections);
    else if (!line.empty())
      result.failures += line.str() + ": " + descriptions_[last] + "\n";
  }
  if (ran.status != 0)
    result.failures += "status " + std::to_string(ran.status) + ": " + descriptions_[last] + "\n" + ran.err;
  return result;
}

} // namespace slc::test
