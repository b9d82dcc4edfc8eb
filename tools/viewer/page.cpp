#include "tools/viewer/page.hpp"

#include "codegen/embedded_files.hpp"
#include "tools/viewer/listing.hpp"

#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Path.h>

namespace slc::viewer {
namespace {

llvm::StringRef part(llvm::StringRef name) {
  return llvm::find_if(codegen::pageFiles(),
                       [&](const codegen::EmbeddedFile& file) { return file.path == name; })
      ->text;
}

/// It has only names and numbers, so nothing in it can end its element.
std::string summaryOf(const Page& page) {
  llvm::json::Array rows;
  for (const History::Row& row : page.history.rows())
    rows.push_back(llvm::json::Object{{"name", row.name}, {"kind", row.kind}, {"hasValue", row.hasValue}});
  llvm::json::Array chapters;
  for (const History::Chapter& chapter : page.history.chapters())
    chapters.push_back(static_cast<std::int64_t>(chapter.first));
  const std::int64_t fault =
      page.fault.known() ? std::distance(page.runs.begin(), page.runs.upper_bound(page.fault)) - 1 : -1;
  return llvm::formatv("{0}", llvm::json::Value(llvm::json::Object{
                                  {"rows", std::move(rows)},
                                  {"rowsLeftOut", static_cast<std::int64_t>(page.history.signalsLeftOut())},
                                  {"chapters", std::move(chapters)},
                                  {"instants", static_cast<std::int64_t>(page.instants)},
                                  {"period", static_cast<double>(page.periodInNanoseconds) / 1e9},
                                  {"failed", !page.failure.empty()},
                                  {"fault", fault}}));
}

} // namespace

void Page::write(llvm::function_ref<void(llvm::StringRef)> out) const {
  const auto writeData = [&](llvm::StringRef kind, llvm::StringRef json) {
    out("<script type=\"application/json\" class=\"" + kind.str() + "\">");
    out(json);
    out("</script>\n");
  };
  for (llvm::StringRef rest = part("page.html"); !rest.empty();) {
    const auto [text, marked] = rest.split("{{");
    llvm::StringRef name;
    std::tie(name, rest) = marked.split("}}");
    out(text);
    if (name == "title") {
      out(escapedForHtml(llvm::sys::path::filename(sources[0].path())));
    } else if (name == "failure") {
      out(escapedForHtml(llvm::StringRef(failure).rtrim()));
    } else if (name == "listing") {
      out(listing(sources, runs));
    } else if (name == "data") {
      writeData("summary", summaryOf(*this));
      for (const History::Chapter& chapter : history.chapters()) writeData("chapter", chapter.json);
    } else if (!name.empty()) {
      out(part(name));
    }
  }
}

} // namespace slc::viewer
