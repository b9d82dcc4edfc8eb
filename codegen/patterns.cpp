#include "codegen/patterns.hpp"

#include <llvm/ADT/StringExtras.h>

#include <array>
#include <map>

namespace slc::codegen {
namespace {

using Pair = std::array<std::int64_t, 2>;

/// `count` pairs, each a step on from the one before.
struct Run {
  Pair first;
  std::int64_t count;
  Pair step;
};

std::vector<Run> runsOf(llvm::ArrayRef<Pair> pairs) {
  std::vector<Run> runs;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const Pair step = i == 0 ? Pair{} : Pair{pairs[i][0] - pairs[i - 1][0], pairs[i][1] - pairs[i - 1][1]};
    if (i > 0 && (runs.back().count == 1 || runs.back().step == step))
      runs.back() = {runs.back().first, runs.back().count + 1, step};
    else
      runs.push_back({pairs[i], 1, {}});
  }
  return runs;
}

std::string initialiser(std::initializer_list<std::int64_t> numbers) {
  return "{" +
         llvm::join(llvm::map_range(numbers, [](std::int64_t number) { return std::to_string(number); }),
                    ", ") +
         "}";
}

std::vector<std::string> progressionsInOrder(llvm::ArrayRef<Pair> pairs) {
  std::map<std::pair<std::int64_t, Pair>, std::vector<Pair>> startsOfLikeRuns;
  for (const Run& run : runsOf(pairs)) startsOfLikeRuns[{run.count, run.step}].push_back(run.first);
  std::vector<std::string> result;
  for (const auto& [shape, starts] : startsOfLikeRuns)
    for (const Run& run : runsOf(starts))
      result.push_back(initialiser({run.first[0], run.first[1], shape.first, shape.second[0], shape.second[1],
                                    run.count, run.step[0], run.step[1]}));
  return result;
}

} // namespace

std::vector<std::string> stripesOf(const llvm::BitVector& mask) {
  std::map<std::int64_t, std::vector<Pair>> startsByLength;
  for (int first = mask.find_first(); first >= 0;) {
    const int gap = mask.find_next_unset(first);
    startsByLength[(gap < 0 ? static_cast<int>(mask.size()) : gap) - first].push_back({first, 0});
    first = gap < 0 ? -1 : mask.find_next(gap);
  }
  std::vector<std::string> result;
  for (const auto& [length, starts] : startsByLength)
    for (const Run& run : runsOf(starts))
      result.push_back(
          initialiser({run.first[0], length, run.count, run.count == 1 ? mask.size() : run.step[0]}));
  return result;
}

std::vector<std::string> progressionsOf(llvm::ArrayRef<Circuit::Route> routes) {
  std::vector<Pair> pairs;
  for (const Circuit::Route route : routes) pairs.push_back({route.to, route.from});
  const std::vector<std::string> byTarget = progressionsInOrder(pairs);
  llvm::stable_sort(pairs, [](const Pair& a, const Pair& b) { return a[1] < b[1]; });
  const std::vector<std::string> bySource = progressionsInOrder(pairs);
  return bySource.size() < byTarget.size() ? bySource : byTarget;
}

std::vector<std::string> columnsOf(std::uint32_t letter, llvm::ArrayRef<std::uint64_t> entries) {
  std::vector<Pair> pairs;
  for (const std::uint64_t entry : entries)
    pairs.push_back({static_cast<std::int64_t>(pairs.size()), static_cast<std::int64_t>(entry)});
  std::vector<std::string> result;
  for (const Run& run : runsOf(pairs))
    result.push_back(initialiser({letter, run.first[0], run.count, run.first[1], run.step[1]}));
  return result;
}

} // namespace slc::codegen
