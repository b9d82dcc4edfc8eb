#include "test/support/inquiring.hpp"

#include "cps/lowering.hpp"
#include "tools/interpreter/interpreter.hpp"

#include <deque>
#include <set>

namespace slc::test {
namespace {

using Fingerprint = std::vector<std::uint64_t>;

/// Whether `i0`, `i1` and `mode` are given, and the value of `mode`.
struct Letter {
  std::uint32_t inputs;
  Scalar mode;
};

std::vector<Letter> alphabet() {
  constexpr std::uint32_t withMode = 4;
  std::vector<Letter> letters;
  for (std::uint32_t inputs = 0; inputs < 2 * withMode; ++inputs)
    for (Scalar mode = 0; mode < (inputs < withMode ? 1 : 3); ++mode) letters.push_back({inputs, mode});
  return letters;
}

/// All that later instants can depend on, where no local signal has a value, and each call has fixed signals.
void appendState(const Interpreter& interpreter, Fingerprint& print) {
  const auto add = [&](const void* address) { print.push_back(reinterpret_cast<std::uintptr_t>(address)); };
  std::vector<const interpreter::Thread*> older;
  for (const interpreter::Thread& thread : interpreter.threads()) {
    print.push_back(llvm::find(older, thread.parent) - older.begin());
    older.push_back(&thread);
    add(thread.blockedAt);
    print.insert(print.end(), {static_cast<std::uint64_t>(thread.instantsLeft), thread.scopes.size()});
    for (const interpreter::Scope& scope : thread.scopes) {
      add(scope.block);
      print.insert(print.end(), {scope.next, scope.turnsLeft});
      for (const ast::LocalId local : scope.locals->def().locals.ids()) {
        print.push_back(scope.locals->number(local));
        if (const Datum* value = scope.locals->cell(local)) llvm::append_range(print, *value);
      }
    }
  }
  for (const interpreter::Binding& global : interpreter.world().globals)
    llvm::append_range(print, global.block->latest(0));
}

struct Ending {
  bool faults = false;
  std::uint32_t outputs = 0;
  Scalar value = 0;

  bool operator!=(const Ending& other) const {
    return std::tie(faults, outputs, value) != std::tie(other.faults, other.outputs, other.value);
  }
};

Ending play(Interpreter& interpreter, llvm::ArrayRef<Letter> run) {
  Ending ending;
  for (const Letter& letter : run) {
    ending = {};
    ending.faults = !interpreter.step(&letter.inputs, &ending.outputs, &letter.mode, &ending.value);
  }
  return ending;
}

} // namespace

Budget budgetTo(std::uint32_t depth) {
  return {Clock::now() + std::chrono::minutes(10), 1U << 30, depth, [](llvm::StringRef, std::uint32_t) {}};
}

Subject::Subject(Compilation& compilation, const std::vector<std::string>& conditions, codegen::Goal goal)
    : source(compilation.program()), properties([&] {
        std::vector<ast::Property> read;
        read.reserve(conditions.size());
        for (const std::string& text : conditions)
          read.push_back(compilation.readProperty("cond", text).value());
        return read;
      }()),
      core(compilation.lower(goal, false, properties).value()) {
  for (const ast::Property& property : properties) conds.push_back(cps::lower(property, source, core));
}

Truth searchExhaustively(llvm::ArrayRef<const Subject*> subjects, std::size_t mostStates) {
  const std::vector<ast::Property>& properties = subjects[0]->properties;
  Truth truth{std::vector<std::uint32_t>(properties.size() + 1)};
  std::set<Fingerprint> seen;
  std::deque<std::vector<Letter>> open(1);
  for (; !open.empty() && seen.size() < mostStates; open.pop_front()) {
    truth.depth = open.front().size();
    for (const Letter& letter : alphabet()) {
      std::vector<Letter> run = open.front();
      run.push_back(letter);
      const auto found = [&](std::size_t index) {
        if (truth.shortest[index] == 0) truth.shortest[index] = run.size();
      };
      // An interpreter cannot be copied, so each run starts afresh.
      std::deque<Interpreter> machines;
      std::vector<Ending> endings;
      Fingerprint state;
      for (const Subject* subject : subjects) {
        endings.push_back(play(machines.emplace_back(subject->source), run));
        appendState(machines.back(), state);
      }
      if (subjects.size() == 1 ? endings[0].faults : endings[0] != endings[1]) found(properties.size());
      if (endings[0].faults || endings.back().faults) continue;
      for (std::size_t index = 0; index < properties.size(); ++index)
        if (machines[0].satisfies(properties[index], &letter.inputs)) found(index);
      if (seen.insert(std::move(state)).second) open.push_back(std::move(run));
    }
  }
  truth.sawAllStates = open.empty();
  return truth;
}

} // namespace slc::test
