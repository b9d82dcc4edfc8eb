#include "tools/viewer/inspection.hpp"

#include "tools/viewer/page.hpp"

namespace slc::viewer {

using interpreter::Thread;

Inspection::Inspection(const Options& options, const Compilation& compilation, Interpreter& interpreter)
    : options_(options.run), compilation_(compilation), interpreter_(interpreter),
      whereabouts_(compilation.program(), compilation.sources()),
      probes_(options.shown, compilation.program(), compilation.sources()), coverage_(compilation.program()) {
  interpreter.tell(*this);
  if (options_.html.empty()) return;
  for (const auto& [where, runs] : coverage_.statements()) places_.emplace(where, places_.size());
  history_.emplace(compilation.program(), interpreter, places_, probes_, whereabouts_);
}

void Inspection::start() {
  if (!options_.html.empty()) pageFile_.emplace(options_, options_.html);
  if (!options_.coverage.empty()) coverageFile_.emplace(options_, options_.coverage);
}

void Inspection::finish(const std::string& failure) {
  if (pageFile_) {
    history_->finish();
    const Page page{compilation_.sources(),
                    *history_,
                    coverage_.statements(),
                    interpreter_.world().now,
                    compilation_.program().periodInNanoseconds,
                    failure,
                    interpreter_.fault().where};
    page.write([&](llvm::StringRef text) { pageFile_->write(text); });
    pageFile_->flush();
  }
  if (coverageFile_) {
    coverageFile_->write(coverage_.toLcov(compilation_.sources()));
    coverageFile_->commit();
  }
  if (pageFile_) pageFile_->commit();
}

void Inspection::starts(const ast::Stmt& stmt) {
  hasMoved_ = true;
  coverage_.count(stmt);
}

void Inspection::enters(const ast::Block& block) { coverage_.count(block); }

void Inspection::ran(const Thread& thread, const ast::Stmt& stmt, const interpreter::Locals& locals) {
  if (interpreter_.fault().kind == sl::Fault::Kind::none) probes_.noteStatement(stmt, locals);
  if (history_) history_->noteStatement(thread, stmt, locals);
}

void Inspection::emits(const Thread& thread, interpreter::SignalAt signal, llvm::ArrayRef<Scalar> value) {
  if (history_) history_->noteEmission(thread, signal, value);
}

void Inspection::settles() {
  movedInLast_ = std::exchange(hasMoved_, false) ||
                 llvm::any_of(interpreter_.threads(), [](const Thread& thread) { return thread.over; });
  probes_.read(interpreter_, whereabouts_);
  if (history_) history_->record();
}

void Inspection::fires(const Thread& thread, const ast::Stmt& watch) {
  movedInLast_ = true;
  if (history_) history_->noteFiring(thread, watch);
}

} // namespace slc::viewer
