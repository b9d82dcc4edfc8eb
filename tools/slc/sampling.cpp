#include "tools/slc/sampling.hpp"

#include "runtime/runner/random_inputs.hpp"
#include "tools/interpreter/interpreter.hpp"
#include "tools/slc/ports.hpp"

#include <set>

namespace slc {
namespace {

/// By their places, since the copies of a def have the same.
class OpenAwaits final : public interpreter::Witness {
public:
  explicit OpenAwaits(const ast::Program& program) {
    for (const ast::Def& def : program.defs)
      ast::forEachStmt(def.body, [&](const ast::Stmt& stmt) {
        if (isAwait(stmt)) places.insert(stmt.where);
      });
  }
  void passes(const ast::Stmt& stmt) override {
    if (isAwait(stmt)) places.erase(stmt.where);
  }

  std::set<Location> places;

private:
  static bool isAwait(const ast::Stmt& stmt) { return isOneOf<ast::Await>(stmt.node) && !stmt.implicit; }
};

} // namespace

Externs absentHost(const ast::Program& program, bool& called) {
  return [&](ast::FunctionId function, llvm::ArrayRef<Datum>) {
    const TypeId result = program.functions[function].result;
    called |= bool(result);
    return Datum(result ? program.types[result].scalars : 0);
  };
}

std::vector<Location> awaitsNotSeenPassed(const ast::Program& program, Clock::time_point deadline) {
  constexpr std::uint64_t instantsInRun = 2000;
  constexpr std::uint64_t mostSteps = 1'000'000;
  constexpr std::size_t mostThreads = 100'000;
  const sl::runner::Signals inputs(Ports(program, ast::Direction::Input).list());
  const sl::runner::Signals outputs(Ports(program, ast::Direction::Output).list());
  OpenAwaits open(program);
  // Inputs must stay for a debouncer, and come and go for a count of edges.
  for (const std::uint64_t hold : {4, 64, 2, 512, 16, 128}) {
    sl::runner::Options options;
    options.seed = options.hold = hold;
    sl::runner::RandomInputs random(inputs, options);
    sl::runner::Words present = inputs.none();
    sl::runner::Scalars values = inputs.zeros();
    bool calledHost = false;
    Interpreter interpreter(program, absentHost(program, calledHost));
    interpreter.tell(open);
    for (std::uint64_t instant = 0; instant < instantsInRun; ++instant) {
      if (open.places.empty() || interpreter.threads().size() > mostThreads || Clock::now() > deadline) break;
      random.advance(present, values);
      if (!interpreter.step(present.data(), outputs.none().data(), values.data(), nullptr, mostSteps)) break;
    }
  }
  return {open.places.begin(), open.places.end()};
}

} // namespace slc
