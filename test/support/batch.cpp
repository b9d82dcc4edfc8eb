#include "test/support/batch.hpp"

#include "codegen/embedding.hpp"
#include "cps/optimise.hpp"
#include "cps/translate.hpp"
#include "cps/verify.hpp"

#include <llvm/ADT/StringExtras.h>

namespace slc::test {
namespace {

template <class Numbers>
std::string listOf(const Numbers& numbers) {
  std::string text;
  for (const auto number : numbers) text += std::to_string(number) + "u,";
  return text;
}

/// As batch_main.hpp reads it. The C++ compiler would take longer over it than over the machine.
std::string dataOf(const Recording& recording) {
  std::vector<std::uint64_t> numbers{recording.instants, recording.faults};
  for (const Track* track : {&recording.inputs, &recording.outputs})
    numbers.insert(numbers.end(), {track->wordsInInstant, track->types.size()});
  for (std::size_t instant = 0; instant < recording.instants; ++instant) {
    for (const Track* track : {&recording.inputs, &recording.outputs}) {
      const std::size_t words = track->wordsInInstant;
      const std::size_t scalars = track->types.size();
      llvm::append_range(numbers, llvm::makeArrayRef(track->words).slice(instant * words, words));
      llvm::append_range(numbers, llvm::makeArrayRef(track->scalars).slice(instant * scalars, scalars));
    }
    numbers.insert(numbers.end(), {recording.notes[instant], recording.idle[instant]});
  }
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(std::uint64_t)};
}

} // namespace

const char* Batch::describe(Skip skip) {
  static constexpr const char* reasons[] = {"compared", "not finite", "with a thread that runs again",
                                            "too many states", "too slow to compile"};
  return reasons[static_cast<int>(skip)];
}

Batch::Skip Batch::add(Compilation& compilation, const codegen::Request& request,
                       const Recording& recording) {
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
    return std::runtime_error("slc refuses an accepted program: " + diagnostics.sorted().at(0).message +
                              "\n" + description);
  };
  std::optional<cps::Program> core =
      cps::translate(compilation.program(), compilation.callPlan(), cps::Specialise{optimised}, diagnostics);
  if (!core) throw refusal();
  verify(*core, "translate");
  if (optimised)
    cps::optimise(*core, verify);
  else
    cps::dropUnreachable(*core);
  const std::optional<codegen::Choice> choice = compilation.chooseBackend(*core, request, diagnostics);
  if (!choice) {
    const bool needsFinite =
        request.backend == codegen::Backend::Circuit || request.backend == codegen::Backend::Table;
    if (request.backend == codegen::Backend::Direct && diagnostics.has(Code::NotStatic))
      return llvm::StringRef(diagnostics.sorted().at(0).message).contains("'thread'") ? Skip::RestartsAThread
                                                                                      : Skip::NotFinite;
    if (needsFinite && diagnostics.has(Code::NotStatic)) return Skip::NotFinite;
    if (request.backend == codegen::Backend::Table && diagnostics.has(Code::Limit))
      return Skip::TooManyStates;
    throw refusal();
  }
  constexpr std::size_t tooSlowToCompile = 300'000;
  if (choice->code.step.size() + choice->code.definitions.size() > tooSlowToCompile)
    return Skip::TooSlowToCompile;

  const codegen::Embedding embedding{name, name, core->interface, choice->code};
  for (const codegen::GeneratedFile& file : embedding.files()) workspace_.write(file.path, file.text);
  workspace_.write(name + ".data", dataOf(recording));
  includes_ += "#include \"" + name + ".cpp\"\n" + embedding.flatStep();
  checks_ += "  check<" + name + "::Machine, " + name + "::stepFlat>(" + std::to_string(size()) + ", \"" +
             llvm::join(recording.faultMarks, " ") + "\");\n";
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
    else if (line.consume_front("skipped "))
      line.getAsInteger(10, result.skipped);
    else if (!line.empty())
      result.failures += line.str() + ": " + descriptions_[last] + "\n";
  }
  if (ran.status != 0)
    result.failures += "status " + std::to_string(ran.status) + ": " + descriptions_[last] + "\n" + ran.err;
  return result;
}

} // namespace slc::test
