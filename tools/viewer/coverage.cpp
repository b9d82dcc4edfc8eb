#include "tools/viewer/coverage.hpp"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/raw_ostream.h>

namespace slc::viewer {
namespace {

/// The blocks that a statement chooses between. A `watch` has only its `else`, since its body often cannot
/// finish.
std::vector<const ast::Block*> branchesOf(const ast::Stmt& stmt) {
  std::vector<const ast::Block*> blocks;
  if (const auto* watch = std::get_if<ast::Watch>(&stmt.node); watch != nullptr && !stmt.implicit)
    blocks.push_back(&watch->handler);
  if (isOneOf<ast::If, ast::Present, ast::NextIf>(stmt.node))
    ast::forEachBlock(stmt, [&](const ast::Block& block) { blocks.push_back(&block); });
  return blocks;
}

/// What the record of one file is made of, by offsets.
struct Record {
  std::map<std::uint32_t, std::pair<llvm::StringRef, std::uint64_t>> routines;
  std::map<std::uint32_t, std::vector<std::uint64_t>> branches;
  std::map<std::uint32_t, std::uint64_t> statements;
};

/// Counts the items of one kind, and those that have run.
struct Tally {
  void add(std::uint64_t runs) {
    ++found;
    hit += runs > 0;
  }
  std::string lines(const std::string& kind) const {
    return kind + "F:" + std::to_string(found) + "\n" + kind + "H:" + std::to_string(hit) + "\n";
  }

  std::size_t found = 0;
  std::size_t hit = 0;
};

void write(const Record& record, const SourceFile& file, llvm::raw_ostream& out) {
  llvm::SmallString<128> path(file.path());
  llvm::sys::fs::make_absolute(path);
  llvm::sys::path::remove_dots(path);
  out << "TN:\nSF:" << path << '\n';

  Tally routines;
  for (const auto& [offset, routine] : record.routines)
    out << "FN:" << file.lineNumber(offset) << ',' << routine.first << '\n';
  for (const auto& [offset, routine] : record.routines) {
    out << "FNDA:" << routine.second << ',' << routine.first << '\n';
    routines.add(routine.second);
  }
  out << routines.lines("FN");

  Tally branches;
  std::map<std::uint32_t, unsigned> choicesInLine;
  for (const auto& [offset, counts] : record.branches) {
    const std::uint32_t line = file.lineNumber(offset);
    const unsigned choice = choicesInLine[line]++;
    for (std::size_t branch = 0; branch < counts.size(); ++branch) {
      out << "BRDA:" << line << ',' << choice << ',' << branch << ','
          << (record.statements.at(offset) == 0 ? "-" : std::to_string(counts[branch])) << '\n';
      branches.add(counts[branch]);
    }
  }
  out << branches.lines("BR");

  Tally lines;
  std::map<std::uint32_t, std::uint64_t> mostInLine;
  for (const auto& [offset, runs] : record.statements) {
    std::uint64_t& most = mostInLine[file.lineNumber(offset)];
    most = std::max(most, runs);
  }
  for (const auto& [line, runs] : mostInLine) {
    out << "DA:" << line << ',' << runs << '\n';
    lines.add(runs);
  }
  out << lines.lines("L") << "end_of_record\n";
}

} // namespace

void Coverage::forEachRoutine(llvm::function_ref<void(const Name&, const ast::Block&)> visit) const {
  for (const ast::Def& def : program_.defs) visit(def.name, def.body);
  for (const ast::Function& function : program_.functions)
    if (!function.isExtern) visit(function.name, function.body);
}

std::map<Location, std::uint64_t> Coverage::statements() const {
  std::map<Location, std::uint64_t> all;
  forEachRoutine([&](const Name&, const ast::Block& body) {
    // In `f() || g();` two statements start with one word.
    std::map<Location, std::uint64_t> own;
    ast::forEachStmt(body, [&](const ast::Stmt& stmt) {
      if (!stmt.implicit) own.try_emplace(stmt.where, statements_.lookup(&stmt));
    });
    for (const auto& [where, runs] : own) all[where] += runs;
  });
  return all;
}

std::string Coverage::toLcov(const Sources& sources) const {
  std::map<std::uint32_t, Record> records;
  for (const auto& [where, runs] : statements()) records[where.file].statements[where.offset] = runs;
  forEachRoutine([&](const Name& name, const ast::Block& body) {
    Record& record = records[name.where.file];
    auto& [text, calls] = record.routines[name.where.offset];
    text = name.text;
    calls += blocks_.lookup(&body);
    ast::forEachStmt(body, [&](const ast::Stmt& stmt) {
      const std::vector<const ast::Block*> blocks = branchesOf(stmt);
      if (blocks.empty()) return;
      std::vector<std::uint64_t>& counts = record.branches[stmt.where.offset];
      counts.resize(blocks.size());
      for (const auto& [count, block] : llvm::zip(counts, blocks)) count += blocks_.lookup(block);
    });
  });
  std::string text;
  llvm::raw_string_ostream out(text);
  for (const auto& [file, record] : records) write(record, sources[file], out);
  return text;
}

} // namespace slc::viewer
