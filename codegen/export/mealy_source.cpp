#include "codegen/export/mealy_source.hpp"

#include "codegen/writer.hpp"
#include "frontend/graph.hpp"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>

#include <map>

namespace slc::codegen {
namespace {

/// Each is a row's inputs: '1', '0' or '-' for each column.
using Cubes = std::vector<std::string>;

bool matchesAll(llvm::StringRef cube) { return cube.find_first_not_of('-') == llvm::StringRef::npos; }

/// Joins cubes that differ in one column and drops those that others cover, as far as that is cheap.
Cubes simplified(Cubes cubes) {
  constexpr std::size_t mostCompared = 200;
  for (bool changed = cubes.size() <= mostCompared; std::exchange(changed, false);) {
    for (std::size_t i = 0; i < cubes.size(); ++i) {
      for (std::size_t j = cubes.size(); j-- > 0;) {
        std::size_t uncovered = 0;
        std::size_t column = 0;
        for (std::size_t k = 0; k < cubes[i].size(); ++k)
          if (cubes[i][k] != '-' && cubes[i][k] != cubes[j][k]) ++uncovered, column = k;
        if (i == j || uncovered > 1 || (uncovered == 1 && cubes[j][column] == '-')) continue;
        changed = true;
        if (uncovered == 1) {
          cubes[j][column] = '-';
        } else {
          cubes.erase(cubes.begin() + static_cast<std::ptrdiff_t>(j));
          i -= j < i;
        }
      }
    }
  }
  return cubes;
}

class SourceWriter {
public:
  SourceWriter(const kiss2::Machine& machine, bool dualRail) : machine_(machine), dualRail_(dualRail) {
    llvm::StringSet<> taken;
    for (const llvm::StringRef state : machine.states) {
      std::string name = "state_";
      for (const char c : state.take_front(64)) name.push_back(llvm::isAlnum(c) ? c : '_');
      while (!taken.insert(name).second) name += "_" + std::to_string(names_.size());
      names_.push_back(name);
    }
  }

  std::string run(llvm::StringRef origin) {
    out_.line("// Made by slc from the Mealy machine " + commentText(origin) + ". Column i is x[i] or y[i].");
    if (dualRail_) out_.line("// In each instant, give exactly one of x[i] and not_x[i].");
    const std::string size = "[" + std::to_string(machine_.inputs) + "]";
    if (machine_.inputs > 0) out_.line("input x" + size + (dualRail_ ? ", not_x" + size : "") + ";");
    if (machine_.outputs > 0) out_.line("output y[" + llvm::Twine(machine_.outputs) + "];");
    out_.line();
    out_.line("def main() { " + names_[machine_.start] + "(); }");

    Graph moves(machine_.states.size());
    for (std::uint32_t state = 0; state < moves.size(); ++state)
      for (const auto& arm : armsOf(state)) moves.addEdge(state, arm.first);
    const llvm::BitVector reachable = moves.reachableFrom({machine_.start});
    for (const unsigned state : reachable.set_bits()) {
      out_.line();
      out_.block("def " + names_[state] + "()", [&] {
        writeOutputs(state);
        writeChoice(state);
      });
    }
    return out_.take();
  }

private:
  std::string condition(const Cubes& cubes) const {
    const char* const absent = dualRail_ ? "not_x[" : "not x[";
    std::vector<std::string> products;
    for (const std::string& cube : cubes) {
      std::vector<std::string> literals;
      for (std::size_t i = 0; i < cube.size(); ++i)
        if (cube[i] != '-') literals.push_back((cube[i] == '1' ? "x[" : absent) + std::to_string(i) + "]");
      const bool bracketed = cubes.size() > 1 && literals.size() > 1;
      products.push_back((bracketed ? "(" : "") + llvm::join(literals, " and ") + (bracketed ? ")" : ""));
    }
    return llvm::join(products, " or ");
  }

  void writeOutputs(std::uint32_t state) {
    llvm::MapVector<Cubes, std::vector<std::string>, std::map<Cubes, unsigned>> emissions;
    for (std::uint32_t output = 0; output < machine_.outputs && !machine_.rowsOf[state].empty(); ++output) {
      Cubes cubes;
      for (const std::uint32_t index : machine_.rowsOf[state]) {
        if (machine_.rows[index].outputs[output] != '1') continue;
        cubes.push_back(machine_.rows[index].inputs.str());
        // A monotonic output is given for the larger inputs too.
        if (!dualRail_) std::replace(cubes.back().begin(), cubes.back().end(), '0', '-');
      }
      if (llvm::any_of(cubes, matchesAll)) cubes = {""};
      if (!cubes.empty()) emissions[simplified(cubes)].push_back("emit y[" + std::to_string(output) + "];");
    }
    for (const auto& [cubes, emits] : emissions)
      out_.line(matchesAll(cubes[0])
                    ? llvm::join(emits, " ")
                    : "thread { present " + condition(cubes) + " { " + llvm::join(emits, " ") + " } }");
  }

  /// The next states in the order in which they are tried. The last has no condition.
  std::vector<std::pair<std::uint32_t, Cubes>> armsOf(std::uint32_t state) const {
    std::vector<std::pair<std::uint32_t, Cubes>> arms;
    for (const std::uint32_t index : machine_.rowsOf[state]) {
      const kiss2::Row& row = machine_.rows[index];
      if (!row.next) continue;
      if (arms.empty() || arms.back().first != *row.next) arms.emplace_back(*row.next, Cubes());
      arms.back().second.push_back(row.inputs.str());
    }
    for (auto& arm : arms) arm.second = simplified(std::move(arm.second));
    const auto certain =
        llvm::find_if(arms, [](const auto& arm) { return llvm::any_of(arm.second, matchesAll); });
    const std::uint32_t otherwise = certain == arms.end() ? state : certain->first;
    arms.erase(certain, arms.end());
    if (!arms.empty() && arms.back().first == otherwise) arms.pop_back();
    arms.emplace_back(otherwise, Cubes());
    return arms;
  }

  void writeChoice(std::uint32_t state) {
    const auto arms = armsOf(state);
    llvm::StringRef word = "next if ";
    for (const auto& [next, cubes] : llvm::makeArrayRef(arms).drop_back())
      out_.line(std::exchange(word, "else if ") + condition(cubes) + " { " + names_[next] + "(); }");
    const std::string last = names_[arms.back().first] + "();";
    if (arms.size() == 1) out_.line("pause;");
    out_.line(arms.size() == 1 ? last : "else { " + last + " }");
  }

  const kiss2::Machine& machine_;
  const bool dualRail_;
  std::vector<std::string> names_;
  Writer out_;
};

} // namespace

std::string mealySource(const kiss2::Machine& machine, llvm::StringRef origin, bool dualRail) {
  return SourceWriter(machine, dualRail).run(origin);
}

} // namespace slc::codegen
