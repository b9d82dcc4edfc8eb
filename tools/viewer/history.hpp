// What the page knows of a run.
//
// # Lanes and chapters
//
// All that changes is a *lane*: a signal, or one fact about a thread. A lane is text, with an entry `GAP
// VALUE;` for each change, where the gap is the number of instants since the one before. The run is cut into
// *chapters* that each start with all lanes empty. So the page reads only those that it shows, and the oldest
// can be dropped from a long run.
#pragma once

#include "tools/viewer/probes.hpp"

namespace slc::viewer {

class History {
public:
  /// Past these, the page leaves something out and says so.
  static constexpr std::size_t mostBytes = 48U << 20;
  static constexpr std::size_t mostSignals = 400;
  static constexpr std::size_t mostThreads = 1000;

  struct Row {
    std::string name;
    llvm::StringRef kind;
    bool hasValue;
  };
  struct Chapter {
    std::uint64_t first;
    /// `{"signals": [LANE...], "crowd": LANE, "threads": [{number, parent, origin, isCall, first, last,
    /// lanes}...]}`
    std::string json;
  };

  /// `places` numbers the statements.
  History(const ast::Program& program, const Interpreter& interpreter,
          const std::map<Location, std::size_t>& places, const Probes& probes,
          const Whereabouts& whereabouts);

  void noteStatement(const interpreter::Thread& thread, const ast::Stmt& stmt,
                     const interpreter::Locals& locals);
  void noteEmission(const interpreter::Thread& thread, interpreter::SignalAt signal,
                    llvm::ArrayRef<Scalar> value);
  /// Once the instant has settled, and the probes have been read.
  void record();
  void noteFiring(const interpreter::Thread& thread, const ast::Stmt& watch);
  void finish() { closeChapter(now()); }

  const std::vector<Row>& rows() const { return rows_; }
  std::size_t signalsLeftOut() const { return signalsLeftOut_; }
  const std::deque<Chapter>& chapters() const { return chapters_; }

private:
  struct Lane {
    std::string text;
    std::string value;
    std::uint64_t changedIn = 0;
    /// The last instant in which it was given its value.
    std::uint64_t setIn = 0;
  };
  struct Track {
    std::string identity;
    std::uint64_t first = 0;
    /// Its place `@`, the calls that it is in `<`, what it emitted `!`, the watch that fired `^`, its sleep
    /// `~`, and `def.name` for each variable.
    std::map<std::string, Lane> lanes;
    std::string emitted;
    const ast::Stmt* lastRun = nullptr;
    const ast::Stmt* blockedAt = nullptr;
    /// It is looked at in the instant in which it moves, and in the next.
    std::uint64_t isDueUntil = 0;
    bool isFrozen = false;
  };
  /// For the names of the signals in a block.
  struct Named {
    llvm::StringRef name;
    bool isArray;
    TypeId type;
  };

  std::uint64_t now() const { return interpreter_.world().now; }
  void set(Lane& lane, std::string value);
  Track* trackOf(const interpreter::Thread& thread);
  void markMoved(const interpreter::Thread& thread);
  std::string nameOf(const interpreter::SignalBlock& block, std::optional<std::size_t> index) const;
  std::string placeOf(const ast::Stmt* stmt) const;
  void recordSignals();
  void recordThread(const interpreter::Thread& thread, Track& track);
  void recordNames(const interpreter::Thread& thread, Track& track);
  void close(Track& track, std::uint64_t last);
  void closeChapter(std::uint64_t last);

  const ast::Program& program_;
  const Interpreter& interpreter_;
  const std::map<Location, std::size_t>& places_;
  const Probes& probes_;
  const Whereabouts& whereabouts_;
  std::vector<Row> rows_;
  std::size_t signalsLeftOut_ = 0;
  /// What the rows show: first bits of the probes, then top-level signals.
  std::vector<std::uint32_t> shownBits_;
  std::vector<std::pair<ast::GlobalId, std::uint32_t>> globals_;
  llvm::DenseMap<const interpreter::SignalBlock*, Named> names_;

  std::uint64_t chapterStart_ = 1;
  std::size_t bytesInChapter_ = 0;
  std::vector<Lane> signals_;
  /// How many threads are left out.
  Lane crowd_;
  std::map<std::uint64_t, Track> tracks_;
  std::string closedTracks_;
  std::deque<Chapter> chapters_;
  std::size_t bytes_ = 0;
};

} // namespace slc::viewer
