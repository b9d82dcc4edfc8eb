#include "tools/viewer/probes.hpp"

#include "frontend/source/suggestion.hpp"
#include "tools/slc/options.hpp"

namespace slc::viewer {
namespace {

/// That of a waveform, which must be known before the run.
std::uint32_t sizeOfLocalArray(const ast::Def& def, ast::LocalId array) {
  constexpr std::uint32_t ifNotConstant = 16;
  std::uint32_t size = ifNotConstant;
  ast::forEachStmt(def.body, [&](const ast::Stmt& stmt) {
    const auto* declare = std::get_if<ast::Declare>(&stmt.node);
    if (declare == nullptr) return;
    for (const ast::Ref& ref : declare->signals)
      if (ref.local == array && ast::isConstant(*ref.subscript))
        size = ast::evaluate(*ref.subscript, nullptr);
  });
  return size;
}

Datum valueOf(const interpreter::Locals& locals, ast::LocalId local) {
  if (locals.def().locals[local].kind == ast::Local::Integer)
    return {static_cast<Scalar>(locals.number(local))};
  const Datum* cell = locals.cell(local);
  return cell != nullptr ? *cell : Datum{};
}

} // namespace

Probes::Probes(llvm::ArrayRef<std::string> names, const ast::Program& program, const Sources& sources) {
  for (const std::string& name : names) add(name, program, sources);
  llvm::StringMap<unsigned> sharing;
  const auto shortened = [](llvm::StringRef label) { return label.substr(label.find('.') + 1); };
  for (const Probe& probe : probes_) ++sharing[shortened(probe.label)];
  llvm::StringMap<unsigned> taken;
  for (const Probe& probe : probes_) {
    std::string label = sharing[shortened(probe.label)] == 1 ? shortened(probe.label).str() : probe.label;
    if (const unsigned number = ++taken[label]; number > 1) label += "." + std::to_string(number);
    ports_.add(label, probe.arraySize, program.types, probe.type);
  }
  const sl::runner::Signals signals(ports_.list());
  shown_ = sl::runner::Shown{signals, signals.none(), signals.zeros(), ""};
}

void Probes::add(llvm::StringRef name, const ast::Program& program, const Sources& sources) {
  Suggestion suggestion(name.substr(name.find('.') + 1));
  bool isFound = false;
  std::string advice = name.contains('[') ? "; name the whole array" : "";
  for (const ast::GlobalId id : program.globals.ids()) {
    const ast::Global& global = program.globals[id];
    suggestion.consider(global.ref.name.text);
    if (global.ref.name.text != name) continue;
    isFound = true;
    if (global.direction == Direction::Internal && !shows(id))
      probes_.push_back({Kind::Signal,
                         name.str(),
                         global.payload.type,
                         static_cast<std::uint32_t>(global.isArray() ? global.size : 0),
                         {},
                         id});
  }
  const bool isTopLevel = isFound;
  for (const ast::Def& def : program.defs) {
    llvm::StringRef wanted = name;
    if (name.split('.').first == def.name.text && name.contains('.')) wanted = name.split('.').second;
    for (const ast::LocalId id : def.locals.ids()) {
      const ast::Local& local = def.locals[id];
      const bool isAlias = id.index < def.parameters.size() && local.kind <= ast::Local::Array;
      if (isAlias && local.name.text == wanted)
        advice = "; a parameter stands for the signal that is passed, so name that";
      if (isTopLevel || isAlias || !local.name.isWrittenIn(sources)) continue;
      suggestion.consider(local.name.text);
      if (local.name.text != wanted) continue;
      isFound = true;
      addLocal(def, id);
    }
  }
  if (isFound) return;
  if (advice.empty() && !suggestion.best().empty() && suggestion.best() != name)
    advice = "; did you mean " + quote(suggestion.best()) + "?";
  throw Misuse("--show: no signal, and no variable of a def, is called " + quote(name) + advice);
}

/// The copies of a def share a probe, as far as their types agree.
void Probes::addLocal(const ast::Def& def, ast::LocalId id) {
  const ast::Local& local = def.locals[id];
  Probe probe{Kind::Variable, (def.name.text + "." + local.name.text).str(),
              local.kind == ast::Local::Integer ? Types::i32 : local.type};
  if (local.kind <= ast::Local::Array) {
    probe.kind = Kind::Signal;
    probe.type = local.payload.type;
    probe.arraySize = local.kind == ast::Local::Array ? sizeOfLocalArray(def, id) : 0;
  }
  const auto same = llvm::find_if(probes_, [&](const Probe& each) {
    return each.kind == probe.kind && each.label == probe.label && each.type == probe.type &&
           each.arraySize == probe.arraySize;
  });
  ofLocal_[{&def, id}] = same - probes_.begin();
  if (same == probes_.end()) probes_.push_back(std::move(probe));
}

Probes::Probe* Probes::probeOf(const interpreter::Locals& locals, ast::LocalId local) {
  const auto found = ofLocal_.find({&locals.def(), local});
  return found != ofLocal_.end() ? &probes_[found->second] : nullptr;
}

void Probes::noteStatement(const ast::Stmt& stmt, const interpreter::Locals& locals) {
  if (ofLocal_.empty()) return;
  if (const auto* declare = std::get_if<ast::Declare>(&stmt.node))
    for (const ast::Ref& ref : declare->signals)
      if (Probe* probe = probeOf(locals, ref.local)) probe->blocks.push_back(locals[ref.local].block);
  if (const auto* assign = std::get_if<ast::Assign>(&stmt.node)) {
    const ast::Value* whole = &assign->place;
    while (whole->kind != ast::Value::Local) whole = whole->operands.data();
    if (Probe* probe = probeOf(locals, whole->local)) probe->lastAssigned = valueOf(locals, whole->local);
  }
}

void Probes::read(const Interpreter& interpreter, const Whereabouts& whereabouts) {
  shown_->comment.clear();
  shown_->present = shown_->signals.none();
  if (llvm::any_of(probes_, [](const Probe& each) { return each.kind == Kind::Variable; }))
    for (const interpreter::Thread& thread : interpreter.threads())
      whereabouts.forEachName(thread, [&](const interpreter::Locals& locals, ast::LocalId local) {
        Probe* probe = probeOf(locals, local);
        if (probe != nullptr && probe->kind == Kind::Variable)
          probe->inScope.push_back(valueOf(locals, local));
      });

  for (std::size_t index = 0; index < probes_.size(); ++index) {
    Probe& probe = probes_[index];
    if (probe.inScope.empty() && probe.lastAssigned) probe.inScope.push_back(*probe.lastAssigned);
    probe.lastAssigned.reset();
    for (const Datum& value : std::exchange(probe.inScope, {})) show(index, 0, value);

    if (probe.global) probe.blocks = {interpreter.world().globals[probe.global].block};
    for (const auto& block : probe.blocks)
      for (std::uint32_t element = 0; element < block->size(); ++element)
        if ((*block)[element].presentIn == interpreter.world().now)
          show(index, element, block->latest(element));
    llvm::erase_if(probe.blocks, [](const auto& block) { return block.use_count() == 1; });
  }
}

void Probes::show(std::size_t probe, std::uint32_t element, llvm::ArrayRef<Scalar> value) {
  const sl::runner::Signals::Declared& port = shown_->signals.declared()[probe];
  if (port.shape && value.size() != port.shape->scalars) return; // A fault came before it had one.
  std::string& comment = shown_->comment;
  comment.append(comment.empty() ? "" : " ").append(port.name);
  if (port.arraySize > 0) comment += "[" + std::to_string(element) + "]";
  if (port.shape) sl::runner::appendValue(*port.shape, value.data(), comment.append("="));

  const std::uint32_t bit = port.first + element;
  if (element >= std::max(port.arraySize, 1U) || sl::runner::test(shown_->present, bit)) return;
  sl::runner::set(shown_->present, bit);
  if (port.shape) llvm::copy(value, &shown_->values[port.scalarOf(bit)]);
}

} // namespace slc::viewer
