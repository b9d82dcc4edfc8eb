#include "tools/viewer/history.hpp"

#include <llvm/ADT/Twine.h>

namespace slc::viewer {
namespace {

using interpreter::Thread;
using std::to_string;

/// The value of a lane while its pure signal is present.
const char* const present = "*";

std::string shortened(std::string text) {
  constexpr std::size_t longest = 400;
  return text.size() <= longest ? std::move(text) : text.substr(0, longest) + "...";
}

llvm::StringRef stateOf(const Thread& thread, bool isFrozen) {
  if (thread.over) return "ended";
  if (isFrozen) return "frozen";
  if (thread.blockedAt == nullptr) return "stopped";
  const auto& node = thread.blockedAt->node;
  if (isOneOf<ast::Parallel, ast::For>(node)) return "joins";
  if (isOneOf<ast::Halt>(node)) return "halted";
  return isOneOf<ast::Pause, ast::PauseOnValue, ast::NextIf>(node) ? "pauses" : "waits";
}

/// The first statement of a thread's own that is written in the source, or else the one that made it.
const ast::Stmt* startOf(const Thread& thread) {
  const ast::Stmt* first = nullptr;
  ast::forEachStmt(*thread.body, [&](const ast::Stmt& stmt) {
    if (first == nullptr && !stmt.implicit && !isOneOf<ast::Nested>(stmt.node)) first = &stmt;
  });
  return first != nullptr ? first : thread.origin;
}

bool isOneCall(const ast::Block& block) {
  const auto isWritten = [](const ast::Stmt& stmt) {
    return !stmt.implicit || isOneOf<ast::Nested>(stmt.node);
  };
  if (llvm::count_if(block, isWritten) != 1) return false;
  const ast::Stmt& only = *llvm::find_if(block, isWritten);
  const auto* nested = std::get_if<ast::Nested>(&only.node);
  return nested != nullptr ? isOneCall(nested->body) : isOneOf<ast::Call>(only.node);
}

/// Appends an item to a list of JSON.
void list(std::string& items, const std::string& item) {
  items.append(items.empty() ? "" : ",").append(item);
}

} // namespace

History::History(const ast::Program& program, const Interpreter& interpreter,
                 const std::map<Location, std::size_t>& places, const Probes& probes,
                 const Whereabouts& whereabouts)
    : program_(program), interpreter_(interpreter), places_(places), probes_(probes),
      whereabouts_(whereabouts) {
  const auto addRow = [&](llvm::function_ref<Row()> row) {
    if (rows_.size() < mostSignals)
      rows_.push_back(row());
    else
      ++signalsLeftOut_;
    return signalsLeftOut_ == 0;
  };
  const sl::runner::Signals& shown = probes.shown().signals;
  for (std::uint32_t bit = 0; bit < shown.count(); ++bit) {
    const auto& port = shown.portOf(bit);
    if (addRow([&] { return Row{shown.name(bit), "shown", port.shape != nullptr}; }))
      shownBits_.push_back(bit);
  }
  for (const auto& [direction, kind] : {std::pair(Direction::Input, "input"),
                                        {Direction::Output, "output"},
                                        {Direction::Internal, "signal"}}) {
    for (const ast::GlobalId id : program.globals.ids()) {
      const ast::Global& global = program.globals[id];
      const interpreter::SignalBlock& block = *interpreter.world().globals[id].block;
      names_[&block] = {global.ref.name.text, global.isArray(), global.payload.type};
      if (global.direction != direction || probes.shows(id)) continue;
      for (std::uint32_t element = 0; element < block.size(); ++element)
        if (addRow([&, kind = kind] { return Row{nameOf(block, element), kind, bool(global.payload)}; }))
          globals_.emplace_back(id, element);
    }
  }
  signals_.resize(rows_.size());
}

void History::set(Lane& lane, std::string value) {
  lane.setIn = now();
  if (value == lane.value) return;
  const std::size_t before = lane.text.size();
  lane.text.append(to_string(now() - std::max(lane.changedIn, chapterStart_)))
      .append(" ")
      .append(value)
      .append(";");
  lane.changedIn = now();
  lane.value = std::move(value);
  bytesInChapter_ += lane.text.size() - before;
}

/// Null for a thread that is one too many.
History::Track* History::trackOf(const Thread& thread) {
  if (const auto found = tracks_.find(thread.number); found != tracks_.end()) return &found->second;
  if (tracks_.size() == mostThreads) return nullptr;
  Track& track = tracks_[thread.number];
  track.identity = "\"number\":" + to_string(thread.number) +
                   (thread.parent != nullptr ? ",\"parent\":" + to_string(thread.parent->number) : "") +
                   (thread.origin != nullptr ? ",\"origin\":" + placeOf(startOf(thread)) : "") +
                   (isOneCall(*thread.body) ? ",\"isCall\":true" : "");
  track.first = track.isDueUntil = now();
  return &track;
}

/// A branch may assign to the variables of those that wait for it.
void History::markMoved(const Thread& thread) {
  for (const Thread* each = &thread; each != nullptr; each = each->parent)
    if (Track* track = trackOf(*each)) track->isDueUntil = now() + 1;
}

std::string History::nameOf(const interpreter::SignalBlock& block, std::optional<std::size_t> index) const {
  const Named named = names_.lookup(&block);
  return named.name.str() + (named.isArray && index ? "[" + to_string(*index) + "]" : "");
}

std::string History::placeOf(const ast::Stmt* stmt) const {
  const auto found = stmt != nullptr ? places_.find(stmt->where) : places_.end();
  return found != places_.end() ? to_string(found->second) : "-1";
}

void History::noteStatement(const Thread& thread, const ast::Stmt& stmt, const interpreter::Locals& locals) {
  markMoved(thread);
  if (Track* track = trackOf(thread)) track->lastRun = &stmt;
  if (const auto* declare = std::get_if<ast::Declare>(&stmt.node))
    for (const ast::Ref& ref : declare->signals)
      names_[locals[ref.local].block.get()] = {ref.name.text, ref.subscript.has_value(),
                                               locals.def().locals[ref.local].payload.type};
}

void History::noteEmission(const Thread& thread, interpreter::SignalAt signal, llvm::ArrayRef<Scalar> value) {
  constexpr std::size_t enough = 2000;
  Track* track = trackOf(thread);
  const ast::Stmt* stmt = statementOf(thread);
  if (track == nullptr || stmt->implicit || track->emitted.size() > enough) return;
  std::string& text = track->emitted;
  text += (text.empty() ? "" : "|") + placeOf(stmt) + " " + nameOf(signal.block, signal.index);
  if (!value.empty())
    text += "=" + shortened(spell(program_.types, names_.lookup(&signal.block).type, value));
  if (text.size() > enough) text += "|-1 ...";
}

void History::noteFiring(const Thread& thread, const ast::Stmt& watch) {
  markMoved(thread);
  if (Track* track = trackOf(thread)) set(track->lanes["^"], placeOf(&watch));
}

void History::record() {
  constexpr std::size_t bytesForAChapter = 1U << 18;
  if (bytesInChapter_ > bytesForAChapter) closeChapter(now() - 1);
  recordSignals();
  // Both are in the order of the threads' numbers.
  auto track = tracks_.begin();
  const auto closeTracksBefore = [&](std::uint64_t number) {
    for (; track != tracks_.end() && track->first < number; track = tracks_.erase(track))
      close(track->second, now() - 1);
  };
  std::size_t leftOut = 0;
  for (const Thread& thread : interpreter_.threads()) {
    closeTracksBefore(thread.number);
    Track* own =
        track != tracks_.end() && track->first == thread.number ? &(track++)->second : trackOf(thread);
    if (own != nullptr)
      recordThread(thread, *own);
    else
      ++leftOut;
  }
  closeTracksBefore(UINT64_MAX);
  set(crowd_, leftOut > 0 ? to_string(leftOut) : "");
}

void History::recordSignals() {
  auto lane = signals_.begin();
  const sl::runner::Shown& shown = probes_.shown();
  for (const std::uint32_t bit : shownBits_) {
    const auto& port = shown.signals.portOf(bit);
    if (!sl::runner::test(shown.present, bit))
      set(*lane++, "");
    else
      set(*lane++, port.shape ? shortened(sl::runner::spell(*port.shape, &shown.values[port.scalarOf(bit)]))
                              : present);
  }
  for (const auto& [id, element] : globals_) {
    interpreter::SignalBlock& block = *interpreter_.world().globals[id].block;
    const TypeId type = program_.globals[id].payload.type;
    if (block[element].presentIn != now())
      set(*lane++, "");
    else
      set(*lane++, type ? shortened(spell(program_.types, type, block.latest(element))) : present);
  }
}

void History::recordThread(const Thread& thread, Track& track) {
  const bool isFrozen =
      !thread.over && thread.unfrozenIn != now() && interpreter_.fault().kind == sl::Fault::Kind::none;
  const bool isAsBefore = isFrozen == track.isFrozen && thread.blockedAt == track.blockedAt && !thread.over;
  if (isAsBefore && track.isDueUntil < now()) return;
  track.isFrozen = isFrozen;
  track.blockedAt = thread.blockedAt;

  const ast::Stmt* stmt = statementOf(thread);
  std::string place = stateOf(thread, isFrozen).str() + " " + placeOf(stmt != nullptr ? stmt : track.lastRun);
  for (const interpreter::Scope& scope : thread.scopes)
    if (scope.isContext()) place += " " + placeOf(scope.owner);
  set(track.lanes["@"], std::move(place));
  std::string calls;
  const ast::Stmt* last = nullptr;
  for (const interpreter::Scope& scope : thread.scopes)
    if (const ast::Stmt* call = scope.locals->call; call != nullptr && std::exchange(last, call) != call)
      calls += placeOf(call) + " ";
  set(track.lanes["<"], std::move(calls));
  set(track.lanes["!"], std::exchange(track.emitted, ""));
  // The instant in which it goes on stays the same while it sleeps, and what is left does while it is frozen.
  if (thread.blockedAt != nullptr && isOneOf<ast::Pause, ast::PauseOnValue>(thread.blockedAt->node) &&
      (isFrozen || thread.instantsLeft > 1))
    set(track.lanes["~"], to_string(thread.instantsLeft + (isFrozen ? 0 : now())));
  recordNames(thread, track);
  for (auto& [key, lane] : track.lanes)
    if (lane.setIn != now()) set(lane, "");
}

/// Of two with one name, the inner counts.
void History::recordNames(const Thread& thread, Track& track) {
  const auto laneFor = [&](const interpreter::Locals& locals, llvm::StringRef name) {
    Lane& lane = track.lanes[(locals.def().name.text + "." + name).str()];
    return lane.setIn == now() ? nullptr : &lane;
  };
  whereabouts_.forEachName(thread, [&](const interpreter::Locals& locals, ast::LocalId id) {
    const ast::Local& local = locals.def().locals[id];
    Lane* lane = laneFor(locals, local.name.text);
    if (lane == nullptr) return;
    if (local.kind <= ast::Local::Array) {
      const auto index =
          local.kind == ast::Local::Signal ? std::optional<std::size_t>(locals.number(id)) : std::nullopt;
      const std::string actual = nameOf(*locals[id].block, index);
      if (actual != local.name.text) set(*lane, actual);
    } else if (local.kind == ast::Local::Integer) {
      set(*lane, to_string(locals.number(id)));
    } else if (const Datum* value = locals.cell(id); value != nullptr && !value->empty()) {
      set(*lane, shortened(spell(program_.types, local.type, *value)));
    }
  });
  for (const interpreter::Scope& scope : llvm::reverse(thread.scopes))
    if (scope.ownedBy<ast::Repeat>() != nullptr)
      if (Lane* lane = laneFor(*scope.locals, "turns left")) set(*lane, to_string(scope.turnsLeft - 1));
}

void History::close(Track& track, std::uint64_t last) {
  std::string lanes;
  for (const auto& [key, lane] : track.lanes)
    if (!lane.text.empty()) list(lanes, "\"" + key + "\":\"" + lane.text + "\"");
  if (lanes.empty()) return;
  list(closedTracks_, "{" + track.identity + ",\"first\":" + to_string(track.first) +
                          ",\"last\":" + to_string(last) + ",\"lanes\":{" + lanes + "}}");
  bytesInChapter_ += track.identity.size();
}

void History::closeChapter(std::uint64_t last) {
  for (auto& [number, track] : tracks_) {
    close(track, last);
    track.lanes.clear();
    track.isDueUntil = std::max(track.isDueUntil, last + 1);
  }
  std::string signals;
  for (Lane& lane : signals_) list(signals, "\"" + std::exchange(lane, {}).text + "\"");
  chapters_.push_back({std::exchange(chapterStart_, last + 1),
                       "{\"signals\":[" + signals + "],\"crowd\":\"" + std::exchange(crowd_, {}).text +
                           "\",\"threads\":[" + std::exchange(closedTracks_, {}) + "]}"});
  bytesInChapter_ = 0;
  for (bytes_ += chapters_.back().json.size(); bytes_ > mostBytes && chapters_.size() > 1;
       chapters_.pop_front())
    bytes_ -= chapters_.front().json.size();
}

} // namespace slc::viewer
