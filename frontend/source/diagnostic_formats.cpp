#include "frontend/source/diagnostic_formats.hpp"

#include "runtime/text/line_reader.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Path.h>

#include <array>

namespace slc {
namespace {

namespace json = llvm::json;
using Decision = Findings::Decision;
using Finding = Findings::Finding;
using Place = Findings::Place;
using Remark = Findings::Remark;
using Colour = llvm::raw_ostream::Colors;
using sl::text::isContinuation;
using sl::text::printable;

llvm::StringRef nameOf(Severity severity) { return severity == Severity::Error ? "error" : "warning"; }

struct PropertyInfo {
  llvm::StringRef name;
  llvm::StringRef summary;
};
constexpr std::array<PropertyInfo, 4> properties{
    {{"never", "A condition holds in no instant."},
     {"possible", "A condition holds in some instant of some run."},
     {"no-fault", "The program cannot fault."},
     {"equivalent", "Two programs behave alike."}}};

/// As a finding: at its fault if it has one, and with all else in its notes.
Remark mainOf(const Decision& decision) {
  Remark main{decision.fault ? decision.fault->place : decision.main.place, decision.main.message};
  for (const std::string& line : decision.details) main.message += "; " + line;
  if (decision.fault) main.message += "; " + decision.fault->message;
  return main;
}

std::string prefixOf(const Place& place) {
  return place.path + ":" + std::to_string(place.start.line) + ":" + std::to_string(place.start.column) +
         ": ";
}

// Text

void printExcerpt(const Place& place, llvm::raw_ostream& out) {
  if (place.excerpt.empty()) return;
  std::string indent;
  for (const char byte : llvm::StringRef(place.excerpt).take_front(place.excerptOffset))
    if (!isContinuation(byte)) indent.push_back(byte == '\t' ? '\t' : ' ');
  const std::size_t rest = sl::text::characterCount(place.excerpt) - indent.size();
  const std::size_t width = place.end.line == place.start.line
                                ? std::min<std::size_t>(place.end.column - place.start.column, rest)
                                : rest;
  out << printable(place.excerpt) << '\n' << indent;
  out.changeColor(Colour::GREEN, true) << '^' << std::string(width > 1 ? width - 1 : 0, '~');
  out.resetColor() << '\n';
}

void printRemark(const Remark& remark, llvm::StringRef label, Colour colour, llvm::StringRef suffix,
                 llvm::raw_ostream& out) {
  out.changeColor(Colour::SAVEDCOLOR, true) << (remark.place ? printable(prefixOf(*remark.place)) : "");
  out.changeColor(colour, true) << label << ": ";
  out.resetColor() << printable(remark.message) << suffix << '\n';
  if (remark.place) printExcerpt(*remark.place, out);
}

void printText(const Finding& finding, llvm::raw_ostream& out) {
  printRemark(finding.main, nameOf(finding.severity),
              finding.severity == Severity::Error ? Colour::RED : Colour::MAGENTA,
              " [" + describe(finding.code).name.str() + "]", out);
  for (const Remark& note : finding.notes) printRemark(note, "note", Colour::CYAN, "", out);
}

// JSON

/// File names are bytes, and JSON takes only UTF-8.
std::string utf8(llvm::StringRef text) { return json::isUTF8(text) ? text.str() : json::fixUTF8(text); }

json::Object toJson(const Remark& remark) {
  json::Object object{{"message", utf8(remark.message)}};
  if (const auto& place = remark.place) {
    object["file"] = utf8(place->path);
    object["line"] = place->start.line;
    object["column"] = place->start.column;
    object["endLine"] = place->end.line;
    object["endColumn"] = place->end.column;
    object["source"] = place->excerpt;
  }
  return object;
}

json::Object toJson(const Remark& main, llvm::ArrayRef<Remark> notes) {
  json::Array all;
  for (const Remark& note : notes) all.push_back(toJson(note));
  json::Object object = toJson(main);
  object["notes"] = std::move(all);
  return object;
}

json::Object withFacts(json::Object object, const Decision& decision) {
  static constexpr llvm::StringLiteral outcomes[] = {"proved", "refuted", "undecided"};
  object["property"] = properties[decision.kind].name;
  object["verdict"] = outcomes[decision.outcome];
  if (decision.kind <= Decision::Possible) object["condition"] = utf8(decision.condition);
  if (decision.outcome == Decision::Undecided) object["depth"] = decision.depth;
  if (decision.trace.empty()) return object;
  object["trace"] = decision.trace;
  object["instant"] = static_cast<std::int64_t>(decision.instant);
  object["shortest"] = decision.isShortest;
  return object;
}

json::Value toJson(llvm::ArrayRef<Finding> findings, llvm::ArrayRef<Decision> decisions) {
  json::Array all;
  for (const Finding& finding : findings) {
    json::Object object = toJson(finding.main, finding.notes);
    object["severity"] = nameOf(finding.severity);
    object["code"] = describe(finding.code).name;
    all.push_back(std::move(object));
  }
  json::Object document{{"version", 1}, {"diagnostics", std::move(all)}};
  json::Array verdicts;
  for (const Decision& decision : decisions)
    verdicts.push_back(withFacts(toJson(mainOf(decision), decision.notes), decision));
  if (!verdicts.empty()) document["properties"] = std::move(verdicts);
  return document;
}

// SARIF 2.1.0

std::string percentEncoded(llvm::StringRef text, llvm::function_ref<bool(char)> mustEncode) {
  std::string result;
  for (const char byte : text)
    result += mustEncode(byte) ? "%" + llvm::toHex(llvm::StringRef(&byte, 1)) : std::string{byte};
  return result;
}

/// The path with no '.' or '..' in it, which CI services do not resolve (SARIF, 3.10.2). A relative one stays
/// so if it ends up inside the current folder.
std::string resolved(llvm::StringRef path) {
  namespace fs = llvm::sys::fs;
  namespace paths = llvm::sys::path;
  llvm::SmallString<128> result;
  for (const llvm::StringRef part : llvm::make_range(paths::begin(path), paths::end(path))) {
    if (part != ".") paths::append(result, part);
    if (part != "..") continue;
    // Only the file system knows the parent of a folder that was reached by a link.
    if (llvm::SmallString<128> real; !fs::real_path(result, real)) result = real;
    fs::make_absolute(result);
    paths::remove_dots(result, true);
  }
  llvm::StringRef shortest = result;
  if (llvm::SmallString<128> here; paths::is_relative(path) && !fs::real_path(".", here))
    shortest.consume_front(here.str().rtrim('/').str() + "/");
  return shortest.empty() ? "." : shortest.str();
}

std::string uriOf(llvm::StringRef given) {
  const std::string path = resolved(given);
  return (llvm::sys::path::is_absolute(path) ? "file://" : "") + percentEncoded(path, [](char byte) {
           return !llvm::isAlnum(byte) && !llvm::StringRef("/-._~").contains(byte);
         });
}

/// A single brace would belong to a placeholder (3.11.5).
json::Object sarifMessage(llvm::StringRef text) {
  std::string doubled;
  for (const char byte : utf8(text)) doubled.append(byte == '{' || byte == '}' ? 2 : 1, byte);
  return json::Object{{"text", std::move(doubled)}};
}

json::Object sarifLocation(const Place& place) {
  json::Object region{{"startLine", place.start.line},
                      {"startColumn", place.start.column},
                      {"endLine", place.end.line},
                      {"endColumn", place.end.column}};
  return json::Object{
      {"physicalLocation", json::Object{{"artifactLocation", json::Object{{"uri", uriOf(place.path)}}},
                                        {"region", std::move(region)}}}};
}

json::Object sarifResult(llvm::StringRef rule, std::size_t ruleIndex, llvm::StringRef level,
                         const Remark& main, llvm::ArrayRef<Remark> notes) {
  std::string message = main.message;
  json::Array related;
  for (const Remark& note : notes) {
    if (!note.place) {
      message += "\n" + note.message;
      continue;
    }
    json::Object location = sarifLocation(*note.place);
    location["id"] = static_cast<std::int64_t>(related.size() + 1);
    location["message"] = sarifMessage(note.message);
    related.push_back(std::move(location));
  }
  json::Array locations;
  if (main.place) locations.push_back(sarifLocation(*main.place));
  return json::Object{{"ruleId", rule},
                      {"ruleIndex", static_cast<int>(ruleIndex)},
                      {"level", level},
                      {"message", sarifMessage(message)},
                      {"locations", std::move(locations)},
                      {"relatedLocations", std::move(related)}};
}

/// Only a result of the kind "fail" may have a level (3.27.10).
json::Object sarifResult(const Decision& decision) {
  static constexpr llvm::StringLiteral kinds[] = {"pass", "fail", "open"};
  json::Object result =
      sarifResult(properties[decision.kind].name, allCodes().size() + decision.kind,
                  decision.outcome == Decision::Refuted ? "error" : "none", mainOf(decision), decision.notes);
  result["kind"] = kinds[decision.outcome];
  result["properties"] = withFacts({}, decision);
  return result;
}

json::Value toSarif(llvm::ArrayRef<Finding> findings, llvm::ArrayRef<Decision> decisions) {
  json::Array rules;
  for (const CodeInfo& info : allCodes()) {
    rules.push_back(json::Object{{"id", info.name},
                                 {"shortDescription", sarifMessage(info.summary)},
                                 {"fullDescription", sarifMessage(info.description)},
                                 {"help", sarifMessage(info.cure)},
                                 {"defaultConfiguration", json::Object{{"level", nameOf(info.severity)}}}});
  }
  json::Array results;
  for (const Finding& finding : findings)
    results.push_back(sarifResult(describe(finding.code).name, static_cast<std::size_t>(finding.code),
                                  nameOf(finding.severity), finding.main, finding.notes));
  for (const Decision& decision : decisions) results.push_back(sarifResult(decision));
  for (const PropertyInfo& info : properties)
    if (!decisions.empty())
      rules.push_back(json::Object{{"id", info.name}, {"shortDescription", sarifMessage(info.summary)}});
  json::Object driver{{"name", "slc"}, {"version", SLC_VERSION}, {"rules", std::move(rules)}};
  json::Array runs;
  runs.push_back(json::Object{{"tool", json::Object{{"driver", std::move(driver)}}},
                              {"columnKind", "unicodeCodePoints"},
                              {"results", std::move(results)}});
  return json::Object{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                      {"version", "2.1.0"},
                      {"runs", std::move(runs)}};
}

// GitHub workflow commands

void printGithub(llvm::StringRef level, llvm::StringRef title, const Remark& main,
                 llvm::ArrayRef<Remark> notes, llvm::raw_ostream& out) {
  const auto escaped = [](llvm::StringRef text, llvm::StringRef special) {
    return printable(percentEncoded(text, [&](char byte) { return special.contains(byte); }));
  };
  out << "::" << level << ' ';
  if (const auto& place = main.place) {
    out << "file=" << escaped(resolved(place->path), "%\r\n:,") << ",line=" << place->start.line
        << ",col=" << place->start.column << ",endLine=" << place->end.line;
    if (place->end.line == place->start.line) out << ",endColumn=" << place->end.column;
    out << ',';
  }
  std::string message = main.message + " [" + title.str() + "]";
  for (const Remark& note : notes)
    message += "\n" + (note.place ? prefixOf(*note.place) : "") + "note: " + note.message;
  out << "title=" << title << "::" << escaped(message, "%\r\n") << '\n';
}

} // namespace

std::optional<Place> Findings::locate(Location where, const Sources& sources) {
  constexpr std::size_t reach = 160;
  if (!where.known()) return std::nullopt;
  const SourceFile& file = sources[where.file];
  const llvm::StringRef line = file.lineAt(where.offset);
  const auto offset = static_cast<std::size_t>(file.text().data() + where.offset - line.data());
  std::size_t first = offset > reach ? offset - reach : 0;
  std::size_t last = std::min(line.size(), offset + reach);
  while (first > 0 && isContinuation(line[first])) --first;
  while (last < line.size() && isContinuation(line[last])) ++last;
  const std::string lead = first > 0 ? "..." : "";
  return Place{file.path(), file.position(where.offset), file.position(where.offset + where.length),
               lead + line.slice(first, last).str() + (last < line.size() ? "..." : ""),
               lead.size() + offset - first};
}

void Findings::add(const Decision& decision, llvm::raw_ostream& text) {
  decisions_.push_back(decision);
  if (decision.isObvious) return;
  text << printable(decision.main.message) << '\n';
  for (const std::string& line : decision.details) text << "  " << printable(line) << '\n';
  if (decision.fault) printRemark(*decision.fault, "fault", Colour::RED, "", text);
  for (const Remark& note : decision.notes)
    if (isNew(note)) printRemark(note, "note", Colour::CYAN, "", text);
}

bool Findings::isNew(const Remark& remark) {
  const Place place = remark.place.value_or(Place{});
  return seen_.emplace(place.path, place.start.line, place.start.column, remark.message).second;
}

void Findings::add(const Diagnostics& diagnostics, const Sources& sources) {
  for (const Diagnostic& diagnostic : diagnostics.sorted()) {
    Finding finding{
        diagnostic.code, diagnostic.severity, {locate(diagnostic.where, sources), diagnostic.message}, {}};
    if (finding.main.place && !isNew(finding.main)) continue;
    for (const Note& note : diagnostic.notes)
      finding.notes.push_back({locate(note.where, sources), note.message});
    list_.push_back(std::move(finding));
  }
}

void Findings::print(Format format, llvm::raw_ostream& out) const {
  const auto printDocument = [&](const json::Value& document) {
    json::OStream(out, 2).value(document);
    out << '\n';
  };
  switch (format) {
  case Format::Text:
    for (const Finding& finding : list_) printText(finding, out);
    break;
  case Format::Github:
    for (const Finding& finding : list_)
      printGithub(nameOf(finding.severity), describe(finding.code).name, finding.main, finding.notes, out);
    for (const Decision& decision : decisions_)
      printGithub(decision.outcome == Decision::Proved ? "notice" : "error", properties[decision.kind].name,
                  mainOf(decision), decision.notes, out);
    break;
  case Format::Json: printDocument(toJson(list_, decisions_)); break;
  case Format::Sarif: printDocument(toSarif(list_, decisions_)); break;
  }
}

} // namespace slc
