#include "frontend/syntax/kiss2.hpp"

#include "frontend/limits.hpp"
#include "frontend/semantics/ast.hpp"
#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace slc::kiss2 {
namespace {

using Fields = llvm::SmallVector<ast::Name, 4>;

class Reader {
public:
  Reader(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics)
      : source_(sources[file]), file_(file), diagnostics_(diagnostics) {}

  std::optional<Machine> run() {
    for (const llvm::StringRef line : llvm::split(source_.text(), '\n')) {
      const Fields fields = fieldsOf(line.split('#').first);
      if (fields.empty() || diagnostics_.full()) continue;
      if (!fields[0].text.startswith("."))
        readRow(fields);
      else if (!readDirective(fields))
        break;
    }
    if (!diagnostics_.hasErrors()) finish();
    if (diagnostics_.hasErrors()) return std::nullopt;
    return std::move(machine_);
  }

private:
  Diagnostic& error(Location where, const llvm::Twine& message) {
    return diagnostics_.report(Code::Syntax, where, message);
  }

  Fields fieldsOf(llvm::StringRef line) const {
    Fields fields;
    while (!line.empty()) {
      std::size_t length = 0;
      while (length < line.size() && sl::text::blankLength(line.drop_front(length)) == 0) ++length;
      const auto offset = static_cast<std::uint32_t>(line.data() - source_.text().data());
      if (length > 0)
        fields.push_back({line.take_front(length), {file_, offset, static_cast<std::uint32_t>(length)}});
      line = line.drop_front(length + sl::text::blankLength(line.drop_front(length)));
    }
    return fields;
  }

  /// False at the end of the machine.
  bool readDirective(const Fields& fields) {
    const std::string name = fields[0].text.lower();
    const auto among = [&](std::initializer_list<llvm::StringRef> names) {
      return llvm::is_contained(names, name);
    };
    if (among({".e", ".end", ".end_kiss"})) return false;
    if (among({".model", ".start_kiss", ".ilb", ".ob", ".inputs", ".outputs", ".type", ".code",
               ".latch_order"}))
      return true;
    std::uint32_t number = 0;
    if (!among({".i", ".o", ".p", ".s", ".r"})) {
      error(fields[0].where, "KISS2 has no directive " + quote(fields[0].text))
          .advise("it has .i, .o, .p, .s, .r and .e");
    } else if (fields.size() != 2 || (name != ".r" && fields[1].text.getAsInteger(10, number))) {
      error(fields.back().where,
            quote(name) + (name == ".r" ? " takes the name of one state" : " takes one whole number"));
      headerInError_ = true;
    } else if (number > limits::replicas / 4 && (name == ".i" || name == ".o")) {
      diagnostics_.report(Code::Limit, fields[1].where,
                          "a machine has at most " + llvm::Twine(limits::replicas / 4) +
                              " inputs and as many outputs");
      headerInError_ = true;
    } else if (const auto [entry, fresh] = header_.try_emplace(name, fields[1], number); !fresh) {
      error(fields[0].where, quote(name) + " is given twice")
          .note(entry->second.first.where, "it was given here");
    }
    return true;
  }

  bool checkColumns(const ast::Name& field, std::uint32_t wanted, llvm::StringRef noun) {
    const std::size_t odd = field.text.find_first_not_of("01-");
    if (odd != llvm::StringRef::npos)
      error({file_, field.where.offset + static_cast<std::uint32_t>(odd), 0},
            "an " + noun + " column is '0', '1' or '-', but this one in " + quote(field.text) + " is not");
    else if (field.text.size() != wanted)
      error(field.where, "this row has " + counted(static_cast<std::int64_t>(field.text.size()), noun) +
                             ", but the machine has " + llvm::Twine(wanted));
    return odd == llvm::StringRef::npos && field.text.size() == wanted;
  }

  std::optional<std::uint32_t> stateNamed(llvm::StringRef name) {
    if (name == "*" || name == "-" || name == "ANY") return std::nullopt;
    const auto [entry, fresh] = stateNumbers_.try_emplace(name, machine_.states.size());
    if (fresh) machine_.states.push_back(name);
    return entry->second;
  }

  void readRow(Fields fields) {
    const Location where = fields.front().where.through(fields.back().where);
    if (header_.count(".i") == 0 || header_.count(".o") == 0) {
      if (!std::exchange(headerInError_, true))
        error(where, "expected '.i' and '.o', the numbers of inputs and outputs, before the first row");
      return;
    }
    machine_.inputs = header_[".i"].second;
    machine_.outputs = header_[".o"].second;
    if (machine_.inputs == 0) fields.insert(fields.begin(), {"", where});
    if (machine_.outputs == 0) fields.push_back({"", where});
    if (fields.size() != 4) {
      error(where,
            "a row has the inputs, the present state, the next state and the outputs, parted by spaces");
      return;
    }
    if (checkColumns(fields[0], machine_.inputs, "input") &&
        checkColumns(fields[3], machine_.outputs, "output"))
      machine_.rows.push_back(
          {fields[0].text, stateNamed(fields[1].text), stateNamed(fields[2].text), fields[3].text, where});
  }

  void finish() {
    if (machine_.rows.empty()) {
      error({file_, 0, 0}, "the file has no rows");
      return;
    }
    if (header_.count(".p") != 0 && header_[".p"].second != machine_.rows.size())
      error(header_[".p"].first.where, "'.p' promises " + counted(header_[".p"].second, "row") +
                                           ", but the file has " + llvm::Twine(machine_.rows.size()))
          .advise("if the file is whole, correct this line or drop it");
    const auto named = llvm::find_if(machine_.rows, [](const Row& row) { return row.state.has_value(); });
    const auto anywhere =
        static_cast<std::size_t>(llvm::count_if(machine_.rows, [](const Row& row) { return !row.state; }));
    if (header_.count(".r") != 0) {
      const ast::Name start = header_[".r"].first;
      if (stateNumbers_.count(start.text) == 0 && anywhere == 0)
        error(start.where, "no row has the start state " + quote(start.text));
      machine_.start = stateNamed(start.text).value_or(0);
    } else if (named != machine_.rows.end()) {
      machine_.start = *named->state;
    }
    if (machine_.states.empty()) machine_.states.emplace_back("only");
    if (anywhere * machine_.states.size() * (1 + machine_.inputs + machine_.outputs) > limits::sourceBytes) {
      diagnostics_.report(Code::Limit, machine_.rows[0].where,
                          "the rows for any state are too many to repeat in each state");
      return;
    }

    machine_.rowsOf.resize(machine_.states.size());
    for (std::uint32_t index = 0; index < machine_.rows.size(); ++index) {
      if (const std::optional<std::uint32_t> state = machine_.rows[index].state)
        machine_.rowsOf[*state].push_back(index);
      else
        for (std::vector<std::uint32_t>& rows : machine_.rowsOf) rows.push_back(index);
    }
  }

  const SourceFile& source_;
  std::uint32_t file_;
  Diagnostics& diagnostics_;
  Machine machine_;
  llvm::StringMap<std::pair<ast::Name, std::uint32_t>> header_;
  llvm::StringMap<std::uint32_t> stateNumbers_;
  bool headerInError_ = false;
};

} // namespace

std::optional<Machine> read(const Sources& sources, std::uint32_t file, Diagnostics& diagnostics) {
  return isText(sources, file, diagnostics) ? Reader(sources, file, diagnostics).run() : std::nullopt;
}

} // namespace slc::kiss2
