#include "tools/slc/options.hpp"

#include "codegen/embedding/arduino.hpp"
#include "codegen/naming.hpp"
#include "frontend/source/suggestion.hpp"
#include "tools/slc/toolchain.hpp"

#include <boost/program_options.hpp>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>

#include <sstream>

namespace slc {
namespace {

namespace po = boost::program_options;
using Strings = std::vector<std::string>;

struct CommandInfo {
  Command command;
  llvm::StringLiteral name;
  llvm::StringLiteral operands;
  std::size_t fewestFiles;
  std::size_t mostFiles;
  llvm::StringLiteral purpose;
  llvm::StringLiteral example;
};

constexpr CommandInfo commands[] = {
    {Command::Build, "build", "FILE.sl [HOST.c...] -o EXE", 1, 1,
     "Compile to a native executable, with $CXX and $CXXFLAGS.", "abro.sl -o abro"},
    {Command::Check, "check", "FILE...", 1, SIZE_MAX, "Report every error and warning; write nothing.",
     "--werror --format github src/*.sl"},
    {Command::Run, "run", "FILE.sl [HOST.c...] [TRACE]", 1, 2,
     "Run on the interpreter, a line of the trace an instant.", "abro.sl abro.trace --vcd abro.vcd"},
    {Command::Generate, "generate", "FILE.sl -o DIR", 1, 1, "Write NAME.hpp, NAME.cpp and NAME.h to embed.",
     "abro.sl -o out --static -Os --standalone"},
    {Command::Export, "export", "FILE.sl --to FORM", 1, 1,
     "Print the core, a graph, an automaton or a circuit.",
     "abro.sl --to dot --automaton | dot -Tsvg > abro.svg"},
    {Command::Import, "import", "FILE.kiss2", 1, 1, "Turn a Mealy machine into SL.",
     "lion.kiss2 --dual-rail -o lion.sl"},
    {Command::Equiv, "equiv", "A.sl B.sl", 2, 2, "Decide whether two programs behave alike.",
     "old.sl new.sl > difference.trace"},
    {Command::Verify, "verify", "FILE.sl", 1, 1, "Prove that it cannot fault, and what may happen.",
     "crossing.sl --never 'walk and green'"},
    {Command::Format, "fmt", "FILE...", 1, SIZE_MAX, "Format sources in place; '-' is standard input.",
     "--check src/*.sl"},
    {Command::Serve, "lsp", "", 0, 0, "Serve an editor on standard input and output.", "-I include"},
};

constexpr unsigned helpWidth = 80;

template <class Value>
Value oneOf(llvm::StringRef option, llvm::StringRef word, llvm::ArrayRef<llvm::StringRef> words) {
  const auto* found = llvm::find(words, word);
  if (found == words.end())
    throw Misuse(option + " takes " + llvm::join(words.drop_back(), ", ") + " or " + words.back() + ", not " +
                 quote(word));
  return static_cast<Value>(found - words.begin());
}

void define(llvm::StringRef text, Overrides& defines) {
  const auto [name, digits] = text.split('=');
  std::int32_t value = 0;
  if (name.empty() || digits.trim().getAsInteger(10, value))
    throw Misuse("-D takes NAME=INT, with a 32-bit decimal integer, not " + quote(text));
  defines[name.trim().str()] = value;
}

void turnWarning(llvm::StringRef option, SourceOptions& source) {
  llvm::StringRef name = option;
  const bool isOn = !name.consume_front("no-");
  std::vector<llvm::StringRef> names;
  for (const CodeInfo& info : allCodes()) {
    if (info.severity != Severity::Warning) continue;
    if (info.name == name) {
      source.warnings[info.code] = isOn;
      return;
    }
    names.push_back(info.name);
  }
  throw Misuse("there is no option " + quote("-W" + option.str()) +
               "; -WCODE turns on, and -Wno-CODE turns off one of: " + llvm::join(names, ", "));
}

template <class Number>
Number positive(llvm::StringRef option, llvm::StringRef text) {
  Number number = 0;
  if (text.getAsInteger(10, number) || number == 0)
    throw Misuse(option + " takes a positive whole number, not " + quote(text));
  return number;
}

/// Declares the options of one command; each fills in its field as it is read.
class OptionTable {
public:
  OptionTable(Command command, Options& options) : options_(options), shown_(helpWidth) {
    addOwn(command);
    if (command != Command::Import && command != Command::Format) addSource();
    const bool compiles =
        command == Command::Build || command == Command::Generate || command == Command::Check;
    if (command != Command::Format && command != Command::Serve) addCompilation(compiles ? shown_ : unshown_);
    if (command != Command::Serve)
      value(shown_, "format", "FORMAT", "diagnostics as text, json, sarif or github", [&](auto& word) {
        options_.format = oneOf<Format>("--format", word, {"text", "json", "sarif", "github"});
      });
    unshown_.add_options()("help,h", "")("version", "")("file", po::value(&options.files), "");
  }

  const po::options_description& shown() const { return shown_; }
  po::options_description all() const { return po::options_description().add(shown_).add(unshown_); }

private:
  using Take = std::function<void(const std::string&)>;

  /// An option may be given again, as scripts do; the last one wins unless they add up.
  static void value(po::options_description& group, const char* name, const char* placeholder,
                    const char* help, const Take& take) {
    group.add_options()(name,
                        po::value<Strings>()->value_name(placeholder)->notifier([take](const Strings& words) {
                          llvm::for_each(words, take);
                        }),
                        help);
  }
  void text(const char* name, const char* placeholder, const char* help, std::string& field) {
    value(shown_, name, placeholder, help, [&field](auto& word) { field = word; });
  }
  /// Not a `bool_switch`, which refuses to be repeated, and if absent clears what another option has set.
  static void flag(po::options_description& group, const char* name, const char* help, bool& field) {
    group.add_options()(
        name, po::value<Strings>()->zero_tokens()->notifier([&field](const Strings&) { field = true; }),
        help);
  }
  void runOption(const char* name, const char* placeholder, const char* help) {
    value(shown_, name, placeholder, help,
          [this, name](auto& word) { options_.run.set(std::string("--") + name, word); });
  }

  void fileOption(const char* name, const char* help, std::string& field) {
    value(shown_, name, "FILE", help, [name, &field](auto& word) {
      if ((field = word).empty()) throw Misuse(llvm::Twine("--") + name + " takes a file name");
    });
  }

  void addSource() {
    SourceOptions& source = options_.source;
    value(shown_, ",D", "NAME=INT", "override a top-level const",
          [&](auto& word) { define(word, source.defines); });
    value(shown_, ",I", "DIR", "also look here for imports",
          [&](auto& word) { source.imports.folders.push_back(word); });
    flag(shown_, "werror", "make warnings errors", source.warningsAreErrors);
    value(shown_, ",W", "WARNING", "-Wall; -WCODE turns one on, and -Wno-CODE off", [&](auto& word) {
      if (word == "error")
        source.warningsAreErrors = true;
      else if (word == "all")
        source.allWarnings = true;
      else
        turnWarning(word, source);
    });
  }

  void addCompilation(po::options_description& group) {
    codegen::Request& request = options_.request;
    value(group, ",O", "LEVEL", "-O0: plain; -O2: fast (default); -Os: small", [&](auto& word) {
      request.goal = oneOf<codegen::Goal>("-O", word, {"0", "2", "s"});
    });
    value(group, "backend", "NAME", "auto (default), table, circuit, direct or scheduler", [&](auto& word) {
      request.backend =
          oneOf<codegen::Backend>("--backend", word, {"auto", "table", "circuit", "direct", "scheduler"});
    });
    flag(group, ",g", "let a debugger show the SL source; -O0 by default", request.debug);
    flag(group, "static", "refuse a program that needs dynamic memory", request.mustBeStatic);
    flag(group, "report", "say which back end is taken, why, and its cost", options_.report);
  }

  void addBudget() {
    value(shown_, "timeout", "SECONDS", "give up after this long (default 50)", [&](auto& word) {
      if (llvm::StringRef(word).rtrim('s').getAsDouble(options_.seconds) ||
          !(options_.seconds > 0 && options_.seconds < 1e9))
        throw Misuse("--timeout takes a positive number of seconds, not " + quote(word));
    });
    value(shown_, "memory", "MIB", "use about this much at most (default 1024)",
          [&](auto& word) { options_.megabytes = positive<std::uint32_t>("--memory", word); });
    value(shown_, "depth", "INSTANTS", "end a bounded search here (default 1000)",
          [&](auto& word) { options_.depth = positive<std::uint32_t>("--depth", word); });
  }

  void addOwn(Command command) {
    switch (command) {
    case Command::Check: break;
    case Command::Build: text("output,o", "EXE", "the executable to write", options_.output); break;
    case Command::Run:
      flag(shown_, "quiet,q", "print nothing; only check the expectations", options_.run.quiet);
      runOption("random", "INSTANTS", "make up the inputs");
      runOption("seed", "N", "choose another random run");
      runOption("hold", "K", "keep each random input for K instants on average");
      runOption("vcd", "FILE", "also write a waveform");
      fileOption("html", "write a page that shows the run beside the source", options_.run.html);
      fileOption("coverage", "write what has run, for genhtml", options_.run.coverage);
      value(shown_, "show", "NAME", "also show an internal signal or a variable",
            [&](auto& word) { options_.shown.push_back(word); });
      runOption("period", "TIME", "run in real time, as in 10ms");
      flag(shown_, "realtime", "run in real time, at the program's period", options_.run.realtime);
      flag(shown_, "open", "let the trace give outputs too", options_.run.open);
      break;
    case Command::Generate:
      text("output,o", "DIR", "the folder to write to", options_.output);
      text("name", "NAME", "for files and namespace (default: the stem)", options_.name);
      flag(shown_, "standalone", "add the runtime headers that it needs", options_.standalone);
      flag(shown_, "arduino", "write an Arduino library; implies --static", options_.arduino);
      text("depfile", "FILE", "list the sources read, for Make or Ninja", options_.depfile);
      break;
    case Command::Export:
      value(shown_, "to", "FORM", "core, dot, kiss2 or aiger", [&](auto& word) {
        options_.form = oneOf<ExportForm>("--to", word, {"core", "dot", "kiss2", "aiger"});
      });
      text("output,o", "FILE", "write here, not to standard output", options_.output);
      flag(shown_, "automaton", "dot: draw the minimal automaton, not the core", options_.automaton);
      flag(shown_, "ascii", "aiger: write the text form, not the binary", options_.ascii);
      break;
    case Command::Import:
      flag(shown_, "dual-rail", "take any machine, with inputs x and not_x", options_.dualRail);
      text("output,o", "FILE.sl", "write here, not to standard output", options_.output);
      break;
    case Command::Equiv:
      flag(shown_, "open", "the environment may emit and see every signal", options_.open);
      addBudget();
      break;
    case Command::Verify:
      value(shown_, "never", "COND", "a condition that must hold in no instant; any number",
            [&](auto& word) { options_.never.push_back(word); });
      value(shown_, "possible", "COND", "one that must hold in some instant of some run",
            [&](auto& word) { options_.possible.push_back(word); });
      addBudget();
      break;
    case Command::Format:
      flag(shown_, "check", "write nothing; fail if a file would change", options_.onlyCheck);
      break;
    case Command::Serve: unshown_.add_options()("stdio", ""); break; // Some clients add it.
    }
  }

  Options& options_;
  po::options_description shown_;
  po::options_description unshown_;
};

std::string overview() {
  std::string text = "slc compiles the synchronous language SL to C++.\n\nusage: slc COMMAND [options], or "
                     "slc FILE.sl -o EXE\n\n";
  for (const CommandInfo& info : commands)
    text += "  " + info.name.str() + std::string(10 - info.name.size(), ' ') + info.purpose.str() + "\n";
  return text + "\n'slc COMMAND --help' lists its options.\n\n"
                "Exit status: 0 success; 1 the program or property was refused; 2 wrong usage or\n"
                "trouble with a file or the C++ compiler; 3 undecided within the limits.\n\n"
                "example: slc abro.sl -o abro && echo 'a b' | ./abro\n";
}

std::string helpFor(const CommandInfo& info, const OptionTable& table) {
  std::ostringstream listed;
  listed << table.shown();
  return (info.purpose + "\n\nusage: slc " + info.name + " " + info.operands + " [options]\n\n" +
          listed.str() + "\nexample: slc " + info.name + " " + info.example + "\n")
      .str();
}

/// A first word that is no command is the file of a `build`, unless it looks like a slip.
void refuseMisspeltCommand(llvm::StringRef word) {
  if (word.startswith("-") || word.contains('.') || word.contains('/') || llvm::sys::fs::exists(word)) return;
  Suggestion suggestion(word);
  for (const CommandInfo& info : commands) suggestion.consider(info.name);
  throw Misuse(
      "there is no command or file " + quote(word) + "; " +
      (suggestion.best().empty() ? "try 'slc --help'" : "did you mean " + quote(suggestion.best()) + "?"));
}

/// They may stand anywhere among the files. If all look like the host's, the first is still the program.
void separateHostFiles(Options& options) {
  Strings own;
  for (std::string& file : options.files)
    (isHostFile(file) ? options.hostFiles : own).push_back(std::move(file));
  if (own.empty() && !options.hostFiles.empty()) {
    own.push_back(options.hostFiles.front());
    options.hostFiles.erase(options.hostFiles.begin());
  }
  options.files = std::move(own);
  for (const std::string& file : options.hostFiles) {
    if (llvm::sys::fs::is_directory(file)) throw Misuse(quote(file) + " is a folder, not a file");
    if (const std::error_code error = llvm::sys::fs::access(file, llvm::sys::fs::AccessMode::Exist))
      throw Misuse("cannot read " + quote(file) + ": " + error.message());
  }
}

void checkCombination(const CommandInfo& info, const po::variables_map& given, Options& options) {
  const std::string usage = ("usage: slc " + info.name + " " + info.operands).str();
  const auto require = [&](bool holds, const llvm::Twine& otherwise) {
    if (!holds) throw Misuse(otherwise + "; " + usage);
  };
  require(options.files.size() >= info.fewestFiles, "a file is missing");
  if (options.files.empty()) return;
  require(options.files.size() <= info.mostFiles, quote(options.files.back()) + " is one file too many");
  require((info.command != Command::Build && info.command != Command::Generate) || !options.output.empty(),
          "-o is missing");
  require(info.command != Command::Export || given.count("to") != 0, "--to is missing");
  require(!options.automaton || options.form == ExportForm::Dot, "--automaton goes with --to dot");
  require(!options.ascii || options.form == ExportForm::Aiger, "--ascii goes with --to aiger");
  options.request.mustBeStatic |= options.arduino;
  if (options.request.mustBeStatic && options.request.backend == codegen::Backend::Scheduler)
    throw Misuse(llvm::Twine(options.arduino ? "--arduino" : "--static") +
                 " rules out --backend scheduler, which needs dynamic memory");
  if (given.count("name") != 0 && !codegen::isUsableName(options.name))
    throw Misuse(quote(options.name) + " cannot name a C++ namespace and a C header; try --name " +
                 codegen::nameForFile(options.name + ".sl"));
  if (options.request.debug && given.count("-O") == 0) options.request.goal = codegen::Goal::Plain;
  if (options.name.empty()) options.name = codegen::nameForFile(options.files[0]);
  if (options.arduino && codegen::isTakenByArduino(options.name))
    throw Misuse(quote(options.name) + " means something else in a sketch; try --name " + options.name +
                 "_sl");
  if (info.command == Command::Run && options.files.size() == 2) options.run.trace = options.files[1];
}

} // namespace

Options parseOptions(const Strings& arguments) {
  Options options;
  if (arguments.empty()) throw Misuse("no command or file; try 'slc --help'");
  if (arguments[0] == "help") return parseOptions({arguments.size() > 1 ? arguments[1] : "-h", "--help"});
  const auto* named =
      llvm::find_if(commands, [&](const CommandInfo& each) { return each.name == arguments[0]; });
  const bool implied = named == std::end(commands);
  if (implied) refuseMisspeltCommand(arguments[0]);
  if (implied && (arguments[0] == "--help" || arguments[0] == "-h")) {
    options.answer = overview();
    return options;
  }
  const CommandInfo& info = implied ? commands[0] : *named;
  options.command = info.command;

  const OptionTable table(info.command, options);
  try {
    const po::options_description known = table.all();
    po::variables_map given;
    po::store(po::command_line_parser(Strings(arguments.begin() + (implied ? 0 : 1), arguments.end()))
                  .options(known)
                  .positional(po::positional_options_description().add("file", -1))
                  .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
                  .run(),
              given);
    if (given.count("help") != 0) options.answer = implied ? overview() : helpFor(info, table);
    if (given.count("version") != 0) options.answer = "slc " SLC_VERSION "\n";
    if (!options.answer.empty()) return options;
    po::notify(given);
    if (info.command == Command::Build || info.command == Command::Run) separateHostFiles(options);
    checkCombination(info, given, options);
  } catch (const po::error& error) {
    throw Misuse(error.what() + ("; try 'slc " + info.name + " --help'"));
  }
  return options;
}

} // namespace slc
